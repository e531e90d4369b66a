"""All that is set in a grid: tables, headline tiles, banners and pairs. Sizes are in points.

A cell wraps where it is too long, a table's headings repeat on each page, and a wide table is split.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from reportlab.platypus import Flowable
from reportlab.platypus import Table as Grid

from sizing.results.checks import Status
from templates.blocks import Cell, Column, Figure, Line, SideBySide, Subheading, Table, column_groups
from templates.formatting import printable, shortened
from templates.graphics import Colour
from templates.render.pdf.text import BOLD, INKS, REGULAR, WASHES, paint, paragraph, style, text_width

GUTTER = 14.0
_ALIGNMENTS = {"left": "LEFT", "centre": "CENTER", "right": "RIGHT"}  # in the order of reportlab's codes
_SIZE, _HEADING_SIZE, _SMALLEST = 8.0, 7.5, 6.0
_PADDING, _PANEL_PADDING = 3.0, 7.0
_LABEL_WIDTH, _UNIT_WIDTH = 134.0, 58.0
_LONGEST_GROUP = 18  # rows that are kept on one page
_LAST_ROWS, _FEW_LETTERS = 3, 600  # so many rows end a table together, unless they are long
_DETAIL, _SMALLEST_DETAIL = 7.5, 6.5
_WHOLE = (0, 0), (-1, -1)


class _Type(NamedTuple):
    """A cell's text and how it is set."""

    text: str
    font: str = REGULAR
    colour: Colour = "ink"
    size: float = _SIZE


_Row = tuple[Sequence[_Type], Colour | None]  # cells, and their background


def listings(table: Table, width: float) -> list[Grid]:
    return [_listing(part, width) for part in table.parts]


def _listing(table: Table, width: float) -> Grid:
    rows: list[_Row] = []
    unbroken = []
    for line, following in zip_longest(table.lines, table.lines[1:]):
        if isinstance(line, Subheading):
            unbroken += [(len(rows), len(rows) + 1)] if isinstance(following, Line) else []
            rows.append(([_Type(line.text, BOLD, "accent")], "wash"))
        else:
            cells = (Cell(cell) if isinstance(cell, str) else cell for cell in line.cells)
            types = [_Type(c.text, BOLD if c.strong or line.total else REGULAR, INKS[c.tone]) for c in cells]
            rows.append((types, "wash" if line.total else WASHES.get(line.tone)))
    last = rows[-_LAST_ROWS:]
    if len(last) > 1 and sum(len(cell.text) for cells, _ in last for cell in cells) < _FEW_LETTERS:
        unbroken.append((len(rows) - len(last), len(rows) - 1))
    return _grid(table.columns, rows, width, unbroken)


def side_by_side(block: SideBySide, width: float, tight: bool = False) -> list[Grid]:
    """One grid for each of `column_groups`. `tight` lines let the longest fit the shorter paper."""
    titles = list(zip_longest(block.headings, block.subheadings, fillvalue=""))
    grids = []
    for shown in column_groups(len(titles)):
        names = titles[shown]
        label_width = _LABEL_WIDTH if len(names) > 4 else 1.3 * _LABEL_WIDTH
        share = (width - label_width - _UNIT_WIDTH) / len(names)
        columns = [Column(block.label, label_width), Column("Unit", _UNIT_WIDTH)]
        columns += [Column(name, share, "centre", below) for name, below in names]
        rows: list[_Row] = []
        unbroken = []
        for group in block.filled:
            first = len(rows)
            if group.title:
                rows.append(([_Type(group.title, BOLD, "accent"), *[_Type("")] * (len(names) + 1)], "wash"))
            for row in group.rows:
                font, unit = (
                    BOLD if row.essential else REGULAR,
                    _Type(row.unit, REGULAR, "muted", _HEADING_SIZE),
                )
                rows.append(
                    ([_Type(row.label, font), unit, *(_Type(x, font) for x in row.cells[shown])], None)
                )
            if len(group.rows) <= _LONGEST_GROUP:
                unbroken.append((first, len(rows) - 1))
        grid = _grid(columns, rows, width, unbroken)
        grid.setStyle([("LINEBEFORE", (2, grid.repeatRows), (-1, -1), 0.4, paint("grid"))])
        if tight:
            grid.setStyle([("TOPPADDING", *_WHOLE, 0), ("BOTTOMPADDING", *_WHOLE, 1.3)])
        grids.append(grid)
    return grids


