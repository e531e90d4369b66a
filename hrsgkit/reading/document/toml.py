"""TOML to a document, with each key's line and every mistake of syntax; and text as any editor saves it."""

import codecs
import io
import json
import re
import tomllib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hrsgkit.confinement import require_inside
from hrsgkit.reading.document.tree import TOO_DEEP, InputDocument, Location, Node, build_tree
from hrsgkit.reading.document.workbook import is_workbook, read_case_workbook
from hrsgkit.reading.values.numbers import quoted
from sizing.case.table import DEEPEST_NESTING, LARGEST_DOCUMENT, MOST_PROBLEMS
from sizing.errors import InputError, Place, Problem, file_error
from sizing.hints import nearest

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[\[\]{}=,\n]'''
    r"""|[^\s\[\]{}=,#"']+""",
    re.DOTALL,
)

_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_BARE = re.compile(r"""([\w. -]++)= *+([^"'\[{#=]++)(#.*)?""")
_CURLY = re.compile("[“”„‘’]")
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")

_BLOCK = 2**20  # bytes
_NOT_TEXT = "It is not a text file. Save it as UTF-8 text."
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# tomllib's time and memory grow with the square of a key's length.
_ENDLESS_KEY = re.compile(rf"""^[ \t\[]*+(?:[\w"' \t-]++\.){{{10 * DEEPEST_NESTING}}}""", re.MULTILINE)
# UTF-8's Western letters and signs. As Windows-1252 they are pairs that nobody types, such as Â°.
_SURELY_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")


def read_toml(path: Path, text: str | None = None) -> InputDocument:
    """The document of a TOML file, or of the workbook that stands for one. `text` is read in its place."""
    require_inside(path)
    if text is not None:
        return read_toml_text(text, path.absolute().parent, path)
    if is_workbook(path):
        return read_case_workbook(path)
    return _parse(read_text(path), path, path.absolute().parent)


def read_toml_text(text: object, folder: Path, path: Path | None = None) -> InputDocument:
    """The document of TOML that is in no file. With no `path` to stand for, its places are line numbers."""
    if not isinstance(text, str):
        remedy = "Decode it first." if isinstance(text, bytes) else "For a file, use hrsgkit.load."
        raise file_error(None, f"Found a value of type {type(text).__name__}, not TOML text. {remedy}")
    check_size(None, len(text.encode(errors="replace")), LARGEST_DOCUMENT)
    return _parse(_plain_text(text), path, folder)


def _parse(text: str, path: Path | None, folder: Path) -> InputDocument:
    if endless := _ENDLESS_KEY.search(text):
        raise file_error(path, TOO_DEEP, text.count("\n", 0, endless.start()) + 1)
    try:
        return InputDocument(_tree(path, text), path, folder)
    except InputError:
        raise
    except ValueError as error:
        problems, corrected = _syntax_problems(path, text, error)
    if corrected is None:
        raise InputError(problems)
    return InputDocument(_tree(path, corrected), path, folder, problems=tuple(problems))


def _tree(path: Path | None, text: str) -> Node:
    try:
        data, lines = tomllib.loads(text), key_lines(text)
    except RecursionError:
        raise file_error(path, TOO_DEEP) from None
    return build_tree(data, lambda at: Place(path, lines.get(at)))


def _syntax_problems(path: Path | None, text: str, error: ValueError) -> tuple[list[Problem], str | None]:
    """tomllib stops at the first bad line, so correct or blank that line and go on.

    If every line could be corrected, the text comes too, in which the other mistakes can be looked for.
    """
    lines, problems, is_whole = text.split("\n"), dict[int, Problem](), True
    while len(problems) < MOST_PROBLEMS:
        position = _POSITION.search(str(error))
        number = int(position[1]) if position and position[1] else len(text.rstrip().split("\n"))
        line = lines[number - 1].strip(" \t")
        remedy, corrected = _remedy(line, _POSITION.sub("", str(error)))
        if number in problems or corrected is None:
            if not _stands_alone(line):
                corrected = None
            else:
                corrected, is_whole = "", False
        message = f"Found {quoted(line)}, which is not valid TOML. {remedy}"
        problems.setdefault(number, Problem("", message, Place(path, number)))
        if corrected is None:
            break
        lines[number - 1] = corrected
        try:
            tomllib.loads("\n".join(lines))
        except ValueError as next_error:
            error = next_error
        except RecursionError:
            break
        else:
            return list(problems.values()), "\n".join(lines) if is_whole else None
    return list(problems.values()), None


def _stands_alone(line: str) -> bool:
    """Whether it is a whole `key = value`, without which the lines below mean what they did."""
    is_closed = line.count("[") == line.count("]") and line.count("{") == line.count("}")
    return bool(re.match(r"[\w. -]++=", line)) and is_closed and '"""' not in line and "'''" not in line


def _remedy(line: str, cause: str) -> tuple[str, str | None]:
    """What to do, and the line as it would then be, where that is sure."""
    if "overwrite" in cause or "twice" in cause or "Duplicate" in cause:
        return "That name is given twice: keep one.", None
    if _CURLY.search(line):
        return 'Use straight quotes (") in place of curly ones.', _CURLY.sub('"', line)
    if _ODD_SPACE.search(line.partition('"')[0]):
        remedy = "It has a no-break or unseen space, as pasted text may. Type its spaces again."
        return remedy, _ODD_SPACE.sub(" ", line)
    if line.endswith('""'):
        return "Write in for the inch sign, or put the value in single quotes.", None
    if "\\" in line and re.search("escape|hex", cause, re.IGNORECASE):
        return "Write / between folders, or put the value in single quotes.", None
    if bare := _BARE.fullmatch(line):
        corrected = f"{bare[1].strip()} = {json.dumps(bare[2].strip(), ensure_ascii=False)}"
        return f"Text, and a number with a unit or a comma, go in quotes: {corrected}.", corrected
    return f"{cause}.", None


