"""The fit, from a plant's readings to its result."""

from collections.abc import Callable
from dataclasses import dataclass

from correlations.arrays import Array
from sizing.case.case import CaseModel
from sizing.fit.readings import PlantReadings
from sizing.results.fit import Fit
from sizing.results.plant import Performance


@dataclass(frozen=True)
class Matched:
    """The ratings are for pricing the loss, at an even sample of the rows used. None of them is NaN."""

    fit: Fit
    settings: dict[str, float]  # by input path: what makes the case the matched one
    weights: Array  # each rated row's share of the running time; they sum to one
    as_written: Performance[Array]
    matched: Performance[Array]
    restored: Performance[Array]  # at the fitted gas flow, with the case's own performance factors


def fit_readings(
    design: CaseModel, readings: PlantReadings, progress: Callable[[float], None] = lambda share: None
) -> Matched:
    """`design` comes from `at_design_flows`. `progress` is told the share done, and may raise to cancel.

    Raises InputError for a case with no banks, a result that the plant lacks, or too few usable rows.
    """
    raise NotImplementedError
