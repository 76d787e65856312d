"""Lu's cracks in pure tension, and Li's deflection from the section. Both are worked by hand."""

import math

import pytest
from helpers import example

import coverlife


def first(case, measure):
    return (
        coverlife.assess(case.replace({"analysis.samples": 1024}))
        .variants["base"]
        .condition[measure]
        .mean.value[0]
    )


def test_lus_eqs_14_and_15_in_pure_tension():
    wall = {
        "cover": "40 mm",
        "width": "1000 mm",
        "height": "200 mm",
        "bar_diameter": "16 mm",
        "bar_count": 8,
    }
    case = coverlife.Case(example("cracked-beam").to_dict() | {"member": wall}).replace(
        {
            "concrete.compressive_strength": "38 MPa",
            "load_cracks": {"model": "eurocode2", "tension": "800 kN"},
        }
    )
    steel = 8 * math.pi * 8**2
    ratio, stress = steel / (1000 * 100), 400e3 / steel  # half the wall is less than 2.5 × 48 mm
    spacing = 3.4 * 40 + 0.425 * 0.8 * 1.0 * 16 / ratio
    stiffened = 0.4 * 0.3 * 30 ** (2 / 3) / ratio * (1 + 210 / (22 * 3.8**0.3) * ratio)
    assert first(case, "load_crack_spacing") == pytest.approx(spacing)
    assert first(case, "load_crack_width") == pytest.approx(spacing * (stress - stiffened) / 210e3)


def test_lis_eq_14_for_a_cantilever():
    member = {"width": "120 mm", "height": "200 mm", "span": "1.25 m"}
    loaded = {"service_moment": "12.5 kNm", "span_factor": 1 / 3}  # 10 kN at its tip
    case = example(
        "sagging-beam",
        {"member": member, "concrete.effective_modulus": "8 GPa", "deflection": loaded},
    )
    assert first(case, "deflection") == pytest.approx(
        10e3 * 1250**3 / (3 * 8000 * 120 * 200**3 / 12), rel=0.001
    )
