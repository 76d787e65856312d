"""With lognormal cover and diffusivity, ln t is normal: the expected values are closed forms."""

import math
import pickle
import re

import pytest
from helpers import assessed, example, run
from scipy import stats

import coverlife
from coverlife.analysis.specify.result import cover_against_value
from coverlife.report import views
from coverlife.report.document.units import showing

LIFE, BETA = 50, 1.3
FRONT = 2 * stats.norm.isf(0.6 / 3 / 2) / math.sqrt(2)  # depth over the root of D t


def case_of(changes=None):
    return coverlife.Case(
        member={"cover": {"dist": "lognormal", "mean": "60 mm", "cov": 0.15}},
        ingress={
            "model": "fick",
            "surface_chloride": "3 %binder",
            "threshold": "0.6 %binder",
            "diffusivity": {"dist": "lognormal", "mean": "1e-12 m2/s", "cov": 0.4},
        },
        limits={"initiation": {"life": f"{LIFE} yr", "beta": BETA}},
    ).replace(changes or {})


def most_diffusivity(cover):
    of_cover, of_rate = (math.log1p(cov**2) for cov in (0.15, 0.4))
    median = (
        (cover / FRONT) ** 2 / LIFE * math.exp(-of_cover - BETA * math.sqrt(4 * of_cover + of_rate))
    )
    return median * math.exp(of_rate / 2), median * math.exp(stats.norm.ppf(0.9) * of_rate**0.5)


@pytest.mark.parametrize(("method", "within"), [("form", 1e-3), ("auto", 3e-3)])
def test_the_mean_and_the_acceptance_value(method, within):
    found = coverlife.specify(case_of(), "ingress.diffusivity.mean", method=method)
    required = found.variants["base"].required
    assert (required.mean, required.acceptance) == pytest.approx(most_diffusivity(60), rel=within)
    assert (required.unit, required.bound, required.fractile) == ("mm2/yr", "at most", 0.9)
    assert not found.warnings


def test_the_line_of_cover_against_quality_also_after_pickling():
    found = pickle.loads(
        pickle.dumps(coverlife.specify(case_of(), "ingress.diffusivity", method="form"))
    )
    values, covers = zip(*cover_against_value(found.variants["base"]), strict=True)
    assert [most_diffusivity(cover)[0] for cover in covers] == pytest.approx(values, rel=1e-4)


SMALL = {"analysis.samples": 4096}


@pytest.mark.parametrize(
    ("name", "key", "changes"),
    [
        ("bergen-quay", "ingress.migration_coefficient", {}),
        ("bergen-quay", "concrete.water_binder_ratio", {}),
        ("bergen-quay", "ingress.surface_chloride", SMALL),
        ("quay-wall", "ingress.threshold", SMALL),
        (
            "chicago-deck",
            "concrete.calcium_nitrite",
            {"limits.first_repair.life": "30 yr", **SMALL},
        ),
        ("facade", "concrete.water_binder_ratio", {"member.cover.mean": "24 mm", **SMALL}),
    ],
)
def test_assessing_what_is_specified_gives_the_target(name, key, changes):
    case = example(name, changes)
    variant = coverlife.specify(case, key).variants["base"]
    mean, unit = variant.required.mean, variant.required.unit
    change = {f"{key}.mean": f"{mean} {unit}" if unit else mean}
    if key == "ingress.threshold":  # uniform, 0.6 wide
        change = {key: {"low": f"{mean - 0.3} {unit}", "high": f"{mean + 0.3} {unit}"}}
    limit = assessed(case.replace(change), variant.governing)
    assert variant.status == "designed"
    assert 0 <= limit.beta_at_life - limit.target_beta < 0.005


def test_beyond_what_the_presets_reach():
    def found(cover):
        case = example("bergen-quay", {"member.cover.mean": cover, **SMALL})
        return coverlife.specify(case, "concrete.water_binder_ratio")

    thin, thick = found("30 mm"), found("150 mm").variants["base"]
    assert (thin.meets_targets, thin.variants["base"].required.mean) == (False, None)
    assert "No value of water to binder from 0.4 to 0.6" in repr(thin)
    assert (thick.status, thick.required.mean) == ("any_value", 0.6)


@pytest.mark.parametrize(
    ("key", "cause"),
    [("w/b", "concrete.water_binder_ratio"), ("steel.yield_strength", "no limit of this case")],
)
def test_a_key_that_cannot_be_found_is_refused(deck_file, key, cause):
    done = run("design", deck_file, "--for", key)
    assert (done.status, cause in done.err) == (2, True)


def test_the_json_names_the_required_mean_of_the_cover_too(deck_file):
    base = run("design", deck_file, "--for", "member.cover", "--two-step", "--json").json[
        "variants"
    ]["base"]
    assert base["required"]["mean"] == base["cover_mm"]


