"""From cores to a life, without a guess."""

import numpy as np
import pytest
from compare_core_routes import FITTED, study
from scipy import special

import coverlife
from coverlife.analysis.assess.result import predicted_cores_of
from coverlife.report import views

BARE = """format = 1
member.cover = "50 mm"
ingress = { model = "fick", threshold = "0.09 %concrete" }
limits.initiation = { life = "50 yr", pf = 0.1 }
analysis.samples = 4096
"""
GUESS = {"surface_chloride": "0.5 %concrete", "diffusivity": "12 mm2/yr"}


@pytest.mark.parametrize("as_observations", [False, True])
def test_the_report_draws_the_cores_against_the_prediction(tmp_path, as_observations):
    """The synthetic cores lie about erfc with Cs 0.5 and D 10, which the median must follow."""
    rows = [
        f"C{rate},{x},{0.5 * special.erfc(x / 2 / (20 * rate) ** 0.5):.4f}"
        for rate in (8, 10, 12.5)
        for x in range(3, 50, 8)
    ]
    table, case, part = (tmp_path / name for name in ("cores.csv", "case.toml", "part.toml"))
    table.write_text("\n".join(["Core,Depth [mm],Chloride [%concrete]", *rows]))
    part.write_text(coverlife.fit(table, age="20 yr").to_case(as_observations=as_observations))
    guess = "".join(
        f', {k} = {{ dist = "lognormal", mean = "{v}", cov = 0.3 }}' for k, v in GUESS.items()
    )
    case.write_text(BARE.replace('"fick"', '"fick"' + guess * as_observations))
    result = coverlife.assess(coverlife.load(case, part))
    (found,) = predicted_cores_of(result.variants["base"])
    expected = 0.5 * special.erfc(found.depth_mm / 2 / 200**0.5)
    assert found.chloride[1] == pytest.approx(expected, abs=0.015)
    assert found.inside == len(found.readings) == 15
    assert ("fitted to them alone" in views.page(result)) != as_observations


@pytest.mark.study
@pytest.mark.parametrize(("cores", "members"), [(1, 150), (2, 100), (6, 60), (50, 20)])
def test_on_simulated_members_the_fitted_route_holds_its_chances(cores, members):
    """Within the simulation's own error; or safer, as Student's law is for few, by up to half."""
    shares = study(cores, members, [FITTED])[:, 0]
    corroding, held = np.nanmean(shares, axis=0)
    errors = 2 * np.nanstd(shares, axis=0) / members**0.5
    assert 0.05 < corroding < 0.1 + errors[0]
    assert 0.9 - errors[1] < held < 0.97
