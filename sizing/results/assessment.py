"""All that the engine says about one plant at one operating point."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated

from sizing.case.case import CaseModel
from sizing.records import Show
from sizing.results.checks import Check, Default, MethodUsed
from sizing.results.mechanical import Mechanical
from sizing.results.plant import Performance
from sizing.units import Kind


@dataclass(frozen=True, kw_only=True)
class OperatingResult:
    """The plant in one operating case. With no `performance`, its check says why."""

    name: str
    """The operating case's name; `base` for the file's own values."""
    hours: float
    """Its running hours a year."""
    origin: str | None = None
    """Where its values came from, if it says."""
    case: Annotated[CaseModel, Show.HIDDEN]
    performance: Annotated[Performance[float] | None, Show.FLAT]
    checks: tuple[Check, ...]
    """Its checks. If it has no solution, one of them says why."""


@dataclass(frozen=True, kw_only=True)
class HottestMetal:
    """A section's hottest metal in all operating cases. A case is None in a file that has none."""

    name: str
    """The section's name."""
    tube_temperature: Annotated[float, Kind.TEMPERATURE]
    """Outside surface of the hottest row, in the case in which it is hottest."""
    tube_case: str | None
    """That operating case. None in a file that has none; `this point` for a rating at another point."""
    midwall_temperature: Annotated[float, Kind.TEMPERATURE]
    """Mid-wall of the hottest row, in the case in which it is hottest. It sets the design temperature."""
    midwall_case: str | None
    """That operating case."""
    fin_tip_temperature: Annotated[float | None, Kind.TEMPERATURE]
    """Hottest fin tip in any case. None for bare tubes."""
    fin_tip_case: str | None
    """That operating case."""


@dataclass(frozen=True, kw_only=True)
class Assessment:
    # After sizing, the case with its chosen hardware.
    case: Annotated[CaseModel, Show.HIDDEN]
    performance: Annotated[Performance[float], Show.FLAT]
    balance: Performance[float] | None = None
    """Beside a rating, the heat balance of the thermal targets. None if they give none."""
    mechanical: Mechanical | None = None
    """Drums, circulation, headers, vibration and weights. None with no hardware."""
    hottest_metal: tuple[HottestMetal, ...] = ()
    """Each section's hottest tube and fin in all operating cases. Empty with no hardware."""
    checks: tuple[Check, ...]
    """Every check made in all operating cases. A metal temperature that passes is the hottest case's."""
    defaults: tuple[Default, ...]
    """Each key that the case left out and the job used."""
    methods: tuple[MethodUsed, ...]
    """Each method used, with its source."""
    operating_case: str | None = None
    """The operating case that the main figures are of. None in a file that has none."""
    operating_cases: tuple[OperatingResult, ...] = ()
    """The plant in each operating case."""
    # Whether this is a rating at other conditions than the design point's.
    off_design: Annotated[bool, Show.HIDDEN] = False
    # Off design no check needs `balance`. This is the case that gives it, until it is asked for.
    to_balance: Annotated[CaseModel | None, Show.HIDDEN] = None
    # For a rating away from the case as written: the same hardware as written, which is what is priced.
    design_assessment: Annotated["Assessment | None", Show.HIDDEN] = None
    # Those of `defaults` that say how `size` met a dew point, which the summary repeats.
    cold_end_choices: Annotated[tuple[Default, ...], Show.HIDDEN] = ()
    # The valve settings that `size` chose, by operating case and path. A saved design needs them.
    chosen_settings: Annotated[Mapping[str, Mapping[str, float]], Show.HIDDEN] = field(default_factory=dict)

    @property
    def reference(self) -> Performance[float] | None:
        """The balance to print beside a rating. Off design, only that of the design point itself is one."""
        return None if self.off_design and self.performance.sections[0].scaling is None else self.balance