def key_lines(text: str) -> dict[Location, int]:
    """The line of each key and list entry of valid TOML, which tomllib does not keep."""
    return _Scanner(text).scan()


class _Scanner:
    def __init__(self, text: str) -> None:
        self.tokens: deque[tuple[str, int]] = deque()
        self.lines: dict[Location, int] = {}
        self.entries: dict[Location, int] = {}
        line = 1
        for token in _TOKEN.findall(text + "\n"):
            if not token.startswith("#"):
                self.tokens.append((token, line))
            line += token.count("\n")

    def scan(self) -> dict[Location, int]:
        table: Location = ()
        while self.tokens:
            if self._take("["):
                table = self._header()
            elif not self._take("\n"):
                self._pair(table)
        return self.lines

    def _take(self, *wanted: str) -> bool:
        return self.tokens[0][0] in wanted and bool(self.tokens.popleft())

    def _keys(self, end: str) -> list[str]:
        text = ""
        while not self._take(end):
            text += self.tokens.popleft()[0]
        keys, level = [], tomllib.loads(f"{text} = 0")
        while level:
            ((key, level),) = level.items()
            keys.append(key)
        return keys

    def _header(self) -> Location:
        line, is_list = self.tokens[0][1], self._take("[")
        keys = self._keys("]")
        at: Location = ()
        for count, key in enumerate(keys, 1):
            at = (*at, key)
            self.lines.setdefault(at, line)
            if is_list and count == len(keys):
                self._take("]")
                self.entries[at] = self.entries.get(at, -1) + 1
            if at in self.entries:
                at = (*at, self.entries[at])
        self.lines[at] = line
        return at

    def _pair(self, at: Location) -> None:
        line = self.tokens[0][1]
        for key in self._keys("="):
            at = (*at, key)
            self.lines.setdefault(at, line)
        self._value(at)

    def _value(self, at: Location) -> None:
        self.lines.setdefault(at, self.tokens[0][1])
        if self._take("{"):
            while not self._take("}"):
                if not self._take(",", "\n"):
                    self._pair(at)
        elif self._take("["):
            index = 0
            while not self._take("]"):
                if not self._take(",", "\n"):
                    self._value((*at, index))
                    index += 1
        else:
            while self.tokens[0][0] not in (",", "]", "}", "\n"):
                self.tokens.popleft()


def read_text(path: Path, largest: int = LARGEST_DOCUMENT) -> str:
    """UTF-8, UTF-16 or Windows-1252, with its line ends made plain."""
    with _opened(path, largest) as file:
        data = file.read(largest + 1)  # a pipe states no size
    check_size(path, len(data), largest)
    return _text(path, data)


def read_lines(path: Path, largest: int) -> Iterator[str]:
    """The lines of a file on disk, as `read_text` would give them, without holding it all."""
    with _opened(path, largest) as file:
        if encoding := _wide_encoding(file.peek(2)):
            try:
                yield from map(_plain_text, io.TextIOWrapper(file, encoding))
            except UnicodeError:
                raise file_error(path, _NOT_TEXT) from None
        else:
            while block := file.read(_BLOCK) + file.readline():
                yield from io.StringIO(_text(path, block))


@contextmanager
def _opened(path: Path, largest: int) -> Iterator[io.BufferedReader]:
    try:
        check_size(path, path.stat().st_size, largest)
        with path.open("rb") as file:
            yield file
    except InputError:
        raise
    except FileNotFoundError:
        raise file_error(path, f"There is no such file. {_similar_file(path)}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise file_error(path, f"It cannot be opened ({cause}). Name a file that you may read.") from None


def _text(path: Path, data: bytes) -> str:
    if data.startswith(_OLD_OFFICE):
        raise file_error(path, "It is an old .xls file, or has a password. Save it as .xlsx with none.")
    with suppress(UnicodeDecodeError):
        if "\0" not in (text := _decode(data)):
            return _plain_text(text)
    raise file_error(path, _NOT_TEXT)


def check_size(path: Path | None, size: int, largest: int) -> None:
    if size > largest:
        remedy = "Give a smaller file." if path else "Give less text."
        raise file_error(path, f"It is larger than the limit of {largest / 1e6:,g} MB. {remedy}")


def _plain_text(text: str) -> str:
    """Files that were joined have a byte-order mark at each joint, and DOS ends one with Ctrl-Z."""
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").removesuffix("\x1a")


def _similar_file(path: Path) -> str:
    near = nearest(
        path.name, {each: other.name for other in path.parent.glob("*") for each in (other.stem, other.name)}
    )
    return f"Did you mean {path.with_name(near)}?" if near else "Check its name and folder."


def _wide_encoding(start: bytes) -> str | None:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return None


def _decode(data: bytes) -> str:
    if encoding := _wide_encoding(data):
        return data.decode(encoding)
    with suppress(UnicodeDecodeError):
        return data.decode()
    if not data.startswith(codecs.BOM_UTF8) and not _SURELY_UTF8.search(data):
        return data.decode("cp1252")
    return "".join(map(_decode_line, data.splitlines(keepends=True)))


def _decode_line(line: bytes) -> str:
    """A line of a file that two editors have had."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.removeprefix(codecs.BOM_UTF8).decode("cp1252")
