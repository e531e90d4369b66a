"""What a worker does: each job as the command does it, and each file that the command can write of it.

A result is kept in a file, so that it outlives a worker that is cancelled, and takes no memory meanwhile.
"""

import asyncio
import mmap
import os
import pickle
import shutil
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import Any, NamedTuple

import hrsgkit
from hrsgkit.app.folder import Folder
from hrsgkit.app.worker import report_progress

Stamp = tuple[int, int] | None  # when a file was changed, and its size
HIDDEN = ".hrsgkit-"  # starts the name of a download while it is written
_LARGE_ARRAY = 1_000_000  # bytes


@dataclass(frozen=True)
class Call:
    """`text` stands for `file`. Files in `arguments` are named from the workbench's folder."""

    job: str
    arguments: Mapping[str, Any]
    folder: Folder
    file: Path
    text: str
    store: Path  # a temporary folder of its own

    def case(self) -> "hrsgkit.Case":
        return hrsgkit.load(self.file.name, text=self.text)

    def typed(self, name: str) -> str:
        """The name that the command would be given, were it run beside the file."""
        return os.path.relpath(self.folder.path(name), self.file.parent)

    def table(self, key: str = "points") -> str | None:
        return self.typed(name) if (name := self.arguments.get(key)) else None

    @contextmanager
    def beside_file(self) -> Iterator[set[Path]]:
        if not self.file.parent.is_dir():
            raise hrsgkit.InputError(hrsgkit.Problem("", "The file's folder has gone. Save it elsewhere."))
        with chdir(self.file.parent), hrsgkit.confined_to(self.folder.root) as used:
            yield used


def _design(call: Call) -> Any:
    return getattr(hrsgkit, call.job)(call.case(), points=call.table(), progress=report_progress)


def _rate(call: Call) -> Any:
    at, points = call.arguments.get("at") or {}, call.table()
    if points is None:
        return hrsgkit.rate(call.case(), at=at, progress=report_progress)
    return hrsgkit.rate(call.case(), at=at, points=points, progress=report_progress)


def _sweep(call: Call) -> Any:
    vary, run = call.arguments.get("vary") or {}, call.arguments.get("run", "balance")
    return hrsgkit.sweep(call.case(), vary, run=run, progress=report_progress)


def _fit(call: Call) -> Any:
    if (readings := call.table("readings")) is None:
        raise hrsgkit.InputError(
            hrsgkit.Problem("", "A fit needs a table of readings. Choose or upload one.")
        )
    return hrsgkit.fit(call.case(), readings, progress=report_progress)


def _options(call: Call) -> Any:
    names = map(call.typed, call.arguments.get("files") or ())
    cases = [call.case() if name == call.file.name else name for name in names]
    return hrsgkit.options(cases, progress=report_progress)


def _compare(call: Call) -> Any:
    bids = [call.typed(name) for name in call.arguments.get("bids") or ()]
    return hrsgkit.compare(call.case(), bids, points=call.table())


def _integrate(call: Call) -> Any:
    return hrsgkit.integrate(hrsgkit.loads_study(call.text))


class Job(NamedTuple):
    run: Callable[[Call], Any]
    ending: str  # of its files' names
    case_label: str = ""  # of the case that it can save
    case_ending: str = ""
    save_case: str = "case.save"


JOBS = {
    "balance": Job(_design, "-balance", "Case", "-balanced"),
    "size": Job(_design, "", "Case with its hardware", "-sized"),
    "optimize": Job(_design, "-optimum", "Case at the optimum", "-optimized"),
    "rate": Job(_rate, "-rating", "Case as rated", "-rated"),
    "sweep": Job(_sweep, "-sweep"),
    "fit": Job(_fit, "-fit", "Matched case", "-matched", "save_case"),
    "options": Job(_options, "-options"),
    "compare": Job(_compare, "-comparison"),
    "integrate": Job(_integrate, "-integration", "HRSG case", "-hrsg", "save_hrsg"),
}


class Download(NamedTuple):
    group: str
    label: str
    ending: str
    method: str  # of the result, which takes a path
    keywords: Mapping[str, Any] = {}
    has_units: bool = True


