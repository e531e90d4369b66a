"""Reading bids, and comparing them: the public side of `costing.bids`."""

import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from costing.bids.enquiry import build_enquiry
from costing.bids.evaluate import evaluate
from costing.bids.rank import rank_bids
from costing.bids.results import Comparison, Rejected
from hrsgkit._version import __version__
from hrsgkit.case import Case, case_model, case_notes, input_files, locate_error
from hrsgkit.case_tables import over_table
from hrsgkit.files import AnyPath
from hrsgkit.reading.document.toml import read_toml, read_toml_text
from hrsgkit.reading.document.tree import InputDocument
from hrsgkit.reading.document.validate import Reading, read
from hrsgkit.result import Tabulation
from sizing.case.bid import BidModel
from sizing.errors import HrsgkitError, InputError, Problem, file_error
from sizing.units import Phrase


class Bid:
    """A validated bid, from `load_bid`."""

    __slots__ = ("_file", "_reading")

    def __init__(self, reading: Reading[BidModel], file: str) -> None:
        self._reading, self._file = reading, file

    @property
    def vendor(self) -> str:
        return self._reading.model.bid.vendor

    def __repr__(self) -> str:
        return f"<hrsgkit.Bid {self.vendor!r}>"


class ComparisonResult(Tabulation):
    """What `compare` found. Its attributes are the keys of `to_dict()` without their unit.

    `bids` are by rank, and by vendor. `recommended` is the best that is verified, fails no check and pays;
    read it with `outcome`. `rejected` holds the bids that could not be read or rated.
    """

    __slots__ = ()
    _record: Comparison

    def __repr__(self) -> str:
        return f"<Result of compare {self._record.title!r}: {self._record.verdict}>"


def load_bid(path: AnyPath) -> Bid:
    """Read a bid file. Raises InputError with every mistake in it."""
    return _bid(read_toml(Path(path)), path)


def loads_bid(text: str, *, folder: AnyPath = ".") -> Bid:
    """Read the TOML text of a bid, as `loads` does a case's."""
    return _bid(read_toml_text(text, Path(folder).absolute()), None)


def _bid(document: InputDocument, path: AnyPath | None) -> Bid:
    if "gas" in document.root.value and "bid" not in document.root.value:
        raise file_error(path, "this is a case, not a bid. Give one enquiry, first.")
    return Bid(read(document, BidModel), os.fspath(path or "bid"))


def compare(
    enquiry: Case, bids: Iterable[Bid | AnyPath], *, points: AnyPath | None = None
) -> ComparisonResult:
    """Rate each bid's hardware on the enquiry's conditions, and rank the bids by net present value.

    A bid is a file, or comes from `load_bid`. One that cannot be read or rated is listed in `rejected` with
    its cause. Raises InputError if the enquiry is wrong, or no bid is left. The rows of the table `points`
    are the operating cases, as for `size`.
    """
    if not isinstance(enquiry, Case):
        raise TypeError(f"the enquiry is a Case, not a {type(enquiry).__name__}. Use hrsgkit.load(path).")
    enquiry = over_table(enquiry, points).case_with_findings()
    given = [bids] if isinstance(bids, Bid | str | os.PathLike) else list(bids)
    try:
        terms = build_enquiry(case_model(enquiry))
    except HrsgkitError as error:
        raise locate_error(enquiry, error) from None
    files = [each._file if isinstance(each, Bid) else os.fspath(each) for each in given]
    readable, faults = [], list[tuple[str, str, list[Problem]]]()
    for each, file in zip(given, files, strict=True):
        try:
            readable.append(each if isinstance(each, Bid) else load_bid(each))
        except HrsgkitError as error:
            faults.append((file, file, list(error.problems)))
    evaluated = []
    for bid, name in zip(readable, _names(readable), strict=True):
        try:
            evaluated.append(evaluate(terms, bid._reading.model, name, bid._file, bid._reading.notes))
        except HrsgkitError as error:
            faults.append((name, bid._file, list(bid._reading.locate(error).problems)))
    if not evaluated:
        problems = [problem for *_, own in faults for problem in own]
        raise InputError(problems or Problem("bids", "there are none. Give at least one bid."))
    rejected = [Rejected(name=name, file=file, causes=tuple(map(_cause, own))) for name, file, own in faults]
    comparison = rank_bids(terms, evaluated, rejected, __version__, case_notes(enquiry))
    read_from = [file for bid in readable for file in bid._reading.document.files()]
    read_from += [Path(file).absolute() for _, file, _ in faults]
    return ComparisonResult(comparison, [*input_files(enquiry), *read_from])


def comparison_record(result: ComparisonResult) -> Comparison:
    return result._record


def _names(bids: list[Bid]) -> list[str]:
    """A vendor's several bids are told apart by their files, or failing that by their order."""
    vendors = Counter(bid.vendor for bid in bids)
    names = [
        bid.vendor if vendors[bid.vendor] == 1 else f"{bid.vendor} ({Path(bid._file).stem})" for bid in bids
    ]
    return [name if names.count(name) == 1 else f"{name} {at}" for at, name in enumerate(names, start=1)]


def _cause(problem: Problem) -> Phrase:
    where = "".join(f"{part}: " for part in (problem.place, problem.path) if part)
    return Phrase("{where}{cause}", where=where, cause=problem.message)
