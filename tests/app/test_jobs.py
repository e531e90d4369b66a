"""Jobs in the workbench: the same files as the command's, and a page that stays in charge of them."""

import asyncio
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from http.cookiejar import CookieJar
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import numpy as np
import pytest
from playwright.sync_api import expect
from typer.testing import CliRunner

import hrsgkit
from hrsgkit.app import calls
from hrsgkit.app.worker import Workers
from hrsgkit.cli.app import app


class Client:
    def __init__(self, server):
        self.server, self.opener = server, build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        self.opener.open(server.address).close()

    def fetch(self, route, body=None, **query):
        data = None if body is None else json.dumps(body).encode()
        with self.opener.open(f"{self.server.origin}/jobs/{route}?{urlencode(query)}", data) as response:
            return response.read()

    def ask(self, route, body=None, **query):
        return json.loads(self.fetch(route, body, **query))

    def start(self, job, file, arguments):
        text = (self.server.folder / file).read_text("utf-8")
        return self.ask("start", {"job": job, "file": file, "text": text, "arguments": arguments})["id"]

    def finish(self, id_):
        while (answer := self.ask("state", id=id_)).get("state") in ("waiting", "running"):
            pass
        return answer

    def download(self, id_, key, units):
        written = self.ask("write", {"id": id_, "key": key, "units": units})["written"]
        return self.fetch("download", id=id_, written=written)

    def run(self, job, file, **arguments):
        id_ = self.start(job, file, arguments)
        return id_, self.finish(id_)


@pytest.fixture
def client(server, folder):
    return Client(server)


PINCHES = "section.evaporator.pinch"
FLAGS = {
    "summary": ["--document", "summary", "--pdf"],
    "blank-bid-xlsx": ["--blank-bid"],
    "case": ["--save"],
    "case-xlsx": ["--save"],
}


@pytest.mark.parametrize(
    ("job", "starter", "arguments", "typed", "keys"),
    [
        ("size", "stack-heater", {}, [], "pdf html csv json case"),
        ("balance", "seasons", {}, [], "summary csv xlsx enquiry blank-bid-xlsx case-xlsx"),
        ("rate", "off-design", {"at": {"gas.flow": "35 kg/s"}}, ["--set", "gas.flow=35 kg/s"], "json case"),
        ("rate", "points", {"points": "sub/points.csv"}, ["--points", "points.csv"], "csv json"),
        ("sweep", "sweep", {"vary": {PINCHES: "2 K:9 K:3"}}, ["--vary", f"{PINCHES}=2 K:9 K:3"], "csv"),
        ("options", "options", {"files": ["sub/options.toml"]}, [], "json"),
        ("compare", "bids", {"bids": ["sub/bid-west.toml"]}, ["bid-west.toml"], "json"),
        ("integrate", "process", {}, [], "json case"),
    ],
)
def test_downloads_are_the_commands_files(client, folder, monkeypatch, job, starter, arguments, typed, keys):
    (folder / "sub").mkdir()
    hrsgkit.new(starter, folder / "sub" / f"{starter}.toml")
    monkeypatch.chdir(folder / "sub")
    id_ = client.start(job, f"sub/{starter}.toml", arguments)
    names = {each["key"]: f"own-{each['name']}" for each in client.finish(id_)["downloads"]}
    flags = [word for key in keys.split() for word in (*FLAGS.get(key, [f"--{key}"]), names[key])]
    assert CliRunner().invoke(app, [job, f"{starter}.toml", *typed, *flags, "--units", "us"]).exit_code == 0
    for key in keys.split():
        assert client.download(id_, key, "us") == Path(names[key]).read_bytes(), key
    assert not list(Path().glob(".*"))


def test_a_result_knows_when_a_file_that_it_read_has_changed(client, folder):
    hrsgkit.new("points", folder / "points.toml")
    id_, _ = client.run("rate", "points.toml", points="points.csv")
    (folder / "points.toml").write_text("# The page holds this one.")
    assert client.ask("changed", id=id_) == {"files": []}
    (folder / "points.csv").write_text("gas.flow [kg/s]\n20\n")
    assert client.ask("changed", id=id_) == {"files": ["points.csv"]}