def _downloads(name: str, result: Any) -> dict[str, Download]:
    job, is_plant = JOBS[name], isinstance(result, hrsgkit.Result)
    own = job.ending
    found = {"pdf": Download("Reports", "Datasheet" if is_plant else "Report", f"{own}.pdf", "to_pdf")}
    if is_plant:
        for key, label in (("summary", "Owner's summary"), ("technical", "Technical datasheet, no prices")):
            found[key] = Download("Reports", label, f"{own}-{key}.pdf", "to_pdf", {"document": key})
    found["html"] = Download("Reports", "Web page", f"{own}.html", "to_html")
    if name in ("balance", "size"):
        found["enquiry"] = Download("For vendors", "Enquiry", "-enquiry.pdf", "to_enquiry")
        found["blank-bid"] = Download("For vendors", "Blank bid", "-blank-bid.toml", "to_blank_bid")
        found["blank-bid-xlsx"] = Download("For vendors", "Blank bid", "-blank-bid.xlsx", "to_blank_bid")
    rows = {"by_case": True} if is_plant else {}
    found["xlsx"] = Download("Data", "Workbook", f"{own}.xlsx", "to_xlsx")
    found["csv"] = Download("Data", "Table, in SI", f"{own}.csv", "to_csv", rows, has_units=False)
    found["json"] = Download("Data", "Whole result, in SI", f"{own}.json", "to_json", has_units=False)
    if job.case_label and not isinstance(result, hrsgkit.BatchResult):
        for key, suffix in (("case", ".toml"), ("case-xlsx", ".xlsx")):
            found[key] = Download("Case", job.case_label, job.case_ending + suffix, job.save_case)
    return found


class Outcome(NamedTuple):
    html: str
    downloads: dict[str, Download]
    files: dict[Path, Stamp]  # that it read, other than the draft's own


def warm_up() -> Iterator[object]:
    """The first sizing in a process takes three times as long as the next."""
    yield (case := hrsgkit.loads(hrsgkit.starters()["cogen"].text))
    yield hrsgkit.balance(case)
    yield (sized := hrsgkit.size(case))
    yield sized.html()
    for name in hrsgkit.__all__:
        yield getattr(hrsgkit, name)


def run(call: Call, units: str, view: str) -> Outcome:
    started = time.time_ns()
    with call.beside_file() as used:
        result = JOBS[call.job].run(call)
        # Before it is shown: a result keeps what a report has asked of it, and its CSV would then differ.
        _store(result, call.store)
        html = report_html(result, units, view)
    _shown.clear()
    _shown[call.store] = result
    files = {path: stamp(path) for path in used - {call.file}}
    # Of a file that changed meanwhile, the job may have read either version.
    unsure = [path for path, each in files.items() if each and started < each[0] < time.time_ns()]
    return Outcome(html, _downloads(call.job, result), files | dict.fromkeys(unsure, (0, -1)))


def report_html(result: Any, units: str, view: str) -> str:
    html: str = result.html(units, view)
    return html


def stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def ask(call: Call, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    if call.store not in _shown:
        _shown.clear()
        _shown[call.store] = _stored(call.store)
    with call.beside_file():
        return function(_shown[call.store], *arguments)


def write(call: Call, download: Download, units: str, target: Path) -> list[str]:
    """Gives any warnings. It is first written beside the draft, from where a case names its price book."""
    keywords = {**download.keywords, **({"units": units} if download.has_units else {})}
    beside = call.file.with_name(f"{HIDDEN}{os.urandom(6).hex()}{target.suffix}")
    try:
        with (
            call.beside_file(),
            warnings.catch_warnings(record=True, action="always", category=hrsgkit.GlyphWarning) as caught,
        ):
            attrgetter(download.method)(_stored(call.store))(beside, **keywords)
        target.unlink(missing_ok=True)  # on a drive with no inodes, it would pass for the same file
        shutil.move(beside, target)
    finally:
        if beside.exists():
            beside.unlink()
    return [str(each.message) for each in caught if each.category is hrsgkit.GlyphWarning]


@contextmanager
def tidy_if_cancelled(call: Call) -> Iterator[None]:
    """In the server, around `write`: a worker that is ended half-way cannot remove its hidden files."""
    before = set(call.file.parent.glob(f"{HIDDEN}*"))
    try:
        yield
    except asyncio.CancelledError:
        for path in set(call.file.parent.glob(f"{HIDDEN}*")) - before:
            with suppress(OSError):
                path.unlink()
        raise


# The last result that was shown, with all that its report has worked out.
_shown: dict[Path, Any] = {}


def _store(result: Any, store: Path) -> None:
    """A long batch's columns go apart from the rest, so that they need never be in memory together."""
    ends: list[int] = []
    with (store / "columns").open("wb") as columns, (store / "result").open("wb") as file:

        def is_small(buffer: pickle.PickleBuffer) -> bool:
            if buffer.raw().nbytes < _LARGE_ARRAY:
                return True
            columns.write(buffer.raw())
            ends.append(columns.tell())
            return False

        pickle.dump(result, file, protocol=5, buffer_callback=is_small)
    (store / "ends").write_text(" ".join(map(str, ends)))


def _stored(store: Path) -> Any:
    buffers = []
    if ends := [int(each) for each in (store / "ends").read_text().split()]:
        with (store / "columns").open("rb") as columns:
            pages = memoryview(mmap.mmap(columns.fileno(), 0, access=mmap.ACCESS_COPY))
        buffers = [pages[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    with (store / "result").open("rb") as file:
        return pickle.load(file, buffers=buffers)
