"""Constrained maximisation over discrete variables, for an objective that is costly and has steps."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

Point = tuple[int, ...]  # the index of a level of each variable


class Score(NamedTuple):
    """Compared in order, so that any feasible point beats any infeasible one."""

    feasibility: float  # zero if no constraint is violated, and otherwise negative
    objective: float


@dataclass(frozen=True)
class PatternSearch:
    """A pattern search for the highest `score` on a grid with `sizes` levels on its axes.

    Every move gains and the grid is finite, so it ends. `score` is called repeatedly, and should cache.
    """

    sizes: Sequence[int]
    score: Callable[[Point], Score]

    def moved(self, point: Point, axis: int, step: int) -> Point:
        level = min(max(point[axis] + step, 0), self.sizes[axis] - 1)
        return (*point[:axis], level, *point[axis + 1 :])

    def line_search(self, point: Point, axes: Sequence[int], step: int) -> Point:
        """The point reached by stepping along each axis in turn for as long as the score rises."""
        for axis in axes:
            for signed in (-step, step):
                start = point
                while self.score(ahead := self.moved(point, axis, signed)) > self.score(point):
                    point = ahead
                if point != start:
                    break
        return point

    def scan(self, point: Point, axes: Sequence[int], reach: int) -> Point:
        """As `line_search` for a rough score: the best within `reach` steps, for as long as that moves."""
        for axis in axes:
            steps = sorted(range(-reach, reach + 1), key=abs)
            while (best := max((self.moved(point, axis, step) for step in steps), key=self.score)) != point:
                point = best
        return point

    def converge(self, point: Point, axes: Sequence[int]) -> Point:
        """A local optimum: no neighbour is better, nor any step along an active constraint."""
        while True:
            start, point = point, self.line_search(point, axes, 1)
            if point == start:
                better = (each for each in self._along_constraints(start, axes) if self._gains(each, start))
                if (point := next(better, start)) == start:
                    return point

    def _gains(self, point: Point, over: Point) -> bool:
        return self.score(point) > self.score(over)

    def _along_constraints(self, point: Point, axes: Sequence[int]) -> Iterator[Point]:
        """Steps that would gain but are infeasible, each with a step on any other axis that may mend it."""
        for axis in axes:
            for infeasible in (self.moved(point, axis, -1), self.moved(point, axis, 1)):
                if self.score(infeasible).objective > self.score(point).objective:
                    for step in (1, -1, 3, -3):
                        others = (other for other in range(len(self.sizes)) if other != axis)
                        yield from (self.moved(infeasible, other, step) for other in others)
