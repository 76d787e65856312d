"""Time coverlife beside its peers, and print the table of the performance page."""

import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

GROUPS = ("commands", "engine", "ingress", "joint", "field", "stock", "web")


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()


def main(groups: list[str]) -> None:
    if unknown := set(groups) - set(GROUPS):
        sys.exit(f"No benchmark is named {min(unknown)}. There are: {', '.join(GROUPS)}")
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "scipy", "numba", "openturns")
    )
    print(f"{_processor()}, {os.cpu_count()} cores, {platform.system()}, ", end="")
    print(f"Python {platform.python_version()}, {libraries}\n")
    print("| Work | coverlife | Peer | Ratio | Target | |\n|---|---:|---:|---|---|---|")
    for group in groups or GROUPS:
        for line in importlib.import_module(group).lines():
            cells = (line.work, line.ours, line.peer, line.ratio, line.target)
            verdict = "" if line.met is None else "met" if line.met else "**missed**"
            print("|", " | ".join([*cells, verdict]), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
