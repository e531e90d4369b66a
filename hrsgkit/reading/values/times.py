"""A column of dates and times, in the usual spellings or as a spreadsheet's serial numbers.

A date parser takes one cell at a time, and so reads 01/02 and 13/02 in different orders. Here the whole
column has one order, and each distinct date and time of day is read once.
"""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from hrsgkit.reading.values.numbers import UnreadableError, listed, quoted
from sizing.case.readings import DateOrder

DAY = 86_400  # seconds
_EPOCH = date(1970, 1, 1)
_SERIAL_OF_EPOCH = 25_569
_YEARS = range(1950, 2150)
_ORDERS: tuple[DateOrder, ...] = get_args(DateOrder)
_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}

# How each month's name starts in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = (
    "jan|ene|gen", "fe[bv]", "mar|mrz|mrt|maa|mae", "a[pbv]r", "ma[yig]|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "se[pt]", "o[ckut]t", "nov", "de[cz]|dic",
)  # fmt: skip
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_NAME = r"[^\W\d_]{3,10}"
_DATE = re.compile(
    rf"{_WEEKDAY}(?:\d{{1,4}}|{_NAME})(?:st|nd|rd|th)?[-/. 年]+(?:\d\d?|{_NAME})(?:st|nd|rd|th)?[-/., 月]+"
    rf"(?:\d{{4}}|\d\d?)(?![\d:])[.日]?|\d\d?{_NAME}(?:\d{{4}}|\d\d)(?!\d)|(?:19|20)\d{{6}}",
    re.IGNORECASE | re.UNICODE,
)
_PART = re.compile(rf"[0-9]+|{_NAME}")
_CLOCK = re.compile(
    r"[-,_: t]*(?:at )?(?:(\d\d?)(?:[:.h]?(\d\d)(?:[:.]?(\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:([ap])\.? ?m\.?|h|uhr)?)?"
    r" ?(?:\(?([a-z]{0,3}t|z|utc|mes?z)\)?)? ?(?:([-+−])(\d\d?)(?::?(\d\d))?)?"
)
_CLOCK_WITHIN = re.compile(r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_SUMMER_ZONE = re.compile(r"[a-z]+dt|[cewm]est|bst|mesz")
_NUMBER = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$| 12:00(:00)? AM$")


class UnreadableTimesError(UnreadableError):
    """Why a whole column cannot be read. `row` shows it, and `key` of `[readings]` answers it."""

    def __init__(self, message: str, row: int, key: str = "time") -> None:
        super().__init__(message)
        self.row, self.key = row, key


@dataclass(frozen=True)
class Stamps:
    """Seconds since 1970 on the clock that was written, and NaN for a cell that is no time."""

    seconds: NDArray[np.float64]
    offsets: NDArray[np.float64] | None  # of that clock from a steady one, if the cells say
    ends_periods: bool  # its days run from after 00:00 to 24:00
    note: str = ""


def join_date_and_time(day: object, clock: object) -> object:
    """The cells of two columns as one. A spreadsheet holds a time of day as a share of the day."""
    if day == "" or clock == "":
        return ""
    if (serial := _number(day)) is not None and serial < 1e6:
        day = _EPOCH + timedelta(int(serial) - _SERIAL_OF_EPOCH)
    if (share := _number(clock)) is not None and 0 < share < 1 and not re.fullmatch(r"00\.\d\d", str(clock)):
        minutes, seconds = divmod(round(share * DAY), 60)
        clock = f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return f"{_MIDNIGHT.sub('', str(day))} {clock}"


def is_dated(cell: object) -> bool:
    """Whether it is written as a date, with or without a time. A serial number could be anything."""
    found = _split(cell) if isinstance(cell, str) and _number(cell) is None else None
    return found is not None and any(_day(found[0], order) is not None for order in _ORDERS)


def read_times(cells: Iterable[object], order: DateOrder | None = None) -> Stamps:
    """Raises UnreadableTimesError if the order of day and month is open, or is not the same throughout.

    >>> read_times(["12/01/1970 1:00 PM", "13/01/1970 24:00", "Bad"]).seconds / 3600
    array([277., 312.,  nan])
    """
    dates: dict[str, int] = {}  # each one's first row
    firsts, clocks, offsets = [], [], []
    for row, cell in enumerate(cells):
        if (seconds := _serial(cell)) is not None:
            first, clock = -1, (seconds, np.nan)
        elif found := _split(str(cell).removesuffix(".0")):
            first, clock = dates.setdefault(found[0], row), found[1]
        else:
            first, clock = -1, (np.nan, np.nan)
        firsts.append(first)
        clocks.append(clock[0])
        offsets.append(clock[1])
    days, note = _days(dates, order)
    by_row = np.zeros(len(firsts) + 1)  # the last is for a cell that has no date apart
    by_row[list(dates.values())] = [np.nan if day is None else day * DAY for day in days]
    within, shifts = np.array(clocks), np.array(offsets)
    if not dates and np.nanmax(abs(within - 60 * np.rint(within / 60)), initial=0) < 5:
        within = 60 * np.rint(within / 60)  # serial numbers that were cut to four or five decimals
    stated = np.flatnonzero(~np.isnan(shifts))
    if len(stated):  # a cell with no offset has that of the last one above it
        shifts = shifts[stated[np.maximum(np.searchsorted(stated, np.arange(len(shifts)), "right") - 1, 0)]]
    ends_periods = bool((within == DAY).any() and not (within == 0).any())
    return Stamps(np.rint(by_row[firsts] + within), shifts if len(stated) else None, ends_periods, note)


def _number(cell: object) -> float | None:
    if isinstance(cell, str):
        return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None
    return float(cell) if isinstance(cell, int | float) else None


def _serial(cell: object) -> float | None:
    """A spreadsheet's days since 1900, or Unix time. Digits that start with a year are a date."""
    if (number := _number(cell)) is None:
        return None
    if 20_000 <= number < 80_000:
        return (number - _SERIAL_OF_EPOCH) * DAY
    return next((number / per for per in (1, 1000) if 1e9 <= number / per < 1.9e9), None)


def _split(text: str) -> tuple[str, tuple[float, float]] | None:
    """The date as written, with the seconds into its day and the clock's offset."""
    if len(text) > 60:
        return None
    if (day := _DATE.match(text)) and (clock := _clock(text[day.end() :])):
        return day[0], clock
    if within := _CLOCK_WITHIN.search(text):  # ahead of the date, or of its year
        rest = " ".join(f"{text[: within.start()]} {text[within.end() :]}".split()).strip(", ")
        if _DATE.fullmatch(rest) and (clock := _clock(within[0])):
            return rest, clock
    return None


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[float, float] | None:
    if not (match := _CLOCK.fullmatch(" ".join(text.lower().split()))):
        return None
    hour, minute, second = (float((part or "0").replace(",", ".")) for part in match.groups()[:3])
    half, zone, sign, zone_hours, zone_minutes = match.groups()[3:]
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "p")
    seconds = 3600 * hour + 60 * minute + second
    if minute > 59 or second >= 61 or seconds > DAY or (half == "a" and hour > 12):
        return None
    if sign:
        return seconds, (1 if sign == "+" else -1) * (3600 * int(zone_hours) + 60 * int(zone_minutes or 0))
    # Only a change of offset matters, so a zone's name need say no more than whether it is summer time.
    return seconds, 3600.0 * bool(_SUMMER_ZONE.fullmatch(zone)) if zone else np.nan


