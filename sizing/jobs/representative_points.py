"""A few points that stand for many rows of readings, and the rows that a faulty instrument may have made.

Values here are scaled, so that a change of 0.1 matters about as much in any column.
"""

import numpy as np

from correlations.arrays import Array, Indices, Mask

_MOST_CLUSTERED = 2000  # Ward's method holds the distance between every pair

# All assumed. A spike is brief, and stands clear of the other rows by both gaps.
SPIKE_SHARE_OF_HOURS = 0.001
_SPIKE_ROWS = 2
_SPIKE_GAP_OF_RANGE, _SPIKE_GAP = 0.25, 0.1
_LEAST_ROWS_FOR_SPIKES = 20


def sample_by_hours(order: Indices, hours: Array, count: int) -> Indices:
    """The rows at `count` equal steps of time, with the rows laid end to end in this order.

    >>> sample_by_hours(np.array([0, 1, 2]), np.array([3.0, 0.0, 1.0]), 4).tolist()
    [0, 0, 0, 2]
    """
    ends = np.cumsum(hours[order])
    rows: Indices = order[np.searchsorted(ends, (np.arange(count) + 0.5) / count * ends[-1])]
    return rows


def cluster_rows(values: Array, hours: Array, count: int) -> list[Indices]:
    """At most `count` groups of like rows, by Ward's method and then k-means. `values` has a row a line.

    SciPy's clustering takes no weights, so it is given a sample in which each row counts by its hours.
    Nothing is random, and the order of the rows does not matter.
    """
    from scipy.cluster.hierarchy import fcluster, linkage
    from scipy.cluster.vq import kmeans, vq

    sample = values[sample_by_hours(np.lexsort(values.T[::-1]), hours, _MOST_CLUSTERED)]
    labels = fcluster(linkage(sample, "ward"), count, "maxclust")
    guess = np.array([sample[labels == label].mean(axis=0) for label in np.unique(labels)])
    nearest, _ = vq(values, kmeans(sample, guess)[0])
    return [np.flatnonzero(nearest == label) for label in np.unique(nearest)]


def find_spikes(values: Array, hours: Array) -> Mask:
    """The rows at either end of one column that are both brief and far from all the others.

    A peak that the readings climb to, or that lasts, is no spike.

    >>> readings = np.array([*np.linspace(1, 2, 50), 2.1, 9.0])
    >>> readings[find_spikes(readings, np.ones(52))].tolist()
    [9.0]
    """
    spikes = np.zeros(len(values), dtype=bool)
    if len(values) < _LEAST_ROWS_FOR_SPIKES:
        return spikes
    rising = np.argsort(values, kind="stable")
    brief = max(SPIKE_SHARE_OF_HOURS * hours.sum(), _SPIKE_ROWS * float(np.median(hours))) * (1 + 1e-9)
    # Each end's brief rows from the outside in, and then the first row that is not among them.
    low, high = (
        order[: np.searchsorted(np.cumsum(hours[order]), brief, side="right") + 1]
        for order in (rising, rising[::-1])
    )
    gap = max(_SPIKE_GAP_OF_RANGE * (values[high[-1]] - values[low[-1]]), _SPIKE_GAP)
    for end in (low, high):
        if (breaks := np.flatnonzero(np.abs(np.diff(values[end])) > gap)).size:
            spikes[end[: breaks[-1] + 1]] = True
    return spikes


def farthest_from(values: Array, failing: Indices) -> int:
    """The failing row that lies farthest from any other that does not fail, and so is likely the worst.

    >>> farthest_from(np.array([[1.0], [2.0], [4.0], [3.0]]), np.array([2, 3]))
    2
    """
    from scipy.spatial import KDTree

    passing = np.delete(values, failing, axis=0)
    others = passing if len(passing) else values.mean(axis=0, keepdims=True)
    return int(failing[np.argmax(KDTree(others).query(values[failing])[0])])
