"""What a result says of its source: its defaults and methods, and what an operating point leaves alone."""

from collections.abc import Collection, Iterator

from correlations import air
from correlations.fuel import GASES, OILS
from sizing.case.case import CaseModel
from sizing.case.operating_cases import operating_cases
from sizing.case.source import HEATING_VALUE_KEYS, USUAL_FUEL, Source
from sizing.case.source_rules import feed_circuit
from sizing.input_names import remark_in, remark_on, the_choice, the_input, the_inputs
from sizing.plant.source import steam_paths
from sizing.results.assessment import Assessment
from sizing.results.checks import Default, MethodUsed
from sizing.units import Kind, Measure, Phrase

_FIRING = ("load", "heat_input", "fuel_flow", "steam_flow")
_WEATHER = ("site.ambient_temperature", "site.ambient_pressure")
_FEED_KEYS = ("steam_pressure", "feedwater_temperature")
_FEED_TOLERANCE = 0.15  # assumed: more than blowdown or a meter's error


def source_defaults(case: CaseModel) -> Iterator[Default]:
    if (source := case.source) is None:
        return
    if "relative_humidity" not in case.site.model_fields_set:
        yield _share("site.relative_humidity", case.site.relative_humidity)
    yield from _fuel_defaults(source)
    if source.heating_value is None:
        yield Default("source.heating_value", the_choice(source.basis))
    if (source.has_curves or source.is_boiler) and not source.given("load"):
        yield _share("source.load", source.load)
    if source.is_boiler and not source.given("efficiency", "radiation_loss"):
        yield _share("source.radiation_loss", source.radiation_loss)
    if source.steam_flow is None:
        return
    for key, path in zip(_FEED_KEYS, steam_paths(case), strict=True):
        if not source.given(key):
            yield Default(f"source.{key}", Phrase("as {input}", input=the_input(path)))
    if source.steam_temperature is None:
        yield Default("source.steam_temperature", Phrase("saturated"))
    if not source.given("blowdown"):
        yield _share("source.blowdown", source.blowdown)


def _share(path: str, value: float) -> Default:
    return Default(path, Phrase("{share}", share=Measure(value, Kind.FRACTION)))


def _fuel_defaults(source: Source) -> Iterator[Default]:
    fuel = source.fired_fuel
    if not source.given("fuel", "ultimate_analysis"):
        species = f", by mole {_percentages(GASES[fuel.name])}" if fuel.name == USUAL_FUEL else ""
        yield Default("source.fuel", Phrase(fuel.name + species))
    if fuel.name in OILS and source.ultimate_analysis is None:
        own = ", but with <the sulphur given|source.sulphur>" if source.sulphur is not None else ""
        analysis = _percentages(OILS[fuel.name].analysis)
        yield Default("source.ultimate_analysis", Phrase(f"{analysis}, assumed{own}"))
    if not fuel.is_gas and not source.given(*HEATING_VALUE_KEYS):
        value = Measure(fuel.heating_value("hhv"), Kind.SPECIFIC_ENERGY)
        yield Default("source.higher_heating_value", Phrase("{value}, estimated", value=value))


def _percentages(shares: dict[str, float]) -> str:
    return ", ".join(f"{name} {100 * share:g}" for name, share in shares.items()) + " %"


def source_methods(source: Source | None) -> Iterator[MethodUsed]:
    if source is None:
        return
    yield MethodUsed("Gas from its source", air.SOURCE)
    fuel = source.fired_fuel
    if not fuel.is_gas and not source.given(*HEATING_VALUE_KEYS):
        grade = ["US EPA, 40 CFR 98, table C-1"] if fuel.name in OILS else []
        own = ["Channiwala and Parikh (2002)"] if source.ultimate_analysis else []
        yield MethodUsed("Heating value of the fuel", f"{', scaled by '.join(grade + own)}; second-hand")


def notes_on_held_inputs(
    design: CaseModel, operating: CaseModel, varied: Collection[str] = ()
) -> Iterator[str]:
    """Where an operating point, or a batch, moves an input but not those that would move with it."""
    if (source := operating.source) is None or design.source is None:
        return

    def moves(path: str) -> bool:
        return path in varied or design.value(path) != operating.value(path)

    firing = [f"source.{key}" for key in source.given("power", *_FIRING[1:])]
    fuel = (*_FIRING, "power", "heat_rate", "efficiency")
    if firing and design.gas.flow and moves("gas.flow") and not any(moves(f"source.{key}") for key in fuel):
        words = (
            "This does not change the {machine}'s fuel, so the analysis is not that of another load. Set "
            "{firing} too."
        )
        yield remark_on("gas.flow", Phrase(words, machine=source.machine, firing=the_input(firing[0])))
    if source.is_boiler:
        feed = feed_circuit(operating)
        follow = ["gas.temperature", *([f"circuit.{feed.name}.flow"] if feed and feed.flow else [])]
        moved = [f"source.{key}" for key in _FIRING if moves(f"source.{key}")]
        moved.sort(key=lambda path: path not in varied and operating.value(path) is None)  # one set, first
        why = "A boiler's gas cools, and its feedwater falls, with its load."
    else:
        follow = [f"gas.{key}" for key in ("flow", "temperature") if getattr(operating.gas, key) is not None]
        own = ("load", "power", "heat_input", "fuel_flow")
        moved = [path for path in (*_WEATHER, *(f"source.{key}" for key in own)) if moves(path)]
        why = f"The {source.machine}'s exhaust changes with its load and the weather."
    if moved and (held := [path for path in follow if not moves(path)]):
        words = "This does not change {held}. {why} Set what is known of that too."
        yield remark_on(moved[0], Phrase(words, held=the_inputs(held, " or "), why=why))


def notes_on_flow_factor(case: CaseModel) -> Iterator[str]:
    if case.gas.flow_factor != 1:
        words = "The gas flow is taken as {factor} times that which is given, or which the source makes."
        yield remark_on("gas.flow_factor", Phrase(words, factor=Measure(case.gas.flow_factor, Kind.NUMBER)))


def notes_on_feedwater(assessment: Assessment) -> Iterator[str]:
    """Where the circuit that stands in for a boiler's feedwater has another flow at the design point."""
    case = assessment.case
    source, feed = case.source, feed_circuit(case)
    if source is None or source.steam_flow is None or feed is None or assessment.off_design:
        return
    taken = [f"source.{key}" for key in _FEED_KEYS if getattr(source, key) is None]
    fed = source.load * source.steam_flow * (1 + source.blowdown)
    share = assessment.performance.circuits[0].flow / fed
    if taken and abs(share - 1) > _FEED_TOLERANCE:
        note = Phrase(
            'The fuel is found with circuit "{name}" as the boiler\'s feedwater, but its flow is {share} % '
            "of that. For other water, give {taken}.",
            name=feed.name,
            share=f"{100 * share:.0f}",
            taken=the_inputs(taken, " and "),
        )
        yield remark_on("source.steam_flow", note)


def notes_on_operating_cases(case: CaseModel) -> Iterator[str]:
    """`notes_on_held_inputs` for the operating cases, with those that share a note named together."""
    names: dict[str, list[str]] = {}
    for each in operating_cases(case):
        for note in notes_on_held_inputs(case, each.case):
            names.setdefault(note, []).append(each.name)
    for note, (first, *others) in names.items():
        yield remark_in(f'"{first}" and {len(others)} more' if others else f'"{first}"', note)
