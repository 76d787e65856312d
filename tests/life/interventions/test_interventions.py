"""Interventions, against closed forms and the finite volumes of `[ingress.repair]`."""

import math

import numpy as np
import pytest
from helpers import assessed, dist, example, lognormal_case, warnings_of
from scipy import integrate, special

import coverlife
from coverlife import InputError, NoAnswerError
from coverlife.analysis.update import bayes
from coverlife.report import views

NEW = {"diffusivity": "5 mm2/yr"}
TYPES = {
    "coating": {"efficiency": 0.8},
    "cathodic-protection": {"efficiency": 1.0},
    "chloride-extraction": {"efficiency": 0.7, "depth": "70 mm"},
    "patch": NEW | {"behind_bar": "20 mm"},
    "overlay": NEW | {"removed": "25 mm", "thickness": "40 mm"},
}
CORRODING = {
    "member.bar_diameter": "20 mm",
    "concrete.splitting_strength": "3 MPa",
    "corrosion": {"model": "constant", "rate": "0.004 mm/yr"},
    "cracking.model": "duracrete",
    "limits.cracking": {"life": "50 yr", "beta": 1.3},
    "analysis.samples": 1024,
}
TO_CRACK = (74.4 + 7.3 * 2.5 - 17.4 * 3) / 4  # years, by DuraCrete's regression
STARTS = (50 / (2 * special.erfcinv(0.25))) ** 2 / 20  # 47.2 yr
INGRESS = {
    "fick": lambda: lognormal_case(),
    "corner": lambda: lognormal_case({"ingress.faces": 2}),
    "fib34": lambda: example("marine-pier", {"concrete.binder": "CEM I"}),
    "life365": lambda: example("parking-deck", without=("variants", "costs")),
    "round": lambda: lognormal_case(
        {"ingress": {"model": "numerical", "shape": "round"}, "member.diameter": "500 mm"}
    ),
}


def done(kind, age=15, life="20 yr", name="work", **more):
    return {
        f"interventions.{name}": {
            "type": kind,
            "age": f"{age} yr",
            "life": life,
            **TYPES[kind],
            **more,
        }
    }


def fixed(*changes):
    """Nothing scatters: 50 mm of cover, D 20 mm2/yr, and a threshold of 0.25 of the surface."""
    case = lognormal_case(
        CORRODING
        | {
            "member.cover": "50 mm",
            "ingress.diffusivity": "20 mm2/yr",
            "analysis.horizon": "300 yr",
        }
    )
    for change in changes:
        case = case.replace(change)
    return case


def life(case, limit="initiation"):
    return assessed(case, limit).service_life_yr


def curves(case):
    return {name: own.pf for name, own in coverlife.assess(case).variants["base"].limits.items()}


@pytest.mark.parametrize("model", INGRESS)
@pytest.mark.parametrize("kind", TYPES)
def test_nothing_changes_before_its_age_or_without_efficiency_and_no_life_is_shorter(model, kind):
    case = INGRESS[model]().replace(CORRODING | {"analysis.method": "sampling"})
    scattered = dist("lognormal", "20 yr", 0.3)
    bare, treated = curves(case), curves(case.replace(done(kind, 30, scattered)))
    idle = curves(case.replace(done(kind, 30, scattered, efficiency=0)))
    for name, pf in bare.items():
        assert treated[name][:29].tolist() == pf[:29].tolist()
        assert idle[name].tolist() == pf.tolist()
        assert np.all(treated[name] <= pf)
    assert np.any(treated["cracking"] < bare["cracking"]) or bare["initiation"][29] > 0.99


def by_images(depth, sealed_at, since):
    """The profile and its mirror image, spread for that long."""

    def source(at):
        spread = 4 * 20 * since
        both = math.exp(-((depth - at) ** 2) / spread) + math.exp(-((depth + at) ** 2) / spread)
        return (
            special.erfc(at / (2 * math.sqrt(20 * sealed_at))) * both / math.sqrt(math.pi * spread)
        )

    return integrate.quad(source, 0, 400, points=[depth])[0]


@pytest.mark.parametrize("efficiency", [1.0, 0.6])
@pytest.mark.parametrize(("age", "share"), [(20, 0.12), (20, 0.18), (40, 0.25), (5, 0.05)])
def test_a_sealed_face_against_the_method_of_images(age, share, efficiency):
    threshold = {"ingress.threshold": f"{4 * share} kg/m3"}
    start = life(fixed(threshold, done("coating", age, "300 yr", efficiency=efficiency)))
    bare = special.erfc(50 / (2 * math.sqrt(20 * start)))
    at_the_bar = efficiency * by_images(50, age, start - age) + (1 - efficiency) * bare
    assert at_the_bar == pytest.approx(share, rel=0.005)


