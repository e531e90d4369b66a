"""TOML to a document, with each key's line and every mistake of syntax."""

import json
import re
import tomllib
from collections import deque
from dataclasses import replace
from pathlib import Path

from hrsgkit.confinement import require_inside
from hrsgkit.reading.document.text import TextFile, check_size, plain_text
from hrsgkit.reading.document.tree import TOO_DEEP, InputDocument, Location, Node, build_tree
from hrsgkit.reading.document.workbook import is_workbook, read_case_workbook
from hrsgkit.reading.values.numbers import quoted
from sizing.case.table import DEEPEST_NESTING, LARGEST_DOCUMENT, MOST_PROBLEMS
from sizing.errors import InputError, Place, Problem, file_error

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|'{3}.*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|#[^\n]*|[\[\]{}=,\n]'''
    r"""|[^\s\[\]{}=,#"']+""",
    re.DOTALL,
)

_POSITION = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")
_BARE = re.compile(r"""([\w. -]++)= *+([^"'\[{#=]++)(#.*)?""")
_LONGEST_HINT = 500  # characters of a line that is shown corrected
_CURLY = re.compile("[“”„‘’]")
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")

# tomllib's time and memory grow with the square of a key's length.
_ENDLESS_KEY = re.compile(rf"""^[ \t\[]*+(?:[\w"' \t-]++\.){{{10 * DEEPEST_NESTING}}}""", re.MULTILINE)


def read_toml(path: Path, text: str | None = None) -> InputDocument:
    """The document of a TOML file, or of the workbook that stands for one. `text` is read in its place."""
    require_inside(path)
    if text is not None:
        return read_toml_text(text, path.absolute().parent, path)
    if is_workbook(path):
        return read_case_workbook(path)
    file = TextFile(path)
    document = _parse(file.text(), path, path.absolute().parent)
    return replace(document, notes=tuple(file.notes))


def read_toml_text(text: object, folder: Path, path: Path | None = None) -> InputDocument:
    """The document of TOML that is in no file. With no `path` to stand for, its places are line numbers."""
    if not isinstance(text, str):
        remedy = "Decode it first." if isinstance(text, bytes) else "For a file, use hrsgkit.load."
        raise file_error(None, f"Found a value of type {type(text).__name__}, not TOML text. {remedy}")
    check_size(None, len(text.encode(errors="replace")), LARGEST_DOCUMENT)
    return _parse(plain_text(text), path, folder)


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
            return [*problems.values(), Problem("", TOO_DEEP, Place(path))], None
        else:
            return list(problems.values()), "\n".join(lines) if is_whole else None
    return list(problems.values()), None


def _stands_alone(line: str) -> bool:
    """Whether it is a whole `key = value`, without which the lines below mean what they did."""
    is_closed = line.count("[") == line.count("]") and line.count("{") == line.count("}")
    return bool(re.match(r"[\w. -]++=", line)) and is_closed and '"""' not in line and "'''" not in line


def _remedy(line: str, cause: str) -> tuple[str, str | None]:
    """What to do, and the line as it would then be, where that is sure."""
    if "integer string conversion" in cause:
        return "A number has too many digits. Shorten it.", None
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
    if bare := len(line) <= _LONGEST_HINT and _BARE.fullmatch(line):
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
