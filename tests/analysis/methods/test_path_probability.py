import numpy as np
import pytest
from helpers import assessed, deck, example, warnings_of

import coverlife


def test_it_agrees_with_sampling_where_the_stages_share_nothing():
    case = deck({"member.cover": "40 mm"})
    paths, direct = (assessed(case, "cracking", method=m) for m in ("path-probability", "sampling"))
    assert not np.array_equal(paths.pf, direct.pf)
    assert paths.pf == pytest.approx(direct.pf, abs=5e-4)
    assert not any("path" in text for text in warnings_of(case, method="path-probability"))


def test_it_is_zhangs_sum_over_paths_where_they_share_the_cover():
    """Eq. 17, from the sampled times of initiation and of propagation, each on its own."""
    case = example("rusting-slab", {"corrosion.rate": "0.03 uA/cm2", "analysis.fit": []})
    first = assessed(case)
    chance = np.diff(first.pf, prepend=0)
    later = assessed(case.replace({"ingress.initial_chloride": "0.64 %binder"}), "cracking")
    expected = [
        chance @ np.interp(age - first.time_yr + 0.5, later.time_yr, later.pf, left=0)
        for age in first.time_yr
    ]
    found = coverlife.assess(case, method="path-probability").variants["base"]
    assert found.limits["cracking"].pf == pytest.approx(expected, abs=1e-3)
    assert np.abs(assessed(case, "cracking").pf - expected).max() > 0.02
    assert "here they share member.cover" in found.warnings[-1]