def test_in_a_sealed_corner_the_two_faces_multiply():
    start = life(fixed({"ingress.faces": 2}, done("coating", 20, "300 yr", efficiency=1)))
    assert 1 - (1 - by_images(50, 20, start - 20)) ** 2 == pytest.approx(0.25, rel=0.005)


def test_a_face_that_is_sealed_when_new_only_starts_later():
    assert life(fixed(done("coating", 0, "6 yr", efficiency=1, renewals=1))) == pytest.approx(
        STARTS + 12, rel=0.005
    )


@pytest.mark.parametrize(
    ("age", "more", "later"),
    [
        (50, {}, 20),
        (50, {"renewals": 2}, 60),
        (50, {"efficiency": 0.2, "life": "5 yr"}, 1),
        (40, {}, 60 - STARTS),
        (10, {}, 0),
        (70, {}, 0),
    ],
)
def test_protection_shifts_cracking_by_its_duration(age, more, later):
    found = life(fixed(done("cathodic-protection", age, **more)), "cracking")
    assert found == pytest.approx(STARTS + TO_CRACK + later, abs=1e-6)


def loss_by_age(case, measure="section_loss"):
    widths = {
        "corrosion.pitting_factor": 4,
        "limits.crack_width": {"width": "0.3 mm", "life": "50 yr", "beta": 1},
    }
    found = coverlife.assess(case.replace(widths)).variants["base"].condition[measure]
    return dict(zip(found.time_yr.tolist(), found.mean.value.tolist(), strict=True))


def test_protection_stops_the_loss_of_steel_and_gives_none_back():
    bare, held = loss_by_age(fixed()), loss_by_age(fixed(done("cathodic-protection", 100, "50 yr")))
    assert (held[100], held[150], held[200]) == pytest.approx((bare[100], bare[100], bare[150]))


def test_an_overlay_agrees_with_the_repair_of_the_numerical_model():
    repair = {"age": "30 yr", "removed": "25 mm", "overlay": "40 mm", **NEW}
    solved = fixed({"ingress": {"model": "numerical", "repair": repair, "refinement": 2}})
    assert life(fixed(done("overlay", 30, "300 yr"))) == pytest.approx(life(solved), rel=0.01)


def test_cutting_to_behind_the_bar_starts_it_afresh():
    """So deep that no old chloride comes back. The member is 100 years old, and cracked."""
    deep = done(
        "overlay", 100, "300 yr", removed="200 mm", thickness="200 mm", diffusivity="20 mm2/yr"
    )
    case = fixed({"member.age": "100 yr"}, deep)
    assert life(case, "cracking") == pytest.approx(100 + STARTS + TO_CRACK, abs=0.2)
    assert loss_by_age(case)[100] == pytest.approx(loss_by_age(fixed())[100])
    assert loss_by_age(case, "crack_width")[100] == 0 < loss_by_age(fixed(), "crack_width")[100]


def test_a_shallow_overlay_does_not_stop_what_has_begun():
    assert life(fixed({"member.age": "50 yr"}, done("overlay", 50)), "cracking") == pytest.approx(
        STARTS + TO_CRACK
    )


def test_a_repair_that_has_outlived_its_life_protects_no_more():
    case = fixed({"member.age": "60 yr"}, done("patch", 60, "8 yr"))
    assert life(case, "cracking") == pytest.approx(68 + TO_CRACK)


def test_an_extraction_pauses_corrosion_and_the_cover_remembers():
    """All that is near goes, so the bar waits as long again, and then has the rest to corrode."""
    case = fixed(
        {"member.age": "50 yr"},
        done("chloride-extraction", 50, "300 yr", efficiency=1, depth="200 mm"),
    )
    assert life(case, "cracking") == pytest.approx(2 * STARTS + TO_CRACK, abs=0.2)


