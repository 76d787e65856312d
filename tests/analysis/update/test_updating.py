"""Updating against conjugate closed forms, quadrature, and simulated structures."""

import numpy as np
import pytest
from helpers import assessed, dist, example, lognormal_case, run
from scipy import special, stats

import coverlife
from coverlife import InputError, NoAnswerError
from coverlife.analysis.methods.plan import make_plans
from coverlife.analysis.update.bayes import updated
from coverlife.case.case import scenarios_of

FRONT = 2 * special.erfcinv(0.25)
# Means and standard deviations of the logarithms in `lognormal_case`.
COVER = np.log(50 / 1.04**0.5), np.log(1.04) ** 0.5
RATE = np.log(20 / 1.16**0.5), np.log(1.16) ** 0.5
LIFE = 2 * COVER[0] - RATE[0] - 2 * np.log(FRONT), np.hypot(2 * COVER[1], RATE[1])
DEPTHS = np.array([10.0, 20, 30, 45])


def variant(case):
    return coverlife.assess(case).variants["base"]


def covers(readings, **more):
    return {
        f"c{i}": {"age": "5 yr", "cover": f"{x} mm", "error": "3 mm", **more}
        for i, x in enumerate(readings)
    }


def normal_cover(changes):
    fixed = {"member.cover": dist("normal", "50 mm", 0.2), "ingress.diffusivity": "20 mm2/yr"}
    return lognormal_case(fixed | changes)


def pf_of_cover(mean, variance, time):
    return special.ndtr((FRONT * np.sqrt(20 * time) - mean) / variance**0.5)


def test_readings_at_one_spot_give_the_conjugate_posterior():
    case = normal_cover({"observations": covers([41, 45], spot="A"), "updating.spot": "A"})
    variance = 1 / (1 / 100 + 2 / 9)
    mean, found = variance * (50 / 100 + 86 / 9), variant(case)
    exact = stats.norm.ppf([0.05, 0.5, 0.95], mean, variance**0.5)
    assert found.updating.inputs["member.cover"].after == pytest.approx(exact, abs=0.06)
    limit = found.limits["initiation"]
    assert limit.pf == pytest.approx(pf_of_cover(mean, variance, limit.time_yr), abs=0.008)
    life = (stats.norm.ppf(special.ndtr(-1.3), mean, variance**0.5) / FRONT) ** 2 / 20
    assert limit.remaining_life_yr == pytest.approx(life - 5, rel=0.005)


@pytest.mark.parametrize("count", [1, 4, 40])
def test_many_spots_tell_of_the_member_and_leave_the_variation_between_them(count):
    readings = 44 + 6 * stats.norm.ppf((np.arange(count) + 0.5) / count)
    case = normal_cover({"observations": covers(readings), "updating.member_share": 0.6})
    unsure = 1 / (1 / 60 + count / (40 + 9))
    mean, found = unsure * (50 / 60 + readings.sum() / 49), variant(case)
    cover, levels = found.updating.inputs["member.cover"], [0.05, 0.5, 0.95]
    assert cover.member_median == pytest.approx(stats.norm.ppf(levels, mean, unsure**0.5), abs=0.35)
    assert cover.after == pytest.approx(
        stats.norm.ppf(levels, mean, (unsure + 40) ** 0.5), abs=0.35
    )
    low, high = found.limits["initiation"].pf_at_life_interval
    assert low < pf_of_cover(mean, unsure + 40, 30) < high


def test_cores_that_all_agree_do_not_end_the_variation():
    low, _, high = (
        variant(normal_cover({"observations": covers([50] * 60)}))
        .updating.inputs["member.cover"]
        .after
    )
    assert (high - low) / (2 * 1.645) > 0.1**0.5 * 10


def profile(surface, rate, age, noise=0.0):
    content = surface * special.erfc(DEPTHS / (2 * np.sqrt(rate * age))) + noise
    pairs = [[f"{x} mm", f"{max(c, 0)} kg/m3"] for x, c in zip(DEPTHS, content, strict=True)]
    return {"age": f"{age} yr", "chloride": pairs, "error": "0.15 kg/m3"}


