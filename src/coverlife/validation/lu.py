"""Lu, Zhao, Yu and Ding (2011)."""

from collections.abc import Iterator

from coverlife.analysis.assess.assess import assess
from coverlife.validation.rows import NONE, Row, example, row, rows, under

_WHICH = (
    "The paper does not say whether it used Eq. 8a or Eq. 8b for the diffusivity. Its figures lie "
    "between the two."
)
_SECTION = "The loads and the details of the section are assumed."
_PLACES = ("one face", "one face, cracked", "corner", "corner, cracked")
_SEPARATE = {
    "8a": ("maeda", "8.19 7.47 5.25 4.81", "6.02 5.49 3.86 3.53", "8.8"),
    "8b": ("maeda-blended", "15.66 13.12 10.17 8.55", "11.51 9.64 7.47 6.28", "16.2"),
}


def recompute() -> Iterator[Row]:
    for equation, (formula, bars, stirrups, cut) in _SEPARATE.items():
        variants = assess(
            example("cracked-beam", {"ingress.diffusivity_formula": formula})
        ).variants
        lives = [v.limits["initiation"].service_life_yr or 0.0 for v in variants.values()]
        found = [
            *rows("Bars, {} [yr]", _PLACES, lives[:4], "11.04! 9.70! 7.38! 6.48!", bars, _WHICH),
            *rows(
                "Stirrups, {} [yr]", _PLACES, lives[4:], "8.12! 7.14! 5.42! 4.75!", stirrups, _WHICH
            ),
            row("Life cut by cracks [%]", 100 * (1 - lives[1] / lives[0]), "12.14", cut, _WHICH),
        ]
        yield from under(_SECTION, found, f"Eq. {equation}")
    width = variants["cracked"].condition["load_crack_width"].mean.value[0]
    yield row("Mean width of load cracks [mm]", width, NONE, "0.106")
