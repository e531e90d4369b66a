"""The readings as the fit takes them: SI values, one a row, for the rows at which the plant ran."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from correlations.arrays import Array, Indices, Mask
from sizing.plant.points import Points
from sizing.units import Kind


class Tolerance(NamedTuple):
    """A ± for 95 %: an SI amount, and a share of the reading."""

    amount: float = 0.0
    share: float = 0.0


@dataclass(frozen=True)
class Measured:
    header: str
    steps: tuple[str, ...]  # of the result, without its unit: ("circuits", "steam", "flow")
    kind: Kind
    values: Array  # NaN where the row has none

    @property
    def path(self) -> str:
        return ".".join(self.steps)


@dataclass(frozen=True)
class Observations:
    """`points` are as `rate_points` takes them: their case comes from `at_design_flows`."""

    points: Points
    measured: tuple[Measured, ...]
    rows: Indices  # as the table numbers them
    input_headers: Mapping[str, str] = field(default_factory=dict)  # by input path
    times: NDArray[np.datetime64] | None = None
    hours: Array | None = None  # that each row stands for
    beside_stop: Mask | None = None  # the row before or after it is one at which the plant was off
    # The user's own, by header, or by path for an input that no column gives.
    systematic: Mapping[str, Tolerance] = field(default_factory=dict)
    random: Mapping[str, Tolerance] = field(default_factory=dict)