TWO_INPUTS = {
    "member.cover": "50 mm",
    "ingress.surface_chloride": dist("lognormal", "4 kg/m3", 0.2),
}
SURFACE = np.log(4 / 1.04**0.5), COVER[1]


def life_of(surface, rate):
    return (50 / (2 * special.erfcinv(np.minimum(1 / surface, 1 - 1e-9)))) ** 2 / rate


def values_at(u):
    return np.exp(SURFACE[0] + SURFACE[1] * u[0]), np.exp(RATE[0] + RATE[1] * u[1])


@pytest.mark.parametrize("spot", [None, "a"])
def test_two_inputs_with_cores_and_a_count_agree_with_quadrature(spot):
    cores = {"a": (4.6, 27), "b": (3.9, 31), "c": (4.4, 19)}
    seen = {name: profile(*truth, 20) for name, truth in cores.items()}
    seen["map"] = {"age": "25 yr", "limit": "initiation", "reached": 12, "locations": 80}
    changes = {"observations": seen} | ({"updating.spot": spot} if spot else {})
    found = variant(lognormal_case(TWO_INPUTS | changes)).limits["initiation"]

    # Each input has a centre and a share; the spot's two normals are summed on a grid.
    grid = np.linspace(-5, 5, 301)
    centre, share = (
        x.ravel() for x in np.meshgrid(np.linspace(-4, 4, 65), np.arange(0.5, 12) * 0.075)
    )
    kernel = stats.norm.pdf(grid, (centre * share**0.5)[:, None], (1 - share[:, None]) ** 0.5)
    kernel /= kernel.sum(axis=1, keepdims=True)
    surface, rate = values_at(np.meshgrid(grid, grid, indexing="ij"))
    curves = surface[..., None] * special.erfc(DEPTHS / (2 * np.sqrt(20 * rate[..., None])))
    fits = {
        name: np.exp(
            -(((curves - cs * special.erfc(DEPTHS / (80 * d) ** 0.5)) / 0.15) ** 2).sum(-1) / 2
        )
        for name, (cs, d) in cores.items()
    }

    def over_spots(values):
        return kernel @ values @ kernel.T

    life = life_of(surface, rate)
    weight = np.outer(*[stats.norm.pdf(centre)] * 2) * stats.binom.pmf(
        12, 80, over_spots(life <= 25).clip(0, 1)
    )
    weight *= np.prod([over_spots(fit) for name, fit in fits.items() if name != spot], axis=0)
    own = fits[spot] if spot else np.ones_like(life)
    for time in (25, 30, 33, 45):
        exact = (weight * over_spots(own * (life <= time))).sum() / (weight * over_spots(own)).sum()
        assert found.pf[time - 1] == pytest.approx(exact, abs=0.015)


def test_a_member_that_has_not_failed_follows_the_conditional_law():
    case = lognormal_case(
        {"observations.walk": {"age": "35 yr", "limit": "initiation", "reached": False}}
    )
    found = variant(case)
    limit, before = found.limits["initiation"], found.updating.before["initiation"]
    prior = stats.norm.cdf(np.log(limit.time_yr), *LIFE)
    assert before.pf == pytest.approx(prior, abs=0.002)
    assert limit.pf == pytest.approx(np.maximum(prior - prior[34], 0) / (1 - prior[34]), abs=0.01)
    assert (found.age_yr, before.remaining_life_yr) == (35, 0)