def test_a_patch_takes_the_damaged_share_and_is_paid_for_that():
    costs = {
        "costs": {"period": "20 yr", "repair": 0, "repair_at": "cracking"},
        "member.age": "40 yr",
    }
    case = lognormal_case(CORRODING | costs | {"analysis.samples": 4096})
    bare = curves(case)["cracking"]
    result = coverlife.assess(case.replace(done("patch", 40, "100 yr", price=500))).variants["base"]
    assert result.cost.mean == pytest.approx(500 * bare[39], rel=1e-6)
    assert result.limits["cracking"].pf[39:45] == pytest.approx(bare[39:45] - bare[39], abs=1e-9)


def test_a_target_that_is_missed_before_a_repair_stays_missed():
    case = fixed({"limits.cracking.life": "70 yr"}, done("patch", 65, "100 yr"))
    found = assessed(case, "cracking")
    assert (found.pf_at_life, found.meets_target) == (0, False)
    assert found.service_life_yr == pytest.approx(STARTS + TO_CRACK)
    assert any("until a repair" in text for text in warnings_of(case))


def test_several_follow_one_another():
    first = done("cathodic-protection", 50, "5 yr", name="first")
    second = done("cathodic-protection", 53, "10 yr", name="second")
    idle = done("cathodic-protection", 54, "3 yr", name="idle", efficiency=0)
    assert life(fixed(first, second, idle), "cracking") == pytest.approx(STARTS + TO_CRACK + 13)
    overlay = done("overlay", 30, "300 yr", diffusivity="20 mm2/yr")
    coat = done("coating", 30, "15 yr", name="coat")
    assert life(fixed(overlay, coat)) > life(fixed(overlay)) > STARTS


@pytest.mark.parametrize("kind", ["cathodic-protection", "overlay"])
def test_the_latest_year_is_found(kind):
    """Either must come before the cover cracks, at 57.3 years."""
    deep = {"removed": "100 mm", "thickness": "100 mm"} if kind == "overlay" else {}
    case = fixed({"limits.cracking.life": "70 yr"}, done(kind, 1, "100 yr", **deep))
    assert coverlife.repair_year(case).variants["base"].latest_age_yr == 57


def test_the_options_share_one_update_and_one_page(monkeypatch):
    calls, posterior = [], bayes._Update.posterior
    monkeypatch.setattr(bayes._Update, "posterior", lambda *own: calls.append(1) or posterior(*own))
    case = coverlife.load_example("pier-options").replace(
        {"analysis": {"samples": 2048, "seed": 17}}
    )
    result = coverlife.assess(case)
    assert len(calls) == 1
    assert len({own.limits["cracking"].pf[20] for own in result.variants.values()}) == 1
    assert "cathodic protection at 22 yr, 2 times" in views.page(result)


def test_a_portfolio_follows_them(tmp_path):
    (tmp_path / "in.csv").write_text("id,interventions.work.life [yr]\na,5\nb,15\n")
    case = fixed(done("cathodic-protection", 50))
    rows = coverlife.portfolio(case, tmp_path / "in.csv", tmp_path / "out.csv").to_arrow()
    expected = [STARTS + TO_CRACK + years for years in (5, 15)]
    assert rows["cracking.service_life_yr"].to_pylist() == pytest.approx(expected, abs=0.001)


SEEN = {"observations.walk": {"age": "20 yr", "limit": "cracking", "reached": False}}
REPAIR = {
    "ingress": {
        "model": "numerical",
        "repair": {"age": "9 yr", "removed": "9 mm", "overlay": "9 mm", **NEW},
    }
}


@pytest.mark.parametrize(
    ("attempt", "said"),
    [
        (
            lambda: fixed({"interventions.a": {"type": "coating", "age": "9 yr", "life": "9 yr"}}),
            "efficiency: missing",
        ),
        (lambda: fixed(done("coating", removed="9 mm")), "does not apply"),
        (lambda: fixed(done("patch", of="shear")), "cannot mark a spot"),
        (lambda: fixed(done("coating"), SEEN), "after an intervention"),
        (lambda: fixed(done("coating"), {"costs.repair_at": "cracking"}), "price"),
        (lambda: coverlife.assess(fixed(done("coating")), method="form"), "cannot follow"),
        (lambda: coverlife.assess(fixed(done("coating")), sensitivity=True), "rule out"),
        (lambda: coverlife.design(fixed(done("patch"))), "cannot be designed"),
        (lambda: coverlife.design(fixed(done("coating")), two_step=True), "cannot follow"),
        (lambda: coverlife.assess(fixed(done("coating"), REPAIR)), "cannot go with"),
        (lambda: coverlife.assess(fixed(done("overlay", removed="95 mm"))), "cover the bar"),
    ],
)
def test_what_is_not_supported_is_refused(attempt, said):
    with pytest.raises((InputError, NoAnswerError), match=said):
        attempt()


