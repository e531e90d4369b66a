"""One real `hrsgkit app` and one Chromium for all the tests. Each test has a folder and a tab of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import pytest
from playwright.sync_api import expect, sync_playwright

STARTERS = Path(__file__).parents[2] / "templates" / "cases"
# Without these, Chromium calls its maker's servers.
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


class Server(NamedTuple):
    folder: Path
    address: str  # with the token
    process: subprocess.Popen

    @property
    def origin(self):
        return self.address.partition("/?")[0]


@pytest.fixture(scope="session")
def start_server():
    """Starts a workbench in a folder, for a test that needs one to itself."""
    processes = []

    def start(folder, **environment):
        command = [sys.executable, "-m", "hrsgkit", "app", str(folder), "--port", "0", "--no-browser"]
        processes.append(
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=os.environ | environment)
        )
        return Server(folder, processes[-1].stdout.readline().strip(), processes[-1])

    yield start
    for process in processes:
        process.terminate()
        process.communicate()


@pytest.fixture(scope="session")
def server(start_server, tmp_path_factory):
    return start_server(tmp_path_factory.mktemp("workbench"))


@pytest.fixture
def folder(server):
    """The shared workbench's folder, emptied."""
    for each in server.folder.iterdir():
        shutil.rmtree(each) if each.is_dir() and not each.is_symlink() else each.unlink()
    return server.folder


@pytest.fixture(scope="session")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("HRSGKIT_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("Chromium is not on the path, and HRSGKIT_CHROMIUM does not name it")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=_QUIET)


@pytest.fixture
def console_errors():
    """Any that are left here at the end fail the test."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture(scope="session")
def first_tab(browser, server):
    """It keeps a laptop's window open, since a new window costs Chromium far more than a new tab."""
    context = browser.new_context(viewport={"width": 1280, "height": 720}, base_url=server.origin)
    context.set_default_timeout(60_000)
    return context.new_page()


@pytest.fixture
def page(first_tab, server, folder, console_errors):
    """A blank tab, in a browser that holds nothing but the key to the workbench."""
    context = first_tab.context
    listeners = {
        "console": lambda message: message.type == "error" and console_errors.append(message.text),
        "weberror": lambda error: console_errors.append(str(error.error)),
    }
    for each in listeners.items():
        context.on(*each)
    context.request.get(server.address, max_redirects=0)
    yield context.new_page()
    for tab in context.pages[1:]:
        tab.close()
    for each in listeners.items():
        context.remove_listener(*each)
    context.clear_cookies()
    context.clear_permissions()
    stored = {"origin": server.origin, "storageTypes": "all"}
    context.new_cdp_session(first_tab).send("Storage.clearDataForOrigin", stored)


@pytest.fixture
def open_starter(page, folder):
    """Copies a starter and its tables into the folder, and opens it at a tab."""

    def open_(kind, tab=""):
        for file in (*STARTERS.glob(f"{kind}.*"), *(STARTERS / kind).glob("*")):
            shutil.copy(file, folder)
        page.goto(f"/edit?file={quote(kind)}.toml#{tab}")
        expect(page.get_by_role("tab", name="Form")).to_be_visible()
        return page

    return open_
