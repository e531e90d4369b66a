"""Tables. A wide one is split as on paper, so that nothing is out of sight; in a narrow window it scrolls."""

from collections.abc import Sequence
from itertools import zip_longest

from templates.blocks import Cell, Column, Line, SideBySide, Subheading, Table, column_groups
from templates.render.html.markup import classes, prose, tag, text

_LABEL_SHARE, _UNIT_SHARE = 0.3, 0.11  # of the width
_FEW_RECORDS, _CROWDED = 4, 0.8  # more records leave the labels and units so much of their shares
_MOST_ON_A_SCREEN = 14  # rows; a longer table keeps its headings in sight
_LONGEST_FIGURE = 14  # letters of a cell that is kept on one line


def listings(table: Table) -> str:
    return "".join(map(_listing, table.parts)) if table.lines else ""


def side_by_side(block: SideBySide) -> str:
    if not block.filled:
        return ""
    return "".join(_records(block, shown) for shown in column_groups(len(block.headings)))


def _listing(table: Table) -> str:
    groups: list[list[str]] = [[]]
    for line in table.lines:
        if isinstance(line, Subheading):
            groups.append([_subheading(line.text, len(table.columns))])
        else:
            groups[-1].append(_line(table, line))
    return _table(table.columns, groups, "listing")


def _records(block: SideBySide, shown: slice) -> str:
    titles = list(zip_longest(block.headings, block.subheadings, fillvalue=""))[shown]
    room = 1.0 if len(titles) <= _FEW_RECORDS else _CROWDED
    share = (1 - room * (_LABEL_SHARE + _UNIT_SHARE)) / len(titles)
    columns = [Column(block.label, room * _LABEL_SHARE), Column("Unit", room * _UNIT_SHARE)]
    columns += [Column(name, share, "centre", below) for name, below in titles]
    stressed = not all(row.essential for group in block.filled for row in group.rows)
    groups = []
    for group in block.filled:
        rows = [_subheading(group.title, len(columns))] if group.title else []
        for row in group.rows:
            cells = [tag("th", prose(row.label), scope="row"), tag("td", text(row.unit), class_="unit")]
            cells += [tag("td", prose(cell)) for cell in row.cells[shown]]
            rows.append(tag("tr", cells, class_=classes(stressed and row.essential and "strong")))
        groups.append(rows)
    return _table(columns, groups, classes("side-by-side", room < 1 and "crowded"))


def _table(columns: Sequence[Column], groups: Sequence[Sequence[str]], kind: str) -> str:
    """Widths are attributes, since a strict page allows no inline style."""
    whole = sum(column.share for column in columns)
    widths = (tag("col", width=f"{100 * column.share / whole:.1f}%") for column in columns)
    head = [_headings(columns, [column.heading for column in columns])]
    if any(column.unit for column in columns):
        head.append(_headings(columns, [column.unit for column in columns]))
    parts = [tag("colgroup", widths), tag("thead", head), *(tag("tbody", rows) for rows in groups if rows)]
    look = classes("scrolls", sum(map(len, groups)) > _MOST_ON_A_SCREEN and "long")
    return tag("div", tag("table", parts, class_=kind), class_=look)


def _headings(columns: Sequence[Column], texts: Sequence[str]) -> str:
    cells = (
        tag("th", prose(words), scope="col", class_=classes(column.align)) if words else tag("td", "")
        for column, words in zip(columns, texts, strict=True)
    )
    return tag("tr", cells)


def _subheading(words: str, columns: int) -> str:
    heading = tag("th", text(words), scope="rowgroup", colspan=columns)
    return tag("tr", heading, class_="subheading")


def _line(table: Table, line: Line) -> str:
    cells, key = [], table.keys[0]
    for place, (column, given) in enumerate(zip(table.columns, line.cells, strict=True)):
        cell = Cell(given) if isinstance(given, str) else given
        is_figure = column.align == "right" and len(cell.text) <= _LONGEST_FIGURE
        look = classes(column.align, cell.tone, cell.strong and "strong", is_figure and "figure")
        heads = place == key and cell.text != ""
        cells.append(tag("th" if heads else "td", prose(cell.text), scope="row" * heads, class_=look))
    wash = line.tone not in ("plain", "muted") and f"{line.tone}-wash"
    return tag("tr", cells, class_=classes(wash, line.total and "total"), data_path=line.path)
