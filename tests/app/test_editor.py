"""No work is lost: saving, undo, a reload, and a file that changes under its page."""

import codecs
import tomllib

import openpyxl
import pytest
from playwright.sync_api import expect

import hrsgkit


def text_view(page):
    page.get_by_role("tab", name="Text").click()
    return page.get_by_label("Text of the file")


def paste(area, text):
    """In place of all its text. Playwright's `fill` would lay the page out again for each line."""
    area.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    area.evaluate("(_, text) => navigator.clipboard.writeText(text)", text)
    area.select_text()
    area.press("ControlOrMeta+v")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_edits_are_undone_kept_and_saved_but_never_over_anothers(open_starter, folder):
    page, file = open_starter("cogen", "sweep"), folder / "cogen.toml"
    first, area, state = file.read_text("utf-8"), text_view(page), page.locator("#saved")
    expect(area).to_have_value(first)

    paste(area, first.replace('"50 kg/s"', "50 kg/s"))
    press(page, "Line 17")
    assert area.evaluate("x => x.value.slice(x.selectionStart, x.selectionEnd)") == "flow = 50 kg/s"
    page.keyboard.press("Control+z")
    expect(area).to_have_value(first)
    expect(state).to_have_text("Saved")

    mine = first.replace("50 kg/s", "51 kg/s")
    page.route("**/draft*", lambda route: route.fulfill(body="no answer"))
    page.get_by_role("tab", name="Form").click()
    page.get_by_label("Flow", exact=True).first.fill("51 kg/s")
    expect(page.get_by_text("Your edits are kept in this browser").first).to_be_visible()
    page.unroute_all()
    page.reload()
    expect(text_view(page)).to_have_value(mine)
    expect(state).to_have_text("Unsaved edits")
    assert file.read_text("utf-8") == first

    other = page.context.new_page()
    other.goto(page.url)
    expect(other.get_by_text("Another tab has unsaved edits")).to_be_visible()
    theirs = first.replace("12 K", "9 K")
    paste(text_view(other), theirs)
    other.keyboard.press("Control+s")
    expect(other.locator("#saved")).to_have_text("Saved")
    other.close()

    press(page, "Save")
    expect(page.get_by_role("row", name='On disk pinch = "9 K"')).to_be_visible()
    assert file.read_text("utf-8") == theirs
    press(page, "Take the file")
    expect(area).to_have_value(theirs)
    press(page, "Undo")
    expect(area).to_have_value(mine)

    file.write_text(first + "# a third\n")
    press(page, "Save")
    press(page, "Overwrite the file")
    expect(state).to_have_text("Saved")
    assert file.read_text("utf-8") == mine

    paste(area, theirs)
    press(page, "Save as…")
    page.get_by_label("File name").fill("cogen")
    page.keyboard.press("Enter")
    expect(page.get_by_text("there is a file of this name already")).to_be_visible()
    page.get_by_label("File name").fill("tight")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="tight.toml")).to_be_visible()
    assert [(folder / name).read_text("utf-8") for name in ("cogen.toml", "tight.toml")] == [mine, theirs]

    paste(text_view(page), mine)
    expect(state).to_have_text("Unsaved edits")
    (folder / "tight.toml").unlink()
    page.reload()
    expect(page.get_by_text("there is no such file")).to_be_visible()
    press(page, "Save")
    expect(state).to_have_text("Saved")
    assert (folder / "tight.toml").read_text("utf-8") == mine


@pytest.fixture
def ask(page):
    return lambda route, **body: page.request.post(route, data=body).json()


@pytest.fixture
def open_file(page):
    return lambda name: page.request.get("/files/open", params={"file": name}).json()


def test_a_save_keeps_the_encoding_and_line_ends(folder, ask, open_file):
    text, file = 'title = "Süd"  # 5 °C\nformat = 1\n', folder / "a.toml"
    marks = {"utf-8": codecs.BOM_UTF8, "utf-16-le": codecs.BOM_UTF16_LE, "cp1252": b"", "utf-16-be": b""}
    for (encoding, mark), end in zip(marks.items(), ("\n", "\r\n", "\r\n", "\n"), strict=True):
        file.write_bytes(before := mark + text.replace("\n", end).encode(encoding))
        opened = open_file("a.toml")
        assert opened["text"] == text
        ask("/files/save", file="a.toml", text=text.replace("5", "6"), version=opened["version"])
        assert file.read_bytes() == before.replace(b"5", b"6")
    file.write_bytes(text.encode("cp1252"))
    ask("/files/save", file="a.toml", text="# Łódź\n", version=open_file("a.toml")["version"])
    assert file.read_text("utf-8") == "# Łódź\n"
    assert [each.name for each in folder.iterdir()] == ["a.toml"]


def test_a_failed_save_leaves_the_file_as_it_was(folder, ask, open_file):
    (file := folder / "a.toml").write_text("format = 1")
    draft = {"file": "a.toml", "version": open_file("a.toml")["version"]}
    assert "null character" in ask("/files/save", **draft, text="# \0")["refused"][0]["text"]
    file.chmod(0o444)
    assert "read-only" in ask("/files/save", **draft, text="")["refused"][0]["text"]
    file.chmod(0o644)
    assert {each.name: each.read_text() for each in folder.iterdir()} == {"a.toml": "format = 1"}


def test_bids_studies_and_workbooks_open_with_their_problems(folder, ask, open_file):
    for kind in ("bids", "process"):
        hrsgkit.new(kind, folder / f"{kind}.toml")
    hrsgkit.load(folder / "bids.toml").save(folder / "case.xlsx")
    for name, kind, path in [
        ("bid-north.toml", "bid", ["bid", "price"]),
        ("process.toml", "study", ["process", "dt_min"]),
        ("case.xlsx", "case", ["gas", "flow"]),
    ]:
        draft = {"file": name, **open_file(name)}
        assert (draft["kind"], ask("/draft", **draft)["problems"]) == (kind, [])
        answer = ask("/draft", **draft, changes=[{"set": path, "value": "3 kg"}])
        assert [each["path"] for each in answer["problems"]] == [".".join(path)]
    assert hrsgkit.loads(draft["text"]) == hrsgkit.load(folder / "bids.toml")
    assert "End the name in .toml" in ask("/files/save", **draft)["refused"][0]["text"]

    book = openpyxl.Workbook()
    for row in [("Key", "Value"), ("title", "Half done"), ("[gas]",), ("flow", "3 kg"), (None, "stray")]:
        book.active.append(row)
    book.save(folder / "wrong.xlsx")
    text = open_file("wrong.xlsx")["text"]
    assert tomllib.loads(text) == {"title": "Half done", "gas": {"flow": "3 kg"}}
    assert text.startswith("# Not read from the workbook: gas, row 5: This value has no key.")
