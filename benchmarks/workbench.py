"""Time the workbench on the cogen starter, in a real Chromium. Linux.

    python benchmarks/workbench.py [--edits N]

The times are by the clock, so the machine should be idle. It ends with status 1 if a limit is missed.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from timing import CASES, HRSGKIT, machine

# As the command does.
os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")

SIZINGS = 5
# Without these, Chromium calls its maker's servers.
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
# Seconds from an action to the frame that shows new content in a part of the page, for the nth time.
UNTIL_REDRAWN = """async (part, act, times = 1) => {
  const start = performance.now();
  await new Promise((resolve) => {
    const watch = new MutationObserver(() => --times || resolve(watch.disconnect()));
    watch.observe(document.querySelector(part), { childList: true });
    act();
  });
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return (performance.now() - start) / 1000;
}"""
ENTER = """(field, text) => () => {
  field.value = text;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  field.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
}"""


def pinch(number: int) -> str:
    """No two are alike, so that no cache can answer for another."""
    return f"{8 + number % 2 * 4 + number / 1000:.3f} kelvin"


def edit(page: Page, number: int) -> float:
    field = page.get_by_role("textbox", name="Pinch")
    return field.evaluate(
        f"(field, text) => ({UNTIL_REDRAWN})('.live-picture', ({ENTER})(field, text))", pinch(number)
    )


def size(page: Page, number: int) -> tuple[float, float, float]:
    """Seconds by the API, until the workbench shows the summary, and until it shows the whole datasheet."""
    import hrsgkit

    page.get_by_role("textbox", name="Pinch").evaluate(f"(x, text) => ({ENTER})(x, text)()", pinch(number))
    case = hrsgkit.load(CASES / "cogen.toml").replace({"section.evaporator.pinch": pinch(number)})
    start = time.perf_counter()
    hrsgkit.size(case)
    own = time.perf_counter() - start
    button = page.get_by_role("button", name="Size", exact=True)
    report = "'#panel-design .job-report'"
    both = f"[({UNTIL_REDRAWN})({report}, () => {{}}), ({UNTIL_REDRAWN})({report}, () => x.click(), 2)]"
    summary, whole = button.evaluate(f"(x) => Promise.all({both})")
    return own, summary, whole


def megabytes(process: int) -> list[float]:
    """The peak resident memory of a process, and then of each that it started."""
    folder = Path("/proc", str(process))
    peak = next(line for line in (folder / "status").read_text().splitlines() if line.startswith("VmHWM"))
    children = [int(each) for file in folder.glob("task/*/children") for each in file.read_text().split()]
    return [int(peak.split()[1]) * 1024 / 1e6, *(size for each in children for size in megabytes(each))]


def measure(page: Page, folder: str, edits: int) -> list[tuple[str, float, float, str]]:
    """Each figure, its limit and its unit."""
    start = time.perf_counter()
    command = [*HRSGKIT, "app", folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            page.goto(server.stdout.readline().strip())
            page.locator("a[href*='cogen.toml']").first.wait_for()
            first_page = time.perf_counter() - start
            page.locator("a[href*='cogen.toml']").first.click()
            page.get_by_role("button", name="Edit section evaporator").press("Enter")
            print(f"The first balance was drawn {time.perf_counter() - start:.1f} s after the command.")
            redraws = [1000 * edit(page, number) for number in range(edits)]
            page.get_by_role("tab", name="Design", exact=True).click()
            _, *sizings = [size(page, number) for number in range(1 + SIZINGS)]  # the first warms both
            own, *workers = megabytes(server.pid)
        finally:
            server.terminate()
    by_api, shown, whole = (statistics.median(each) for each in zip(*sizings, strict=True))
    print(f"The rest of the datasheet followed its summary by {whole - shown:.2f} s.")
    return [
        ("First page, from the command", first_page, 3, "s"),
        (f"Edit redrawn, median of {edits:,}", statistics.median(redraws), 300, "ms"),
        ("Edit redrawn, 95th percentile", statistics.quantiles(redraws, n=20)[-1], 300, "ms"),
        (f"Sizing shown in {shown:.2f} s, over the API's {by_api:.2f} s", shown / by_api, 1.5, "×"),
        (f"Peak memory of the server, {own:.0f} MB, with its workers", own + sum(workers), 500, "MB"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edits", type=int, default=1000)
    edits = parser.parse_args().edits
    print(machine())
    program = os.environ.get("HRSGKIT_CHROMIUM") or shutil.which("chromium")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        shutil.copy(CASES / "cogen.toml", folder)
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        figures = measure(browser.new_page(viewport={"width": 1280, "height": 720}), folder, edits)
    for label, value, limit, unit in figures:
        print(f"{label}: {value:.3g} {unit}; the limit is {limit:g}{'. MISSED' * (value > limit)}")
    sys.exit(any(value > limit for _, value, limit, _ in figures))


if __name__ == "__main__":
    main()
