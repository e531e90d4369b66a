"""Write the README's pictures of the workbench and the datasheet. It needs Chromium and pdftoppm."""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

import hrsgkit

DOCS = Path(__file__).resolve().parent
DOTS_AN_INCH, COLOURS = 100, 128


def datasheet(folder: Path) -> bytes:
    hrsgkit.size(hrsgkit.load(DOCS.parent / "templates/cases/utp.toml")).to_pdf(folder / "page.pdf")
    command = ["pdftoppm", "-singlefile", "-r", str(DOTS_AN_INCH), folder / "page.pdf"]
    return subprocess.run(command, check=True, capture_output=True).stdout


def workbench(folder: Path) -> bytes:
    hrsgkit.new("cogen", folder / "cogen.toml")
    command = [sys.executable, "-m", "hrsgkit", "app", folder, "--port", "0", "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(server.stdout.readline().strip().replace("/?", "/edit?file=cogen.toml&"))
            page.locator('#results [data-path="section.evaporator"]').first.click(timeout=120_000)
            page.wait_for_timeout(1000)
            return page.screenshot()
        finally:
            server.terminate()


def main() -> None:
    for draw in (workbench, datasheet):
        with tempfile.TemporaryDirectory() as folder, Image.open(io.BytesIO(draw(Path(folder)))) as picture:
            few = picture.convert("RGB").quantize(COLOURS, Image.Quantize.MAXCOVERAGE)
            few.save(DOCS / f"{draw.__name__}.png", optimize=True)


if __name__ == "__main__":
    main()
