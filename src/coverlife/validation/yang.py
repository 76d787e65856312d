"""Yang, Yi and Li (2017)."""

from collections.abc import Iterator

from coverlife.analysis.assess.assess import assess
from coverlife.analysis.design.design import design
from coverlife.analysis.sweep.sweep import sweep
from coverlife.validation.rows import NONE, Row, example, row, rows, under

_STEP_1 = {
    "threshold": "ingress.threshold",
    "surface chloride": "ingress.surface_chloride",
    "cover": "member.cover",
    "diffusivity": "ingress.diffusivity",
}
_STEP_2 = {
    "strength": "concrete.splitting_strength",
    "bar": "member.bar_diameter",
    "cover": "member.cover",
    "rate": "corrosion.rate",
}
_SWAPPED = "Table 5 swaps the importance of cover and surface chloride."


def _covers(limit: str, key: str, values: str) -> list[float]:
    swept = sweep(example("bridge-deck"), {key: values}, find="cover", two_step=True)
    return [point.limits[limit].value or 0.0 for point in swept.points]


def recompute() -> Iterator[Row]:
    deck = example("bridge-deck", variants=False)
    first, second = design(deck, two_step=True).variants["base"].limits.values()
    for step, found, keys, cover, factors, shares in (
        (
            "I",
            first,
            _STEP_1,
            ("54.7", "54.74"),
            ("1.13 1.44 1.42 1.20", "1.129 1.440 1.417 1.195"),
            ("0.15 0.43! 0.34! 0.08", "0.145 0.344 0.427 0.084"),
        ),
        (
            "II",
            second,
            _STEP_2,
            ("85.3", "85.31"),
            ("1.07 1.02 1.54 1.25", "1.070 1.025 1.538 1.253"),
            ("0.05 0.03 0.60 0.32", "0.054 0.027 0.604 0.315"),
        ),
    ):
        yield row(f"Step {step}: cover [mm]", found.cover_mm, *cover)
        yield from rows(
            f"Step {step}: factor on {{}}",
            keys,
            map((found.partial_factors or {}).get, keys.values()),
            *factors,
        )
        yield from rows(
            f"Step {step}: importance of {{}}",
            keys,
            map((found.importance or {}).get, keys.values()),
            *shares,
            _SWAPPED,
        )
    pair = ("surface chloride", "cover")
    swapped = [(first.importance or {})[_STEP_1[name]] for name in reversed(pair)]
    yield from under(
        _SWAPPED, rows("Step I: importance of {}", pair, swapped, "0.43 0.34"), "swapped"
    )
    yield row(
        "Step I: cover for 11 yr [mm]",
        _covers("initiation", "limits.initiation.life", "11 yr")[0],
        "40.6",
    )
    yield row(
        "Step II: cover at beta 3 [mm]",
        _covers("cracking", "limits.cracking.beta", "3")[0],
        "411.6",
        "411.9",
    )
    names = ("rate", "bar", "strength")
    ends = [_covers("cracking", f"{_STEP_2[name]}.cov", "0.1,0.3") for name in names]
    rises = [100 * (high / low - 1) for low, high in ends]
    yield from rows(
        "More cover for a CoV of {} of 0.3, not 0.1 [%]",
        names,
        rises,
        "17.5 8.4 4.8",
        "17.53 8.39 4.84",
    )

    whole = design(deck).variants["base"].limits
    yield from rows(
        "Whole chain: cover for {} [mm]",
        whole,
        (x.cover_mm for x in whole.values()),
        "",
        "51.5 50.7",
    )
    built = assess(deck.replace({"member.cover.mean": "54.7 mm"})).variants["base"].limits
    yield from rows(
        "Whole chain: beta of {} at 54.7 mm",
        built,
        (x.beta_at_life for x in built.values()),
        "",
        "1.591 1.617",
    )
    yield row(
        "Bars that never corrode [%]", 100 * (built["initiation"].never_fails or 0), NONE, "34.8"
    )
