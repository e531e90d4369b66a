"""Rating a plant: by its tube banks, or with none by its scaled design UA values."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from correlations.arrays import Array, Indices, Mask
from correlations.water import MIN_TEMPERATURE
from sizing.balance import balanced, centred_splits, require_full_specification, solve_balance
from sizing.case.case import AS_NEW, CONDITION_KEYS, CaseModel
from sizing.case.hardware import build_banks, has_hardware
from sizing.case.operating_cases import design_case
from sizing.case.plant import TARGETS, BankSpec, Section
from sizing.case.splits import open_splits
from sizing.case.topology import Topology, build_topology
from sizing.errors import HrsgkitError, InputError, Problem
from sizing.input_names import remark_on
from sizing.plant.catalyst import with_design_gas
from sizing.plant.condensate import Drains
from sizing.plant.controls import settle_controls
from sizing.plant.gas_side import Conditions, GasPath, inlet_conditions
from sizing.plant.performance import Solution, build_performance, solve_in_chunks
from sizing.plant.points import Faults, Points
from sizing.plant.reuse import solved_once
from sizing.plant.sliding_pressure import TurbineInlets, slides, solve_sliding
from sizing.plant.state import PlantState, find_wrong_states, fluid_pressures
from sizing.plant.water_side import circuit_states
from sizing.rating import newton
from sizing.rating.bank_results import bank_transfers, face_densities, gas_pressures, liquid_pressure_drops
from sizing.rating.cells import Grid
from sizing.rating.drying_gas import inlet_fog
from sizing.rating.heat_transfer import Factors
from sizing.rating.known_plant import KnownPlant, WatchedBanks
from sizing.rating.scaled_ua import ScaledUA, match_design_ua
from sizing.rating.tube_banks import Banks, place_banks
from sizing.rating.warm_starts import SampleFit, WarmSolver, fit_sample
from sizing.records import replace
from sizing.results.plant import Performance, Scaling
from sizing.units import Kind, Measure, Phrase
from sizing.water_loop.slipstream import SlipstreamConditions, boiler_case, rate_loop_plant

AS_BUILT = Factors()

_NO_DESIGN_POINT = (
    "no section has a bank with rows, so rate starts from the heat balance of the case as written, and that "
    "fails as above. Mend it, or give the banks."
)
_NO_LIQUID_FILM = (
    "With no banks, UA follows the gas alone. A slower or colder oil or glycol has a poorer film than at the "
    "design point, so the duty then reads high. Rate the design that <the sizing|size> saves."
)
_CONDITION_WORDS = {
    "performance_factor": ("U is taken as {value} times that of sound surface.", Kind.NUMBER),
    "gas_leakage": (
        "{value} of the gas is taken to pass round the tubes, and mix in behind them.",
        Kind.FRACTION,
    ),
}
_NOT_IN_BALANCE = "A heat balance meets its targets whatever this is. It bears only on ratings."
_DESIGN_ONLY = (
    "This does not change the rating. With no banks the surface is that of the case as written, and this is "
    "an operating point of it. For another design, change the case itself, or run <a heat balance|balance>."
)


def solve_rating(
    points: Points, factors: Factors = AS_BUILT, refinement: int = 1, inlets: TurbineInlets | None = None
) -> Solution:
    """What the case's banks do at each point. Raises InputError where a bank is incomplete.

    Pressures slide from `inlets`. With none they stay as stated, as they do at the design point.
    """
    if points.case.loop is not None:
        solve = partial(solve_rating, factors=factors, refinement=refinement, inlets=inlets)
        return rate_loop_plant(points.case, points, solve, solve)
    settings = factors, refinement, inlets if slides(points.case) else None
    return solved_once(points, settings, partial(_solve_banks, points, *settings))


def _solve_banks(points: Points, factors: Factors, refinement: int, inlets: TurbineInlets | None) -> Solution:
    topology = build_topology(points.case)
    banks = place_banks(topology, build_banks(points.case), factors, refinement)
    fit = fit_sample(topology, banks, points)
    return _solve_points(topology, banks, fit, points, inlets, partial(_rated, topology, banks))


def _solve_known(known: KnownPlant, points: Points, inlets: TurbineInlets | None) -> Solution:
    """What `solve_rating` gives, in fewer steps."""
    topology = build_topology(points.case)
    banks = known.placed(topology, build_banks(points.case))
    inlets, rate = inlets if slides(points.case) else None, partial(_rated, topology, banks)
    return _solve_points(topology, WatchedBanks(banks), known.fit, points, inlets, rate)


def solve_off_design(
    design: CaseModel, points: Points, inlets: TurbineInlets | None = None, known: KnownPlant | None = None
) -> Solution:
    """`points` are operating points of the plant that `design` describes. They are built as any `known`.

    With no banks, raises the error of the design point's heat balance, if it has one.
    """
    if points.case.catalysts:
        points = _with_design_gas(design, points)
    if points.case.loop is not None:
        return _off_design_loop(design, points, inlets)
    if has_hardware(points.case):
        return _solve_known(known, points, inlets) if known else solve_rating(points, inlets=inlets)
    _require_same_plant(design, points.case)
    topology, state = build_topology(points.case), _design_state(design_case(design))
    with np.errstate(all="ignore"):
        surface, reference = match_design_ua(state), build_performance(state)
    fit, rate = fit_sample(topology, surface, points), partial(_scaled, topology, surface, reference)
    return _solve_points(topology, surface, fit, points, inlets, rate)


def _with_design_gas(design: CaseModel, points: Points) -> Points:
    """Each catalyst's pressure drop is as stated where this plant runs at its design point."""
    if all(each.design_gas_flow and each.design_gas_temperature for each in points.case.catalysts):
        return points
    plant = design_case(design).replace_values({"gas.specific_heat": None})
    banks = {each.name: points.case.bank_spec(each) for each in points.case.tube_sections}
    unfouled = {name: bank.model_copy(update=dict.fromkeys(CONDITION_KEYS)) for name, bank in banks.items()}
    ways = [(solve_rating, plant.replace_banks(unfouled))] if has_hardware(points.case) else []
    for solve, case in (*ways, (solve_balance, plant)):
        with suppress(HrsgkitError):
            return replace(points, case=with_design_gas(points.case, solve(Points(case)).at()))
    return points


