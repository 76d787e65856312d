"""The fits and scores behind the page "How accurate is it?", on synthetic data."""

import numpy as np
import pytest
from accuracy import page
from accuracy.scoring import Comparison, cross_validated
from every_key import cases

from coverlife.analysis.basis import describe
from coverlife.analysis.methods.plan import make_plans
from coverlife.case.case import scenarios_of
from coverlife.case.outline import known_tables
from coverlife.life.chain.table import Model
from coverlife.life.measured import scores


def synthetic(studies, each):
    rng = np.random.default_rng(1)
    study, term = np.repeat(np.arange(studies), each), rng.uniform(0, 1, studies * each)
    logs = 1.5 * term + 0.4 * rng.normal(size=studies)[study] + 0.3 * rng.normal(size=len(study))
    return 2 * np.exp(logs), study, {"term": term}


def test_the_fit_finds_the_truth_and_its_band_holds_nine_in_ten():
    values, study, terms = synthetic(300, 8)
    fit, band = cross_validated(values, study, terms)
    found = (fit.median, fit.slopes["term"], fit.between, fit.within)
    assert found == pytest.approx((2, 1.5, 0.4, 0.3), rel=0.08)
    score = Comparison("", values, band, study, "", "").score()
    assert (score.ratio, score.inside) == pytest.approx((1, 0.9), abs=0.02)


def test_no_study_has_a_part_in_its_own_prediction():
    values, study, terms = synthetic(5, 6)
    before = cross_validated(values, study, terms)[1]
    after = cross_validated(values * np.where(study == 0, 10, 1), study, terms)[1]
    assert after[study == 0] == pytest.approx(before[study == 0])
    assert np.all(after[study > 0, 2] > before[study > 0, 2])


def test_every_model_and_every_score_is_on_the_page():
    text = page.text()
    assert all(own.title in text for own in scores().values())
    models = [table for _, table in known_tables() if issubclass(table, Model)]
    assert all(model.is_scored or f"- {model.title}\n" in text for model in models)


def test_every_score_that_a_case_names_exists():
    plans = [make_plans(scenarios_of(case).values(), None)[0] for case in cases()]
    named = {name for plan in plans for name in describe(plan).scores}
    assert len(named) > 10
    assert named <= scores().keys()
