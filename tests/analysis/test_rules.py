"""The ten rules that every result obeys (docs/methods/methods.md), in their order."""

import os
import re
import tracemalloc

import numpy as np
import pytest
from helpers import assessed, deck, dist, lognormal_case, quay, run, warnings_of
from problems import STANDARD
from scipy import special

import coverlife
from coverlife import InputError, NoAnswerError, models
from coverlife.case.outline import known_tables
from coverlife.life.chain.table import specs_of
from coverlife.life.sources import REFERENCES
from coverlife.reliability import failure_probability, form
from coverlife.reliability.search import design_points
from coverlife.report import views


@pytest.mark.parametrize("method", ["sampling", "form"])
def test_1_beta_is_signed_and_matches_pf(method):
    found = assessed(quay(), method=method)
    assert found.beta[-1] < -0.5 < 2 < found.beta[4]
    assert found.beta == pytest.approx(-special.ndtri(found.pf))


def test_2_nothing_is_built_on_a_failed_search(monkeypatch, deck_file):
    def stuck(_surface, start, rows):
        return start, start, np.zeros(len(rows), dtype=bool)

    monkeypatch.setattr(design_points, "descend", stuck)
    monkeypatch.setattr(design_points, "settle", lambda *given: stuck(*given)[1:])
    with pytest.raises(NoAnswerError, match="did not converge"):
        form(lambda x1: 2 - x1, STANDARD)
    for command in ("assess", "design"):
        done = run(command, deck_file, "--method", "form", "--json")
        assert (done.status, done.out) == (3, "")
        assert "FORM did not converge" in done.err
    done = run("sweep", deck_file, "--method", "form", "--vary", "member.cover.cov=0.1", "--json")
    assert done.status == 3
    assert done.json["points"][0]["limits"]["initiation"]["value"] is None


def test_3_no_failed_sample_gives_a_bound():
    result = coverlife.assess(lognormal_case({"member.cover.mean": "400 mm"}), method="sampling")
    found = result.variants["base"].limits["initiation"]
    bound = 1 - 0.025 ** (1 / 2**18)  # Clopper and Pearson, for no failure
    assert found.pf_at_life_interval == pytest.approx((0, bound))
    assert ">under 0.0014 %<" in views.page(result)
    assert "over 4.18" in repr(result)


def test_3_every_sampled_figure_has_an_interval_around_it():
    found = assessed(quay())
    for value, (low, high) in [
        (found.service_life_yr, found.service_life_interval_yr),
        (found.beta_at_life, found.beta_at_life_interval),
        (found.never_fails, found.never_fails_interval),
        *((q.time_yr, q.interval_yr) for q in found.quantiles if q.time_yr),
        *((share, found.importance_intervals[key]) for key, share in found.importance.items()),
    ]:
        assert low < value < high
    assert ((found.pf_low <= found.pf) & (found.pf < found.pf_high)).all()


def test_3_too_few_samples_for_the_target_give_no_answer():
    with pytest.raises(NoAnswerError, match="too few"):
        coverlife.assess(
            quay({"analysis.samples": 1000, "limits.initiation.beta": 3.5}), method="sampling"
        )


def test_4_bars_that_never_corrode_stay_in_the_count():
    # Surface chloride is below the threshold in exactly 60 % of draws.
    surface = {"dist": "uniform", "low": "0.4 kg/m3", "high": "1.4 kg/m3"}
    fast = {"ingress.surface_chloride": surface, "member.cover.mean": "5 mm"}
    found = assessed(lognormal_case(fast))
    assert found.never_fails == pytest.approx(0.6, abs=1e-4)
    assert 0.3 < found.pf[-1] < 0.4
    assert [q.time_yr is None for q in found.quantiles] == [
        q.probability > 0.4 for q in found.quantiles
    ]


def test_5_a_negative_cover_is_moved_to_zero_and_flagged():
    case = lognormal_case(
        {"member.cover": dist("normal", "500 mm", 0.5), "ingress.diffusivity": "0.1 mm2/yr"}
    )
    assert assessed(case).pf[0] == pytest.approx(special.ndtr(-2), rel=0.01)
    assert "member.cover: 2.3 % of draws fall below 0" in warnings_of(case)[-1]
    assert "lognormal" in warnings_of(case)[-1]
    assert not warnings_of(lognormal_case({"member.cover": dist("normal", "50 mm", 0.3)}))


@pytest.mark.parametrize("method", ["sampling", "form"])
def test_5_a_nan_from_a_model_is_an_error(monkeypatch, method):
    case, original = deck(), models.cracking_penetration

    def broken(cover, *others, **named):
        return np.where(cover < 30, np.nan, original(cover, *others, **named))

    monkeypatch.setattr(models, "cracking_penetration", broken)
    with pytest.raises(
        NoAnswerError, match=r"cracking model has no value \(NaN\) at .*member\.cover = "
    ):
        coverlife.assess(case, method=method)


