"""From an edit in the workbench to the redrawn curve, against the command from a cold start."""

import json
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from statistics import median

from commands import BARE, bare_import
from timing import Line, faster, seconds, times_as_long

from coverlife.examples import example_text, example_title

sys.path.append(str(Path(__file__).resolve().parents[1] / "tools"))
from browser import LAPTOP, headless_browser, workbench

_ROUNDS, _EDITS_IN_A_ROUND = 5, 5
# From the key's event to the frame after the one in which a new curve is on show.
_STOPWATCH = """() => {
  const curve = () => [...document.querySelectorAll(".outlook .nicegui-echart path[fill=none]")]
    .filter((path) => path.checkVisibility({ visibilityProperty: true }))
    .map((path) => path.getAttribute("d")).find((d) => d.length > 500);
  const precise = () => document.querySelector(".badge").dataset.precise === "true";
  const frame = () => new Promise(requestAnimationFrame);
  const old = curve();
  window.stopwatch = new Promise((resolve) => addEventListener("input", async (event) => {
    const since = async (reached) => {
      while (!reached()) await frame();
      await frame();
      return (performance.now() - event.timeStamp) / 1000;
    };
    const quick = await since(() => curve() && curve() !== old);
    resolve([quick, await since(() => precise() && curve())]);
  }, { once: true, capture: true }));
}"""


def _cold(case: Path) -> tuple[float, float]:
    """Its time, and the service life that it finds."""
    start = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-m", "coverlife", "assess", case, "--json"], stderr=subprocess.DEVNULL
    )
    taken = time.perf_counter() - start
    return taken, json.loads(printed)["variants"]["base"]["limits"]["initiation"]["service_life_yr"]


def _parking_deck(page, address: str) -> Iterator[Line]:
    page.goto(address)
    page.get_by_role("button", name=example_title("parking-deck"), exact=True).click()
    page.get_by_text("Precise answer").wait_for()
    covers = count(61)
    for view, what, most in (("Result", "the variant on show", 5), ("Compare", "all five", None)):
        page.get_by_role("tab", name=view).click()
        edits, imports = [], []
        for _ in range(_ROUNDS):
            page.wait_for_timeout(5000)  # for the other variants, which would slow the import
            imports += seconds(bare_import, budget=0)
            page.evaluate(_STOPWATCH)
            page.get_by_label(re.compile("^Cover: (Value|Mean)")).first.fill(str(next(covers)))
            edits.append(page.evaluate("stopwatch")[1])
        work = f"An edit of `parking-deck` to the precise answer for {what}, against {BARE}"
        yield times_as_long(work, median(edits), median(imports), most)


def lines() -> Iterator[Line]:
    edits, commands = [], []
    with workbench() as server, headless_browser() as browser:
        page, case = browser.new_page(viewport=LAPTOP), server.folder / "deck.toml"
        page.goto(server.address)
        page.get_by_role("button", name=example_title("bridge-deck")).click()
        page.get_by_text("Precise answer").wait_for()
        for round_ in range(_ROUNDS):
            for step in range(_EDITS_IN_A_ROUND):
                cover = 56 + round_ + _ROUNDS * step  # never the same, so nothing is remembered
                page.wait_for_timeout(300)
                page.evaluate(_STOPWATCH)
                page.get_by_label("Cover: Mean").fill(str(cover))
                edits.append(page.evaluate("stopwatch"))
            case.write_text(example_text("bridge-deck").replace('"55 mm"', f'"{cover} mm"'))
            taken, life = _cold(case)
            commands.append(taken)
            assert f"initiation {life:.1f} yr" in page.get_by_text("Service life:").inner_text()
        parking = list(_parking_deck(browser.new_page(viewport=LAPTOP), server.address))
    quick, precise = map(median, zip(*edits, strict=True))
    work = (
        "An edit of the cover to the redrawn curve in the workbench, against a cold "
        "`coverlife assess`"
    )
    yield faster(work, quick, median(commands), 3)
    yield faster("The same, to the precise curve", precise, median(commands), None)
    yield from parking