def test_a_job_reads_nothing_outside_the_folder(client, folder, tmp_path):
    hrsgkit.new("points", folder / "points.toml")
    hrsgkit.new("price-book", tmp_path / "book.toml")
    shutil.move(folder / "points.csv", tmp_path)
    (folder / "link.csv").symlink_to(tmp_path / "points.csv")
    for table in (str(tmp_path / "points.csv"), "link.csv"):
        assert "outside" in client.run("rate", "points.toml", points=table)[1]["refused"][0]["text"]
    with (folder / "points.toml").open("a") as case:
        case.write(f"\n[prices]\nbook = {json.dumps(str(tmp_path / 'book.toml'))}\n")
    assert "outside" in client.run("rate", "points.toml")[1]["refused"][0]["text"]


def test_a_worker_that_dies_is_explained_and_replaced():
    async def crash():
        workers = Workers(tuple)
        with pytest.raises(hrsgkit.HrsgkitError, match="stopped without an answer"):
            await workers.call(os._exit, 1)
        with pytest.raises(hrsgkit.HrsgkitError, match="a fault of its own"):
            await workers.call(int, "no number")
        assert await workers.call(os.getpid) != os.getpid()

    # Playwright may hold this thread's event loop.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, crash()).result()


def test_long_columns_come_back_from_the_store_as_they_went_in(tmp_path):
    columns = [np.arange(200_000.0), np.arange(3.0), np.linspace(0, 1, 150_001)]
    calls._store(columns, tmp_path)
    assert (tmp_path / "result").stat().st_size < 1000
    assert all(map(np.array_equal, calls._stored(tmp_path), columns))


def test_a_job_from_its_button_to_its_saved_case(open_starter, folder):
    page = open_starter("stack-heater", "design")
    panel, text = page.locator("#panel-design"), (folder / "stack-heater.toml").read_text("utf-8")
    panel.get_by_role("button", name="Size", exact=True).click()
    with page.expect_download() as download:
        panel.get_by_role("button", name="Datasheet (PDF)").click()
    assert download.value.suggested_filename == "stack-heater.pdf"
    assert download.value.path().read_bytes().startswith(b"%PDF")
    page.get_by_label("US", exact=True).check()
    expect(panel).to_contain_text("°F")

    page.get_by_role("tab", name="Text").click()
    page.get_by_label("Text of the file").fill(f"{text}\n[nonsense]\n")
    expect(panel.get_by_text("Stale.")).to_be_visible()
    panel.get_by_role("button", name="Size", exact=True).click()
    expect(panel.get_by_role("alert")).to_contain_text("nonsense")
    page.get_by_label("Text of the file").fill(text)
    expect(panel.get_by_text("Stale.")).to_be_hidden()
    expect(panel.get_by_role("alert")).to_be_hidden()

    (folder / "stack-heater-sized.toml").write_text("# mine")
    panel.get_by_text("Downloads", exact=True).click()
    panel.get_by_role("button", name="Save it in the folder").click()
    page.wait_for_url("**/edit?file=stack-heater-sized-2.toml*")
    assert (folder / "stack-heater-sized.toml").read_text() == "# mine"
    assert hrsgkit.load(folder / "stack-heater-sized-2.toml").to_dict()["section"][0]["bank"]["rows"] > 0


def test_a_long_job_counts_its_points_and_a_cancel_spares_the_last_result(open_starter):
    page = open_starter("sweep", "sweep")
    panel = page.locator("#panel-sweep")
    sweep = panel.get_by_role("button", name="Sweep", exact=True)
    sweep.click()
    expect(panel.get_by_text("Done in")).to_be_visible()
    panel.locator("#sweep-run").select_option("size")
    sweep.click()
    expect(panel.locator(".job-bar")).to_contain_text("of 49 points")
    panel.get_by_role("button", name="Cancel").click()
    expect(sweep).to_be_focused()
    panel.get_by_text("Downloads", exact=True).click()
    with page.expect_download() as download:
        panel.get_by_role("button", name="CSV").click()
    assert len(download.value.path().read_bytes().splitlines()) == 1 + 49


def test_a_download_that_is_cut_short_leaves_no_hidden_file(tmp_path):
    (others := tmp_path / ".hrsgkit-1.tmp").touch()
    call = calls.Call("size", {}, None, tmp_path / "a.toml", "", tmp_path)
    with pytest.raises(asyncio.CancelledError), calls.tidy_if_cancelled(call):
        (tmp_path / ".hrsgkit-2.tmp").touch()
        raise asyncio.CancelledError
    assert [*tmp_path.iterdir()] == [others]
