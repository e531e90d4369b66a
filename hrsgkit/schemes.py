"""Setting an owner's options beside doing nothing: the public side of `costing.options`.

The module is not named after its function, which it would hide as an attribute of the package.
"""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from costing.options import DO_NOTHING, Options, RejectedOption, Scheme, compare_options
from hrsgkit import api
from hrsgkit._version import __version__
from hrsgkit.case import Case, case_document, case_model, input_files, load_and_set
from hrsgkit.files import AnyPath
from hrsgkit.result import Tabulation, result_report
from sizing.case.hardware import build_banks, has_hardware
from sizing.errors import HrsgkitError, InputError, NoSolutionError, Problem
from templates.formatting import printable

Entry = tuple[str | None, Case | HrsgkitError]  # a file, and its case or why it has none


class OptionsResult(Tabulation):
    """What `options` found. Its attributes are the keys of `to_dict()` without their unit.

    `options` are by name, and cheapest first. `rejected` holds the cases that could not be read or solved.
    """

    __slots__ = ()
    _record: Options

    def __repr__(self) -> str:
        return f"<Result of options: {self._record.verdict.text()}>"


def options(
    cases: Iterable[Case | AnyPath], *, progress: Callable[[int, int], None] | None = None
) -> OptionsResult:
    """Size each case, or rate it if it has all its hardware, and set them beside doing nothing.

    A case is a file, or comes from `load`. One that cannot be read or solved is listed in `rejected` with its
    cause. Raises InputError or NoSolutionError if none is left. `progress` is told the cases done and their
    number, and may raise to cancel.
    """
    entries = read_options([cases] if isinstance(cases, Case | str | os.PathLike) else cases, {})
    return OptionsResult(solve_options(entries, progress), option_files(entries))


def read_options(cases: Iterable[Case | AnyPath], settings: Mapping[str, str]) -> list[Entry]:
    """`settings` are for those that are files."""
    entries: list[Entry] = []
    for each in cases:
        if isinstance(each, Case):
            file = case_document(each).source
            entries.append((None if file is None else os.fspath(file), each))
        elif not isinstance(each, str | os.PathLike):
            raise TypeError(f"an option is a Case or a file's name, not a {type(each).__name__}.")
        else:
            try:
                entries.append((os.fspath(each), load_and_set(each, settings)))
            except HrsgkitError as error:
                entries.append((os.fspath(each), error))
    return entries


def option_files(entries: Sequence[Entry]) -> list[AnyPath]:
    """What no output may replace. A file that could not be read is one of them."""
    unread = [Path(file).absolute() for file, case in entries if file and not isinstance(case, Case)]
    return [*(file for _, case in entries if isinstance(case, Case) for file in input_files(case)), *unread]


def solve_options(entries: Sequence[Entry], progress: Callable[[int, int], None] | None = None) -> Options:
    if not entries:
        raise InputError(Problem("cases", "there are none. Give at least one case."))
    schemes, rejected, errors = [], [], []
    for (file, case), name in zip(entries, _names(entries), strict=True):
        outcome = _scheme(name, file, case) if isinstance(case, Case) else case
        if isinstance(outcome, Scheme):
            schemes.append(outcome)
        else:
            errors.append(outcome)
            rejected.append(
                RejectedOption(name=name, file=file, causes=tuple(each.phrase() for each in outcome.problems))
            )
        if progress is not None:
            progress(len(schemes) + len(rejected), len(entries))
    if not schemes:
        error = InputError if any(isinstance(each, InputError) for each in errors) else NoSolutionError
        raise error(dict.fromkeys(problem for each in errors for problem in each.problems))
    return compare_options(schemes, rejected, __version__)


def _scheme(name: str, file: str | None, case: Case) -> Scheme | HrsgkitError:
    is_built = _is_built(case)
    try:
        report = result_report(api.rate_at(case, None) if is_built else api.size(case))
    except HrsgkitError as error:
        return error
    assert report.cost is not None
    return Scheme(
        name, file, "rate" if is_built else "size", report.assessment, report.cost, report.economics
    )


def _is_built(case: Case) -> bool:
    """Hardware that is given only in part is kept, and the rest is sized."""
    try:
        return has_hardware(case_model(case)) and bool(build_banks(case_model(case)))
    except InputError:
        return False


def _names(entries: Sequence[Entry]) -> list[str]:
    """Titles, told apart by their files, or failing that by their order."""

    def repeats(names: Sequence[str], place: int) -> bool:
        seen = [" ".join(printable(name).casefold().split()) for name in (*names, DO_NOTHING)]
        return seen.count(seen[place]) > 1

    stems = [Path(file).stem if file else "" for file, _ in entries]
    names = [
        (case.title.strip() if isinstance(case, Case) else "") or stem or f"Option {place}"
        for place, ((_, case), stem) in enumerate(zip(entries, stems, strict=True), 1)
    ]
    marks = [
        f"{name} ({stem})" if stem not in ("", name) else name
        for name, stem in zip(names, stems, strict=True)
    ]
    names = [
        marks[at] if repeats(names, at) and not repeats(marks, at) else name for at, name in enumerate(names)
    ]
    while any(repeats(names, at) for at in range(len(names))):
        names = [f"{name} ({at + 1})" if repeats(names, at) else name for at, name in enumerate(names)]
    return names
