"""The mean cover is 50 mm. EN 1992, Table 4.4N, S4: 35 mm for XD1, and 45 mm for XD3."""

import pytest
from helpers import lognormal_case, warnings_of

from coverlife.doubt import Doubt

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