def notes_on_design_keys(
    design: CaseModel, operating: CaseModel, varied: Collection[str] = ()
) -> Iterator[str]:
    """Of the keys that an operating point sets, or a batch varies, those that only the design point reads."""
    if has_hardware(operating):
        return
    sprayed = {section.circuit for section in operating.tube_sections if section.spray}
    for before, after in zip(design.tube_sections, operating.tube_sections, strict=False):
        if _changes_bank(before.bank, after.bank):
            yield remark_on(f"section.{after.name}.bank", Phrase(_DESIGN_ONLY))
        for key in (*TARGETS, "fluid_pressure_drop"):
            path = f"section.{after.name}.{key}"
            held = key == "outlet_temperature" and after.superheats and after.circuit in sprayed
            if not held and (path in varied or getattr(before, key) != getattr(after, key)):
                yield remark_on(path, Phrase(_DESIGN_ONLY))
    for circuit in (each for each in operating.circuit if each.liquid):
        for path in (f"circuit.{circuit.name}.{key}" for key in ("flow", "inlet_temperature")):
            is_known = any(each.name == circuit.name for each in design.circuit)
            if path in varied or (is_known and design.value(path) != operating.value(path)):
                yield remark_on(path, Phrase(_NO_LIQUID_FILM))
    if _changes_bank(design.bank, operating.bank):
        yield remark_on("bank", Phrase(_DESIGN_ONLY))


def notes_on_condition(
    case: CaseModel, varied: Collection[str] = (), *, is_balance: bool = False
) -> Iterator[str]:
    """A rating that is not that of sound banks says so. A batch's `varied` paths speak for themselves."""
    for section in case.tube_sections:
        bank = case.bank_spec(section)
        for key, (words, kind) in _CONDITION_WORDS.items():
            own = f"section.{section.name}.bank.{key}"
            path = f"bank.{key}" if getattr(section.bank, key) is None else own
            if (value := getattr(bank, key)) not in (None, AS_NEW[key]) and {own, path}.isdisjoint(varied):
                note = Phrase(_NOT_IN_BALANCE if is_balance else words, value=Measure(value, kind))
                yield remark_on(path, note)


def _changes_bank(before: BankSpec, after: BankSpec) -> bool:
    """In more than the performance factor and the leakage, which bear on scaled UA values too."""
    return any(value != getattr(before, key) for key, value in after if key not in AS_NEW)