@pytest.mark.parametrize(
    ("seen", "reading"),
    [({"corrosion_current": "3 uA/cm2"}, 3 * 0.0116), ({"crack_width": "0.4 mm"}, None)],
)
def test_a_current_or_a_crack_tells_of_the_rate(seen, reading):
    # Corrosion starts at a known age, and the loss of section is the all-round one.
    changes = {
        "member": {"cover": "30 mm", "bar_diameter": "16 mm"},
        "ingress.diffusivity": "20 mm2/yr",
        "corrosion": {"model": "constant", "rate": dist("lognormal", "0.02 mm/yr", 0.5)}
        | {"pitting_factor": 2, "geometry": "all-round"},
        "observations.a": {"age": "25 yr", "error_cov": 0.2, **seen},
        "updating.spot": "a",
    }
    rates = stats.lognorm.ppf(
        (np.arange(20_000) + 0.5) / 20_000, np.log(1.25) ** 0.5, scale=0.02 / 1.25**0.5
    )
    predicted, least = rates, 0.1 * 0.0116
    if reading is None:
        lost = np.pi / 4 * (16**2 - (16 - 2 * rates * (25 - (30 / FRONT) ** 2 / 20)) ** 2)
        first = np.pi / 4 * 16**2 * (1 - (1 - 2 / 16 * (7.53 + 9.32 * 30 / 16) / 1000) ** 2)
        predicted, least, reading = 0.0575 * np.maximum(lost - first, 0), 0.02, 0.4
    off = (np.arcsinh(0.2 * predicted / least) - np.arcsinh(0.2 * reading / least)) / 0.2
    exact = np.quantile(
        rates, [0.05, 0.5, 0.95], weights=np.exp(-(off**2) / 2), method="inverted_cdf"
    )
    after = variant(lognormal_case(changes)).updating.inputs["corrosion.rate"].after
    assert after == pytest.approx(exact, rel=0.015)


@pytest.mark.study
def test_on_200_simulated_structures_the_intervals_hold_the_truth():
    rng, held = np.random.default_rng(0), []
    for _ in range(200):
        share = rng.uniform(0, 0.9, (2, 1))
        centre = share**0.5 * rng.standard_normal((2, 1))
        surface, rate = values_at(centre + (1 - share) ** 0.5 * rng.standard_normal((2, 14)))
        seen = {f"c{i}": profile(surface[i], rate[i], 40, rng.normal(0, 0.15, 4)) for i in range(3)}
        lives = life_of(surface, rate)
        reached = int((lives[3:13] <= 40).sum())
        seen["map"] = {"age": "40 yr", "limit": "initiation", "reached": reached, "locations": 10}
        case = lognormal_case(TWO_INPUTS | {"observations": seen, "analysis.precision": 0.2})
        posterior = updated(make_plans(scenarios_of(case).values(), None)[0]).posterior
        u = posterior.moved(rng.standard_normal((2, 2000)), rng.standard_normal(2000))
        centres = posterior.whole.centre[:, posterior.whole.pick(rng.random(2000))]
        ranks = [np.mean(life_of(*values_at(u)) < lives[13]), *np.mean(centres < centre, axis=1)]
        held.append([0.05 <= rank <= 0.95 for rank in ranks])
    # The life of a further spot, and the member's median surface chloride and diffusivity.
    assert np.mean(held, axis=0) == pytest.approx([0.9] * 3, abs=0.05)


@pytest.mark.parametrize(
    ("seen", "message"),
    [
        ({"a": profile(30, 20, 20)}, "standard deviations from the case"),
        ({"a": profile(4, 20, 20, np.array([1, -1, 1, 0]))}, "misses it by"),
        ({"a": {"age": "2 yr", "limit": "initiation", "reached": True}}, "contradicts the case"),
        ({"a": {"age": "9 yr", "limit": "initiation", "reached": 70, "locations": 80}}, "count"),
        (
            {f"c{i}": profile(4, 12, 20) for i in range(6)}
            | {"a": {"age": "30 yr", "limit": "initiation", "reached": 70, "locations": 80}},
            "contradict each other",
        ),
    ],
)
def test_a_contradiction_is_refused(seen, message):
    with pytest.raises(NoAnswerError, match=message):
        variant(lognormal_case(TWO_INPUTS | {"observations": seen}))


