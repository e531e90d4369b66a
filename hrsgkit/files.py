"""Output files are written whole or not at all, and never over an input."""

import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from hrsgkit.confinement import require_inside
from sizing.errors import InputError, file_error

AnyPath = str | os.PathLike[str]
Content = bytes | Iterable[bytes]
_ANY_WRITE_PERMISSION = 0o222
_OPEN_STREAMS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")
_WINDOWS_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|COM[1-9]|LPT[1-9]) *(\..*)?", re.IGNORECASE)


def check_target(path: AnyPath, inputs: Iterable[AnyPath] = ()) -> None:
    """Raise InputError if writing there would fail, or replace an input. Call it before the work."""
    if not os.fspath(path):
        raise file_error(None, "an output file's name is empty. Give it one.")
    require_inside(path)
    with _reporting_failure(path):
        cause = _why_unwritable(path, inputs)
    if cause:
        raise file_error(path, cause)


def check_not_filled_bid(path: AnyPath) -> None:
    """A blank bid may replace a blank one, but not what a vendor has filled in."""
    bid = _input_data(Path(path)).get("bid")
    if isinstance(bid, dict) and (bid.get("vendor") or bid.get("price")):
        message = "this bid is filled in, and a blank one would replace it. Choose another name."
        raise file_error(path, message)


def looks_like_input(path: AnyPath) -> bool:
    """Whether it is a TOML file, or a workbook that holds a case, a bid or a study."""
    file = Path(path)
    if file.suffix.lower() == ".xlsx":
        return not _input_data(file).keys().isdisjoint(("format", "bid"))
    return file.suffix.lower() == ".toml" and file.is_file()


def _input_data(path: Path) -> dict[str, Any]:
    """The data of an input file. Empty if it does not open as one."""
    if not path.is_file():
        return {}
    # Imported here, as a command that only writes needs no reader.
    from hrsgkit.reading.document.toml import read_toml
    from hrsgkit.reading.document.workbook import read_case_workbook

    try:
        return dict((read_case_workbook if path.suffix.lower() == ".xlsx" else read_toml)(path).root.data())
    except InputError:
        return {}


def _why_unwritable(name: AnyPath, inputs: Iterable[AnyPath]) -> str | None:
    path = Path(name)
    if "\0" in os.fspath(name):
        return "a file's name cannot hold a null character. Choose another name."
    if is_null_device(name):
        return None
    if on_windows() and (device := _WINDOWS_DEVICE.fullmatch(_last_name(name))):
        return f"Windows keeps the name {device[1]} for a device, with any ending. Choose another name."
    if any(same_file(path, source) for source in inputs):
        return "this is an input, and writing would replace it. Choose another name."
    if path.is_dir() or os.fspath(name).endswith(("/", os.sep)):
        return "this is a folder. Name a file in it."
    if _is_stream(path):
        return None
    folder = _real_path(path).parent
    if not folder.is_dir():
        return f"there is no folder {folder}. Make it first, or choose another place."
    if not os.access(folder, os.W_OK):
        return f"you may not write in {folder}. Choose another place."
    if (file := _real_path(path)).exists():
        if not file.stat().st_mode & _ANY_WRITE_PERMISSION:  # which would not stop an administrator
            return "cannot be written, as it is read-only. Make it writable, or choose another name."
        # Fails if the file is another user's or, on Windows, open in a viewer.
        file.open("r+b").close()
    return None


def on_windows() -> bool:
    return sys.platform == "win32"


def is_null_device(path: AnyPath) -> bool:
    """Windows has it in every folder, and in any letter case."""
    return os.fspath(path) == os.devnull or (on_windows() and _last_name(path).upper() == "NUL")


def _last_name(path: AnyPath) -> str:
    return re.split(r"[\\/]", os.fspath(path))[-1].rstrip(": .")


def same_inode(first: os.stat_result, second: os.stat_result) -> bool:
    """Windows gives inode 0 to devices, to pipes and to every file of some network and cloud drives."""
    return bool(first.st_ino) and os.path.samestat(first, second)


def same_file(first: AnyPath, second: AnyPath) -> bool:
    """Whether two names, through any links, are of one file, which need not exist yet."""
    one, other = _real_path(first), _real_path(second)
    with suppress(OSError):
        ours, theirs = one.stat(), other.stat()
        if ours.st_ino and theirs.st_ino:
            return same_inode(ours, theirs)
        # One folder may be reached by two drive letters.
        is_alike = (ours.st_size, ours.st_mtime_ns) == (theirs.st_size, theirs.st_mtime_ns)
        if is_alike and one.name.casefold() == other.name.casefold():
            return True
    ignores_case = sys.platform in ("win32", "darwin")
    return str(one).casefold() == str(other).casefold() if ignores_case else one == other


def write_atomically(path: AnyPath, content: Content) -> None:
    """Write beside the file, then rename. A link's target is replaced, and keeps its permissions."""
    write_together([(path, content)])


def write_together(files: Sequence[tuple[AnyPath, Content]]) -> None:
    """None is renamed until all are written, so a full disk or Ctrl-C leaves no mix of old and new."""
    for path, _ in files:
        require_inside(path)
    files = [(path, content) for path, content in files if not is_null_device(path)]
    drafts: list[tuple[AnyPath, Path]] = []
    streams = [(path, content) for path, content in files if _is_stream(Path(path))]
    try:
        for path, content in files:
            if not _is_stream(Path(path)):
                # Not `tempfile`, whose files only their owner may read.
                drafts.append((path, _real_path(path).with_name(f".hrsgkit-{os.urandom(6).hex()}.tmp")))
                with _reporting_failure(path):
                    _write_draft(drafts[-1][1], _real_path(path), content)
        for path, draft in drafts:
            with _reporting_failure(path):
                draft.replace(_real_path(path))
    finally:
        for _, draft in drafts:
            with suppress(OSError):
                draft.unlink()
    # Last, since a closed pipe ends the process at once.
    for path, content in streams:
        with _reporting_failure(path), Path(path).open("ab") as stream:
            stream.writelines(_chunks(content))


def _write_draft(draft: Path, target: Path, content: Content) -> None:
    with draft.open("xb") as file:
        file.writelines(_chunks(content))
        file.flush()
        os.fsync(file.fileno())
    if target.exists():
        shutil.copymode(target, draft)


def _chunks(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content


def _real_path(path: AnyPath) -> Path:
    return Path(os.path.realpath(path))


def _is_stream(path: Path) -> bool:
    """A device, a pipe or a descriptor that is already open, which renaming would destroy or miss."""
    return path.as_posix().startswith(_OPEN_STREAMS) or (path.exists() and not path.is_file())


@contextmanager
def _reporting_failure(path: AnyPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        message = f"cannot be written ({cause}). Close it if it is open, or choose another place."
        raise file_error(path, message) from None
