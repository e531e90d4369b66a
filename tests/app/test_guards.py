"""Who the workbench answers, what they can reach, and what it says when it cannot start or has stopped."""

import ast
import json
import os
import signal
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import pytest
from playwright.sync_api import expect
from starlette.routing import Route

import hrsgkit
from hrsgkit.app.server import create_app
from hrsgkit.app.uploads import LIMITS
from hrsgkit.reading.document.logo import _MOST_BYTES
from sizing.case.table import LARGEST_DOCUMENT, LARGEST_TABLE
from tests.app.conftest import STARTERS

UTP = (STARTERS / "utp.toml").read_text("utf-8")


@pytest.fixture
def stranger(server):
    with httpx.Client(base_url=server.origin, trust_env=False, timeout=60) as client:
        yield client


@pytest.fixture
def user(server, folder):
    with httpx.Client(base_url=server.origin, trust_env=False, timeout=60) as client:
        client.get(server.address)
        yield client


@pytest.fixture
def outside(folder, tmp_path):
    """A case that is not in the folder, and links that lead to it from there."""
    (tmp_path / "private.toml").write_text(UTP, "utf-8")
    (folder / "link.toml").symlink_to(tmp_path / "private.toml")
    (folder / "linked").symlink_to(tmp_path)
    (folder / "loop").symlink_to("loop")
    return tmp_path / "private.toml"


def refused(response):
    return " ".join(each["text"] for each in response.json()["refused"])


def every_route():
    routes = [each for each in create_app(Path(), "token", 1).routes if isinstance(each, Route)]
    return [
        (method, each.path_format.replace("{", "").replace("}", ""))
        for each in routes
        for method in each.methods
    ]


def test_every_route_needs_the_token_or_its_cookie(stranger, server):
    wrong = {"cookie": f"hrsgkit-{urlsplit(server.origin).port}=guess"}
    for method, path in [*every_route(), ("GET", "/static/dom.js")]:
        assert stranger.request(method, path).status_code == 403
        assert stranger.request(method, path, params={"token": "é"}, headers=wrong).status_code == 403