def _month(name: str) -> int:
    plain = unicodedata.normalize("NFKD", name.lower()).encode("ascii", "ignore").decode()
    return next((number for number, start in enumerate(_MONTHS, 1) if re.match(start, plain)), 0)


def _day(text: str, order: DateOrder) -> int | None:
    """Days since 1970. `order` counts only where the date itself does not show its own."""
    parts = [text[:4], text[4:6], text[6:]] if text.isdigit() else _PART.findall(text)[-3:]
    if len(parts) != 3:
        return None
    if not parts[0].isdigit():
        order = "mdy"
    elif len(parts[0]) == 4:
        order = "ymd"
    elif not parts[1].isdigit() and (order == "mdy" or len(parts[2]) == 4):
        order = "dmy"
    day, month, year = (parts[order.index(letter)] for letter in "dmy")
    try:
        full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 70 else 1900)
        found = date(full, int(month) if month.isdigit() else _month(month), int(day))
    except ValueError:
        return None
    return (found - _EPOCH).days if found.year in _YEARS else None


def _days(dates: dict[str, int], given: DateOrder | None) -> tuple[list[int | None], str]:
    """Each date in the order that the whole column has, and a note if there was a choice."""
    texts = list(dates)
    read = {order: [_day(text, order) for text in texts] for order in _ORDERS}
    orders = [given] if given else _likely_orders(read)
    days = read[orders[0]]
    others = ("dmy", "mdy", *orders)
    open_ = [at for at in range(len(texts)) if len({read[order][at] for order in others}) > 1]
    if not open_:
        return days, ""
    words = _ORDER_WORDS[orders[0]]
    if (against := next((at for at in open_ if days[at] is None), None)) is not None:
        shown = next((texts[at] for at in open_ if days[at] is not None), "")
        cause = "Correct this key." if given else f"Others, as {quoted(shown)}, are. Write them all one way."
        message = f"{quoted(texts[against])} is not a date with the {words}. {cause}"
        raise UnreadableTimesError(message, dates[texts[against]], "date_order" if given else "time")
    if len({tuple(read[order]) for order in orders}) > 1:
        choices = (f'"{order}" ({_ORDER_WORDS[order]}: {_span_text(read[order])})' for order in orders)
        message = (
            f"No date shows which is the day and which the month, as in {quoted(texts[open_[0]])}. "
            f"Under [readings], set date_order to {listed(choices)}."
        )
        raise UnreadableTimesError(message, dates[texts[open_[0]]], "date_order")
    _check_not_half_converted(dates, days, open_)
    return days, f"Dates are read with the {words}: {texts[open_[0]]} is {date_text(days[open_[0]] or 0)}."


