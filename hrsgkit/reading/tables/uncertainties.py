"""The uncertainties that `[readings]` states for its instruments."""

from collections.abc import Mapping

from hrsgkit.reading.document.cells import split_header
from hrsgkit.reading.values.numbers import UnreadableError, split_number
from hrsgkit.reading.values.quantities import Context, read_quantity
from sizing.errors import InputError, Problem
from sizing.fit.instruments import difference_kind
from sizing.fit.readings import Tolerance
from sizing.units import Kind, listed


def read_tolerances(key: str, stated: Mapping[str, str], kinds: Mapping[str, Kind]) -> dict[str, Tolerance]:
    """`stated` is `readings.KEY`. `kinds` has each instrument, by header, or by path if it has no column."""
    names = {split_header(name)[0]: name for name in kinds}
    tolerances, problems = {}, []
    for given, text in stated.items():
        try:
            if (name := names.get(split_header(given)[0])) is None:
                known = listed([repr(each) for each in names])
                raise UnreadableError(f"the fit has no instrument of this name. It has {known}.")
            tolerances[name] = _tolerance(text, kinds[name])
        except UnreadableError as error:
            problems.append(Problem(f"readings.{key}.{given}", str(error)))
    if problems:
        raise InputError(problems)
    return tolerances


def _tolerance(text: str, kind: Kind) -> Tolerance:
    """A percentage is of the reading, unless the reading is itself a share."""
    text = text.strip().removeprefix("±").removeprefix("+/-").strip()
    is_share = split_number(text)[1].strip() == "%" and kind is not Kind.FRACTION
    size = read_quantity(text, Kind.FRACTION if is_share else difference_kind(kind), Context()).value
    if not size > 0:
        raise UnreadableError(f"no instrument is good to {text}. Give a ± above zero.")
    return Tolerance(share=size) if is_share else Tolerance(size)
