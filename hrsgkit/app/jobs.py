"""The routes that start, follow and cancel a job, and download what it made."""

import asyncio
import os
import secrets
import shutil
import tempfile
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

import hrsgkit
from hrsgkit.app import calls
from hrsgkit.app.web import folder_of, problems_json
from hrsgkit.app.worker import Workers

Value = TypeVar("Value")

_MOST_RUNNING, _MOST_ASKED = 3, 2  # each takes a process
_MOST_KEPT, _MOST_BYTES = 40, 2 * 10**9  # of results, in the temporary folder
_BETWEEN_STATES = 0.3  # s
_GONE = "This result is no longer kept. Run the job again."


class _File(NamedTuple):
    path: Path
    name: str  # that the user gets
    warnings: list[str]


@dataclass
class _Job:
    call: calls.Call
    task: "asyncio.Task[None]" = field(init=False)
    is_waiting: bool = True
    done: int = 0
    total: int = 0
    outcome: calls.Outcome | None = None
    error: "hrsgkit.HrsgkitError | None" = None
    written: dict[str, _File] = field(default_factory=dict)
    writing: asyncio.Lock = field(default_factory=asyncio.Lock)

    def advance(self, done: int, total: int) -> None:
        self.done, self.total = done, total

    def finished(self) -> calls.Outcome:
        if self.outcome is None or not self.call.store.is_dir():
            raise _refusal(_GONE)
        return self.outcome


class _Jobs:
    """Those of one workbench, the least lately used first."""

    def __init__(self) -> None:
        self.workers = Workers(calls.warm_up)
        self.by_id: dict[str, _Job] = {}
        self._temporary = tempfile.TemporaryDirectory(prefix="hrsgkit-", ignore_cleanup_errors=True)
        self.store = Path(self._temporary.name)
        self._running, self._asked = asyncio.Semaphore(_MOST_RUNNING), asyncio.Semaphore(_MOST_ASKED)

    def start(self, call: calls.Call, units: str, view: str) -> None:
        self._make_room()
        call.store.mkdir(0o700, parents=True)
        job = self.by_id[call.store.name] = _Job(call)
        job.task = asyncio.create_task(self._run(job, units, view))

    async def _run(self, job: _Job, units: str, view: str) -> None:
        async with self._running:
            job.is_waiting = False
            try:
                job.outcome = await self.workers.call(calls.run, job.call, units, view, progress=job.advance)
            except hrsgkit.HrsgkitError as error:
                job.error = error

    def find(self, id_: str) -> _Job:
        if id_ not in self.by_id:
            raise _refusal(_GONE)
        self.by_id[id_] = self.by_id.pop(id_)
        return self.by_id[id_]

    async def ask(self, function: Callable[..., Value], job: _Job, *arguments: Any) -> Value:
        async with self._asked:
            job.finished()
            return await self.workers.call(function, job.call, *arguments)

    async def close(self) -> None:
        """The workers go first, since Windows removes no file that one has open."""
        self.workers.close()
        if running := [job.task for job in self.by_id.values() if job.task.cancel()]:
            await asyncio.wait(running)
        self._temporary.cleanup()

    def _make_room(self) -> None:
        size = 0
        for count, (id_, job) in enumerate(reversed(list(self.by_id.items())), 1):
            if job.task.done():
                if count >= _MOST_KEPT or size > _MOST_BYTES:
                    del self.by_id[id_]
                    shutil.rmtree(job.call.store, ignore_errors=True)
                size += sum((calls.stamp(each) or (0, 0))[1] for each in job.call.store.glob("*"))


@asynccontextmanager
async def lifespan(app: Starlette) -> AsyncIterator[None]:
    """Python does not clean up after a server that a signal has stopped."""
    try:
        yield
    finally:
        if hasattr(app.state, "jobs"):
            await app.state.jobs.close()


def _jobs(request: Request) -> _Jobs:
    if not hasattr(request.app.state, "jobs"):
        request.app.state.jobs = _Jobs()
    jobs: _Jobs = request.app.state.jobs
    return jobs


def _refusal(message: str) -> "hrsgkit.InputError":
    return hrsgkit.InputError(hrsgkit.Problem("", message))


async def ask(request: Request, id_: str, function: Callable[..., Value], *arguments: Any) -> Value:
    """`function(result, *arguments)` of a finished job. It runs in a worker, so it must be importable."""
    jobs = _jobs(request)
    value: Value = await jobs.ask(calls.ask, jobs.find(id_), function, arguments)
    return value


async def prepare(request: Request) -> Response:
    _jobs(request).workers.prepare()
    return JSONResponse({})


