"""What `fit` hands to the people who read it. The public result is a view of this record."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np

from correlations.arrays import Indices
from costing.loss import Loss
from sizing.case.case import Project
from sizing.fit.model import GAS_FLOW
from sizing.plant.readings import Times
from sizing.records import Show
from sizing.results.checks import Check
from sizing.results.fit import Finding, Fit
from sizing.units import Kind


@dataclass(frozen=True, kw_only=True)
class Factor:
    """A section's factor or the gas flow's, as one line of a table."""

    name: Annotated[str, Show.HIDDEN]
    multiplies: Literal["U", "gas flow"]
    factor: Annotated[float, Kind.NUMBER]
    low: Annotated[float, Kind.NUMBER]
    high: Annotated[float, Kind.NUMBER]
    stated: Annotated[float, Kind.NUMBER]
    finding: Finding
    checks: tuple[Check, ...]  # of the fit as a whole, and its own
    fouling_resistance: Annotated[float | None, Kind.RESISTANCE] = None
    lost_heat: Annotated[float | None, Kind.POWER] = None
    annual_loss: Annotated[float | None, Kind.MONEY] = None
    annual_loss_low: Annotated[float | None, Kind.MONEY] = None
    annual_loss_high: Annotated[float | None, Kind.MONEY] = None


@dataclass(frozen=True, kw_only=True)
class FitReport:
    job: Literal["fit"] = "fit"
    """The command that gave it."""
    title: str
    """The case's title."""
    version: str
    """The release of hrsgkit."""
    readings: str
    """The name of the table."""
    fit: Fit
    """The factors, and how well the readings fix them."""
    loss: Loss
    """What the plant makes less than its case, and what that is worth."""
    checks: tuple[Check, ...]
    """Of the fit. The plant's own are those of `rate` on the matched case."""
    rows_off: int
    """Rows at which the plant was off."""
    rows_missing: int
    """Rows whose inputs or time could not be read, and duplicates."""
    notes: tuple[str, ...]
    """Remarks on the input."""
    project: Annotated[Project, Show.HIDDEN]
    # Of the rows used, as `fit.row_by_row` has them: their lines in the table, and their times.
    lines: Annotated[Indices, Show.HIDDEN]
    times: Annotated[Times | None, Show.HIDDEN]

    @property
    def period(self) -> tuple[str, str] | None:
        """The first and the last day of the rows used."""
        if self.times is None:
            return None
        first, last = np.datetime_as_string(np.sort(self.times)[[0, -1]], "D")
        return str(first), str(last)

    @property
    def factors(self) -> list[Factor]:
        """The sections' in gas order, then the gas flow's. What is undetermined equals no fouling or loss."""
        fit, losses = self.fit, {each.name: vars(each) for each in self.loss.sections}
        sections = [
            Factor(
                multiplies="U",
                factor=each.performance_factor,
                low=each.low,
                high=each.high,
                stated=each.stated,
                finding=each.finding,
                checks=tuple(check for check in self.checks if check.section in (None, each.name)),
                fouling_resistance=None if each.finding == "undetermined" else each.fouling_resistance,
                **losses.get(each.name, {"name": each.name}),
            )
            for each in fit.sections
        ]
        gas = Factor(
            name=GAS_FLOW,
            multiplies="gas flow",
            factor=fit.gas_flow_factor,
            low=fit.gas_flow_low,
            high=fit.gas_flow_high,
            stated=fit.gas_flow_stated,
            finding=fit.gas_flow_finding,
            checks=tuple(check for check in self.checks if check.section is None),
        )
        return [*sections, gas]
