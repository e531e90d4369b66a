"""What a plant's readings say of its banks and its gas flow. Every interval and ± is for 95 %."""

from dataclasses import dataclass
from typing import Annotated, Literal

from correlations.arrays import Array, Indices
from sizing.records import Show
from sizing.results.checks import Check
from sizing.units import Kind, Phrase

Finding = Literal["lower", "higher", "as stated", "undetermined"]
Reason = Literal["unsteady", "outlier", "stuck", "no rating", "no reading"]
Cause = Literal["performance_factor", "gas_leakage", "gas_flow_factor"]


@dataclass(frozen=True, kw_only=True)
class FittedSection:
    name: str
    """The section's name."""
    performance_factor: Annotated[float, Kind.NUMBER]
    """The factor on U that best explains the readings. It replaces the case's own."""
    uncertainty: Annotated[float, Kind.NUMBER]
    """Half the width of its 95 % interval."""
    low: Annotated[float, Kind.NUMBER]
    """Lower end of that interval."""
    high: Annotated[float, Kind.NUMBER]
    """Upper end of that interval."""
    stated: Annotated[float, Kind.NUMBER]
    """The factor in the case as written."""
    finding: Finding
    """`lower`, `higher` or `as stated`, against the case; `undetermined` if the readings do not fix it."""
    fouling_resistance: Annotated[float, Kind.RESISTANCE]
    """Resistance that the factor equals, beyond the case's fouling, on the total outside area."""
    fouling_resistance_low: Annotated[float, Kind.RESISTANCE]
    """The same at the upper end of the factor's interval."""
    fouling_resistance_high: Annotated[float, Kind.RESISTANCE]
    """The same at its lower end."""
    inside_fouling_resistance: Annotated[float, Kind.RESISTANCE]
    """The same resistance on the inside area, if it is scale in the tubes."""
    equal_leakage: Annotated[float | None, Kind.FRACTION]
    """Gas leakage round the bank that fits as well as its lower factor, or better. None if none does."""


@dataclass(frozen=True, kw_only=True)
class FittedInstrument:
    """Values are SI, of kind `kind`; errors and differences are of kind `difference_kind`."""

    header: str
    """Its column. Empty for an input that no column gives."""
    path: str
    """The result that it measures, or the input that it gives."""
    label: Annotated[str, Show.HIDDEN]
    role: Literal["measured", "input", "held"]
    """`measured`, `input`, or `held` for an input that stays at the case's value."""
    kind: Kind
    """The unit of its values."""
    difference_kind: Kind
    """The unit of its errors."""
    mean: float
    """Mean reading, over the rows used."""
    before: float | None
    """Mean prediction of the case as written. None for an input."""
    after: float | None
    """Mean prediction of the matched case. None for an input."""
    rms_before: float | None
    """Root mean square of measured less predicted, as written. None for an input."""
    rms_after: float | None
    """The same for the matched case."""
    systematic: float
    """Its systematic uncertainty at the mean reading, which no number of rows averages away."""
    random: float
    """Its random uncertainty in one row."""
    assumed: bool
    """Whether the systematic uncertainty is a default."""
    suspect: bool
    """Whether an error in it, beyond its uncertainty, would explain why the readings disagree."""
    error: float | None
    """How much too high it would then read. None unless it is suspect."""
    detectable_error: float | None
    """The least error in it that the other readings would show. None if they would show none."""


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """One change that explains the readings alone, with all else as the case states it."""

    cause: Cause
    """`performance_factor`, `gas_leakage` or `gas_flow_factor`."""
    section: str | None
    """The section. None for the gas flow, and for leakage round every bank."""
    value: Annotated[float, Kind.NUMBER]
    """The factor, or the share that leaks."""
    words: Phrase
    """The same in words."""


@dataclass(frozen=True, kw_only=True)
class NextMeasurement:
    path: str
    """The result to measure."""
    label: str
    """The same in words."""
    determines: tuple[str, ...]
    """The sections, or `gas flow`, whose factors it would fix, and that are now undetermined."""
    narrows: str
    """The section, or `gas flow`, whose interval it narrows most."""
    narrows_to: Annotated[float, Kind.FRACTION]
    """That interval's width with it, over its width now."""


