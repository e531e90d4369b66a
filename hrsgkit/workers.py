"""Sends a case to other processes or machines, which need none of its files."""

import io
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from hrsgkit._version import __version__
from hrsgkit.case import Case
from hrsgkit.reading.document.tree import ON_A_WORKER
from sizing.errors import InputError, Problem

Outcome = TypeVar("Outcome")
Settings = Mapping[str, str]


def share_out(
    executor: Executor,
    work: Callable[[Case, Settings], Outcome],
    case: Case,
    points: Sequence[Settings],
    names_files: bool,
) -> Iterator[Outcome | InputError]:
    """`work` at each point, in order. Each task holds its files, as they are read here and now."""
    refused: dict[int, InputError] = {}
    if names_files:
        tasks = []
        for point, settings in enumerate(points):
            try:
                tasks.append(_packed(partial(work, case.replace(settings))))
            except InputError as error:
                refused[point] = error
        left: Sequence[Settings] = [{}] * len(tasks)
    else:
        tasks, left = [_packed(partial(work, case.replace({})))] * len(points), points
    outcomes = executor.map(partial(run_task, __version__), tasks, left)
    for point in range(len(points)):
        yield refused[point] if point in refused else next(outcomes)


def run_task(version: str, task: bytes, settings: Settings) -> Any:
    """What a worker runs. Keep its name and arguments, so that another version can say that it is one."""
    if version != __version__:
        raise InputError(Problem("", other_version("A worker", __version__, version)))
    token = ON_A_WORKER.set(True)
    try:
        return pickle.loads(task)(settings)
    finally:
        ON_A_WORKER.reset(token)


def other_version(machine: str, found: str | None, wanted: str) -> str:
    has = f"has hrsgkit {found}" if found else "cannot import hrsgkit"
    return f"{machine} {has}. Install hrsgkit {wanted} there, as here, and start it again."


class _PortablePickler(pickle.Pickler):
    """Linux cannot unpickle a path of Windows, nor the reverse. To a worker, a path is only a name."""

    def reducer_override(self, value: Any) -> Any:
        return (Path, (value.as_posix(),)) if isinstance(value, Path) else NotImplemented


def _packed(task: object) -> bytes:
    packed = io.BytesIO()
    _PortablePickler(packed).dump(task)
    return packed.getvalue()
