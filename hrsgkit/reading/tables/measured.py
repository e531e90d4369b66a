"""The results that an instrument can be said to measure, by their paths."""

from collections.abc import Iterator
from typing import Any, get_args, get_origin, get_type_hints

from hrsgkit.reading.values.numbers import UnreadableError, listed, quoted
from hrsgkit.reading.values.units import MONEY_KINDS
from sizing.case.case import CaseModel
from sizing.hints import nearest
from sizing.results.plant import CircuitResult, ElementResult, Performance, SectionResult
from sizing.units import Kind
from templates.fields import public_fields

_OF_A_DRUM = ("drum_pressure", "saturation_temperature", "drum_steam_flow", "blowdown_flow", "ganapathy_k")
_ALWAYS = ("summary", "gas")
# The table of the case that each other part of a result needs, where the names differ.
_NEEDS = {"fan": "loop"}
USUAL = ("gas_in", "gas_out", "fluid_in", "fluid_out", "flow", "outlet_temperature", "stack_temperature")


def result_kinds(case: CaseModel) -> dict[str, Kind]:
    """The kind of each number in this plant's performance."""
    kinds: dict[str, Kind] = {}
    for name, hint in get_type_hints(Performance).items():
        if name in _ALWAYS or getattr(case, _NEEDS.get(name, name), None) is not None:
            kinds |= _numbers(_record(hint), name)
    for circuit in case.circuit:
        lacks = () if case.has_drum(circuit.name) else _OF_A_DRUM
        kinds |= _numbers(CircuitResult, f"circuits.{circuit.name}", lacks)
    boiling = {section.name for section in case.tube_sections if section.boils}
    for section in case.section:
        record = SectionResult if section.has_tubes else ElementResult
        kinds |= _numbers(record, f"sections.{section.name}", () if section.name in boiling else ("pinch",))
    return kinds


def _record(hint: Any) -> Any:
    """The class in a hint such as ``Transfer[V] | None``."""
    origin = get_origin(hint) or hint
    return origin if hasattr(origin, "__dataclass_fields__") else _record(get_args(hint)[0])


def _numbers(record: type, start: str, lacks: tuple[str, ...] = ()) -> Iterator[tuple[str, Kind]]:
    for field in public_fields(record):
        if field.flat:
            yield from _numbers(_record(get_type_hints(record)[field.name]), start, lacks)
        elif field.kind not in (None, *MONEY_KINDS) and field.name not in lacks:
            assert field.kind is not None
            yield f"{start}.{field.name}", field.kind


def find_result(kinds: dict[str, Kind], typed: str) -> str:
    """The path as results spell it. Raises UnreadableError, with what the plant has instead."""
    spellings = {spelt.casefold(): path for path, kind in kinds.items() for spelt in (path, kind.key(path))}
    if path := spellings.get(typed.casefold()):
        return path
    part = typed.rpartition(".")[0]
    own = [path for path in kinds if path.rpartition(".")[0].casefold() == part.casefold()]
    if meant := nearest(typed, own or kinds, shortest=3):
        advice = f"Did you mean {quoted(meant)}?"
    elif usual := [path for path in own if path.endswith(USUAL)] or own[:5]:
        advice = f"It has, among others, {listed(usual, 'and')}."
    else:
        advice = f"A path starts with {listed(dict.fromkeys(path.rpartition('.')[0] for path in kinds))}."
    raise UnreadableError(f"This plant has no result {quoted(typed)}. {advice}")
