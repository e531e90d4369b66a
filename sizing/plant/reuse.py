"""Solving each plant only once within a job.

Sizing meets the same plant again and again: in its search and in its report, and as the design point of
each operating case. Nothing is kept beyond the job.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from sizing.plant.performance import Solution
from sizing.plant.points import Points

_MOST_KEPT = 64
_solved: ContextVar[deque[tuple[object, Solution]] | None] = ContextVar("solved", default=None)


@contextmanager
def reusing_solutions() -> Iterator[None]:
    """Within this, `solved_once` keeps its latest solutions. An inner use shares the outer one's."""
    kept = _solved.get()
    token = _solved.set(deque(maxlen=_MOST_KEPT) if kept is None else kept)
    try:
        yield
    finally:
        _solved.reset(token)


def solved_once(points: Points, settings: object, solve: Callable[[], Solution]) -> Solution:
    """What `solve` gives for `points`. `settings` must hold all else that its solution depends on."""
    if (kept := _solved.get()) is None or points.varied:
        return solve()
    # No solver reads a plant's other operating cases.
    problem = settings, vars(points.case) | {"operating_case": ()}
    for earlier, solution in kept:
        if earlier == problem:
            return replace(solution, points=points)
    solution = solve()
    kept.appendleft((problem, solution))
    return solution
