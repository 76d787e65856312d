"""A workbench on loopback and a headless browser, for the tests, the benchmark and the manual."""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Browser, sync_playwright

NO_BROWSER = "No browser found. Install Chromium, or set COVERLIFE_BROWSER to Chrome or Edge."
LAPTOP = {"width": 1366, "height": 768}
_CANDIDATES = (
    *("chromium", "chromium-browser", "google-chrome", "microsoft-edge"),
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
    "C:/Program Files (x86)/Microsoft/Edge/Application/msedge.exe",
)
_OFFLINE = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
)


def find_browser() -> str | None:
    chosen = os.environ.get("COVERLIFE_BROWSER")
    return next(filter(None, map(shutil.which, [chosen] if chosen else _CANDIDATES)), None)


@contextmanager
def headless_browser() -> Iterator[Browser]:
    if not (path := find_browser()):
        sys.exit(NO_BROWSER)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        try:
            yield browser
        finally:
            browser.close()


@dataclass(frozen=True)
class Server:
    """`folder` is where it runs, and `log` holds all that it printed."""

    address: str
    folder: Path
    log: Path
    process: subprocess.Popen[bytes]


@contextmanager
def workbench(port: int = 0) -> Iterator[Server]:
    command = [sys.executable, "-m", "coverlife", "serve", "--port", str(port), "--no-browser"]
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        log = Path(name, "log.txt")
        with log.open("wb") as output:
            process = subprocess.Popen(command, cwd=name, stdout=output, stderr=output)
        try:
            deadline = time.monotonic() + 120
            while not (found := re.search(r"(http://\S+) ", log.read_text())):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"the workbench did not start:\n{log.read_text()}")
                time.sleep(0.05)
            yield Server(found[1], Path(name), log, process)
        finally:
            process.terminate()
            process.wait()
