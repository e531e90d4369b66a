"""One plant in each of its operating cases, and whether it runs at its design point."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from correlations.arrays import Mask
from correlations.caching import cached_property
from sizing.case.case import BASE, CONDITION_KEYS, CaseModel
from sizing.case.operating_cases import design_case, every_case, operating_cases
from sizing.case.plant import BankSpec, Circuit, Section
from sizing.case.rules import case_problems
from sizing.case.source import HEATING_VALUE_KEYS
from sizing.case.table import Operating, Table, marked_keys
from sizing.checks.catalyst import conflicting_cases
from sizing.checks.run import review
from sizing.errors import HrsgkitError, InputError, Problem
from sizing.input_names import cause_of
from sizing.jobs.assumptions import methods_used
from sizing.jobs.hottest_metal import add_hottest_metal, with_hottest_checks
from sizing.mechanical.design_conditions import DesignConditions, find_design_conditions
from sizing.plant.performance import Solution
from sizing.plant.points import Points
from sizing.plant.reuse import reusing_solutions
from sizing.plant.sliding_pressure import TurbineInlets, slides, turbine_inlets
from sizing.rating.known_plant import KnownPlant
from sizing.rating.rate import solve_off_design
from sizing.results.assessment import Assessment, OperatingResult
from sizing.results.checks import Check
from sizing.units import Kind, Phrase

_ROUNDING = 1e-6  # the same value, typed in another unit
# They say what gas reaches the banks, and nothing of how those are built.
GAS_TABLES = ("site", "source", "gas", "burner", "bypass")


@dataclass(frozen=True)
class SolvedCases:
    """A plant solved at the file's own values and in each operating case, by name."""

    plant: CaseModel
    solutions: Mapping[str, Solution]

    @cached_property
    def conditions(self) -> DesignConditions:
        solved = (each for each in self.solutions.values() if not each.faults)
        return find_design_conditions((each.points.case, each.at()) for each in solved)

    def result(
        self, name: str, conditions: DesignConditions, unsized: CaseModel | None = None
    ) -> OperatingResult:
        """Its walls are for the plant's design pressure and this case's own metal temperature.

        Away from the design point a pinch or an approach is no target, so no heat balance is set beside it.
        """
        solution = self.solutions[name]
        pressures = DesignConditions(conditions.gauge_pressures)
        reviewed = review(solution, None, sized=False, design_conditions=pressures, unsized=unsized)
        checks = (_unsolved(solution.faults[0]),) if solution.faults else reviewed.checks_at(0)
        stated = next((each for each in self.plant.operating_case if each.name == name), None)
        return OperatingResult(
            name=name,
            hours=stated.hours if stated else 0.0,
            origin=stated.origin if stated and stated.origin else None,
            case=solution.points.case,
            performance=None if solution.faults else reviewed.solution.at(),
            checks=tuple(_in_case(check, name, stated.set if stated else ()) for check in checks),
        )


def _in_case(check: Check, name: str, own: Collection[str]) -> Check:
    """An input that the operating case sets must be changed there."""
    inputs = tuple(f"operating_case.{name}.set.{path}" if path in own else path for path in check.inputs)
    return replace(check, operating_case=name, inputs=inputs)


@reusing_solutions()
def solve_cases(
    design: CaseModel,
    plant: CaseModel,
    solved: Mapping[str, Solution] | None = None,
    known: KnownPlant | None = None,
) -> SolvedCases:
    """`plant` has the banks, or with none the UA values of `design`. Cases in `solved` are not run again.

    What is `known` serves the plant's own values, and not its operating cases.
    """
    solutions = dict(solved or {})
    cases = every_case(plant)
    inlets = design_inlets(design, plant) if cases.keys() - solutions.keys() else None
    for name, case in cases.items():
        if name in solutions:
            continue
        twin = next((other for other in solutions if _same_operation(cases[other], case)), None)
        if twin:
            solutions[name] = replace(solutions[twin], points=Points(by_enthalpy(case)))
        else:
            points = Points(by_enthalpy(case))
            solutions[name] = solve_off_design(design, points, inlets, known if name == BASE else None)
    return SolvedCases(plant, {name: solutions[name] for name in cases})