@dataclass(frozen=True, kw_only=True)
class Closure:
    """The heat balance of the readings themselves, with no heat transfer in it. Means over the rows."""

    sections: tuple[str, ...]
    """The sections that it is taken over."""
    gas_heat: Annotated[float, Kind.POWER]
    """Heat that the gas gives up, less the casing's loss, at the gas flow as read."""
    fluid_heat: Annotated[float, Kind.POWER]
    """Heat that the water, steam or oil takes up."""
    imbalance: Annotated[float, Kind.FRACTION]
    """Fluid's heat over the gas's, less one."""
    imbalance_after: Annotated[float, Kind.FRACTION]
    """The same at the fitted gas flow."""


@dataclass(frozen=True, kw_only=True)
class MonthlyFactor:
    name: str
    """The section's name, or `gas flow`."""
    factor: Annotated[float, Kind.NUMBER]
    """Its factor from this month's rows alone."""
    low: Annotated[float, Kind.NUMBER]
    """Lower end of its 95 % interval."""
    high: Annotated[float, Kind.NUMBER]
    """Upper end of that interval."""
    repeatability: Annotated[float, Kind.NUMBER]
    """The ± to compare months by, if no instrument has drifted."""
    determined: bool
    """Whether this month's readings fix it."""


@dataclass(frozen=True, kw_only=True)
class FittedMonth:
    month: str
    """As `2025-06`."""
    rows: int
    """Rows used."""
    gas_flow: MonthlyFactor
    """The factor on gas flow."""
    sections: tuple[MonthlyFactor, ...]
    """Each section's performance factor."""


@dataclass(frozen=True, kw_only=True)
class SetAside:
    row: int
    """The row, as its table numbers it."""
    time: str | None
    """Its time. None with no times."""
    reason: Reason
    """`unsteady`, `outlier`, `stuck`, `no rating` or `no reading`. A stuck result spoils only itself."""
    header: str | None
    """The column that showed it. None if no one column did."""
    detail: Phrase
    """What was seen."""


@dataclass(frozen=True, kw_only=True)
class RowByRow:
    """Measured against predicted at the rows used: (rows, measured instruments), SI, NaN where unread."""

    indices: Indices  # among the rows that the fit was given
    measured: Array
    before: Array
    after: Array


@dataclass(frozen=True, kw_only=True)
class Fit:
    gas_flow_factor: Annotated[float, Kind.NUMBER]
    """The gas that reaches the plant, over the flow that is read, stated or derived from the source."""
    gas_flow_uncertainty: Annotated[float, Kind.NUMBER]
    """Half the width of its 95 % interval."""
    gas_flow_low: Annotated[float, Kind.NUMBER]
    """Lower end of that interval."""
    gas_flow_high: Annotated[float, Kind.NUMBER]
    """Upper end of that interval."""
    gas_flow_stated: Annotated[float, Kind.NUMBER]
    """The factor in the case as written."""
    gas_flow_finding: Finding
    """As a section's `finding`."""
    sections: tuple[FittedSection, ...]
    """Each section that has tubes, in gas order."""
    inseparable: tuple[tuple[str, ...], ...]
    """Groups of undetermined factors that trade against each other: sections' names, and `gas flow`."""
    explanations: tuple[Explanation, ...]
    """Single changes, each of which fits the readings alone. Empty if the case fits as written."""
    next_measurement: NextMeasurement | None
    """The one further measurement that would help most. None if none would help much."""
    instruments: tuple[FittedInstrument, ...]
    """The measured results, in the order given, and then the inputs whose errors were allowed for."""
    closure: Closure | None
    """The readings' own heat balance. None unless both the gas's side and the fluid's are measured."""
    misfit: Annotated[float | None, Kind.NUMBER]
    """What the fit leaves unexplained, over what the uncertainties allow. Above 1, intervals are widened."""
    lost_heat: Annotated[float, Kind.POWER]
    """Mean useful heat that the banks would add at the case's own factors, and the fitted gas flow."""
    lost_heat_uncertainty: Annotated[float, Kind.POWER]
    """Half the width of its 95 % interval."""
    months: tuple[FittedMonth, ...]
    """The trend. Empty unless the rows have times in two months or more."""
    rows_given: int
    """Rows at which the plant ran, and whose inputs could be read."""
    rows_used: int
    """Those that the fit rests on."""
    set_aside: tuple[SetAside, ...]
    """Rows and readings that were left out, with the reason."""
    checks: Annotated[tuple[Check, ...], Show.HIDDEN]
    row_by_row: Annotated[RowByRow, Show.HIDDEN]