def _rated(
    topology: Topology, banks: Banks, solver: WarmSolver, points: Points, faults: Faults
) -> Performance[Array]:
    conditions, trial, converged = _solved(solver, points, faults)
    model = solver.ua_model
    if isinstance(model, WatchedBanks) and (cells := model.cells_at(conditions, trial)):
        states, local = cells
    else:
        states = newton.states_at(topology, banks.grid, conditions, trial)
        local = banks.coefficients(conditions, states, trial.lagged)
    drops = _superheater_drops(topology, banks.grid, conditions, trial)
    drops += liquid_pressure_drops(banks, local, states)
    plant = _checked_state(topology, banks.grid, conditions, trial, drops, converged, faults)
    performance, densities = build_performance(plant), face_densities(banks.grid, states)

    pressures, gas_drop = gas_pressures(banks, local, states, performance.elements, densities)
    transfers = bank_transfers(banks, local, states, plant, performance, pressures, densities[0])
    sections = []
    for placed, section, transfer in zip(banks.placed, performance.sections, transfers, strict=True):
        sections.append(replace(section, bank=placed.bank, transfer=transfer))
        faults.impossible(
            np.asarray(transfer.fluid_mach) >= 1,
            f"section.{section.name}",
            "the steam would have to leave these tubes faster than sound, so they choke. Give the bank more "
            "streams, or raise the circuit's pressure.",
        )
        if placed.index in local.wet:
            faults.impossible(
                (section.condensate > 0) & (transfer.min_tube_temperature < MIN_TEMPERATURE),
                f"section.{section.name}",
                "water condenses on tubes as cold as {tube}, where it freezes and blocks the bank. Warm the "
                "fluid that enters it.",
                tube=(transfer.min_tube_temperature, Kind.TEMPERATURE),
            )
    summary = replace(
        performance.summary,
        gas_pressure_drop=gas_drop + points.values("gas.other_pressure_drop"),
        area=np.full(len(points), sum(placed.bank.area for placed in banks.placed)),
    )
    return replace(performance, summary=summary, sections=tuple(sections))


def _solve_points(
    topology: Topology,
    ua_model: newton.UAModel,
    fit: SampleFit | None,
    points: Points,
    inlets: TurbineInlets | None,
    rate: Callable[[WarmSolver, Points, Faults], Performance[Array]],
) -> Solution:
    """What `rate` gives for each chunk, at the pressures to which the circuits slide."""

    def solve(chunk: Points, faults: Faults) -> Performance[Array]:
        return rate(WarmSolver(topology, ua_model, len(chunk), fit), chunk, faults)

    def slide(chunk: Points, faults: Faults) -> Performance[Array]:
        # The trials have their own solver, so that a pressure that stays put gives the fixed one's digits.
        assert inlets is not None
        trial = partial(_trial, WarmSolver(topology, ua_model, len(chunk), fit))
        return solve_sliding(topology, inlets, trial, solve, chunk, faults)

    return solve_in_chunks(points, solve if inlets is None else slide)


def _trial(solver: WarmSolver, rows: Indices, conditions: Conditions) -> tuple[PlantState, Mask]:
    topology, grid = solver.topology, solver.ua_model.grid
    found, converged = solver.trial(rows, conditions)
    drops = _superheater_drops(topology, grid, conditions, found)
    return _state(topology, grid, conditions, found, drops), converged


def _solved(solver: WarmSolver, points: Points, faults: Faults) -> tuple[Conditions, newton.Iterate, Mask]:
    """The conditions once every control has settled, the solution there, and whether it converged."""
    shut = inlet_conditions(solver.topology, points, faults)
    conditions = settle_controls(solver.topology, points, shut, faults, partial(_trial, solver))
    return conditions, *solver.solve(conditions, faults.found)


def _superheater_drops(
    topology: Topology, grid: Grid, conditions: Conditions, trial: newton.Iterate
) -> Array:
    """(points, sections), with zero for the sections that hold liquid."""
    squared_drops = grid.by_section(trial.squared_drops)
    drops = np.zeros_like(squared_drops)
    for circuit in topology.circuits:
        pressure = conditions.supplies[circuit.index].pressure
        for index in reversed(circuit.superheaters):
            drops[:, index] = np.sqrt(pressure**2 + squared_drops[:, index]) - pressure
            pressure = pressure + drops[:, index]
    return drops