def design_inlets(design: CaseModel, plant: CaseModel) -> TurbineInlets | None:
    """What pressures slide from: the surface of `plant`, rated at the design point of `design`.

    None if no pressure slides. Raises the error of that rating, if it has one.
    """
    if not any(map(slides, every_case(plant).values())):
        return None
    alone = design_case(design).model_copy(update={"operating_case": ()})
    if (designed := at_design_point(alone, plant)) is None:
        cause = "a pressure slides from the design point, and this operating point is of another plant."
        raise InputError(Problem("section", f"{cause} Change the sections and circuits in the case itself."))
    try:
        return turbine_inlets(solve_off_design(design, Points(by_enthalpy(designed))).at())
    except HrsgkitError as error:
        cause = "a pressure slides from the design point, and its rating fails as above. Mend that first."
        raise type(error)([*error.problems, Problem("", cause)]) from None


def add_cases(
    assessment: Assessment,
    solved_cases: SolvedCases,
    conditions: DesignConditions,
    main: str = BASE,
    unsized: CaseModel | None = None,
) -> Assessment:
    """`assessment` is that of the case named `main`. The base is left out if a case repeats it.

    `unsized` is the case as the user wrote it, where `size` has chosen hardware for it.
    """
    cases = every_case(solved_cases.plant)
    if len(cases) == 1:
        return add_hottest_metal(assessment)
    if twin := next(
        (name for name in list(cases)[1:] if _same_operation(cases[name], solved_cases.plant)), None
    ):
        main = twin if main == BASE else main
        del cases[BASE]
    results = tuple(solved_cases.result(name, conditions, unsized) for name in cases)
    own = tuple(replace(check, operating_case=main) for check in assessment.checks)
    results = tuple(replace(each, checks=own) if each.name == main else each for each in results)
    others = (check for each in results if each.name != main for check in each.checks)
    methods = [
        method
        for each in results
        if each.name != main and each.performance
        for method in methods_used(each.case, each.performance, "rate")
    ]
    checks = with_hottest_checks([*own, *_unrepeated(own, others)])
    in_all_cases = replace(
        assessment,
        methods=tuple(dict.fromkeys([*assessment.methods, *methods])),
        operating_case=main,
        operating_cases=results,
        checks=(*checks, *conflicting_cases(assessment.case.catalysts, results)),
    )
    return add_hottest_metal(in_all_cases)


def _unrepeated(own: Iterable[Check], others: Iterable[Check]) -> Iterable[Check]:
    """A finding on the hardware alone reads the same in every case. A thin wall is named in each."""
    seen = {(check.code, check.section, check.message) for check in own}
    for check in others:
        # The main case's also says what the rule gave way to. One with a section comes of this case's firing.
        if check.code == "shop_rule" and check.section is None:
            continue
        finding = check.code, check.section, check.message
        if finding not in seen or (check.status != "pass" and check.code == "wall_thickness"):
            yield check
        seen.add(finding)


def at_design_point(design: CaseModel, point: CaseModel) -> CaseModel | None:
    """The hardware and prices of `point`, run as `design` is. None if the two are not the same plant."""
    if _names(design) != _names(point):
        return None

    def fouled(bank: BankSpec, as_in: BankSpec) -> BankSpec:
        return bank.model_copy(update={key: getattr(as_in, key) for key in CONDITION_KEYS})

    entries = [(each, at_design_point(each.case, point)) for each in operating_cases(design)]
    plant = point.model_copy(
        update={key: getattr(design, key) for key in GAS_TABLES}
        | {
            "bank": fouled(point.bank, design.bank),
            "deaerator": _operated_as(point.deaerator, design.deaerator),
            "consumer": _operated_as(point.consumer, design.consumer),
            "loop": _operated_as(point.loop, design.loop),
            "section": tuple(
                own.model_copy(update={"bank": fouled(built.bank, own.bank)})
                if isinstance(own, Section) and isinstance(built, Section)
                else _cavity_as(built, own)
                for own, built in zip(design.section, point.section, strict=True)
            ),
            "circuit": tuple(map(_operated_as, point.circuit, design.circuit)),
            "operating_case": tuple(each.model_copy(update={"case": case}) for each, case in entries),
        }
    )
    return None if any(case is None for _, case in entries) or case_problems(plant) else plant


def _cavity_as(built: Table, own: Table) -> Table:
    """A section with no tubes as `built` has it, with the pressure drop of `own`."""
    return built.model_copy(update={"gas_pressure_drop": getattr(own, "gas_pressure_drop", None)})


