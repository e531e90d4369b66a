"""The errors that end a job, each with its problems as data, and the warning that a PDF can give."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from sizing.units import Phrase, UnitSystem


class Place(str):
    """A file, a line or a workbook's cell: the text that a message shows, with its parts as attributes.

    >>> Place("a.toml", 4), Place(None, 4), Place("a.xlsx", 4, sheet="Case", column="B")
    ('a.toml:4', 'line 4', 'a.xlsx:Case!B4')
    """

    file: str | None
    line: int | None
    sheet: str
    column: str

    def __new__(
        cls, file: str | os.PathLike[str] | None, line: int | None = None, sheet: str = "", column: str = ""
    ) -> "Place":
        name = None if file is None else os.fspath(file)
        if line is None:
            text = name or ""
        elif name is None:
            text = f"line {line}"
        else:
            text = f"{name}:{sheet}!{column}{line}" if sheet else f"{name}:{line}"
        place = super().__new__(cls, text)
        place.file, place.line, place.sheet, place.column = name, line, sheet, column
        return place

    def __reduce__(self) -> tuple[Any, ...]:
        return Place, (self.file, self.line, self.sheet, self.column)


@dataclass(frozen=True)
class Problem:
    """One mistake in the input, or one reason why it has no solution.

    `path` is the key's dotted path, as `Case.replace` takes it; it is empty if no key is at fault. `place` is
    where the value was given, such as "utp.toml:12" or "--set". Where the cause lies inside something that
    the key names (an operating case, a price book, a past case), `origin` is the problem found there.
    `paste` is TOML that the cause offers for the case, on lines of its own.
    """

    path: str
    message: Phrase | str
    place: str = ""
    origin: "Problem | None" = field(default=None, repr=False)
    paste: str = field(default="", repr=False)

    @property
    def file(self) -> str | None:
        """The file at fault, if there is one."""
        return self.place.file if isinstance(self.place, Place) else None

    @property
    def line(self) -> int | None:
        """The line of the text, or the row of the sheet, counted from 1."""
        return self.place.line if isinstance(self.place, Place) else None

    def cause(self, system: UnitSystem = "si") -> str:
        """The cause and its remedy as plain text, with quantities in "si" or "us" units."""
        if system not in ("si", "us"):
            raise InputError(Problem("units", f"{system!r} is not a unit system. Use 'si' or 'us'."))
        return self.message if isinstance(self.message, str) else self.message.with_paths(system)

    def phrase(self) -> Phrase:
        """The same as `text`, for a result that keeps it until the reader's units are known."""
        where = "".join(f"{part}: " for part in (self.place, self.path) if part)
        return Phrase("{where}{cause}", where=where, cause=self.message)

    def text(self, system: UnitSystem = "si") -> str:
        """Place, path and cause on one line."""
        cause = self.cause("si" if system == "si" else "us")
        return ": ".join(part for part in (self.place, self.path, cause) if part)


class HrsgkitError(Exception):
    """Base of the errors that hrsgkit raises on purpose. `problems` holds every one that was found."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join("\n\n".join(filter(None, (each.text(), each.paste))) for each in self.problems)


class InputError(HrsgkitError, ValueError):
    """The input is wrong, ambiguous or incomplete."""


class NoSolutionError(HrsgkitError):
    """The input is well formed, but physics allows no such plant or operating point."""


class NoDutyError(NoSolutionError):
    """The design point asks for no heat, so there is nothing to build. A sweep costs such a point at zero."""


class GlyphWarning(UserWarning):
    """A PDF holds a character that its font lacks, and shows a box in its place."""


def file_error(file: str | os.PathLike[str] | None, message: str, line: int | None = None) -> InputError:
    """The error for a file, or a line of it, where no one key is at fault."""
    return InputError(Problem("", message, Place(file, line)))