def _grid(
    columns: Sequence[Column], rows: Sequence[_Row], width: float, unbroken: Sequence[tuple[int, int]]
) -> Grid:
    """`unbroken` holds the first and last of runs of rows that stay on one page."""
    scale = width / sum(column.share for column in columns)
    widths = [column.share * scale for column in columns]
    head: list[_Row] = [([_Type(each.heading, BOLD, "white", _HEADING_SIZE) for each in columns], "accent")]
    if any(column.unit for column in columns):
        head.append(([_Type(each.unit, REGULAR, "white", _HEADING_SIZE) for each in columns], "accent"))
    commands: list[Any] = [
        ("FONT", *_WHOLE, REGULAR, _SIZE, 1.2 * _SIZE),
        ("TEXTCOLOR", *_WHOLE, paint("ink")),
        ("VALIGN", *_WHOLE, "TOP"),
        ("LINEBELOW", (0, len(head)), (-1, -1), 0.4, paint("grid")),
        ("LINEBELOW", (0, -1), (-1, -1), 0.6, paint("rule")),
        ("TOPPADDING", *_WHOLE, 0.6),
        ("BOTTOMPADDING", *_WHOLE, 1.9),
        ("LEFTPADDING", *_WHOLE, _PADDING),
        ("RIGHTPADDING", *_WHOLE, _PADDING),
        *(("ALIGN", (x, 0), (x, -1), _ALIGNMENTS[column.align]) for x, column in enumerate(columns)),
        *(("NOSPLIT", (0, len(head) + first), (-1, len(head) + last)) for first, last in unbroken),
    ]
    data = []
    for y, (cells, background) in enumerate([*head, *rows]):
        if len(cells) == 1:  # a subheading, across the whole table
            data.append([_content(cells[0], width, Column("")), *[""] * (len(columns) - 1)])
            commands += [("SPAN", (0, y), (-1, y)), ("ALIGN", (0, y), (0, y), "LEFT")]
        else:
            data.append([_content(*each) for each in zip(cells, widths, columns, strict=True)])
        if background is not None:
            commands.append(("BACKGROUND", (0, y), (-1, y), paint(background)))
        for x, cell in enumerate(cells):
            if cell != _Type(cell.text):
                commands.append(("FONT", (x, y), (x, y), cell.font, cell.size, 1.2 * cell.size))
                commands.append(("TEXTCOLOR", (x, y), (x, y), paint(cell.colour)))
    return Grid(data, widths, style=commands, repeatRows=len(head), spaceBefore=2)


def _content(cell: _Type, width: float, column: Column) -> Any:
    # A plain string is many times quicker than a paragraph, and is never read as markup.
    text = printable(cell.text)
    if text_width(text, cell.size, cell.font) <= width - 2 * _PADDING:
        return text
    # Smaller type reads better than a word that is broken, such as a steel's grade.
    longest = max((text_width(word, 1, cell.font) for word in text.split()), default=1.0)
    size = min(cell.size, max(_SMALLEST, 0.99 * (width - 2 * _PADDING) / longest))
    alignment = list(_ALIGNMENTS).index(column.align)
    return paragraph(text, style(size, cell.font, cell.colour, alignment=alignment))


def pair(left: Sequence[Flowable], right: Sequence[Flowable], width: float) -> Grid:
    """Two stacks, each (width − GUTTER)/2 wide."""
    commands: list[Any] = [("FONT", *_WHOLE, REGULAR), ("VALIGN", *_WHOLE, "TOP")]
    commands += [(f"{side}PADDING", *_WHOLE, 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
    half = (width - GUTTER) / 2
    return Grid([[list(left), "", list(right)]], [half, GUTTER, half], style=commands)


def tiles(figures: Sequence[Figure], across: int, width: float) -> Grid:
    room = width / across - 2 * _PANEL_PADDING
    size = min(16.0, *(0.98 * room / text_width(figure.value or " ", 1, BOLD) for figure in figures))
    # Slightly smaller type reads better than a unit that is left on a line of its own.
    fitting = [0.98 * room / text_width(figure.detail, 1) for figure in figures if figure.detail]
    small = min([_DETAIL, *(each for each in fitting if each >= _SMALLEST_DETAIL)])
    looks = style(8, colour="muted"), style(size, BOLD, "accent", spaceAfter=1), style(small, colour="muted")
    cells: list[Any] = [
        [paragraph(shortened(text, 60), look) for text, look in zip(figure, looks, strict=True)]
        for figure in figures
    ]
    cells += [""] * (-len(cells) % across)
    rows = [cells[start : start + across] for start in range(0, len(cells), across)]
    commands = [*_panel("wash"), ("INNERGRID", *_WHOLE, 3, paint("white"))]
    return Grid(rows, [width / across] * across, style=commands, spaceBefore=5)


def banner(status: Status, title: str, remarks: Sequence[Flowable], width: float) -> Grid:
    content = [paragraph(title, style(10, BOLD, status)), *remarks]
    commands = [*_panel(WASHES[status]), ("LINEBEFORE", (0, 0), (0, -1), 2.5, paint(status), "butt")]
    return Grid([[content]], [width], style=commands, spaceBefore=7)


def _panel(background: Colour) -> list[Any]:
    return [
        ("FONT", *_WHOLE, REGULAR),
        ("BACKGROUND", *_WHOLE, paint(background)),
        ("VALIGN", *_WHOLE, "TOP"),
        ("LEFTPADDING", *_WHOLE, _PANEL_PADDING),
        ("RIGHTPADDING", *_WHOLE, _PANEL_PADDING),
        ("TOPPADDING", *_WHOLE, 5),
        ("BOTTOMPADDING", *_WHOLE, 7),
    ]
