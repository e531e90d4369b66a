"""The name that a mistyped one was meant as.

A hint mends spelling, and never meaning. Names that look alike often differ in the word that matters: gas for
water, min for max, inlet for outlet, T11 for T22. So every word must have its match, and short words and
numbers must match exactly.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from itertools import permutations

_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_SAME_WORDS = {
    "temp": "temperature", "press": "pressure", "dp": "pressure drop", "eff": "efficiency", "dia": "diameter",
    "maximum": "max", "minimum": "min", "in": "inlet", "out": "outlet", "exit": "outlet", "flowrate": "flow",
    "od": "outside diameter", "outer": "outside", "id": "inside diameter", "inner": "inside",
    "evap": "evaporator", "econ": "economizer", "sulfur": "sulphur", "aluminum": "aluminium",
}  # fmt: skip
# Words that can be added or left out without naming something else.
_FILLERS = frozenset(("of", "the", "number", "rate", "factor", "ambient", "isentropic"))
_CHEMICAL_ENDINGS = ("ane", "ene", "yne", "ol")
_LONG_WORD = 9  # from here on, two slips leave no doubt
_MOST_WORDS, _LONGEST_NAME = 6, 100


def nearest(typed: str, known: Mapping[str, str] | Iterable[str], shortest: int = 4) -> str | None:
    """The one name that `typed` is a slip for, if there is one. A mapping holds the names by their spellings.

    A word of fewer than `shortest` letters must be right.

    >>> [nearest(typed, ["max_temperature"]) for typed in ("maximum temprature", "min_temperature")]
    ['max_temperature', None]
    """
    names = known if isinstance(known, Mapping) else {name: name for name in known}
    typed = typed[:_LONGEST_NAME]
    found = [
        # Of two that are as near, "flow" is nearer than "flow_factor" to "flwo".
        (slips + (len(_words(spelling)) > len(_words(typed))) / 2, name)
        for spelling, name in names.items()
        if (slips := _slips(typed, spelling, shortest)) is not None
    ]
    fewest = min((slips for slips, _ in found), default=0)
    best = {name for slips, name in found if slips == fewest}
    if len(best) > 1:  # of flow and flow_factor, the one that needs no word added or left out
        best = {name for name in best if len(_words(name)) == len(_words(typed))}
    return best.pop() if len(best) == 1 else None


def _slips(typed: str, name: str, shortest: int) -> int | None:
    """How many slips make one of the other; None if they are different names."""
    found, wanted = _words(typed), _words(name)
    joined, whole = "".join(found), "".join(wanted)
    if joined.replace("0", "o") == whole.replace("0", "o"):  # H20
        return 0
    ours, theirs = _meaning(found), _meaning(wanted)
    if ours and len(ours) == len(theirs) <= _MOST_WORDS:
        ours, theirs = [w for w in ours if w not in theirs], [w for w in theirs if w not in ours]
        for order in permutations(theirs) if len(ours) == len(theirs) else ():
            slips = [_word_slips(one, other, shortest) for one, other in zip(ours, order, strict=True)]
            if None not in slips:
                return 1 + sum(filter(None, slips))
    # Words that were run together.
    if len(found) < len(wanted) and all(word in joined for word in wanted if len(word) < shortest):
        return 2 if _word_slips(joined, whole, shortest) == 1 else None
    return None


def _words(name: str) -> list[str]:
    return _WORD.findall(_CAMEL_CASE.sub(" ", unicodedata.normalize("NFKC", name)).casefold())


def _meaning(words: list[str]) -> list[str]:
    return [part for word in words for part in _SAME_WORDS.get(word, word).split() if part not in _FILLERS]


def _word_slips(one: str, other: str, shortest: int) -> int | None:
    length = max(len(one), len(other))
    if (
        length < shortest
        or abs(len(one) - len(other)) > 2
        or re.findall(r"\d", one) != re.findall(r"\d", other)
    ):
        return None
    # A first letter is seldom mistyped, and often tells two things apart: preheater, reheater.
    if one[0] != other[0] and one[:2] != other[1::-1]:
        return None
    if one.endswith(_CHEMICAL_ENDINGS) and other.endswith(_CHEMICAL_ENDINGS) and one[-3:] != other[-3:]:
        return None
    slips = _edits(one, other)
    return slips if slips <= (2 if min(len(one), len(other)) >= _LONG_WORD else 1) else None


def _edits(one: str, other: str) -> int:
    """The letters to add, drop, change or swap with a neighbour (the optimal string alignment distance)."""
    rows = [list(range(len(other) + 1))]
    for i, letter in enumerate(one, 1):
        row = [i]
        for j, wanted in enumerate(other, 1):
            edits = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != wanted))
            is_swap = i > 1 and j > 1 and (one[i - 2], letter) == (wanted, other[j - 2])
            row.append(min(edits, rows[-2][j - 2] + 1) if is_swap else edits)
        rows.append(row)
    return rows[-1][-1]
