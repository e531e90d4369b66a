"""The hottest that each section's metal gets in any operating case, and the case in which it does."""

from collections.abc import Iterator, Sequence
from typing import Any

from sizing.case.case import BASE
from sizing.records import replace
from sizing.results.assessment import Assessment, HottestMetal
from sizing.results.checks import Check

# What results call a rating away from the case as written, where it is hotter than all that the case lists.
THIS_POINT = "this point"
METAL_CHECKS = ("tube_temperature", "fin_tip_temperature")
_PARTS = ("tube", "midwall", "fin_tip")


def add_hottest_metal(assessment: Assessment) -> Assessment:
    """At another point, the cases that the plant is designed for count as well."""
    if not all(section.transfer for section in assessment.performance.sections):
        return assessment
    designed = assessment.design_assessment
    ratings = [(assessment.operating_case, assessment.performance)]
    ratings += [(each.name, each.performance) for each in assessment.operating_cases if each.performance]
    hottest = []
    for place, section in enumerate(assessment.performance.sections):
        values: dict[str, Any] = {}
        for part in _PARTS:
            found = [
                (getattr(rating.sections[place].transfer, f"max_{part}_temperature"), name)
                for name, rating in ratings
            ]
            if designed:
                basis = designed.hottest_metal[place]
                found = [
                    (getattr(basis, f"{part}_temperature"), getattr(basis, f"{part}_case") or BASE),
                    *((value, THIS_POINT if name in (None, BASE) else name) for value, name in found),
                ]
            values[f"{part}_temperature"], values[f"{part}_case"] = _first_hottest(found)
        hottest.append(HottestMetal(name=section.name, **values))
    return replace(assessment, hottest_metal=tuple(hottest))


def _first_hottest(found: Sequence[tuple[float | None, str | None]]) -> tuple[float | None, str | None]:
    """Cases that differ only by the solver's tolerance are as hot as each other."""
    known = [(value, name) for value, name in found if value is not None]
    if not known:
        return None, None
    highest = max(value for value, _ in known)
    return highest, next(name for value, name in known if value > highest - 1e-6)


def with_hottest_checks(checks: Sequence[Check]) -> Iterator[Check]:
    """Keeps the check of a metal temperature in its hottest case, and in any other that does not pass."""
    hottest: dict[tuple[str, str | None], Check] = {}
    for check in checks:
        if check.code in METAL_CHECKS:
            old = hottest.setdefault((check.code, check.section), check)
            if (check.value or 0.0) > (old.value or 0.0):
                hottest[check.code, check.section] = check
    waiting = dict(hottest)
    for check in checks:
        key = check.code, check.section
        if key in waiting:
            yield waiting.pop(key)
        if key not in hottest or (check is not hottest[key] and check.status != "pass"):
            yield check