def test_the_token_is_exchanged_for_a_cookie_and_leaves_the_address(stranger, server):
    answer = stranger.get(server.address)
    assert answer.headers["location"] == f"{server.origin}/"
    assert "HttpOnly" in answer.headers["set-cookie"] and "SameSite=strict" in answer.headers["set-cookie"]
    policy = stranger.get("/").raise_for_status().headers["content-security-policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy
    from_a_link = stranger.get(server.address, headers={"sec-fetch-site": "cross-site"})
    assert from_a_link.headers["refresh"] == f"0; url={server.origin}/"


@pytest.mark.parametrize(
    "header",
    [
        {"host": "plant.example"},
        {"host": "localhost"},
        {"origin": "http://plant.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"sec-fetch-site": "same-site"},
    ],
)
def test_another_site_is_refused_even_with_the_cookie(user, folder, header):
    header = {"cookie": "; ".join(map("=".join, user.cookies.items())), **header}
    assert user.get("/", headers=header).status_code == 403
    assert user.post("/files/upload?name=a.csv", content=b"a", headers=header).status_code == 403
    assert not list(folder.iterdir())


def test_no_name_or_link_leads_out_of_the_folder(user, folder, outside):
    for name in (
        str(outside),
        os.path.relpath(outside, folder),
        "link.toml",
        "linked/private.toml",
        "loop/../linked/private.toml",
        "C:a.toml",
    ):
        assert "outside" in refused(user.post("/files/save", json={"file": name, "text": "", "version": "a"}))
        assert "outside" in refused(user.get("/files/open", params={"file": name}))
        assert "outside" in refused(user.post("/files/upload", params={"name": name}, content=b"a"))
    assert user.get("/files/list?suffixes=.toml").json() == {"files": []}
    assert "link.toml" not in user.get("/").text
    assert user.get("/static/%2e%2e/server.py").status_code == 404
    assert [*outside.parent.iterdir()] == [outside] and outside.read_text("utf-8") == UTP


def test_a_draft_cannot_name_a_file_outside(user, outside):
    draft = {"file": "a.toml", "kind": "case", "units": "si", "changes": []}
    answer = user.post("/draft", json=draft | {"text": f'{UTP}\n[prices]\nbook = "link.toml"\n'}).json()
    assert "outside the working folder" in answer["problems"][0]["text"]


def test_an_upload_replaces_nothing(user, folder):
    names = [
        user.post("/files/upload?name=a.csv", content=each).json()["name"] for each in (b"1", b"1", b"2")
    ]
    assert names == ["a.csv", "a.csv", "a-2.csv"]
    assert {each.name: each.read_bytes() for each in folder.iterdir()} == {"a.csv": b"1", "a-2.csv": b"2"}


def test_an_upload_leaves_a_file_that_took_its_name_meanwhile(user, folder):
    def slowly():
        yield b"mine"
        while not any(folder.iterdir()):
            time.sleep(0.01)
        (folder / "a.csv").write_bytes(b"theirs")

    assert "already" in refused(user.post("/files/upload?name=a.csv", content=slowly()))
    assert {each.name: each.read_bytes() for each in folder.iterdir()} == {"a.csv": b"theirs"}


def test_odd_names_are_taken_or_explained(user, folder):
    spaced, long = "9.41\u202fAM.csv", "x" * 300 + ".toml"  # macOS writes times so
    assert user.post("/files/upload", params={"name": spaced}, content=b"a").json() == {"name": spaced}
    if sys.platform == "linux":
        (folder / os.fsdecode(b"caf\xe9.csv")).touch()
    assert user.get("/files/list?suffixes=.csv").json() == {"files": [spaced]}
    assert "cannot be used" in refused(user.post("/files/save", json={"file": long, "text": ""}))
    answer = user.post("/draft", json={"file": "a.toml", "text": f'{UTP}\n[prices]\nbook = "{long}"\n'})
    assert "cannot be opened" in answer.json()["problems"][0]["text"]


@pytest.mark.parametrize(
    "text",
    [
        "",
        "title = 1979-05-27\n[gas]\nflow = nan\ntemperature = -inf",
        "title = 0x" + "f" * 5000,
        "title = " + "[" * 400 + "]" * 400,
        f"[{'a.' * 400}a]\n{'b.' * 400}b = 1",
    ],
    ids=["empty", "date and nan", "vast number", "deep list", "deep table"],
)
def test_odd_toml_gets_its_problems(user, text):
    draft = {"file": "a.toml", "text": text}
    assert user.post("/draft", json=draft).raise_for_status().json()["problems"]
    user.post("/draft", json=draft | {"changes": [{"set": ["format"], "value": 1}]}).raise_for_status()


def test_half_a_character_is_replaced_and_whole_ones_are_kept(user):
    text = "# \ud83d \U0001f525 \\ud83d \udd25\n"
    answer = user.post("/draft", content=json.dumps({"file": "a.toml", "text": text})).json()
    assert answer["text"] == "# \ufffd \U0001f525 \\ud83d \ufffd\n"


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="sends what a closed terminal does")
def test_a_closed_terminal_leaves_no_results_behind(start_server, tmp_path):
    own = start_server(tmp_path, TMPDIR=str(tmp_path))
    job = {"job": "size", "file": "a.toml", "text": UTP}
    httpx.post(own.address.replace("/?", "/jobs/start?"), json=job, trust_env=False, timeout=60)
    assert any(tmp_path.iterdir())
    own.process.send_signal(signal.SIGHUP)
    own.process.wait(60)
    assert not any(tmp_path.iterdir())


def test_uploads_have_the_limits_of_the_command(user, folder):
    assert (LIMITS[".toml"], LIMITS[".csv"], LIMITS[".png"]) == (LARGEST_DOCUMENT, LARGEST_TABLE, _MOST_BYTES)
    large = b"#" * (LARGEST_DOCUMENT + 1)
    for content in (large, iter([large])):  # the second states no length
        assert "limit of 5 MB" in refused(user.post("/files/upload?name=a.toml", content=content))
    assert "limit of 5 MB" in refused(user.post("/draft", content=large * 7))
    assert "reads no such file" in refused(user.post("/files/upload?name=sitecustomize.py", content=b"a"))
    assert "hidden" in refused(user.post("/files/upload?name=.ruff.toml", content=b"a"))
    assert not list(folder.iterdir())


def test_a_malformed_request_gets_a_reason_and_never_a_500(user):
    for method, path in every_route():
        for content in (b"{", b"{}", b"[]") if method == "POST" else (None,):
            assert user.request(method, path, content=content).status_code < 500
    assert "no such page" in user.get("/nothing", headers={"accept": "text/html"}).text


def test_a_port_in_use_and_a_missing_folder_are_explained(tmp_path):
    def start(*arguments):
        command = [sys.executable, "-m", "hrsgkit", "app", "--no-browser", *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
        assert done.returncode == 2 and "Traceback" not in done.stderr
        return done.stderr

    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "leave --port out" in start(tmp_path, "--port", taken.getsockname()[1])
    assert "no such folder" in start(tmp_path / "nothing")


@pytest.mark.skipif(not Path("/proc/net/tcp").exists(), reason="reads Linux's table of sockets")
def test_it_listens_on_the_loopback_address_alone(server):
    port = f":{urlsplit(server.origin).port:04X}"
    rows = map(str.split, Path("/proc/net/tcp").read_text().splitlines())
    assert [row[1] for row in rows if row[1].endswith(port) and row[3] == "0A"] == [f"0100007F{port}"]


def test_a_stopped_server_is_explained_and_a_users_text_stays_text(
    page, start_server, tmp_path, console_errors
):
    markup = "<img src=x onerror=alert(1)>"
    text = (STARTERS / "cogen.toml").read_text("utf-8").replace('"superheater"', f'"{markup}"')
    (tmp_path / "a.toml").write_text(text, "utf-8")
    own = start_server(tmp_path)
    page.goto(own.address)
    page.goto(f"{own.origin}/edit?file=a.toml")
    expect(page.locator("#results")).to_contain_text("<img")
    assert page.locator("img[src=x]").count() == 0 and console_errors == []
    own.process.terminate()
    own.process.wait()
    page.get_by_label("US", exact=True).check()
    expect(page.locator("#notices")).to_contain_text("The workbench has stopped")
    page.close()
    console_errors[:] = [each for each in console_errors if "ERR_CONNECTION" not in each]


def test_the_workbench_names_only_what_is_public():
    for file in (Path(hrsgkit.__file__).parent / "app").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for top, second, *_ in (f"{start}{each.name}.".split(".") for each in node.names):
                    assert top != "hrsgkit" or second in ("", "app", *hrsgkit.__all__), (file, node.lineno)
            elif isinstance(node, ast.Attribute) and (owner := ast.unparse(node.value)) not in ("self", "os"):
                assert not node.attr.startswith("_") or node.attr.endswith("__"), (file, node.lineno)
                assert owner != "hrsgkit" or node.attr in ("__all__", *hrsgkit.__all__), (file, node.lineno)


def test_no_other_command_imports_the_workbench():
    code = "import sys, hrsgkit.cli.app, hrsgkit.cli.run; sys.exit('starlette' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
