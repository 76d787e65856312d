"""With only the cover random, Pf is the chance of a cover below the front; SciPy gives that."""

import numpy as np
import pytest
from helpers import assessed, lognormal_case, warnings_of
from scipy import special, stats

import coverlife
from coverlife import InputError

FRONT = 2 * np.sqrt(20 * 30) * special.erfcinv(0.25)
MEASURED = [30, 36, 44, 47, 50, 53, 56, 58, 61, 65, 70, 78]
CUT = {"dist": "normal", "mean": "50 mm", "std": "15 mm", "truncate_below": "25 mm"}
EMPIRICAL = {"dist": "empirical", "values": [f"{value / 10} cm" for value in MEASURED]}
COVERS = [
    (CUT, stats.truncnorm(-25 / 15, np.inf, 50, 15).cdf(FRONT)),
    ({"dist": "exponential", "mean": "50 mm"}, stats.expon(scale=50).cdf(FRONT)),
    (EMPIRICAL, np.interp(FRONT, MEASURED, (np.arange(12) + 0.5) / 12)),
]


def with_cover(cover):
    data = lognormal_case({"ingress.diffusivity": "20 mm2/yr"}).to_dict()
    return coverlife.Case(data | {"member": {"cover": cover}})


@pytest.mark.parametrize("method", ["auto", "form"])
@pytest.mark.parametrize(("cover", "pf"), COVERS)
def test_pf_is_that_of_the_cover_and_a_design_meets_its_target(cover, pf, method):
    case = with_cover(cover)
    assert assessed(case, method=method).pf_at_life == pytest.approx(pf, rel=1e-3)
    needed = coverlife.design(case, method=method).variants["base"].cover_mm
    built = case.replace({"member.cover.mean": f"{needed} mm"})
    assert assessed(built, method=method).beta_at_life == pytest.approx(1.3, abs=1e-3)


@pytest.mark.parametrize("cover", [cover for cover, _ in COVERS])
def test_the_slope_to_the_mean_is_positive_and_the_report_names_the_family(cover, tmp_path):
    result = coverlife.assess(with_cover(cover), sensitivity=True)
    slopes = result.variants["base"].limits["initiation"].sensitivity
    assert slopes.inputs["member.cover"].to_mean[slopes.time_yr == 30] > 0
    result.write_report(tmp_path / "a.html")
    assert f">{cover['dist']}" in (tmp_path / "a.html").read_text("utf-8")


def test_a_variant_with_new_values_takes_their_own_mean():
    changed = lognormal_case({"ingress.diffusivity": "20 mm2/yr", "member.cover": EMPIRICAL})
    assert assessed(changed).pf_at_life == assessed(with_cover(EMPIRICAL)).pf_at_life


def test_few_values_for_a_small_probability_get_a_warning():
    assert not warnings_of(with_cover(EMPIRICAL))
    strict = with_cover(EMPIRICAL).replace({"limits.initiation.beta": 2})
    assert "never lies beyond its 12 values" in warnings_of(strict)[0]


@pytest.mark.parametrize(
    ("cover", "message"),
    [
        (CUT | {"truncate_below": "60 mm"}, "truncate_below: lies past the mean"),
        (CUT | {"truncate_below": 25}, "truncate_below: .*unit"),
        (CUT | {"low": "25 mm"}, "To cut it off, write truncate_below"),
        ({"dist": "exponential", "mean": "5 mm", "cov": 1}, "An exponential distribution takes"),
        ({"dist": "empirical"}, "values: missing"),
        ({"dist": "empirical", "values": "50 mm"}, "at least three values"),
        ({"dist": "empirical", "values": ["5 mm"] * 3}, "two different values"),
        ({"dist": "empirical", "values": ["5 mm", "6 kg", "7 mm"]}, r"cover.values\[2\]"),
    ],
)
def test_a_bad_distribution_is_refused(cover, message):
    with pytest.raises(InputError, match=message):
        with_cover(cover)