def _operated_as(built: Table | None, own: Table | None) -> Table | None:
    """`built` with the operating inputs of `own`."""
    if built is None or own is None:
        return built
    keys = [*marked_keys(type(own), Operating.POINT, Operating.LOAD)]
    if isinstance(own, Circuit):
        keys.append("sliding_pressure")
    return built.model_copy(update={key: getattr(own, key) for key in keys})


def by_enthalpy(case: CaseModel) -> CaseModel:
    """The case without the user's own specific heat, which only a heat balance uses."""
    return case if case.gas.specific_heat is None else case.replace_values({"gas.specific_heat": None})


def without_banks(case: CaseModel, *, keep: Collection[str] = ()) -> CaseModel:
    """`keep` names the keys of a bank that stay."""

    def bare(bank: BankSpec) -> BankSpec:
        return BankSpec().model_copy(
            update={key: value for key, value in bank if key in keep and value is not None}
        )

    return case.model_copy(
        update={
            "bank": bare(case.bank),
            "section": tuple(
                each.model_copy(update={"bank": bare(each.bank)}) if isinstance(each, Section) else each
                for each in case.section
            ),
            "operating_case": tuple(
                each.model_copy(update={"case": without_banks(each.case, keep=keep)})
                for each in operating_cases(case)
            ),
        }
    )


@contextmanager
def errors_in_case(name: str) -> Iterator[None]:
    """Places an error in the operating case that gave it."""
    try:
        yield
    except HrsgkitError as error:
        if name == BASE:
            raise
        problems = (Problem(f"operating_case.{name}", cause_of(each), origin=each) for each in error.problems)
        raise type(error)(problems) from None


def _names(case: CaseModel) -> tuple[object, ...]:
    sections = [(each.name, each.kind, isinstance(each, Section) and each.circuit) for each in case.section]
    return sections, [each.name for each in case.circuit]


def _same_operation(one: CaseModel, other: CaseModel) -> bool:
    aside = {"operating_case": (), "design": None}
    return one.model_copy(update=aside).__dict__ == other.model_copy(update=aside).__dict__


def _unsolved(fault: HrsgkitError) -> Check:
    return Check(
        code="no_solution",
        section=None,
        status="fail",
        value=None,
        limit=None,
        kind=Kind.NUMBER,
        message=Phrase("The plant cannot run so. The cause is at {cause}", cause=cause_of(fault.problems[0])),
        inputs=(fault.problems[0].path or "operating_case",),
    )


def off_design(case: CaseModel, points: Points) -> Mask:
    """For each point, whether its gas, firing, water or valves differ from those of `case`'s design point."""
    design = design_case(case)
    # With nothing varied, a table that the two cases share cannot tell them apart.
    own, given = _tables(design), _tables(points.case)
    shared = () if points.varied else {path for path, table in own.items() if given.get(path) is table}
    designed, run = _load(design, own, shared), _load(points.case, given, shared)
    away = np.zeros(len(points), dtype=bool)
    for path in designed.keys() | run.keys():
        value = points.varied.get(path, run.get(path, 0.0))
        usual = designed.get(path, 0.0)
        if path in points.varied or value != usual:
            away |= ~(np.abs(value - usual) <= _ROUNDING * abs(usual))
    return away | (_fuel(design) != _fuel(points.case))


def _fuel(case: CaseModel) -> list[object]:
    """What settles a source's gas, beside its inputs that are marked LOAD."""
    keys = ("fuel", "ultimate_analysis", "sulphur", "basis", *HEATING_VALUE_KEYS)
    return [getattr(case.source, key, None) for key in keys]


def _tables(case: CaseModel) -> dict[str, Table]:
    tables = {name: table for name, table in vars(case).items() if isinstance(table, Table)}
    tables |= {f"circuit.{each.name}": each for each in case.circuit}
    return tables | {f"section.{each.name}": each for each in case.section}


def _load(case: CaseModel, tables: Mapping[str, Table], aside: Collection[str]) -> dict[str, float]:
    """Every input marked LOAD, by path, but for the tables named in `aside`. One left open counts as zero."""
    values: dict[str, float] = {}
    for path, table in tables.items():
        if path in aside:
            continue
        for key in marked_keys(type(table), Operating.LOAD):
            if isinstance(value := getattr(table, key), dict):
                values |= {f"{path}.{key}.{name}": part for name, part in value.items()}
            else:
                values[f"{path}.{key}"] = value or 0.0
    if case.source is not None:  # its gas follows the weather
        values |= {f"site.{key}": value for key, value in case.site}
    return values
