"""Each short cut gives what the long way gives."""

import subprocess
import sys
from itertools import count

import numpy as np
import pytest
from helpers import assessed, example, jetty, lognormal_case, quay

import coverlife
from coverlife.analysis.assess.assess import assess_in_turn
from coverlife.analysis.design import failure_counts
from coverlife.analysis.methods import sample
from coverlife.life.deflection import first_passage
from coverlife.life.ingress.diffusion import Diffusion
from coverlife.models.solver import finite_volumes


def test_the_simplest_assessment_does_not_load_numba():
    code = (
        "import sys, coverlife; coverlife.assess(coverlife.load_example('quay-wall'));"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_compiled_sampling_gives_the_same_result_to_the_bit(monkeypatch):
    case = quay({"analysis.samples": 150_000})
    plain = coverlife.assess(case).to_json()
    monkeypatch.setattr(sample, "_LARGE", 1)
    monkeypatch.setattr(sample, "_large_samples", count(1))
    assert coverlife.assess(case).to_json() == plain


def test_limits_and_costs_solve_each_life_once(monkeypatch):
    solved, solve = [], Diffusion.initiation_time

    def counted(self, x):
        solved.append((times := solve(self, x)).size)
        return times

    monkeypatch.setattr(Diffusion, "initiation_time", counted)
    coverlife.assess(example("parking-deck", {"analysis.samples": 5000}))
    assert solved.count(5000) == 1


def test_a_variant_that_is_shown_first_is_that_of_the_whole_assessment():
    case, early = coverlife.load_example("quay-wall").replace({"analysis.samples": 4096}), []
    found = assess_in_turn(case, None, ("denser_mix", early.append))
    assert found.to_json() == coverlife.assess(case).to_json()
    assert early[0].limits is found.variants["denser_mix"].limits


@pytest.mark.parametrize("limits", [("initiation", "crack_width"), ("shear",)])
def test_a_narrowing_search_finds_the_cover_of_a_full_one(monkeypatch, limits):
    """In shear, some draws fail, survive and fail again as the cover grows."""
    case = jetty(*limits, changes={"analysis.method": "sampling"}, samples=2**15)
    narrowed = coverlife.design(case).variants["base"]
    monkeypatch.setattr(failure_counts, "_MOST_HELD", 0)
    for name, full in coverlife.design(case).variants["base"].limits.items():
        own = narrowed.limits[name]
        assert own.status == full.status
        assert own.beta == pytest.approx(full.beta, abs=0.002)  # one draw
        assert own.cover_mm == pytest.approx(full.cover_mm, rel=0.02)
        at_that_cover = case.replace({"member.cover.mean": f"{own.cover_mm!r} mm"})
        assert assessed(at_that_cover, name).beta_at_life == pytest.approx(own.beta, abs=1e-9)


def overlay():
    changes = {"analysis.samples": 4096, "analysis.method": "sampling"}
    data = coverlife.load_example("overlay-repair").replace(changes).to_dict()
    del data["variants"]["mill_and_overlay"]
    return coverlife.Case(data)


@pytest.mark.parametrize("rough", [0.25, 1 / 24], ids=["trusted", "too rough to be trusted"])
def test_screening_draws_by_a_rough_solution_changes_no_result(monkeypatch, rough):
    monkeypatch.setattr(finite_volumes, "ROUGH", rough)
    screened = coverlife.assess(overlay()).variants["overlay_only"]
    monkeypatch.setattr(finite_volumes, "_WORTH_SCREENING", np.inf)
    whole = coverlife.assess(overlay()).variants["overlay_only"]
    assert (screened.limits["initiation"].pf == whole.limits["initiation"].pf).all()
    assert screened.cost.mean == pytest.approx(whole.cost.mean, rel=1e-12)


def test_a_shared_curve_of_deflection_gives_each_draws_own_time(monkeypatch):
    changes = {"analysis.samples": 4096, "analysis.sensitivity": False, "analysis.horizon": "20 yr"}
    case = example("sagging-beam", changes | {"deflection.start_age": "2.5 yr"})
    shared = assessed(case, "deflection")
    monkeypatch.setattr(first_passage, "_TABULATED", np.inf)
    own = assessed(case, "deflection")
    assert (shared.pf == own.pf).all()
    assert shared.service_life_yr == pytest.approx(own.service_life_yr, rel=1e-6)


def test_the_best_cover_of_a_hopeless_design_is_found_by_all_draws():
    """Few draws survive, and the first look at a sixteenth of them sees none."""
    case = lognormal_case(
        {
            "member.thickness": "110 mm",
            "ingress.back_face": "sealed",
            "analysis.samples": 2048,
            "ingress.diffusivity.mean": "190 mm2/yr",
        }
    )
    found = coverlife.design(case).variants["base"].limits["initiation"]
    at_that_cover = assessed(case.replace({"member.cover.mean": f"{found.searched_to_mm} mm"}))
    assert found.searched_to_mm > 40
    assert -4 < found.beta == pytest.approx(at_that_cover.beta_at_life, abs=0.01)
