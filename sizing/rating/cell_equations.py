"""The cells' linearised equations, which give a Newton step in their duties.

For the change x in each cell's duty, with X its sum over a section,

    (1 + damping)·x + by_gas·(through·X ahead in the gas + x ahead in the section)
        + by_fluid·(x behind in the section) + by_inlet·(change in the section's inlet enthalpy) = right side.
"""

from typing import NamedTuple

import numpy as np

from correlations.arrays import Array
from sizing.plant.jacobians import solve_each
from sizing.rating.cells import Grid

# Points times the square of the cells. Under it, the sweep's many small steps cost more than one matrix.
LEAST_SWEPT = 12_000


class CellEquations(NamedTuple):
    """Arrays are (points, cells), unless they say otherwise."""

    by_gas: Array
    by_fluid: Array
    by_inlet: Array
    inlets_by_duty: Array  # (points, sections, sections)
    through: Array | None  # the share of the gas that crosses each cell, if any leaks
    damping: float


def solve_cells(grid: Grid, equations: CellEquations, right_sides: Array) -> Array:
    """x for each of the `right_sides`, both being (points, cells, sides)."""
    is_small = equations.by_gas.size * len(grid.section) < LEAST_SWEPT
    return (_by_matrix if is_small else _by_sweep)(grid, equations, right_sides)


def _by_matrix(grid: Grid, equations: CellEquations, right_sides: Array) -> Array:
    # Each row is a weighted sum of the grid's patterns, and one product builds them all in one pass.
    weights = np.empty((len(grid.section), len(right_sides), grid.patterns.shape[1]))
    weights[..., 0], weights[..., 1] = equations.by_gas.T, equations.by_fluid.T
    inlets = equations.inlets_by_duty.take(grid.section, axis=1)
    weights[..., 2:] = (equations.by_inlet[..., None] * inlets).swapaxes(0, 1)
    if equations.through is not None:
        # A duty in an earlier bank cools all the gas, and not only that which crosses this one.
        earlier = np.arange(len(grid.spans)) < grid.section[:, None]
        weights[..., 2:] -= (weights[..., 0] * (1 - equations.through).T)[..., None] * earlier[:, None]
    matrix = (weights @ grid.patterns).swapaxes(0, 1)
    np.einsum("pii->pi", matrix)[...] += 1 + equations.damping
    return solve_each(matrix, right_sides)


def _by_sweep(grid: Grid, equations: CellEquations, right_sides: Array) -> Array:
    """Eliminates each section's cells from its cold end, solves for the sections, and substitutes back.

    The work grows with the cells and not with their cube. Arrays here are (place in the section, sides,
    sections, points), and a shorter section is filled up with cells that do nothing.
    """
    count, _, sides = right_sides.shape
    sections, place = len(grid.spans), np.arange(len(grid.section)) - grid.bounds[grid.section]
    terms = np.zeros((place.max() + 1, sides + 3, sections, count))
    own = (equations.by_gas, equations.by_inlet, equations.by_fluid * ~grid.boiling)
    for index, values in enumerate((*right_sides.transpose(2, 0, 1), *own)):
        terms[place, index, grid.section] = values.T

    # With S the sum of x ahead of a cell, x = free + slope·S, and the sum from it on is rest + reach·S.
    # The gas ahead and the inlet enthalpy are two more right sides, since they are not yet known.
    free, slope = terms[:, :-1], np.empty((len(terms), sections, count))
    rest, reach = np.zeros(free.shape[1:]), np.zeros(slope.shape[1:])
    for at in reversed(range(len(terms))):
        by_fluid = terms[at, -1]
        returned = by_fluid * reach
        pivot = 1 / (1 + equations.damping + returned)
        slope[at] = -(free[at, -2] + returned) * pivot
        free[at] -= by_fluid * rest
        free[at] *= pivot
        kept = 1 + reach
        rest += kept * free[at]
        reach += kept * slope[at]

    ahead = np.tri(sections, k=-1)
    if equations.through is not None:
        ahead = ahead * equations.through[:, grid.bounds[:-1], None]
    matrix = (
        np.eye(sections) + rest[-2].T[..., None] * ahead + rest[-1].T[..., None] * equations.inlets_by_duty
    )
    totals = solve_each(matrix, rest[:-2].T)
    gas, inlet = (np.ascontiguousarray((each @ totals).T) for each in (ahead, equations.inlets_by_duty))
    changes = free[:, :-2] - free[:, -2:-1] * gas - free[:, -1:] * inlet
    passed = changes[0].copy()
    for at in range(1, len(terms)):
        changes[at] += slope[at] * passed
        passed += changes[at]
    return changes[place, :, grid.section].transpose(2, 0, 1)
