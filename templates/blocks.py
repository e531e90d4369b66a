"""The blocks that a report is made of: text, headline figures, tables, chapters and the document.

A block holds what is said, with every figure already rounded and in the reader's units. How it looks is
up to a renderer. All text is plain text, and never markup. A field called a hint only guides the layout,
and a renderer may ignore it. Charts and drawings are in `graphics`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from sizing.case.case import Project
from sizing.results.checks import Status
from sizing.units import Kind, UnitSystem
from templates.formatting import MISSING, exact, number
from templates.graphics import Graphic

Tone = Literal["plain", "muted", "info", "pass", "warn", "fail"]
Align = Literal["left", "centre", "right"]
Record = TypeVar("Record")
_MOST_RECORDS = 7  # side by side across a page


@dataclass(frozen=True)
class Title:
    text: str
    subtitle: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    lead: str = ""  # opening words, stressed
    tone: Tone = "plain"
    strong: bool = False
    path: str = ""  # as a finding's


@dataclass(frozen=True)
class Note:
    """Small print, such as a caption or the basis of a table."""

    text: str


class Finding(NamedTuple):
    tag: str  # a word, such as "Warning"
    text: str
    tone: Tone = "info"
    path: str = ""  # of the input that it leads to, on a screen


@dataclass(frozen=True)
class Findings:
    findings: Sequence[Finding]


@dataclass(frozen=True)
class Banner:
    """A verdict that must not be missed, with its grounds. It cannot break over pages."""

    status: Status
    title: str
    remarks: Sequence[Paragraph | Findings] = ()


class Figure(NamedTuple):
    label: str
    value: str  # with its unit
    detail: str = ""


@dataclass(frozen=True)
class Figures:
    """Headline figures."""

    figures: Sequence[Figure]

    @property
    def across(self) -> int:
        """Hint: three to five in a row, in few rows and with few gaps."""
        count = len(self.figures)
        if count > 8:
            return 4 if count in (11, 12) else 5
        return count if count <= 5 else min((4, 3), key=lambda across: -count % across)


class Column(NamedTuple):
    heading: str
    share: float = 1.0  # hint: of the table's width, against the other columns' shares
    align: Align = "left"
    unit: str = ""  # or any other second line of the heading
    key: bool = False  # tells the lines apart, so it is repeated in each part of a table that is split


class Cell(NamedTuple):
    text: str
    tone: Tone = "plain"
    strong: bool = False


class Line(NamedTuple):
    cells: Sequence[str | Cell]
    tone: Tone = "plain"  # a highlight; whatever it means must also stand in a cell
    total: bool = False  # a sum, or the line that matters most
    path: str = ""  # as a finding's


class Subheading(NamedTuple):
    """Over the lines of a table that follow it."""

    text: str


@dataclass(frozen=True)
class Table:
    """One line a record. With no key among its columns, the first is the key."""

    columns: Sequence[Column]
    lines: Sequence[Line | Subheading]
    most_columns: int | None = None  # hint: how many fit across a page, keys included

    @property
    def keys(self) -> list[int]:
        return [place for place, column in enumerate(self.columns) if column.key] or [0]

    @property
    def parts(self) -> list["Table"]:
        """Itself, or one table for each group of columns that fits across a page."""
        if self.most_columns is None or len(self.columns) <= self.most_columns:
            return [self]
        others = [place for place in range(len(self.columns)) if place not in self.keys]
        groups = column_groups(len(others), max(self.most_columns - len(self.keys), 1))
        return [self.part(others[group]) for group in groups]

    def part(self, places: Sequence[int]) -> "Table":
        """The key columns and those at `places`."""
        kept = sorted({*self.keys, *places})
        lines = [
            line._replace(cells=[line.cells[place] for place in kept]) if isinstance(line, Line) else line
            for line in self.lines
        ]
        return Table([self.columns[place]._replace(key=place in self.keys) for place in kept], lines)


@dataclass(frozen=True)
class Row:
    """One quantity of several records."""

    label: str
    unit: str
    cells: tuple[str, ...]
    essential: bool = False  # stressed in a full table, and kept in a short one

    @property
    def empty(self) -> bool:
        return all(cell == MISSING for cell in self.cells)


@dataclass(frozen=True)
class Group:
    title: str
    rows: Sequence[Row]


@dataclass(frozen=True)
class SideBySide:
    """One column a record: sections, circuits, operating cases or bids."""

    headings: Sequence[str]
    groups: Sequence[Group]
    subheadings: Sequence[str] = ()
    label: str = ""  # heading of the rows' labels

    @property
    def filled(self) -> list[Group]:
        """What is shown: the groups without their empty rows, and none that is then empty."""
        groups = (Group(each.title, [row for row in each.rows if not row.empty]) for each in self.groups)
        return [group for group in groups if group.rows]


@dataclass(frozen=True)
class Pair:
    """Two short stacks of blocks, next to each other where there is room."""

    left: Sequence["Block"]
    right: Sequence["Block"]


@dataclass(frozen=True)
class Chapter:
    """Blocks under a heading. With no title it only keeps them together. An empty one is not shown."""

    title: str
    blocks: Sequence["Block"]
    # Hint: it is not broken by a page if it takes no more than this share of one.
    keep_whole: float = 0.275
    # Hint: a heading with {first} and {last}, for each part of an opening `SideBySide` that must be split.
    part_title: str = ""
    # Hint: where it would leave a gap at a page's foot, the chapters after it may go first.
    floats: bool = False


@dataclass(frozen=True)
class OnePage:
    """The same matter, ever more briefly. On paper the first version that fits opens a page."""

    versions: Sequence[Sequence["Block"]]


Block = (
    Title
    | Paragraph
    | Note
    | Findings
    | Banner
    | Figures
    | Table
    | SideBySide
    | Graphic
    | Pair
    | Chapter
    | OnePage
)


@dataclass(frozen=True)
class Document:
    title: str
    kind: str  # for the running head, such as "Bid tabulation · SI units"; a view for the screen has none
    project: Project  # for the title block and the paper size
    version: str  # of hrsgkit
    blocks: Sequence[Block]
    to_sign: bool = False  # its title block has places for a number and names, even if none is given
    # Hint: on paper, the first of `briefer` that keeps to `most_pages` stands in for blocks that do not.
    most_pages: int | None = None
    briefer: Sequence[Sequence[Block]] = ()


@dataclass(frozen=True)
class Rows(Generic[Record]):
    """Makes rows across some records. A record or a value that is None leaves a dash."""

    records: Sequence[Record | None]
    units: UnitSystem

    def text(
        self, label: str, read: Callable[[Record], str | int | None], unit: str = "", essential: bool = False
    ) -> Row:
        values = (None if record is None else read(record) for record in self.records)
        return Row(
            label, unit, tuple(MISSING if value is None else str(value) for value in values), essential
        )

    def number(
        self, label: str, kind: Kind, read: Callable[[Record], float | None], essential: bool = False
    ) -> Row:
        """Estimates, rounded as their kind is."""
        symbol = kind.unit(self.units).symbol
        return self.text(label, lambda record: number(read(record), kind, self.units), symbol, essential)

    def exact(self, label: str, kind: Kind, read: Callable[[Record], float | None]) -> Row:
        """Values that were chosen, such as dimensions."""
        symbol = kind.unit(self.units).symbol
        return self.text(label, lambda record: exact(read(record), kind, self.units), symbol)


def column_groups(count: int, most: int = _MOST_RECORDS) -> list[slice]:
    """The fewest groups, of about equal size, that fit across a page."""
    size = math.ceil(count / math.ceil(count / most))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def value_table(title: str, rows: Sequence[Row], unit_share: float = 0.9) -> Table:
    """Label, value and unit, from rows of one record. Empty rows are left out."""
    columns = [Column(title, 4.3 - unit_share), Column("", 1, "right"), Column("", unit_share)]
    return Table(columns, [Line([row.label, *row.cells, row.unit]) for row in rows if not row.empty])


def figure_columns(rows: Sequence[Row]) -> list[Column]:
    """The columns of a table in which these rows run downwards."""
    return [Column(row.label, 1, "right", row.unit) for row in rows]
