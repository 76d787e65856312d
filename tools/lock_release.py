"""Store what this version writes and offers, for the tests to hold every later one to.

Run it once, at a release: python tools/lock_release.py
"""

import csv
import dataclasses
import inspect
import json
import lzma
import pickle
import shlex
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import typer

import coverlife
from coverlife.case.outline import known_tables
from coverlife.cli.main import app
from coverlife.examples import example_names

RELEASES = Path(__file__).resolve().parents[1] / "tests" / "releases"
_SMALL = "--set analysis.samples=4096"  # for the examples that take long
_SLOW = ("jetty-beam", "overlay-repair", "parking-deck", "precast-joint", "chicago-deck")
_CORES = 'fit old-pier-cores.xlsx --age "22 yr" --initial 0.01'
_HEADLINES = (
    *("meets_target", "service_life_yr", "remaining_life_yr", "beta_at_life", "cover_mm"),
    *("latest_age_yr", "best_age_yr", "due_year", "diffusivity_m2_s", "chance_cheapest"),
    *("nominal_mm", "acceptance", "backlog_cost"),
)
COMMANDS = [
    *(f"assess {name}.toml {_SMALL * (name in _SLOW)}".strip() for name in example_names()),
    "assess old-pier.toml fitted.toml",
    "assess old-pier.toml seen.toml",
    "assess quay-wall.toml --method form --sobol-indices",
    "design marine-pier.toml",
    "design bridge-deck.toml --two-step",
    'design quay-wall.toml --least-cost --set costs.cover=0.5 --set costs.period="100 yr"',
    "design quay-wall.toml --verify --set limits.initiation.partial_factors="
    "'{member.cover=1.2, ingress={surface_chloride=1.3, diffusivity=1.3, threshold=1.1}}'",
    "design overlay-repair.toml --repair-year --set analysis.samples=512",
    'sweep quay-wall.toml --vary "member.cover.mean=60,80 mm"',
    "portfolio road-bridges.toml road-bridges-members.csv --year 2030",
    "design bergen-quay.toml --for ingress.migration_coefficient",
    "portfolio county-bridges.toml county-bridges-list.csv --year 2030 --budget 2e6",
    _CORES,
]


def _command(line: str) -> str:
    with redirect_stdout(out := StringIO()), redirect_stderr(StringIO()):
        app(shlex.split(line), standalone_mode=False)
    return out.getvalue()


def _leaves(value: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any]]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        value = {str(number): item for number, item in enumerate(value)}
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            yield from _leaves(inner, (*path, key))
    else:
        yield path, value


def _general(path: tuple[str, ...]) -> str:
    """Without the names of variants and limits, and the places in lists."""
    named = ("variants", "limits", "before")
    return ".".join(
        "*" if part.isdigit() or owner in named else part
        for owner, part in zip(("", *path), path, strict=False)
    )


def outcome(line: str, files: Path) -> dict[str, Any]:
    """A command's headline figures, JSON keys and CSV columns, on a copy of those files."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(files, folder, dirs_exist_ok=True)
        table = "--out" if line.startswith("portfolio") else "--csv"
        result = json.loads(_command(f"{line} --json {table} table.csv"))
        with Path("table.csv").open(encoding="utf-8-sig", newline="") as file:
            columns = next(csv.reader(file))
    leaves = dict(_leaves(result | {"case": None}))
    return {
        "headlines": {
            ".".join(path): value
            for path, value in leaves.items()
            if path[-1] in _HEADLINES or (path[0], path[-1]) == ("points", "value")
        },
        "keys": sorted(set(map(_general, leaves))),
        "columns": columns,
    }


def _arguments(function: Any) -> list[list[str | None]]:
    return [
        [name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for name, p in inspect.signature(function).parameters.items()
        if not name.startswith("_")
    ]


def _names(prefix: str, module: Any) -> Iterator[tuple[str, list[list[str | None]]]]:
    for name in module.__all__:
        found = getattr(module, name)
        is_class = inspect.isclass(found)
        if is_class and issubclass(found, BaseException):
            yield f"{prefix}.{name}", []
            continue
        yield f"{prefix}.{name}", _arguments(found) if callable(found) else []
        fields = dataclasses.fields(found) if dataclasses.is_dataclass(found) else ()
        for member in (*dir(found), *(field.name for field in fields)) if is_class else ():
            if not member.startswith("_"):
                inner = getattr(found, member, None)
                yield (
                    f"{prefix}.{name}.{member}",
                    _arguments(inner) if inspect.isfunction(inner) else [],
                )


def interface() -> dict[str, Any]:
    """Every public name with its arguments, every flag, and every key of a case."""
    modules = (coverlife, coverlife.models, coverlife.reliability)
    commands = typer.main.get_command(app).commands
    return {
        "python": dict(pair for module in modules for pair in _names(module.__name__, module)),
        "flags": {
            name: [flag for option in command.params for flag in option.opts if flag[0] == "-"]
            for name, command in commands.items()
        },
        "case": {
            f"{path} {getattr(table, 'name', '')}".strip(): list(table.model_fields)
            for path, table in known_tables()
        },
    }


def pickled(files: Path) -> bytes:
    """A small result of each public kind, each with its JSON if it has any."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(files, folder, dirs_exist_ok=True)

        def small(name: str, **tables: Any) -> coverlife.Case:
            data = coverlife.load(f"{name}.toml").to_dict()
            own = data.pop("variants", {}).get("overlay_only", {})
            return coverlife.Case(data).replace(own).replace({"analysis.samples": 512, **tables})

        factors = {
            "member.cover": 1.2,
            "ingress": {"surface_chloride": 1.3, "diffusivity": 1.3, "threshold": 1.1},
        }
        quay = small("quay-wall", limits={"initiation": {"partial_factors": factors}})
        normal = coverlife.reliability.Inputs({"r": coverlife.reliability.Normal(5, std=1)})
        results = [
            *(
                coverlife.assess(small(name))
                for name in ("marine-pier", "parking-deck", "rusting-slab", "sagging-beam")
            ),
            coverlife.design(small("bridge-deck"), two_step=True),
            coverlife.verify(quay, cover="120 mm"),
            coverlife.specify(quay, "ingress.diffusivity", method="form"),
            coverlife.sweep(quay, {"member.cover.mean": "60,80 mm"}),
            coverlife.repair_year(small("overlay-repair")),
            coverlife.portfolio(
                small("road-bridges"), "road-bridges-members.csv", "out.csv", year=2030
            ),
            coverlife.fit("old-pier-cores.xlsx", age="22 yr", initial=0.01),
        ]
        others = [normal, coverlife.reliability.form(lambda r: r - 2, normal)]
    return lzma.compress(pickle.dumps(([(r, r.to_json()) for r in results], others)))


def _store(path: Path, entries: dict[str, dict[str, Any]]) -> None:
    """A line for each entry, so that the file stays short and can be searched."""
    parts = [
        f"{json.dumps(name)}: {{\n"
        + ",\n".join(f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in inner.items())
        + "\n}"
        for name, inner in entries.items()
    ]
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    home = RELEASES / coverlife.__version__
    (home / "files").mkdir(parents=True)
    with chdir(home / "files"):
        for example in example_names():
            _command(f"example {example} --out {example}.toml")
        _command(f"{_CORES} --out fitted.toml --observations seen.toml")
    _store(home / "interface.json", interface())
    _store(home / "results.json", {line: outcome(line, home / "files") for line in COMMANDS})
    (home / "results.pickle.xz").write_bytes(pickled(home / "files"))
