"""The page "How accurate is it?". Its text needs the stored scores, and its figures the data."""

import textwrap
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter

from coverlife.case.outline import known_tables
from coverlife.life.chain.table import Model
from coverlife.life.measured import fitted, scores
from coverlife.life.sources import REFERENCES
from coverlife.report.figures.style import name_panel, panels
from coverlife.report.sections.checker.accuracy import HOW_TO_READ, NO_STRUCTURE, TITLE

if TYPE_CHECKING:
    from accuracy.scoring import Comparison

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
RATIO, INSIDE = (0.9, 1.1), (0.85, 0.95)
GROUPS = {
    "surface": "Surface chloride",
    "migration diffusivity": "Diffusion",
    "threshold": "Threshold",
    "rate bar": "Corroded bars",
    "moment shear": "Corroded beams",
}
FILES = {
    "surface-chloride.csv": "`site`, the mix in kg/m3, `Annual temperature`, `Exposure time`, a "
    "0 or 1 for each zone, `Surface chloride concentration`",
    "florida-cores.csv": "`Bridge`, `Age`, `Crack`, `Elevation`, `CalCs`",
    "migration.csv": "`study`, `wb`, `fa`, `slag`, `D28`",
    "bulk-diffusion.csv": "`source`, `wb`, `sf`, `slag`, `fa`, `days`, `temp`, `Da`",
    "threshold.csv": "`structure`, `binder`, `concrete`",
    "bar-force.csv": "`study`, and the columns of its database",
    "beam-moment.csv": "`series`, and the columns of its database",
    "beam-shear.csv": "`series`, and the columns of its database",
}
_UNSAFE = (
    "A ratio above 1 is on the unsafe side for chloride, diffusion and the loss of steel; below 1, "
    "for the threshold and the capacities."
)


def _in_group(words: str, names: Mapping[str, object]) -> list[str]:
    return [name for name in names if name.split("-")[0] in words.split()]


def _image(words: str) -> str:
    return f"accuracy-{words.split()[0]}.png"


def _draw_panel(panel: Axes, own: "Comparison", ticks: tuple[float, ...]) -> None:
    measured, (low, median, high) = np.asarray(own.measured), own.band.T
    ratio = np.clip(measured / np.maximum(median, 1e-300), ticks[0], ticks[-1])
    studies, place = np.unique(np.asarray(own.studies).astype(str), return_inverse=True)
    order = np.argsort(np.argsort([np.median(ratio[place == at]) for at in range(len(studies))]))
    colours = np.where((low <= measured) & (measured <= high), "#1f5f8b", "#d1651b")
    has_a_band = own.score().inside is not None
    panel.scatter(order[place], ratio, 5, colours if has_a_band else "grey", linewidths=0)
    panel.axhline(1, color="black", linewidth=0.7)
    panel.set(yscale="log", xticks=[], ylim=(0.9 * ticks[0], 1.1 * ticks[-1]))
    panel.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    panel.yaxis.set_minor_formatter(NullFormatter())
    name_panel(panel, "", f"{len(studies)} studies, by their ratio", "Measured / predicted")
    panel.set_title(textwrap.fill(own.title, 28), fontsize=8, loc="left")


def draw(compared: Mapping[str, "Comparison"]) -> None:
    for words in GROUPS:
        names = [name for name in _in_group(words, compared) if name != "surface-measured"]
        figure, axes = panels(len(names), 2.5, columns=2 if len(names) == 4 else 3)
        for panel, name in zip(axes, names, strict=True):
            of_strength = name.startswith(("bar", "moment", "shear"))
            ticks = (0.25, 0.5, 1, 2, 4) if of_strength else (0.03, 0.1, 0.3, 1, 3, 10)
            _draw_panel(panel, compared[name], ticks)
        figure.savefig(IMAGES / _image(words), dpi=110, metadata={"Software": None})


def _table(header: str, rows: list[list[str]]) -> str:
    rule = "|---" * (header.count("|") + 1) + "|"
    return "\n".join([f"| {header} |", rule, *(f"| {' | '.join(row)} |" for row in rows)])


