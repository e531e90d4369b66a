"""What each row of a table is: a header, units, a description, data, a summary or a legend.

`known` is always the places of the columns that are read as input.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import pairwise
from statistics import fmean, median

from hrsgkit.reading.values.units import normal_flows, spelling, unit_table
from sizing.units import Kind

Cell = str | float
Row = tuple[int, list[Cell]]  # with its line

_DASHES = ("", "-", "–")
_MOST_DESCRIPTIONS = 3
_PLAIN_START = re.compile(r"\d(?!\))")
_STARTS_AS_NUMBER = re.compile(r"[-+−.,(\[~<>]*\d")
_NUMBER = re.compile(r"([-+−]?[.,]?\d[\d.,]*(?:[eE][-+]?\d+)?)\s*(.{0,30})", re.DOTALL)
_TIME = re.compile(r"(\d+:\d\d|\d+[-/.]\w+[-/.]\d\d|\d{4}-\d\d(?!\d))[^\t;,]*$")
# What historians and spreadsheets write in place of a value.
_NO_VALUE = re.compile(
    r"[-–—?*]+|#[\w/]+[!?]?|=….*|\[-?\d+\].*|[(\[]?(n/?a|n\.a\.|nan|inf|null|none|off|tb[cd]|missing|offline"
    r"|(bad|no good|no data|error|err|comm|i/o|scan|calc|shutdown|invalid|configure|pt created)\b.*)[)\]]?",
    re.IGNORECASE,
)
_LEGEND = re.compile(
    r"(#|\*+|//)\s*\w.*\s|(#|\*+|\(?\d\))\s+[^\W\d]|#\s|[^\W\d][^:=]{0,60}(:\s|\s=\s)|(legend|key|notes?|sources?|remarks?):?$|©",
    re.IGNORECASE,
)
_TOTAL = re.compile(
    r"(grand |sub-?)?totals?:?|(sum|summe|gesamt|suma|somme|totale|totaal|razem|итого|σ):?", re.IGNORECASE
)
_STATISTIC = re.compile(
    r"(\w+ )?((?P<mean>averages?|avg|ave|means?|mittel(wert)?|durchschnitt|moyenne|promedio"
    r"|m[eé]dia|gemiddelde|ø)"
    r"|(?P<median>median)|(?P<min>min(imum|ima)?)|(?P<max>max(imum|ima)?)"
    r"|(?P<spread>st(an)?d(ard)?[. ]*(dev(iation)?)?|stdev|count))\.?"
    r"( values?| \(.*\)| (of|for|over) .*)?:?",
    re.IGNORECASE,
)
_FUNCTIONS: dict[str, Callable[[list[float]], float]] = {
    "mean": fmean, "median": median, "min": min, "max": max, "sum": sum,
}  # fmt: skip


@cache
def _units() -> frozenset[str]:
    return frozenset({name for kind in Kind for name in unit_table(kind)} | set(normal_flows())) - {""}


def _is_number(cell: Cell) -> bool:
    """With or without a unit. A tag such as 10HAD10CT001 is none."""
    if not isinstance(cell, str):
        return True
    match = _NUMBER.fullmatch(cell)
    return match is not None and (not match[2] or spelling(match[2]) in _units())


def _is_time(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TIME.match(cell))


def _is_value(cell: Cell) -> bool:
    return _is_number(cell) or _is_time(cell)


def _starts_as_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_STARTS_AS_NUMBER.match(cell))


def _at(cells: Sequence[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def _first(cells: Sequence[Cell]) -> tuple[int, Cell]:
    return next((place, cell) for place, cell in enumerate(cells) if cell != "")


def find_unknown_header(readings: Sequence[Sequence[Row]], is_cut: bool) -> Row | None:
    """The widest row of words above the values. `readings` are a file's first rows, by each delimiter.

    If they are cut short of any value, they may all be titles.
    """

    def fit(rows: Sequence[Row]) -> tuple[float, int]:
        cells = [cell for _, own in rows for cell in own]
        share = sum(map(_is_value, cells)) / max(len(cells), 1)
        return share, len(cells)

    rows = max(readings, key=fit)
    data = [row for row in rows if any(map(_is_value, row[1]))]
    worded = [row for row in rows if row not in data and any(map(str.isalpha, "".join(map(str, row[1]))))]
    if not data:
        return None if is_cut else max(worded, key=lambda row: len(row[1]), default=None)
    line, cells = max(reversed(data), key=lambda row: len(row[1]))
    above = [row for row in worded if row[0] < line and 2 * len(row[1]) >= len(cells)]
    if not above and data[1:] and _heads_values(data[0][1], [own for _, own in data[1:]]):
        return data[0]
    return max(above, key=lambda row: len(row[1]), default=None)


def _heads_values(cells: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> bool:
    """Some headers may be numbers, as tags and years are. Another is then a word above a column of values."""
    return not any(map(_is_time, cells)) and any(
        not (_starts_as_number(cell) or cell == "" or _NO_VALUE.fullmatch(str(cell)))
        and all(_is_value(_at(own, place)) for own in below)
        for place, cell in enumerate(cells)
    )


def split_head(rows: Sequence[Row], known: Sequence[int]) -> tuple[Row | None, list[int]]:
    """Of the first rows under a header, that of units and the lines of those that describe the columns."""
    top = rows[: _MOST_DESCRIPTIONS + 2]
    units, above = None, 0
    for place, row in enumerate(top[:-1] if len(top) > _MOST_DESCRIPTIONS + 1 else top):
        if _is_units(row[1], known, place == 0):
            units, above = row, place
            break
        if not _is_words(row[1], known):
            break
    described = [line for line, _ in top[:above]]
    below = top[above + 1 :] if units else top
    if len(below) > 1 and _describes(below[0][1], below[1][1], known):
        described.append(below[0][0])
    return units, described


def _is_words(cells: Sequence[Cell], known: Sequence[int]) -> bool:
    """It has no value, and no stand-in for one."""
    own = [str(_at(cells, place)) for place in known]
    return not any(map(_is_value, cells)) and not any(
        _NO_VALUE.fullmatch(text) for text in own if text not in _DASHES
    )


def _is_units(cells: Sequence[Cell], known: Sequence[int], is_first: bool) -> bool:
    """It has a unit, and no number or time. A row of "n/a" is a row of bad values."""
    if all(cell in _DASHES for cell in cells):
        return is_first
    texts = [str(_at(cells, place)) for place in known]
    if any(re.match(r"[-+−.,(\[]*[0-9](?![0-9]* ?/ ?[A-Za-z])", text) for text in texts):
        return False
    if _is_value(cells[0]) or any(map(_is_time, cells)):
        return False
    if all(text in _DASHES for text in texts):  # the inputs have their units in the header
        others = [str(cell).strip("[]()") for cell in cells[1:] if cell not in _DASHES]
        return bool(others) and all(spelling(text) in _units() for text in others)
    return any(
        spelling(text) in _units() or (text[:1] in ("[", "(") and not _NO_VALUE.fullmatch(text))
        for text in texts
    )


def _describes(cells: Sequence[Cell], following: Sequence[Cell], known: Sequence[int]) -> bool:
    """With no units under it, words where the next row has numbers could be a mistyped point."""
    over_numbers = [str(_at(cells, place)) for place in known if _is_number(_at(following, place))]
    if not (over_numbers and _is_words(cells, known)) or any(map(_starts_as_number, over_numbers)):
        return False
    is_timed = 0 not in known and _is_value(following[0])
    return all(" " in text or (is_timed and text.isalpha()) for text in over_numbers)


def legend_lines(rows: Sequence[Row], known: Sequence[int]) -> list[int]:
    """Lines of text below the first data. A row with a number for each input is never one."""
    numeric = [place for place in known if any(_is_number(_at(cells, place)) for _, cells in rows[:100])]
    spacing = min((after[0] - before[0] for before, after in pairwise(rows[:100])), default=1)
    lines: list[int] = []
    is_timed = _is_timed(rows)
    for (before, _), (line, cells) in pairwise(rows):
        first = cells[0] if cells[0] != "" else _first(cells)[1]
        is_marked = isinstance(first, str) and bool(_LEGEND.match(first))
        if _starts_as_number(first) and not is_marked:
            continue
        given = [_starts_as_number(_at(cells, place)) for place in numeric]
        if (
            given
            and all(given)
            and (_starts_as_number(first) or all(_is_number(cells[at]) for at in numeric))
        ):
            continue
        # One blank line sets a legend apart, unless the whole file is double-spaced.
        is_apart = line - before > (spacing if len(rows) > 2 else 1) or lines[-1:] == [before]
        if any(_NO_VALUE.fullmatch(str(_at(cells, place))) for place in numeric):
            continue
        if (
            is_timed
            and numeric
            and first == cells[0]
            and not _is_time(first)
            and (is_apart or len(cells) == 1)
        ):
            is_legend = True
        elif any(given) or not numeric:
            is_legend = is_marked and is_apart and (bool(numeric) or len(cells) == 1)
        else:
            is_legend = is_marked or (is_apart and not any(map(_is_time, cells)))
        if is_legend and not _is_summary_label(first):
            lines.append(line)
    return lines


def _is_timed(rows: Sequence[Row]) -> bool:
    """Its rows start with a time, so one that starts with a word is not a named point."""
    top = [cells[0] for _, cells in rows[:100] if not _is_summary_label(cells[0])]
    return bool(top) and _is_time(top[0]) and sum(map(_is_time, top)) >= min(2, len(top))


def _says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(cell))


def _statistic(cell: Cell) -> str | None:
    match = _STATISTIC.fullmatch(cell) if isinstance(cell, str) else None
    return next(name for name, text in match.groupdict().items() if text) if match else None


def _is_summary_label(cell: Cell) -> bool:
    return _says_total(cell) or _statistic(cell) is not None


def are_all_data(rows: Sequence[Row]) -> bool:
    """A quick test, for the middle of a long table: each row starts with a number or a time."""
    return all(not isinstance(cells[0], str) or _PLAIN_START.match(cells[0]) for _, cells in rows)


def may_end_in_summary(rows: Sequence[Row]) -> bool:
    return rows[-1][1][0] == "" or any(_statistic(cell) for _, cells in rows[-2:] for cell in cells)


def total_lines(rows: Sequence[Row]) -> list[int]:
    """Their sums would be taken for one more point or stream. A word on most rows is only a label."""
    lines = {line for line, cells in rows if _says_total(next(filter(None, cells), ""))}
    if rows and any(map(_says_total, rows[-1][1])):
        above = {cell for _, cells in rows[:-1] for cell in cells if _says_total(cell)}
        lines |= set() if above.intersection(rows[-1][1]) else {rows[-1][0]}
    return sorted(lines) if 2 * len(lines) <= len(rows) else []


def statistic_lines(rows: Sequence[Row], known: Sequence[int]) -> tuple[list[int], list[int]]:
    """The rows that sum up the rest, and those called an average that are not the rest's.

    Points are also named "Max" or "Average", so among named rows the numbers decide.
    """
    if _is_timed(rows) and (labelled := [line for line, cells in rows if _statistic(cells[0])]):
        return labelled, []  # wherever they stand, as each day's average does
    above = _statistic(rows[-2][1][0]) if len(rows) > 3 and len(rows[-2][1]) == 1 else None
    if above and _agrees(rows[-1][1], [cells for _, cells in rows[:-2]], above):  # its label has its own line
        return [rows[-2][0], rows[-1][0]], []
    end = len(rows)
    while end and any(map(_is_summary_label, rows[end - 1][1])):
        end -= 1
    if end == len(rows):
        return ([rows[-1][0]] if _is_bare_summary(rows) else []), []
    data = [cells for _, cells in rows[:end] if not _says_total(_first(cells)[1])]
    found, doubtful = [], []
    for line, cells in rows[end:] if data else ():
        place, name = next(
            ((at, name) for at, cell in enumerate(cells) if (name := _statistic(cell))), (0, "")
        )
        if not name:
            continue
        labels = [_at(own, place) for own in data[:100]]
        is_numbered = all(map(_is_number, labels)) and (place in known or name in ("mean", "median"))
        cannot_be_named = is_numbered or all(label == "" or _is_time(label) for label in labels)
        is_plain = place == _first(cells)[0] and (cannot_be_named or name == "spread")
        if is_plain or _agrees(cells, data, name):
            found.append(line)
        elif name == "mean":
            doubtful.append(line)
    return found, doubtful


def _is_bare_summary(rows: Sequence[Row]) -> bool:
    """The last row alone has no time or name, and holds the averages or sums of the rest."""
    if len(rows) < 3 or rows[-1][1][0] != "" or any(cells[0] == "" for _, cells in rows[:-1]):
        return False
    last, data = rows[-1][1], [cells for _, cells in rows[:-1]]
    is_repeat = any(cells[1:] == last[1:] for cells in data)
    return not is_repeat and any(_agrees(last, data, name) for name in ("mean", "sum"))


def _agrees(cells: Sequence[Cell], data: Sequence[Sequence[Cell]], name: str) -> bool:
    """Whether each of its numbers is that statistic of its column, to the digits that it shows."""
    function = _FUNCTIONS.get(name)
    if function is None or len(data) < 2:
        return False
    agreed = []
    for place, cell in enumerate(cells):
        for value, step in _numbers([cell]):
            if column := [number for number, _ in _numbers([_at(own, place) for own in data])]:
                agreed.append(abs(function(column) - value) <= 0.501 * step + 1e-9 * abs(value))
    return bool(agreed) and all(agreed)


def _numbers(cells: Sequence[Cell]) -> Iterator[tuple[float, float]]:
    """Each with the step of its last digit. The last mark is taken as decimal, which serves to compare."""
    for cell in filter(_is_number, cells):
        if match := re.match(
            r"([-+]?[\d.,]{0,40}?)(?:[.,](\d{1,40}))?(?![\d.,])", str(cell).replace("−", "-")
        ):
            whole, decimals = re.sub("[.,]", "", match[1]), match[2] or ""
            if any(map(str.isdigit, whole + decimals)):
                yield float(f"{whole}.{decimals}"), 10.0 ** -len(decimals)
