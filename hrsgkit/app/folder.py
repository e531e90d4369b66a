"""The folder that the workbench was started in. No name leads out of it, and no file is half written."""

import hashlib
import os
import re
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from itertools import count, islice
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

import hrsgkit

_DEPTH, _MOST_FOLDERS = 3, 500  # of a listing: the workbench may be started in a home folder
_NOT_THE_USERS = ("node_modules", "site-packages", "__pycache__")
_NOT_TEXT = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")  # the last stand for bytes that are not UTF-8


def refusal(name: str, message: str) -> "hrsgkit.InputError":
    return hrsgkit.InputError(hrsgkit.Problem("", f"{name}: {message}"))


def version_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class Folder:
    def __init__(self, root: Path) -> None:
        self.root = root.resolve()

    def path(self, name: str) -> Path:
        """Where a name of the page's leads, through any links."""
        if _NOT_TEXT.search(name) or not name.strip():
            raise refusal(repr(name), "this is no name for a file. Use letters, digits and dashes.")
        # A drive is refused unresolved, since Windows would log on to another machine to resolve it.
        if not PureWindowsPath(name).anchor:
            path = Path(os.path.realpath(self.root / name))
            if str(path).startswith("\\\\.\\"):
                raise refusal(name, "Windows keeps this name for a device. Choose another.")
            # After a loop of links, realpath leaves the rest of a name unresolved.
            if self.root in path.parents and path == Path(os.path.realpath(path)):
                _require_usable(name, path)
                return path
        raise refusal(name, "this is outside the workbench's folder. Copy it into the folder.")

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def files(self, suffixes: Collection[str]) -> list[str]:
        """Those of the folder and its subfolders, less hidden ones and links that lead out."""
        found = []
        for place, folders, names in islice(os.walk(self.root), _MOST_FOLDERS):
            here = Path(place)
            is_last = len(here.relative_to(self.root).parts) == _DEPTH
            folders[:] = [] if is_last else sorted(x for x in folders if _is_listed(here / x))
            for path in (here / each for each in names if each.lower().endswith(tuple(suffixes))):
                with suppress(hrsgkit.InputError):
                    if _is_listed(path) and self.path(self.name(path)).is_file():
                        found.append(self.name(path))
        return sorted(found, key=lambda name: (name.count("/"), name.casefold()))

    def free_name(self, name: str) -> str:
        """The name itself if no file has it, or else as `name-2.toml`."""
        path = self.path(name)
        others = (path.with_stem(f"{path.stem}-{number}") for number in count(2))
        return self.name(next(x for x in others if not os.path.lexists(x)) if os.path.lexists(path) else path)

    def create(self, name: str, content: bytes) -> None:
        with self.writing(name, is_new=True) as file:
            file.write(content)

    def replace(self, name: str, content: bytes) -> None:
        with self.writing(name, is_new=False) as file:
            file.write(content)

    @contextmanager
    def writing(self, name: str, *, is_new: bool) -> Iterator[BinaryIO]:
        """A file beside the named one, which takes its place once it is whole. A new one replaces none."""
        path = self.path(name)
        if any(part.startswith(".") for part in path.relative_to(self.root).parts):
            raise refusal(name, "the workbench writes no hidden file. Choose another name.")
        partial = path.with_name(f".hrsgkit-{os.urandom(6).hex()}.tmp")
        try:
            if not is_new and path.exists() and not (path.is_file() and path.stat().st_mode & 0o222):
                raise refusal(name, "this is read-only, or not a file. Choose another name.")
            with partial.open("xb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            # Only now, since another may have taken the name during a long upload.
            if is_new and os.path.lexists(path):
                raise refusal(name, "there is a file of this name already. Choose another.")
            if path.exists():
                shutil.copymode(path, partial)
            partial.replace(path)
        except OSError as error:
            remedy = "Close it if it is open, or choose another name."
            raise refusal(name, f"it cannot be written ({error.strerror}). {remedy}") from None
        finally:
            if os.path.lexists(partial):
                partial.unlink()


def _require_usable(name: str, path: Path) -> None:
    """Such as a name that is too long, or in a folder that is closed to the user."""
    try:
        with suppress(FileNotFoundError, NotADirectoryError):
            path.stat()
    except OSError as error:
        raise refusal(name, f"this name cannot be used ({error.strerror}). Choose another.") from None


def _is_listed(path: Path) -> bool:
    """Excel keeps a lock, `~$name`, beside an open workbook."""
    is_ours = path.name in _NOT_THE_USERS or os.path.lexists(path / "pyvenv.cfg")
    return not (is_ours or path.name.startswith((".", "~$")))
