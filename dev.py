"""Set up a virtual environment in .venv, and run a task in it. Needs only Python.

python dev.py demo      assess the bridge deck, and write demo/report.html
python dev.py serve     open the workbench in a browser; more arguments go to `coverlife serve`
python dev.py test      ruff, mypy, the import layers and quick tests; more arguments go to pytest
python dev.py studies   the long tests: many seeds, the validation page, processes and the browser
python dev.py bench     time coverlife beside its peers; more arguments name the benchmarks
python dev.py docs      rewrite the pages and the screenshot that are made from the code
python dev.py accuracy FOLDER   fit and score the measured presets on that folder of data
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
SCRIPTS = HOME / ("Scripts" if os.name == "nt" else "bin")
PINS = "requirements-dev.txt"


def run(program: str, *arguments: str) -> None:
    print(">", program, *arguments, flush=True)
    process = subprocess.Popen([str(SCRIPTS / program), *arguments], cwd=ROOT)
    try:
        process.wait()
    except KeyboardInterrupt:
        process.wait()  # it got the same Ctrl+C, and tidies up
    if process.returncode:
        sys.exit(process.returncode)


def install(target: str) -> None:
    """Install the project at the pinned versions, unless that has been done."""
    sources = b"".join((ROOT / name).read_bytes() for name in (PINS, "pyproject.toml"))
    digest = hashlib.sha256(sources + f"{ROOT}{target}".encode()).hexdigest()
    stamp = HOME / f"installed-{digest[:16]}"
    if stamp.exists():
        return
    if not any(SCRIPTS.glob("pip*")):
        try:
            venv.create(HOME, with_pip=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Cannot make {HOME}: {error}. On Debian or Ubuntu, install python3-venv.")
    for old in HOME.glob("installed-*"):
        old.unlink()
    run(
        "python",
        "-m",
        "pip",
        "install",
        "-q",
        "--no-compile",
        "--disable-pip-version-check",
        "-c",
        PINS,
        "-e",
        target,
    )
    stamp.touch()


def demo() -> None:
    install(".")
    (ROOT / "demo").mkdir(exist_ok=True)
    case = "demo/bridge-deck.toml"
    if not (ROOT / case).exists():
        run("coverlife", "example", "bridge-deck", "--out", case)
    run("coverlife", "assess", case, "--report", "demo/report.html")


def serve(*arguments: str) -> None:
    install(".[web]")
    run("coverlife", "serve", *arguments)


def pytest(*arguments: str) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests use the cores already
    run("pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal", *arguments)


def test(*arguments: str) -> None:
    install(".[dev]")
    run("ruff", "check", ".")
    run("ruff", "format", "--check", ".")
    run("mypy")
    run("lint-imports")
    pytest("-m", "not study", *arguments)


def studies(*arguments: str) -> None:
    install(".[dev]")
    pytest("-m", "study", *arguments)


def bench(*groups: str) -> None:
    install(".[dev]")
    run("python", "benchmarks/run.py", *groups)


def docs() -> None:
    install(".[dev]")
    run("python", "tools/write_docs.py")


def accuracy(folder: str) -> None:
    install(".[dev]")
    run("python", "tools/score_accuracy.py", str(Path(folder).resolve()))


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("coverlife needs Python 3.11 or later.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each process compiles every library anew
    task, *rest = sys.argv[1:] or [""]
    if task in ("serve", "test", "studies", "bench"):
        {"serve": serve, "test": test, "studies": studies, "bench": bench}[task](*rest)
    elif task == "accuracy" and len(rest) == 1:
        accuracy(*rest)
    elif task in ("demo", "docs") and not rest:
        {"demo": demo, "docs": docs}[task]()
    else:
        sys.exit(__doc__)