def test_5_a_nan_from_a_limit_state_is_an_error():
    with pytest.raises(NoAnswerError, match="NaN at x1"):
        failure_probability(lambda x1: np.sqrt(3 + x1) - 0.5, STANDARD)


def test_6_a_model_out_of_its_range_warns_once():
    warnings = warnings_of(deck({"concrete.splitting_strength.mean": "7 MPa"}))
    (warning,) = [text for text in warnings if "DuraCrete" in text]
    assert "concrete.splitting_strength is below" in warning


@pytest.mark.parametrize("sampler", ["sobol", "monte-carlo"])
def test_7_the_count_of_threads_changes_nothing(monkeypatch, sampler):
    results = set()
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("COVERLIFE_THREADS", threads)
        results.add(coverlife.assess(deck({"analysis.sampler": sampler})).to_json())
    assert len(results) == 1
    other_seed = assessed(deck({"analysis.sampler": sampler, "analysis.seed": 1}))
    assert str(other_seed.service_life_yr) not in results.pop()


@pytest.mark.parametrize("sampler", ["sobol", "monte-carlo"])
def test_7_variants_share_their_random_numbers(sampler):
    # The variant has one random input fewer, which initiation does not read.
    case = deck({"variants.other.member.bar_diameter": "8 mm", "analysis.sampler": sampler})
    base, other = (v.limits["initiation"] for v in coverlife.assess(case).variants.values())
    assert np.array_equal(base.pf, other.pf)


def test_8_every_default_has_a_source():
    specs = [spec for _, table in known_tables() for spec in specs_of(table).values()]
    defaults = [spec for spec in specs if spec.default is not None and not spec.internal]
    assert defaults
    for spec in defaults:
        assert any(short in spec.source for short in REFERENCES), spec.label


def test_8_the_report_lists_the_defaults_used():
    page = views.page(coverlife.assess(deck()))
    (number,) = re.findall(r"\((\d)\) Yang et al. \(2017\), Table 3", page)
    assert page.count(f">default ({number})<") == 3
    for text in (
        "74.4 µm",
        "7.3 µm",
        "17.4 µm/MPa",
        "Initial chloride",
        "default: 262,144",
    ):
        assert text in page


def test_9_bad_input_gets_one_line_with_file_key_cause_and_fix(deck_file):
    deck_file.write_text(deck_file.read_text().replace("\ndiffusivity", "\ndifusivity"))
    done = run("assess", deck_file)
    assert (done.status, done.out) == (2, "")
    assert (
        done.err
        == f"error: {deck_file}: ingress.difusivity: unknown key. Did you mean diffusivity?\n"
    )


def test_9_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "curves.csv"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        coverlife.assess(quay()).write_csv(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_9_users_text_stays_text():
    title, names = "<script>alert(1)</script> {{ 7 * 7 }}", ["=1+1", "<b>$^$", "[/red]", "_桥"]
    result = coverlife.assess(quay({"title": title, "variants": {name: {} for name in names}}))
    for html in (views.page(result), result._repr_html_()):
        assert "<script" not in html
        assert "<b>$" not in html
        assert "&lt;script&gt;alert(1)&lt;/script&gt; {{ 7 * 7 }}" in html
    assert "\n'=1+1,initiation" in views.csv_file(result).decode()
    assert all(name in repr(result) for name in names)


@pytest.mark.parametrize("text", ["__import__('os').abort()", "2**9**9 mm", "50 mm + 1 mm"])
def test_9_a_case_runs_no_code(text):
    with pytest.raises(InputError, match=r"member\.cover"):
        quay({"member.cover": text})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"analysis.horizon": "1001 yr"}, "1,000 years"),
        ({"analysis.samples": 10**9 + 1}, "1,000,000,000"),
        ({"variants": {f"v{i}": {} for i in range(1001)}}, "the limit is 1,000"),
    ],
)
def test_10_oversized_work_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        quay(change)


def test_10_an_oversized_file_is_refused(deck_file):
    deck_file.write_text(deck_file.read_text() + "#" * 10**6)
    with pytest.raises(InputError, match="larger than 1 MB"):
        coverlife.load(deck_file)


def test_10_no_array_grows_with_the_sample(monkeypatch):
    monkeypatch.setenv("COVERLIFE_THREADS", "1")
    samples = 2**22
    case = lognormal_case({"analysis.samples": samples})
    tracemalloc.start()
    coverlife.assess(case)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * samples  # half of what one number for each draw would take