def _group(words: str) -> Iterator[str]:
    every, rows, notes, told = scores(), [], [], ""
    for name in _in_group(words, every):
        own = every[name]
        is_met = RATIO[0] <= own.ratio <= RATIO[1] and INSIDE[0] <= (own.inside or 0) <= INSIDE[1]
        aim = ("met" if is_met else "**missed**") if name.endswith("measured") else ""
        inside = "no band" if own.inside is None else f"{100 * own.inside:.0f} %"
        source = own.source[0].upper() + own.source[1:]
        above, told = told, f"{own.data}. {source}"
        rows.append(
            [
                own.title,
                f"{own.count} in {own.studies} studies",
                f"{own.ratio:.2f}",
                inside,
                aim,
                "As above" if told == above else told,
            ]
        )
        notes += [f"- **{own.title}.** {own.remark}"] * bool(own.remark)
    yield f"## {GROUPS[words]}"
    yield _table("Prediction | Tests | Ratio | In the band | Aim | Data", rows)
    yield from ["\n".join(notes)] * bool(notes)
    yield (
        f"![Measured over predicted, by study: {GROUPS[words].lower()}](../images/{_image(words)})"
    )


def _coefficients() -> str:
    mix = fitted("migration")
    formula = "{median:g} × (w/b)^{water:g} × exp({fly_ash:g} × fly ash - {less:g} × slag) mm2/yr"
    medians = {
        **{
            zone: (f"Surface chloride, {zone}", "{median:g} % of concrete")
            for zone in ("submerged", "tidal", "splash")
        },
        "migration": (
            "Migration coefficient",
            formula.format(median=mix.median, less=-mix.slopes["slag"], **mix.slopes),
        ),
        "threshold": ("Threshold", "{median:g} % of binder"),
        "corrosion": ("Factor on Liu and Weyers' rate", "{median:g}"),
        "force_exponent": ("Exponent k of a bar's force", "{median:g}"),
        "flexure": ("Factor on the moment capacity", "{median:g}"),
        "shear": ("Factor on the shear capacity", "{median:g}"),
    }
    rows = [
        [
            label,
            text.format(median=own.median),
            f"{own.between:.2f}" * bool(own.between),
            f"{own.within:.2f}",
        ]
        for name, (label, text) in medians.items()
        if (own := fitted(name))
    ]
    return _table("Quantity | Median | Between studies | Within one", rows)


def _untested() -> str:
    models = [own for _, own in known_tables() if issubclass(own, Model) and not own.is_scored]
    presets = (
        "The presets for spray, coasts and roads, the ageing exponents, the convection depth, "
        "other "
        "steels, inhibitors, barriers and propagation times"
    )
    rest = [presets, "The diffusivity formulas of `fick`, and the shear capacity of an interface"]
    return "\n".join(f"- {line}" for line in [*(own.title for own in models), *rest])


def text() -> str:
    cited = " ".join(own.source for own in scores().values())
    parts = [
        f"# {TITLE}",
        f"Each prediction is set against measurements on real concrete. {HOW_TO_READ} {_UNSAFE} "
        f"The aim, for what is fitted, is a ratio of {RATIO[0]} to {RATIO[1]} with "
        f"{100 * INSIDE[0]:.0f} to "
        f"{100 * INSIDE[1]:.0f} % in the band. In the figures, orange points lie outside it, grey "
        "ones have none, and those off the scale are at its edge.",
        NO_STRUCTURE,
        *(part for words in GROUPS for part in _group(words)),
        "## Not tested",
        "The ingress models are listed here too: their presets are scored above, but not the "
        "lives that follow.",
        _untested(),
        "**Carbonation is not tested on natural exposure.** The data at hand "
        "(doi:10.3390/ma16186177) are all from accelerated tests, and mostly from cracks, mortar "
        "or paste. Their uncracked concrete is one mix, at four ages and 20 % CO2, which cannot "
        "score a model of air with 0.04 %.",
        "## What is fitted",
        "Each quantity is lognormal, and the scatters are standard deviations of its logarithm. "
        "[Presets]"
        "(../reference/practice.md#measured-presets) and [capacities]"
        "(later-stages.md#capacity-and-demand) "
        "say how to use them.",
        _coefficients(),
        "The fits are least squares on the logarithm. For k it is maximum likelihood, and the "
        "capacities' "
        "factors leave out the scatter that k gives already. A term for the age in the surface "
        "chloride "
        "scored better for the average reading, but worse for the average site, and is left out.",
        "## To fit and score again",
        "`python dev.py accuracy FOLDER` writes the coefficients, the scores and this page. "
        "coverlife holds none "
        "of the data, since most sets state no licence. Stored cases keep their numbers, so once "
        "released, "
        "new coefficients need a new name. The folder holds:",
        _table("File | Columns", [[f"`{name}`", columns] for name, columns in FILES.items()]),
        "\n".join(f"- {full}" for short, full in REFERENCES.items() if short in cited),
    ]
    return "\n\n".join(parts) + "\n"