def _likely_orders(read: dict[DateOrder, list[int | None]]) -> list[DateOrder]:
    """Those in which most dates exist. Most with a short year exist year first, but then lie years apart."""
    valid = {order: [day for day in days if day is not None] for order, days in read.items()}
    most = max(map(len, valid.values()))
    spans = {order: np.ptp(days or [0]) for order, days in valid.items() if len(days) == most}
    year_first = spans.pop("ymd", np.inf)
    return ["ymd"] if year_first < min(spans.values(), default=np.inf) else list(spans)


def _check_not_half_converted(dates: dict[str, int], days: list[int | None], open_: list[int]) -> None:
    """A spreadsheet set to the other order turns days up to 12 into wrong dates, and leaves the rest text."""
    texts = list(dates)
    of_month = {at: (_EPOCH + timedelta(day)).day for at, day in enumerate(days) if day is not None}
    converted = [at for at in of_month if re.match(r"\d{4}-", texts[at])]
    if converted and all(of_month[at] <= 12 for at in converted) and all(of_month[at] > 12 for at in open_):
        message = (
            f"Days up to the 12th are written as {quoted(texts[converted[0]])}, and later ones as "
            f"{quoted(texts[open_[0]])}. A spreadsheet has probably swapped the day and month of the first. "
            "Use the export as it was before the spreadsheet opened it."
        )
        raise UnreadableTimesError(message, dates[texts[converted[0]]])


def date_text(day: float) -> str:
    """Of days since 1970.

    >>> date_text(31.5)
    '1 Feb 1970'
    """
    found = _EPOCH + timedelta(day // 1)
    return f"{found.day} {found.ctime()[4:7]} {found.year}"


def _span_text(days: list[int | None]) -> str:
    known = [day for day in days if day is not None]
    return " to ".join(dict.fromkeys((date_text(min(known)), date_text(max(known)))))
