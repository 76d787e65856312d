import pytest
from helpers import assessed, deck, lognormal_case

import coverlife
from coverlife import InputError


@pytest.mark.parametrize("method", ["form", "sampling"])
def test_a_grid_scales_as_ficks_law_says(method):
    vary = {"member.cover.mean": "25,50 mm", "ingress.diffusivity.mean": "1:2:1x"}
    points = coverlife.sweep(lognormal_case(), vary, method=method).points
    lives = [point.limits["initiation"].value for point in points]
    own = assessed(lognormal_case(), method=method).service_life_yr
    assert lives == pytest.approx([own / 4, own / 8, own, own / 2], rel=1e-3)
    assert points[1].values == {"member.cover.mean": 25, "ingress.diffusivity.mean": 2}


def test_a_point_without_a_value_says_why():
    lives = coverlife.sweep(lognormal_case(), {"member.cover.mean": ["200 mm"]})
    covers = coverlife.sweep(deck(), {"limits.initiation.beta": [4]}, find="cover", method="form")
    found = [result.points[0].limits["initiation"] for result in (lives, covers)]
    assert [(x.status, x.value) for x in found] == [("beyond_horizon", None), ("unreachable", None)]


def test_a_warning_comes_once_from_its_worst_point():
    result = coverlife.sweep(deck(), {"member.cover.cov": "0.3:0.5:0.1"}, method="form")
    (warning,) = [text for text in result.warnings if "member.cover:" in text]
    assert warning.startswith("At member.cover.cov = 0.5: member.cover: 2.3 % of draws")


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"member.cover.meen": "1,2 mm"}, {}, "Vary one of: member.cover.mean"),
        ({"ingres.diffusivity.mean": "1,2x"}, {}, "Did you mean ingress.diffusivity.mean"),
        ({"member.cover.mean": "40:80:10"}, {}, "has no unit"),
        ({"member.cover.mean": "80:40:10 mm"}, {}, "not a rising range"),
        ({"member.cover.mean": "1:80:0.001 mm"}, {}, "over 1,000 points"),
        ({"member.cover.mean": "40,50 mm"}, {"find": "cover"}, "what this sweep finds"),
        ({"member.cover.cov": [0.1], "member.cover.std": ["5 mm"]}, {}, "set the same thing"),
        ({"member.cover.cov": [0.1]}, {"two_step": True}, "designs a cover"),
    ],
)
def test_a_bad_request_is_refused(vary, options, message):
    with pytest.raises(InputError, match=message):
        coverlife.sweep(deck(), vary, **options)
