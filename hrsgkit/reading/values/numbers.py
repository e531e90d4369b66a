"""Numbers as people write them, with either decimal mark; and the wording that the reader's errors share."""

import json
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sizing.errors import Problem

POINT, COMMA = ".", ","
_MARK_NAMES = {POINT: "points", COMMA: "commas"}
_LONGEST_TEXT = 200
_LONGEST_QUOTE = 80

_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "‑": "-", "—": "-", "⁄": "/", "’": "'", "‘": "'", "´": "'"}
)
# Full-width forms, and the marks of no width that come along with text copied from the web or a PDF.
_PASTED = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    (0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), *range(0x2060, 0x206A), 0xFEFF), None
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_VULGAR = re.compile("[¼½¾⅛⅜⅝⅞]")
_FRACTION = re.compile(r"([+-]?) ?(?:([0-9]+)[ -])?([0-9]+)/([0-9]+)")
_DECIMAL = re.compile(
    r"""([+-]?)[ ]?
    ((?:[0-9]|[.,](?=[0-9]))(?:[0-9.,]|[ '](?=[0-9]{3}(?![0-9])))*)
    (?:[ ]?[eE]([+-]?[0-9]+)
    | [ ]?[xX×*·][ ]?10(?:
        (?:\^|\*\*|(?=-))(\([+-]?[0-9]+\)|[+-]?[0-9]+)  # a pasted 10⁻⁴ often arrives as 10-4
        | (⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?""",
    re.VERBOSE,
)
# Threes, or the Indian lakh and crore.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")


class UnreadableError(ValueError):
    """Why a value cannot be read, and what to write instead. The caller adds its place, path and text."""

    def __init__(self, message: str, origin: Problem | None = None) -> None:
        super().__init__(message)
        self.origin = origin


def quoted(value: object) -> str:
    """A value as a message shows it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping | list):
        return "a list" if isinstance(value, list) else "a table"
    text = "".join(letter if letter.isprintable() else " " for letter in str(value))
    text = text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def toml_string(text: str) -> str:
    """Text as a hint gives it to be pasted into a case: a backslash, as in a historian's tag, is doubled."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def listed(words: Iterable[str], last: str = "or") -> str:
    """As in "a, b or c"."""
    *most, final = words
    return f"{', '.join(most)} {last} {final}" if most else final


def given_twice(other_place: str = "") -> str:
    return f"It is given twice{other_place and f', also at {other_place}'}. Keep one."


@dataclass(frozen=True)
class Numeral:
    """A written number. `plain` has a decimal point and no grouping, and `shows` is the mark it proves.

    One mark before exactly three digits proves nothing: it is `ambiguous`, and may group thousands.
    """

    typed: str
    plain: str
    shows: str = ""
    ambiguous: str = ""

    @property
    def thousands(self) -> str:
        """An ambiguous number, with its mark read as grouping."""
        return self.plain.replace(POINT, "")

    def resolve(self, marks: frozenset[str], us_unit: bool = False, large: bool = False) -> tuple[str, str]:
        """The plain number and a note, given the decimal marks that the rest of the input shows.

        `large`: in its unit, thousands are more usual than three decimals, so a point is in doubt too.
        """
        if not self.ambiguous:
            return self.plain, ""
        thousands, decimal = self.thousands, f"{float(self.plain):g}"
        if self.ambiguous == POINT and COMMA not in marks and (marks or not large):
            is_suspect = large or (self.plain.endswith(".000") and not us_unit)
            return self.plain, f"{self.typed} is read as {decimal}, not {thousands}." if is_suspect else ""
        if self.ambiguous == COMMA and us_unit and COMMA not in marks:
            return thousands, ""
        if self.ambiguous == COMMA and len(marks) == 1 and not us_unit:
            (mark,) = marks
            plain = thousands if mark == POINT else decimal
            return plain, f"{self.typed} is read as {plain}: other values imply decimal {_MARK_NAMES[mark]}."
        cause = ", since other values have decimal commas" if COMMA in marks else ""
        as_decimal = self.typed.replace(POINT, COMMA) + "0" if COMMA in marks else self.plain + "0"
        raise UnreadableError(
            f"That could be {thousands} or {decimal}{cause}. Write {thousands} or {as_decimal}."
        )


def unambiguous(plain: str) -> str:
    """With a fourth decimal if three could pass for thousands."""
    return plain + "0" if _AMBIGUOUS.fullmatch(plain.lstrip("+-")) else plain


def clean_text(text: str) -> str:
    """The text without full-width forms and invisible marks."""
    return text if text.isascii() else text.translate(_PASTED)


def split_number(text: str) -> tuple[Numeral, str]:
    """The number that a text starts with, and the rest.

    >>> numeral, rest = split_number("1.234,5kg/h")
    >>> numeral.plain, rest
    ('1234.5', 'kg/h')
    """
    if len(text) > _LONGEST_TEXT:
        raise UnreadableError(f"A value has at most {_LONGEST_TEXT} characters.")
    text = _VULGAR.sub(lambda sign: " " + unicodedata.normalize("NFKC", sign[0]), clean_text(text))
    text = " ".join(text.translate(_SIGNS).split())
    if match := _FRACTION.match(text):
        numeral = _fraction(match)
    elif match := _DECIMAL.match(text):
        numeral = _decimal(match)
    else:
        raise UnreadableError("It must start with a number.")
    rest = text[match.end() :].strip()
    if re.match(r"[-+.,]|[0-9](?! ?/)", rest):
        raise UnreadableError("That is not one number. Write a single value, such as 1234.5.")
    if not math.isfinite(float(numeral.plain)):
        raise UnreadableError("The number is too large.")
    return numeral, rest


def _fraction(match: re.Match[str]) -> Numeral:
    sign, whole, above, below = match[1], int(match[2] or 0), int(match[3]), int(match[4])
    # Anything but a rule's fractions is more likely two values, as in 480/500, or a lost space, as in 11/2.
    if below not in (2, 4, 8, 16, 32, 64) or above > below or above % 2 == 0:
        raise UnreadableError(
            f"{above}/{below} could be a fraction or two values. Write one decimal number, "
            "or a fraction in lowest terms such as 3/8 or 2 1/4."
        )
    return Numeral(match[0], sign + repr(whole + above / below))


def _decimal(match: re.Match[str]) -> Numeral:
    sign, digits = match[1], match[2]
    power = match[3] or (match[4] or "").strip("()") or (match[5] or "").translate(_SUPERSCRIPTS)
    exponent = f"e{power}" if power else ""
    if not power and (doubt := _AMBIGUOUS.fullmatch(digits)):
        return Numeral(match[0], sign + digits.replace(COMMA, POINT), ambiguous=doubt[1])
    last = max(digits.rfind(POINT), digits.rfind(COMMA))
    has_decimals = last >= 0 and digits.count(digits[last]) == 1
    whole, decimals = (digits[:last], digits[last + 1 :]) if has_decimals else (digits, "")
    if not (re.fullmatch("[0-9]*", whole) or _GROUPED.fullmatch(whole)) or re.search("[^0-9 ]", decimals):
        raise UnreadableError(f"The marks in {digits} make no number. Write it like 1234.5.")
    if has_decimals:
        shows = digits[last] if decimals else ""
    else:
        shows = POINT if COMMA in whole else COMMA if POINT in whole else ""
    plain = (re.sub("[^0-9]", "", whole) or "0") + (POINT + decimals.replace(" ", "") if decimals else "")
    return Numeral(match[0], sign + plain + exponent, shows)
