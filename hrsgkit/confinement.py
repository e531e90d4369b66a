"""Keeps the engine to one folder, for a program that runs cases which someone else wrote."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from sizing.errors import file_error

OUTSIDE = "It is outside the working folder, or is a link that leads out of it. Copy it into the folder."
_folders: ContextVar[tuple[Path, ...]] = ContextVar("folders", default=())


@contextmanager
def confined_to(folder: str | os.PathLike[str]) -> Iterator[None]:
    """Within it, this thread reads and writes no user's file outside `folder`, by whatever name or link."""
    token = _folders.set((*_folders.get(), Path(os.path.realpath(folder))))
    try:
        yield
    finally:
        _folders.reset(token)


def is_outside(path: str | os.PathLike[str]) -> bool:
    if not (folders := _folders.get()):
        return False
    name = os.fspath(path)
    # Windows would log on to another machine just to resolve a name on its drive.
    if "\0" in name or any(Path(name).absolute().drive.lower() != each.drive.lower() for each in folders):
        return True
    return not all(map(Path(os.path.realpath(name)).is_relative_to, folders))


def require_inside(path: str | os.PathLike[str]) -> None:
    """Call it before anything else looks at the file, so that no message tells what lies outside."""
    if is_outside(path):
        raise file_error(path, OUTSIDE)