async def start(request: Request) -> Response:
    asked, folder, jobs = await request.json(), folder_of(request), _jobs(request)
    if asked["job"] not in calls.JOBS:
        raise _refusal(f"{asked['job']!r} is not a job.")
    file, store = folder.path(asked["file"]), jobs.store / secrets.token_hex(8)
    call = calls.Call(asked["job"], asked.get("arguments") or {}, folder, file, asked["text"], store)
    jobs.start(call, asked.get("units", "si"), asked.get("view", "full"))
    return JSONResponse({"id": store.name})


async def state(request: Request) -> Response:
    """Answers as the job ends, or else after a moment with its progress."""
    job = _jobs(request).find(request.query_params["id"])
    await asyncio.wait([job.task], timeout=_BETWEEN_STATES)
    if not job.task.done():
        now = "waiting" if job.is_waiting else "running"
        return JSONResponse({"state": now, "done": job.done, "total": job.total})
    if job.task.cancelled():
        return JSONResponse({"state": "cancelled"})
    job.task.result()
    if job.error:
        return _refused(job.call, job.error, request.query_params.get("units", "si"))
    outcome, stem = job.finished(), job.call.file.stem
    downloads = [
        {"key": key, "group": each.group, "label": each.label, "name": stem + each.ending}
        for key, each in outcome.downloads.items()
    ]
    return JSONResponse({"state": "done", "html": outcome.html, "downloads": downloads})


def _refused(call: calls.Call, error: "hrsgkit.HrsgkitError", units: str) -> Response:
    """As those of a draft, its own problems have no file. Other files are named from the folder."""
    problems = problems_json(error, units)
    for each in problems:
        path = Path(os.path.normpath(call.file.parent / (each["file"] or call.file)))
        if path == call.file or path.name.startswith(calls.HIDDEN):
            each["file"] = None
        elif path.is_relative_to(call.folder.root):
            each["file"] = call.folder.name(path)
    return JSONResponse({"refused": problems})


async def cancel(request: Request) -> Response:
    task = _jobs(request).find(request.query_params["id"]).task
    task.cancel()
    await asyncio.wait([task])
    return JSONResponse({})


async def report(request: Request) -> Response:
    id_, units, view = (request.query_params[key] for key in ("id", "units", "view"))
    return JSONResponse({"html": await ask(request, id_, calls.report_html, units, view)})


async def changed_files(request: Request) -> Response:
    job = _jobs(request).find(request.query_params["id"])
    changed = [path for path, stamp in job.finished().files.items() if calls.stamp(path) != stamp]
    return JSONResponse({"files": sorted(map(job.call.folder.name, changed))})


async def _write(request: Request, then: Callable[[_Job, _File], dict[str, Any]]) -> Response:
    """Makes one of a job's files in its temporary folder, unless that has it already."""
    asked, jobs = await request.json(), _jobs(request)
    job, units = jobs.find(asked["id"]), "us" if asked.get("units") == "us" else "si"
    if (download := job.finished().downloads.get(asked["key"])) is None:
        raise _refusal(f"This job writes no {asked['key']!r}.")
    target = job.call.store / f"{units}{download.ending}"
    async with job.writing:
        if target.name not in job.written:
            try:
                with calls.tidy_if_cancelled(job.call):
                    remarks = await jobs.ask(calls.write, job, download, units, target)
            except hrsgkit.HrsgkitError as error:
                return _refused(job.call, error, units)
            job.written[target.name] = _File(target, job.call.file.stem + download.ending, remarks)
    file = job.written[target.name]
    return JSONResponse({"name": file.name, "warnings": file.warnings} | then(job, file))


async def write(request: Request) -> Response:
    """A download is made first and fetched after, so that the page can show why one cannot be made."""

    def describe(job: _Job, file: _File) -> dict[str, Any]:
        text = file.path.read_text("utf-8") if file.path.suffix == ".toml" else None
        return {"written": file.path.name, "text": text}

    return await _write(request, describe)


async def keep(request: Request) -> Response:
    """Puts it beside the draft, under a name that no file has."""

    def copy(job: _Job, file: _File) -> dict[str, Any]:
        folder = job.call.folder
        name = folder.free_name(folder.name(job.call.file.with_name(file.name)))
        folder.create(name, file.path.read_bytes())
        return {"name": name}

    return await _write(request, copy)


async def download(request: Request) -> Response:
    job = _jobs(request).by_id.get(request.query_params["id"])
    if job is None or (file := job.written.get(request.query_params["written"])) is None:
        return PlainTextResponse(_GONE, 404)
    return FileResponse(file.path, filename=file.name)


ROUTES = [
    Route("/jobs/prepare", prepare, methods=["POST"]),
    Route("/jobs/start", start, methods=["POST"]),
    Route("/jobs/state", state),
    Route("/jobs/cancel", cancel, methods=["POST"]),
    Route("/jobs/report", report),
    Route("/jobs/changed", changed_files),
    Route("/jobs/write", write, methods=["POST"]),
    Route("/jobs/keep", keep, methods=["POST"]),
    Route("/jobs/download", download),
]