@pytest.mark.parametrize(
    ("changes", "nominal", "governing"),
    [
        # 60 mm with a CoV of 0.15 has its 5 % fractile 14 mm lower, more than the allowance.
        ({}, 60, "service_life"),
        ({"member.cover": "60 mm"}, 70, "service_life"),
        ({"member.cover_allowance": "20 mm"}, 70, "service_life"),
        ({"exposure.eurocode_class": "XS3"}, 60, "service_life"),
        ({"exposure": {"eurocode_class": "XS3", "structural_class": 6}}, 65, "EN 1992"),
        ({"member.minimum_cover": "62 mm", "exposure.eurocode_class": "XS3"}, 75, "minimum_cover"),
        ({"member.minimum_cover": "20 mm", "member.bar_diameter": "57 mm"}, 70, "bond"),
    ],
)
def test_the_cover_for_the_drawing(changes, nominal, governing):
    found = coverlife.specify(case_of(changes), "ingress.diffusivity", method="form")
    drawing = found.variants["base"].drawing
    assert (drawing.nominal_mm, drawing.governing) == (nominal, governing)
    assert drawing.minimum_mm + drawing.allowance_mm == nominal


def test_design_ends_with_the_sentence_in_either_unit():
    case = case_of({"ingress.diffusivity.mean": f"{most_diffusivity(63)[0]} mm2/yr"})
    found = coverlife.design(case, method="form")
    assert (
        "nominal cover 65 mm = minimum cover 55 mm + allowance 10 mm"
        in repr(found).splitlines()[-2]
    )
    with showing("US"):
        assert "nominal cover 2 1/2 in = minimum cover 2 1/8 in + allowance 3/8 in" in repr(found)


def test_a_nominal_cover_that_does_not_fit_the_section_is_not_given():
    case = example(
        "chicago-deck",
        {"member.minimum_cover": "4 in", "limits.first_repair.life": "12 yr", **SMALL},
    )
    assert "no cover can be given" in repr(coverlife.design(case))


def in_words(result):
    return " ".join(repr(result).split())


def test_the_order_names_the_binder_that_it_rests_on():
    case = example("bergen-quay", {"analysis.samples": 4096})
    binder = case.to_dict()["concrete"]["binder"]
    found = coverlife.specify(case, "ingress.migration_coefficient")
    assert f"It holds only with: {binder}" in in_words(found)


def test_a_cover_that_suits_any_value_is_not_laid_to_the_service_life():
    case = example("bergen-quay", {"analysis.samples": 4096, "member.cover.mean": "150 mm"})
    found = coverlife.specify(case, "concrete.water_binder_ratio")
    own = found.variants["base"]
    assert (own.status, own.drawing.governing) == ("any_value", "case")
    assert "The case's own cover governs" in in_words(found)


def test_a_cover_of_least_cost_is_not_laid_to_the_service_life():
    changes = {"costs.cover": 0.05, "member.minimum_cover": "220 mm", "analysis.samples": 1024}
    found = coverlife.design(case_of(changes), least_cost=True)
    assert "The given minimum governs; the least cost gives a nominal" in in_words(found)
    assert "at the cover of least cost" in in_words(found)


def test_a_bar_that_governs_the_drawing_is_among_the_inputs():
    changes = {"member.minimum_cover": "30 mm", "member.bar_diameter": "63 mm"}
    case = case_of(changes | {"ingress.diffusivity.mean": "2e-13 m2/s"})
    page = views.page(coverlife.design(case, method="form"))
    assert "Bond of the bars governs" in page
    assert "bar diameter 63 mm" in page
    assert "but not used" not in page


@pytest.mark.parametrize(("thickness", "is_doubted"), [("200 mm", True), ("400 mm", False)])
def test_a_cover_of_over_a_third_of_the_slab_is_doubted(thickness, is_doubted):
    found = coverlife.design(case_of({"member.thickness": thickness}), method="form")
    assert 200 / 3 < found.variants["base"].cover_mm < 100
    assert any("over a third" in text for text in found.warnings) == is_doubted


def test_what_differs_leaves_out_what_is_shared_and_the_cover_that_is_sought():
    variants = {
        "other": {"ingress": {"threshold": "0.1 %concrete"}, "member": {"cover": {"mean": "45 mm"}}}
    }
    shared = {"concrete": {"binder_content": "380 kg/m3", "density": "2350 kg/m3"}}
    page = views.page(coverlife.design(case_of(shared | {"variants": variants}), method="form"))
    row = re.search(r"What differs.*?>other<(.*?)</tr>", page, re.DOTALL)[1]
    assert "threshold" in row
    assert not re.search("binder content|density|45 mm", row)
