"""The mean cover is 50 mm. EN 1992, Table 4.4N, S4: 35 mm for XD1, and 45 mm for XD3."""

import pytest
from helpers import lognormal_case, warnings_of

import coverlife
from coverlife.doubt import Doubt
from coverlife.report.views import page, view_of

MINIMUM, CLASS = "member.minimum_cover", "exposure.eurocode_class"


@pytest.mark.parametrize(
    ("changes", "kind"),
    [
        ({MINIMUM: "40 mm"}, None),
        ({MINIMUM: "45 mm"}, Doubt),
        ({MINIMUM: "45 mm", "member.cover_allowance": "5 mm"}, None),
        ({MINIMUM: "1.5 in", "member.cover.mean": "1.875 in"}, None),
        ({MINIMUM: "30 mm", "member.bar_diameter": "50 mm"}, Doubt),
        ({MINIMUM: "60 mm", "member.age": "10 yr"}, None),
        ({CLASS: "XD1"}, None),
        ({CLASS: "XD3"}, Doubt),
        ({CLASS: "XD3", MINIMUM: "40 mm"}, None),
    ],
)
def test_a_new_member_with_less_than_the_codes_cover_says_so(changes, kind):
    found = warnings_of(lognormal_case(changes), method="form")
    told = [type(text) for text in found if "whatever the service life" in text]
    assert told == ([kind] if kind else [])
    assert not any("bar_diameter has no effect" in text for text in found)


@pytest.mark.parametrize(("cover", "is_short"), [("80 mm", True), ("100 mm", False)])
def test_a_cover_that_is_verified_is_held_to_the_code_too(cover, is_short):
    factors = {"member.cover": 1.1, "ingress.diffusivity": 1.1}
    case = lognormal_case({MINIMUM: "90 mm", "limits.initiation.partial_factors": factors})
    result = coverlife.verify(case, cover=cover)
    assert result.meets_targets
    assert view_of(result).verdict[0].in_doubt == is_short


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({MINIMUM: "40 mm"}, "no change is needed"),
        ({MINIMUM: "45 mm"}, "raise the cover to the required minimum"),
        ({MINIMUM: "45 mm", "variants.dense.ingress.diffusivity.mean": "9 mm2/yr"}, "be raised"),
    ],
)
def test_the_recommendation_does_not_pass_a_cover_below_the_minimum(changes, advice):
    result = coverlife.assess(lognormal_case(changes | {"limits.initiation.life": "10 yr"}))
    assert result.meets_targets
    assert advice in page(result).partition("Recommendation")[2].partition("</p>")[0]


@pytest.mark.parametrize("changes", [{CLASS: "XD3"}, {CLASS: "XD3", MINIMUM: "30 mm"}])
def test_a_drawing_says_when_a_given_minimum_replaces_the_codes(changes):
    found = coverlife.specify(lognormal_case(changes), "ingress.diffusivity", method="form")
    assert ("is used in place of EN 1992" in page(found)) == (MINIMUM in changes)


@pytest.mark.parametrize(
    ("ask", "thickness", "is_doubted"),
    [
        (coverlife.assess, "95 mm", True),
        (coverlife.assess, "105 mm", False),
        (coverlife.design, "140 mm", True),
        (coverlife.design, "160 mm", False),
    ],
)
def test_a_cover_that_is_too_deep_for_the_slab_is_doubted(ask, thickness, is_doubted):
    """The cover that is assessed is 50 mm, and so is the nominal cover by the minimum."""
    changes = {"member.thickness": thickness, MINIMUM: "40 mm", "limits.initiation.life": "3 yr"}
    assert any("effective depth" in t for t in ask(lognormal_case(changes)).warnings) == is_doubted


def test_the_first_page_names_a_minimum_that_replaces_the_codes():
    found = page(coverlife.assess(lognormal_case({CLASS: "XD3", MINIMUM: "20 mm"})))
    assert "minimum cover 20 mm, in place of EN 1992" in found.split("For the checker")[0]
