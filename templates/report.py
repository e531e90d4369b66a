"""What a job hands to the people who read it. The public result is a view of this record."""

from dataclasses import dataclass
from typing import Annotated, Literal

from costing.optimize.results import Optimization
from costing.results import Cost, Returns
from costing.risk import Risk
from sizing.jobs.method_sensitivity import Spread
from sizing.records import Show
from sizing.results.assessment import Assessment
from sizing.results.year import YearOfReadings

View = Literal["full", "summary", "technical", "overview"]  # on a screen
Datasheet = Literal["full", "summary", "technical"]


@dataclass(frozen=True, kw_only=True)
class Report:
    job: Literal["balance", "size", "rate", "optimize"]
    """The command that gave it: `balance`, `size`, `rate` or `optimize`."""
    title: str
    """The case's title."""
    version: str
    """The release of hrsgkit."""
    assessment: Annotated[Assessment, Show.FLAT]
    cost: Cost | None = None
    """The cost estimate. None with no hardware."""
    economics: Returns | None = None
    """Savings and returns. None with no cost, or no value for the heat."""
    optimization: Optimization | None = None
    """What `optimize` found. None for other jobs."""
    year: YearOfReadings | None = None
    """How the operating cases were taken from a table of readings. None if they were not."""
    spread: Spread | None = None
    """The same banks by each other gas-side method, and clean. None with no banks."""
    risk: Risk | None = None
    """Uncertainty of the cost and returns. None with no returns."""
    notes: tuple[str, ...] = ()
    """Remarks on the input, such as an analysis that was normalised."""