def _state(
    topology: Topology, grid: Grid, conditions: Conditions, trial: newton.Iterate, drops: Array
) -> PlantState:
    duties = grid.by_section(trial.duties)
    gas_path = GasPath(conditions, range(len(topology.sections) + 1))
    pressures = fluid_pressures(topology, conditions, drops)
    circuits = circuit_states(topology, conditions, pressures.circuits)
    state = PlantState(
        topology, gas_path, duties, trial.steam, trial.dry(conditions), drops, pressures, circuits
    )
    if grid.saturates:
        return state.saturated()
    if trial.drains is None:
        return state
    drains = Drains(*trial.drains.swapaxes(0, 1))
    return state.with_condensate(grid.bounds.tolist(), trial.duties, drains, inlet_fog(conditions))


def _checked_state(
    topology: Topology,
    grid: Grid,
    conditions: Conditions,
    trial: newton.Iterate,
    drops: Array,
    converged: Mask,
    faults: Faults,
) -> PlantState:
    state = _state(topology, grid, conditions, trial, drops)
    find_wrong_states(state, faults)
    faults.impossible(
        ~converged,
        "section",
        "the rating did not converge at this point, so it gives no result. This is a fault of hrsgkit: "
        "please report it with the case file.",
    )
    return state


def _off_design_loop(design: CaseModel, points: Points, inlets: TurbineInlets | None) -> Solution:
    if has_hardware(points.case):
        return rate_loop_plant(
            design_case(design), points, partial(solve_rating, inlets=inlets), solve_rating
        )
    _require_same_plant(design, points.case)
    design = design_case(design)
    solve_balance(Points(design)).at()
    exchanger = (
        SlipstreamConditions.solve(Points(design), solve_balance, rated=False).designed_exchanger().case_at(0)
    )
    boiler = partial(solve_off_design, boiler_case(design) or design, inlets=inlets)
    return rate_loop_plant(design, points, boiler, partial(solve_off_design, exchanger))


def _require_same_plant(design: CaseModel, operating: CaseModel) -> None:
    def layout(case: CaseModel) -> list[tuple[str, str, object]]:
        return [(each.name, each.kind, isinstance(each, Section) and each.circuit) for each in case.section]

    if layout(design) != layout(operating):
        cause = "an operating point cannot change the sections' names, kinds or circuits."
        raise InputError(Problem("section", f"{cause} Change them in the case, which is the design point."))


def _design_state(design: CaseModel) -> PlantState:
    """By the gas's enthalpy, as every rating is, whatever specific heat the case gives for a balance."""
    design, faults = design.replace_values({"gas.specific_heat": None}), Faults(1)
    try:
        design = centred_splits(Points(design)).case_at(0) if open_splits(design) else design
        topology = build_topology(design)
        require_full_specification(topology)
        with np.errstate(all="ignore"):
            state = balanced(topology, Points(design), faults)
        if faults.errors:
            raise faults.errors[0]
    except HrsgkitError as error:
        raise type(error)([*error.problems, Problem("", _NO_DESIGN_POINT)]) from None
    return state


def _scaled(
    topology: Topology,
    surface: ScaledUA,
    design: Performance[Array],
    solver: WarmSolver,
    points: Points,
    faults: Faults,
) -> Performance[Array]:
    grid = surface.grid
    conditions, trial, converged = _solved(solver, points, faults)
    states = newton.states_at(topology, grid, conditions, trial)
    drops = _superheater_drops(topology, grid, conditions, trial)
    flow_ratios = (states.flow / surface.flow)[:, grid.bounds[:-1]]
    for index, section in enumerate(design.sections):
        if not section.superheats:
            drops[:, index] = section.fluid_pressure_drop * flow_ratios[:, index] ** 2
    performance = build_performance(
        _checked_state(topology, grid, conditions, trial, drops, converged, faults)
    )

    conductances = grid.by_section(surface.conductance * surface.scale(conditions, states))
    scales = conductances / grid.by_section(surface.conductance)
    sections = tuple(
        replace(
            section,
            scaling=Scaling(
                design_ua=np.full(len(points), base.ua),
                ua_scale=scale,
                design_fluid_in=np.full(len(points), base.fluid_in),
            ),
        )
        for section, base, scale in zip(performance.sections, design.sections, scales.T, strict=True)
    )
    return replace(performance, sections=sections)
