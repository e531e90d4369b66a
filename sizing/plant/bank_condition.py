"""How each bank stands at each point: its fouling, its performance factor and the gas that leaks round it."""

from collections.abc import Sequence

import numpy as np

from correlations.arrays import Array
from sizing.case.case import AS_NEW, FOULING_KEYS
from sizing.case.plant import Section
from sizing.plant.points import Points


def varied_in_bank(points: Points, section: Section, key: str) -> Array | None:
    """A bank key's value at each point, if it varies. A section's own stands over that of `[bank]`."""
    if (own := points.varied.get(f"section.{section.name}.bank.{key}")) is not None:
        return own
    return points.varied.get(f"bank.{key}") if getattr(section.bank, key) is None else None


def bank_conditions(points: Points, sections: Sequence[Section]) -> dict[str, Array]:
    """By key, as (points, sections).

    Fouling is there only if it varies, with NaN in the other sections. The rest are there unless as new.
    """
    found = {}
    for key in (*FOULING_KEYS, *AS_NEW):
        columns = [varied_in_bank(points, section, key) for section in sections]
        stated = [np.nan] * len(sections)
        if key in AS_NEW:
            given = (
                (getattr(each.bank, key), getattr(points.case.bank, key), AS_NEW[key]) for each in sections
            )
            stated = [next(value for value in values if value is not None) for values in given]
        if any(each is not None for each in columns) or (key in AS_NEW and set(stated) != {AS_NEW[key]}):
            found[key] = np.tile(stated, (len(points), 1))
            for index, values in enumerate(columns):
                if values is not None:
                    found[key][:, index] = values
    return found
