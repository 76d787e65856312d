"""Yang, Yi and Li (2017), Table 5 and Section 5.3.

Figures with more digits than the paper prints come from a separate script of its equations.
The paper's table swaps the importance of cover and surface chloride in Step I.
"""

import pytest
from helpers import deck, run

import coverlife

STEP_1 = ["ingress.threshold", "ingress.surface_chloride", "member.cover", "ingress.diffusivity"]
STEP_2 = ["concrete.splitting_strength", "member.bar_diameter", "member.cover", "corrosion.rate"]


@pytest.fixture(scope="module")
def two_step():
    return coverlife.design(deck(), two_step=True).variants["base"]


@pytest.mark.parametrize(
    ("limit", "cover", "keys", "factors", "importance"),
    [
        ("initiation", 54.74, STEP_1, [1.129, 1.440, 1.417, 1.195], [0.145, 0.344, 0.427, 0.084]),
        ("cracking", 85.31, STEP_2, [1.070, 1.025, 1.538, 1.253], [0.054, 0.027, 0.604, 0.315]),
    ],
)
def test_table_5(two_step, limit, cover, keys, factors, importance):
    found = two_step.limits[limit]
    assert found.cover_mm == pytest.approx(cover, abs=0.005)
    assert [found.partial_factors[key] for key in keys] == pytest.approx(factors, abs=5e-4)
    assert [found.importance[key] for key in keys] == pytest.approx(importance, abs=5e-4)


def test_cracking_governs_with_the_cov_held(two_step):
    assert (two_step.governing, round(two_step.cover_mm, 2)) == ("cracking", 85.31)
    assert (two_step.cover_scatter.held, two_step.cover_scatter.value) == ("cov", 0.3)


def test_the_whole_chain_needs_far_less_cover():
    found = coverlife.design(deck()).variants["base"]
    assert found.governing == "initiation"
    for limit, expected in (("initiation", 51.5), ("cracking", 50.7)):
        assert found.limits[limit].cover_mm == pytest.approx(expected, abs=0.15)
        low, high = found.limits[limit].cover_interval_mm
        assert low < expected < high


def test_the_whole_chain_at_the_cover_of_step_1():
    variant = coverlife.assess(deck({"member.cover.mean": "54.7 mm"})).variants["base"]
    assert variant.limits["initiation"].beta_at_life == pytest.approx(1.591, abs=0.005)
    assert variant.limits["cracking"].beta_at_life == pytest.approx(1.617, abs=0.005)
    assert variant.limits["initiation"].never_fails == pytest.approx(0.348, abs=0.001)
    assert variant.warnings[0].startswith("ingress.surface_chloride: 2.3 % of draws fall below 0")
    assert variant.warnings[1].startswith("ingress.diffusivity: 1.3 % of draws fall below 0")


def covers(deck_file, limit, *varied):
    flags = [word for text in varied for word in ("--vary", text)]
    done = run("sweep", deck_file, "--find", "cover", "--two-step", "--each", "--json", *flags)
    assert done.status == 0
    lines = {}
    for point in done.json["points"]:
        (key,) = point["values"]
        lines.setdefault(key, []).append(point["limits"][limit]["value"])
    return list(lines.values())


def test_figure_2_cover_against_life(deck_file):
    varied = ["limits.initiation.life=11:20:1 yr", "limits.cracking.life=21:30:1 yr"]
    initiation, _ = covers(deck_file, "initiation", *varied)
    _, cracking = covers(deck_file, "cracking", *varied)
    assert (initiation[0], initiation[-1]) == pytest.approx((40.6, 54.7), abs=0.05)
    assert cracking[-1] - cracking[0] == pytest.approx(350, rel=0.03)  # "nearly by 350 mm"


def test_figure_3_cover_against_scatter(deck_file):
    keys = ["corrosion.rate", "member.bar_diameter", "concrete.splitting_strength"]
    lines = covers(deck_file, "cracking", *(f"{key}.cov=0.1:0.3:0.05" for key in keys))
    rises = [100 * (line[-1] / line[0] - 1) for line in lines]
    assert rises == pytest.approx([17.53, 8.39, 4.84], abs=0.005)


def test_figure_4_cover_against_beta(deck_file):
    (line,) = covers(deck_file, "cracking", "limits.cracking.beta=0:3:0.5")
    assert (line[3], line[6]) == pytest.approx((85.31, 411.9), abs=0.05)


def test_figure_5_the_corrosion_rate_has_the_steepest_line(deck_file):
    keys = ["corrosion.rate", "member.bar_diameter", "concrete.splitting_strength"]
    lines = covers(deck_file, "cracking", *(f"{key}.mean=0.8:1.2:0.1x" for key in keys))
    rate, bar, strength = (line[-1] - line[0] for line in lines)
    assert rate > max(bar, strength) > min(bar, strength) > 0
    # The limit reads only cover / diameter, so the cover is proportional to the bar.
    assert lines[1] == pytest.approx([85.306 * k for k in (0.8, 0.9, 1, 1.1, 1.2)], abs=0.002)