def test_spots_that_differ_more_than_the_case_allows_get_a_warning():
    found = variant(normal_cover({"observations": covers([27, 73, 28, 72, 26, 74, 29, 70])}))
    assert any("Give it more scatter" in warning for warning in found.warnings)


def test_a_sweep_and_a_portfolio_pass_on_the_doubts_of_an_update(tmp_path):
    case = normal_cover({"observations": covers([19]), "analysis.samples": 4096})
    swept = coverlife.sweep(case, {"ingress.diffusivity": "20,30 mm2/yr"})
    assert sum("unlikely under the case" in warning for warning in swept.warnings) == 1
    (table := tmp_path / "in.csv").write_text("id,member.cover.mean [mm]\nfar,50\nnear,24\n")
    coverlife.portfolio(case, table, out := tmp_path / "out.csv", year=2030)
    _, far, near = out.read_text("utf-8-sig").splitlines()
    assert ("unlikely under the case" in far, "unlikely" in near) == (True, False)


def test_an_age_alone_gives_the_remaining_life():
    limit = assessed(lognormal_case({"member.age": "10 yr"}))
    assert limit.remaining_life_yr == pytest.approx(np.exp(LIFE[0] - 1.3 * LIFE[1]) - 10, rel=0.003)


def test_a_small_survey_widens_the_cover_by_students_law():
    case = normal_cover({"member.cover.readings": 5})
    exact = stats.t.cdf((FRONT * 600**0.5 - 50) / (10 * 1.2**0.5), 4)
    for method in ("auto", "form"):
        assert assessed(case, method=method).pf_at_life == pytest.approx(exact, rel=0.002)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"observations.x": {"age": "5 yr"}}, "exactly one of"),
        ({"observations.x": {"age": "5 yr", "cover": "40 mm"}}, "x.error: missing"),
        ({"observations.x": {"limit": "cracking", "reached": False}}, "x.age: missing"),
        ({"observations.walkover.limit": "craking"}, "Did you mean cracking"),
        ({"observations.walkover.reached": 3}, "at least as many locations"),
        ({"observations.potential_map.reached": 61}, "at least as many locations"),
        ({"member.age": "9 yr"}, "after member.age"),
        ({"updating.spot": "B"}, "nothing was observed there"),
        ({"updating.member_share": 1}, "0 to 0.95"),
        ({"updating.member_share.ingress.difusivity": 0.5}, "ingress.diffusivity"),
        ({"analysis.method": "form"}, "cannot update"),
        ({"observations.x": profile(4, 20, 20)}, "concrete.density"),
    ],
)
def test_bad_input_gets_its_cause(changes, message):
    with pytest.raises(InputError, match=message):
        coverlife.assess(example("old-pier", changes))


def test_a_standing_member_is_not_designed(tmp_path):
    run("example", "old-pier", "--out", tmp_path / "pier.toml")
    done = run("design", tmp_path / "pier.toml")
    assert (done.status, "cannot be designed" in done.err) == (2, True)


def test_a_count_cannot_move_a_mean_that_a_large_survey_has_fixed():
    seen = {"age": "30 yr", "limit": "initiation", "reached": 20, "locations": 40}
    case = lognormal_case({"member.cover.readings": 400, "observations.map": seen})
    low, _, high = variant(case).updating.inputs["member.cover"].member_median
    assert np.log(high / low) == pytest.approx(2 * 1.645 * COVER[1] / 20, rel=0.1)


def test_a_variant_of_an_observed_input_and_cores_used_twice_get_a_warning():
    twice = {"ingress.surface_chloride.readings": 5, "observations.a": profile(4, 20, 20)}
    case = lognormal_case(
        TWO_INPUTS | twice | {"variants.dense.ingress.diffusivity.mean": "9 mm2/yr"}
    )
    notes = " ".join(scenarios_of(case)["dense"].notes)
    assert "another assumption about the same member" in notes
    assert "count twice" in notes