def test_a_cover_can_be_designed_under_a_coating():
    case = lognormal_case({"analysis.samples": 4096, "limits.initiation.life": "42 yr"})
    coated = case.replace(done("coating", 0, "12 yr", efficiency=1))
    found, shorter = (
        coverlife.design(own).variants["base"].cover_mm
        for own in (coated, case.replace({"limits.initiation.life": "30 yr"}))
    )
    assert found == pytest.approx(shorter, rel=0.005)


@pytest.mark.parametrize("lasting", ["coating", "overlay"])
@pytest.mark.parametrize("age", [10, 20])
def test_a_measure_that_has_outlived_its_life_leaves_the_others_working(lasting, age):
    alone, brief = done(lasting, life="200 yr"), done("chloride-extraction", age, "9 yr", "brief")
    assert life(fixed(alone, brief)) >= life(fixed(alone)) * (1 - 1e-9) > 1.3 * STARTS


def test_a_later_measure_does_not_prolong_an_earlier_one():
    weak = done("chloride-extraction", 20, "200 yr", "weak", efficiency=0.05)
    assert life(fixed(done("overlay", life="9 yr"), weak)) == pytest.approx(life(fixed(weak)))


def test_protection_leaves_initiation_where_it_was():
    assert life(fixed(done("cathodic-protection", 40))) == pytest.approx(STARTS)


def test_a_repair_that_mends_nothing_leaves_the_end_of_the_life_where_it_was():
    case = fixed(done("patch", 70, efficiency=0), {"member.age": "70 yr"})
    assert life(case, "cracking") == pytest.approx(STARTS + TO_CRACK)


BEAM = {
    "member": {"width": "400 mm", "height": "600 mm", "span": "3 m", "bar_count": 4},
    "member.total_bar_count": 8,
    "member.stirrup_diameter": "10 mm",
    "member.stirrup_spacing": "150 mm",
    "concrete.compressive_strength": "35 MPa",
    "steel.yield_strength": "500 MPa",
    "corrosion": {"rate": "0.01 mm/yr", "pitting_factor": 6},
    "shear": {"model": "zhang", "bar_force": "zhang"},
    "limits.shear": {"life": "80 yr", "pf": 0.01, "demand": "330 kN"},
}


@pytest.mark.parametrize("kind", ["overlay", "patch"])
def test_new_cover_does_not_undo_a_failure_in_shear(kind):
    fails = life(fixed(BEAM), "shear")
    deep = {"removed": "85 mm", "thickness": "85 mm"} if kind == "overlay" else {}
    late, early = (fixed(BEAM, done(kind, fails + off, "200 yr", **deep)) for off in (3, -3))
    assert life(late, "shear") == pytest.approx(fails)
    assert (life(early, "shear") or math.inf) > fails + 20


def cost(*changes):
    prices = {"repair": 1000, "repair_at": "cracking", "inflation": 0, "discount_rate": 0}
    case = fixed({"costs": prices | {"period": "50 yr"}, "member.age": "60 yr"}, *changes)
    return coverlife.assess(case).variants["base"].cost.mean


@pytest.mark.parametrize(
    ("age", "cut", "runs"), [(60, 85, 0), (61, 85, 1), (75, 85, 2), (75, 20, 5)]
)
def test_repairs_recur_only_until_the_damage_is_made_good(age, cut, runs):
    """By hand: the cover has cracked, and a tenth is repaired for 100 in every tenth year."""
    depths = {"removed": f"{cut} mm", "thickness": f"{cut} mm"}
    assert cost(done("overlay", age, "200 yr", price=7, **depths)) == pytest.approx(7 + 100 * runs)


def test_the_renewals_of_a_coating_that_was_cut_away_are_not_paid():
    coat = done("coating", 60, "10 yr", "coat", renewals=4, price=30)
    overlay = done("overlay", 75, "200 yr", price=7)
    assert cost(coat, overlay) - cost(overlay) == pytest.approx(2 * 30)


def test_a_cut_through_the_whole_slab_is_refused():
    slab = {"member.thickness": "120 mm", "ingress.back_face": "sealed"}
    with pytest.raises((InputError, NoAnswerError), match="cuts through"):
        life(fixed(slab, done("overlay", removed="130 mm", thickness="130 mm")))
