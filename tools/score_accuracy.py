"""Fit the measured presets and factors to a folder of data, and write their scores and figures.

python dev.py accuracy FOLDER
"""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomlkit
from accuracy import ingress, page, steel
from accuracy.scoring import Comparison

from coverlife.life import measured
from coverlife.life.measured import Fitted

_HEAD = "# `python dev.py accuracy` writes this file. docs/methods/accuracy.md explains it.\n\n"


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {
            key: _plain(own)
            for key, own in value.items()
            if own is not None and own not in ("", {})
        }
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return float(f"{value:.4g}") if isinstance(value, float) else value


def _write(name: str, tables: dict[str, Any]) -> None:
    text = tomlkit.dumps({key: _plain(asdict(own)) for key, own in tables.items()})
    Path(measured.__file__).with_name(name).write_text(_HEAD + text, "utf-8", newline="\n")


def main(folder: Path) -> None:
    if missing := [name for name in page.FILES if not (folder / name).is_file()]:
        sys.exit(
            f"{folder} lacks {', '.join(missing)}. docs/methods/accuracy.md lists what each holds."
        )
    sets = (ingress.surface, ingress.migration, ingress.bulk_diffusion, ingress.threshold)
    found = [item for own in (*sets, steel.rate, steel.bar_force) for item in own(folder)]
    exponent = dict(found)["force_exponent"]
    found += [*steel.flexure(folder, exponent), *steel.shear(folder, exponent)]
    compared = {name: own for name, own in found if isinstance(own, Comparison)}
    _write("measured.toml", {name: own for name, own in found if isinstance(own, Fitted)})
    _write("scores.toml", {name: own.score() for name, own in compared.items()})
    measured.stored.cache_clear()
    page.draw(compared)
    (page.IMAGES.parent / "accuracy.md").write_text(page.text(), "utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
