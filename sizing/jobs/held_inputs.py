"""The inputs that move as a plant runs, but for which a table of points has no column."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from sizing.case.case import CaseModel
from sizing.input_names import the_input
from sizing.units import Kind, Measure, Phrase, listed

_FIRING = {
    "source.steam_flow": Kind.MASS_FLOW,
    "source.heat_input": Kind.POWER,
    "source.fuel_flow": Kind.MASS_FLOW,
    "source.power": Kind.SHAFT_POWER,
    "source.load": Kind.FRACTION,
}
_BURNER = {
    "burner.heat_input": Kind.POWER,
    "burner.outlet_temperature": Kind.TEMPERATURE,
    "burner.steam_flow": Kind.MASS_FLOW,
}


class HeldInput(NamedTuple):
    path: str
    value: Measure
    sets_load: bool  # the heat recovered follows it closely


def held_inputs(case: CaseModel, varied: Collection[str]) -> tuple[HeldInput, ...]:
    """Those that the case gives, and that are not among the `varied` paths."""
    held = []
    for ways, sets_load in _inputs(case):
        if not ways.keys() & set(varied):
            given = [path for path in ways if case.value(path) is not None]
            held += [HeldInput(path, Measure(case.value(path), ways[path]), sets_load) for path in given[:1]]
    return tuple(held)


def held_warning(held: Collection[HeldInput]) -> Phrase | None:
    return _sentence(
        "With no column in the table, every row is held at the case's value: {held}. The heat depends "
        "closely on that, so where the plant ran lower, the heat and the saving are overstated.",
        [each for each in held if each.sets_load],
    )


def held_note(held: Collection[HeldInput]) -> Phrase | None:
    others = [each for each in held if not each.sets_load]
    opening = "Held" if len(others) == len(held) else "Also held"
    return _sentence(f"{opening} at the case's value in every row: {{held}}.", others)


def _sentence(template: str, held: Collection[HeldInput]) -> Phrase | None:
    entries = {
        f"entry{place}": Phrase("{input} at {value}", input=the_input(each.path), value=each.value)
        for place, each in enumerate(held)
    }
    words = listed([f"{{{name}}}" for name in entries])
    return Phrase(template, held=Phrase(words, **entries)) if entries else None


def _inputs(case: CaseModel) -> Iterator[tuple[dict[str, Kind], bool]]:
    """Each input, as the keys that can give it, and whether it sets the load."""
    source = case.source
    yield {"gas.flow": Kind.MASS_FLOW}, True
    if source is not None and case.gas.flow is None:
        yield _FIRING, True
    yield {"gas.temperature": Kind.TEMPERATURE}, True
    if source is not None:
        yield {"source.oxygen": Kind.FRACTION, "source.excess_air": Kind.FRACTION}, False
        if source.model or source.performance:
            yield {"site.ambient_temperature": Kind.TEMPERATURE}, False
    yield _BURNER, True
    yield {"consumer.flow": Kind.MASS_FLOW, "consumer.duty": Kind.POWER}, True
    yield {"consumer.inlet_temperature": Kind.TEMPERATURE}, False
    for circuit in case.circuit:
        if case.loop is not None and circuit.name == case.loop.circuit:
            continue  # the loop's water follows its consumer
        path = f"circuit.{circuit.name}"
        if not case.has_drum(circuit.name):
            yield {f"{path}.flow": Kind.MASS_FLOW}, True
        elif not circuit.sliding_pressure:
            yield {f"{path}.pressure": Kind.PRESSURE}, False
        yield {f"{path}.inlet_temperature": Kind.TEMPERATURE}, False
