"""What a check is made of: the solved plant that it reads, and a value against its limit at every point."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from correlations.arrays import Array, Mask, Values
from correlations.caching import cached_property
from sizing.case.case import CaseModel
from sizing.case.hardware import Bank
from sizing.case.plant import Circuit, Section
from sizing.checks.to_change import inputs_to_change, section_path
from sizing.errors import HrsgkitError
from sizing.input_names import Naming, input_name, key_name, the_input
from sizing.mechanical.design_conditions import DesignConditions
from sizing.plant.points import Points
from sizing.results.checks import Check, Status
from sizing.results.plant import CircuitResult, Performance, SectionResult, Transfer
from sizing.units import Kind, Measure, Phrase, Rounded

# A sentence, or the function of a point's index that gives it. It may use {value} and {limit}.
Wording = Phrase | Callable[[int], Phrase]

# A value that differs from its limit only by a change of units is on the limit.
_ROUNDING = 1e-9
_KEYS_IN_WORDS = 3


@dataclass(kw_only=True, slots=True)
class Criterion:
    """A value against its limit. Each number and mask has one entry a point, or is one for all points.

    A point that is `breached` fails where `fatal` and otherwise warns. `applies` says which points are
    checked at all: by default, those that have both a value and a limit. `inputs` would mend it, where its
    words name none.
    """

    code: str
    section: str | None = None
    kind: Kind
    value: Values
    limit: Values
    breached: Mask | bool
    fatal: Mask | bool = False
    applies: Mask | bool | None = None
    finding: Wording
    remedy: Wording
    subject: str = ""
    inputs: Sequence[str] = ()

    def where(self, status: Status) -> Mask:
        """The points that have this status."""
        applies = ~np.isnan(self.value + self.limit) if self.applies is None else self.applies
        if status == "pass":
            return np.logical_and(applies, np.logical_not(self.breached))
        severity = self.fatal if status == "fail" else np.logical_not(self.fatal)
        return np.logical_and(applies, np.logical_and(self.breached, severity))

    def at(self, index: int) -> Check | None:
        """The check at one point; None where it does not apply."""
        value, limit = number_at(self.value, index), number_at(self.limit, index)
        if math.isnan(value + limit) if self.applies is None else not number_at(self.applies, index):
            return None
        numbers: dict[str, Any] = {"value": Measure(value, self.kind), "limit": Measure(limit, self.kind)}
        status: Status = "pass"
        message = _phrase_at(self.finding, index).given(numbers)
        if number_at(self.breached, index):
            status = "fail" if number_at(self.fatal, index) else "warn"
            remedy = _phrase_at(self.remedy, index).given(numbers)
            message = Phrase("{finding} {remedy}", finding=message, remedy=remedy)
        return Check(
            code=self.code,
            subject=self.subject,
            section=self.section,
            status=status,
            value=None if math.isnan(value) else value,
            limit=None if math.isnan(limit) else limit,
            kind=self.kind,
            message=Rounded(message, told_apart=status != "pass"),
            inputs=()
            if status == "pass"
            else inputs_to_change(self.code, self.section, message, self.inputs),
        )


def number_at(values: Values | Mask, index: int) -> float:
    return float(values.item(index) if isinstance(values, np.ndarray) and values.ndim else values)


def measure_at(values: Values, index: int, kind: Kind) -> Measure:
    return Measure(number_at(values, index), kind)


def either(chosen: Mask, if_so: Wording, if_not: Wording) -> Wording:
    """The first wording at the chosen points, and the second at the rest."""
    return lambda index: _phrase_at(if_so if number_at(chosen, index) else if_not, index)


def _phrase_at(wording: Wording, index: int) -> Phrase:
    return wording(index) if callable(wording) else wording


def or_nan(values: Values | None) -> Values:
    return np.nan if values is None else values


def above(value: Values, limit: Values) -> Mask:
    """Where a value is over a limit that is not negative, beyond rounding. False where either is NaN."""
    return _as_mask(value > limit * (1 + _ROUNDING))


def below(value: Values, limit: Values) -> Mask:
    """Where a value is under a limit that is not negative, beyond rounding. False where either is NaN."""
    return _as_mask(value < limit * (1 - _ROUNDING))


def _as_mask(found: Any) -> Mask:
    """`~` would turn a plain bool into a number."""
    if type(found) is bool:
        found = np.True_ if found else np.False_
    mask: Mask = found
    return mask


@dataclass(frozen=True)
class SolvedCircuit:
    """A circuit with its result. `sections` are in gas order, so the fluid leaves by the first."""

    spec: Circuit
    sections: tuple[Section, ...]
    result: CircuitResult[Array]
    target: CircuitResult[Any] | None

    @cached_property
    def has_drum(self) -> bool:
        return any(section.boils for section in self.sections)

    @cached_property
    def is_liquid(self) -> bool:
        return all(section.heats_liquid for section in self.sections)


@dataclass(frozen=True)
class RatedSection:
    """A tube section that has a bank, with its rating."""

    spec: Section
    circuit: SolvedCircuit
    result: SectionResult[Array]
    target: SectionResult[Any] | None
    bank: Bank
    transfer: Transfer[Array]


@dataclass(frozen=True)
class SolvedPlant:
    """A solved plant, as the checks read it.

    `given` is the case as the user wrote it, before any hardware was chosen. `derated` is the rating of a
    sized plant with its area margin taken off. `no_balance` is why targets that were given in full have no
    heat balance.
    """

    points: Points
    performance: Performance[Array]
    targets: Performance[Any] | None
    sized: bool
    given: CaseModel
    derated: Performance[Array] | None = None
    no_balance: HrsgkitError | None = None
    design_conditions: DesignConditions | None = (
        None  # design pressures and temperatures; with none, each point's own
    )
    trial: bool = False  # a design that the sizer is trying
    unsized: CaseModel | None = None  # the case before `size` chose its hardware, in any operating case

    @property
    def case(self) -> CaseModel:
        return self.points.case

    @property
    def is_balance(self) -> bool:
        """A heat balance has no hardware, and is its own target."""
        return self.targets is None and not self.rated and self.performance.sections[0].scaling is None

    @cached_property
    def ambient_pressure(self) -> Array:
        return self.points.values("site.ambient_pressure")

    @property
    def without_margin(self) -> "SolvedPlant":
        """The plant that must meet the targets."""
        return self._derated_plant or self  # cached on itself, a batch's arrays would outlive their use

    @cached_property
    def _derated_plant(self) -> "SolvedPlant | None":
        return None if self.derated is None else replace(self, performance=self.derated, derated=None)

    @cached_property
    def circuits(self) -> dict[str, SolvedCircuit]:
        results = {circuit.name: circuit for circuit in self.performance.circuits}
        targets = {circuit.name: circuit for circuit in self.targets.circuits} if self.targets else {}
        return {
            spec.name: SolvedCircuit(
                spec,
                self.case.sections_in(spec.name),
                results[spec.name],
                targets.get(spec.name),
            )
            for spec in self.case.circuit
        }

    @cached_property
    def rated(self) -> tuple[RatedSection, ...]:
        """The sections that have hardware."""
        targets = {section.name: section for section in self.targets.sections} if self.targets else {}
        return tuple(
            RatedSection(
                spec,
                self.circuits[spec.circuit],
                result,
                targets.get(spec.name),
                result.bank,
                result.transfer,
            )
            for spec, result in zip(self.case.tube_sections, self.performance.sections, strict=True)
            if result.bank is not None and result.transfer is not None
        )

    def remedy(
        self,
        advice: str,
        sections: Sequence[Section],
        keys: Sequence[str],
        limits: Sequence[str] = (),
        **fields: str,
    ) -> Wording:
        """What to change: `advice`, unless the user's own inputs constrained the sizer.

        Those are whichever the user gave of the bank `keys` of `sections`, and of the paths in `limits`.
        """

        def words(_: int) -> Phrase:
            fixed = self.given_bank_keys(sections, keys) if self.sized else None
            given = [the_input(path) for path in limits if self.sized and self.gives(path)]
            relax = _listed(given) if given else None
            if fixed and relax:
                template = "Relax {relax}; or leave {fixed} <to the sizing|for size to choose>."
                return Phrase(template, relax=relax, fixed=fixed)
            if fixed:
                return Phrase("Leave {fixed} <to the sizing|for size to choose>.", fixed=fixed)
            if relax:
                return Phrase("Relax {relax}.", relax=relax)
            named = Phrase(advice, **fields).paths() or keys
            paths = [section_path(each.name, key) for each in sections for key in named]
            return Phrase("{advice}", advice=Naming(paths, advice, **fields))

        return words

    def must_keep_margin(self, section: Section, key: str) -> bool:
        """Whether a missed margin fails: only where this bank key is of the sizer's choosing."""
        if self.trial or self.unsized is None:
            return self.trial
        own = next((each for each in self.unsized.tube_sections if each.name == section.name), None)
        return getattr(self.unsized.bank_spec(own) if own else self.unsized.bank, key) is None

    @property
    def is_given_hardware(self) -> bool:
        """Banks that are rated as built or offered, as against a heat balance or a design in the making."""
        return bool(self.rated) and not self.trial and self.unsized is None

    def gives(self, path: str) -> bool:
        """Whether the user gave this key of a table, as against leaving it open or at its default."""
        table, _, key = path.rpartition(".")
        return key in self.given.value(table).model_fields_set and self.given.value(path) is not None

    def given_bank_keys(self, sections: Sequence[Section], keys: Sequence[str]) -> Phrase | None:
        """Those that the user gave, the keys of one table being named together."""
        own = {section.name: section.bank for section in self.given.tube_sections}
        tables: dict[str, dict[str, None]] = {}
        for section in sections:
            for key in keys:
                if getattr(own[section.name], key) is not None:
                    tables.setdefault(f"section.{section.name}.bank", {})[key] = None
                elif getattr(self.given.bank, key) is not None:
                    tables.setdefault("bank", {})[key] = None
        if not tables:
            return None
        named = _listed([_keys_of(table, list(found)) for table, found in tables.items()])
        if len(named.paths()) <= _KEYS_IN_WORDS:
            return named
        return Phrase("<some of the hardware that the case fixes|{named}>", named=named)


def _keys_of(table: str, keys: Sequence[str]) -> Phrase:
    paths = [f"{table}.{key}" for key in keys]
    if len(keys) == 1:
        return the_input(paths[0])
    names = [*map(key_name, keys[:-1]), input_name(paths[-1])]
    template = "<the {names}|a key of {table} ({keys})>"
    return Naming(paths, template, names=_listed(names), table=table, keys=_listed(keys))


def _listed(parts: Sequence[Phrase | str]) -> Phrase:
    fields = {f"part{place}": part for place, part in enumerate(parts)}
    *first, last = (f"{{{name}}}" for name in fields)
    return Phrase(f"{', '.join(first)} or {last}" if first else last, **fields)
