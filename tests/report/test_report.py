import html
import re
import shlex

import pytest
from helpers import deck, dist, example, lognormal_case, quay, run

import coverlife
from coverlife.report import views
from coverlife.report.document import numbers


def code_blocks(page):
    return [html.unescape(text) for text in re.findall(r"<pre[^>]*>(.*?)</pre>", page, re.DOTALL)]


def test_the_report_opens_with_the_clients_page_and_needs_nothing_else():
    page = views.page(coverlife.assess(quay()))
    first, _ = page.split("For the checker")
    parts = ["Prepared by", "Mean cover 70 mm", "The member misses its target", "Recommendation"]
    parts += ["Median life", "Doubts", "<svg"]
    assert sorted(parts, key=first.index) == parts
    assert first.count("<svg") == 1
    assert not re.search(r"https?:|<script|<link|<img|@import", page)
    ids = re.findall(r' id="([^"]+)"', page)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'(?:href="#|url\(#)([^")]+)', page)) <= set(ids)


@pytest.mark.parametrize(
    "arguments",
    [
        ["assess", "--method", "form", "--set", "member.cover.mean=2 in"],
        ["design", "--two-step"],
        ["sweep", "--vary", "member.cover.mean=40:60:10 mm", "--variant", "thick_cover"],
        ["design", "--for", "ingress.diffusivity", "--method", "form"],
        shlex.split(
            'map --set "member.age=20 yr" --potentials "half cell.csv" --age "35 yr" '
            '--electrode calomel --thresholds "-300 mV, -150 mV" --spacing "2 ft"'
        ),
    ],
)
def test_the_report_holds_all_that_is_needed_to_rerun_it(deck_file, monkeypatch, arguments):
    report, elsewhere = deck_file.with_suffix(".html"), deck_file.parent / "elsewhere"
    elsewhere.mkdir()
    (elsewhere / "half cell.csv").write_text("-400,-290\n-100,-500")
    monkeypatch.chdir(elsewhere)
    first = run(arguments[0], deck_file, *arguments[1:], "--json", "--report", report)
    command, case = code_blocks(report.read_text("utf-8"))[-2:]
    words = shlex.split(command)
    (elsewhere / words[2]).write_text(case, encoding="utf-8")
    assert run(*words[1:], "--json").json == first.json


def test_the_factors_in_a_design_report_verify_its_cover_and_no_less(deck_file):
    page = views.page(coverlife.design(deck(), two_step=True))
    (factors,) = [text for text in code_blocks(page) if text.startswith("[limits.")]
    deck_file.write_text(f"{deck_file.read_text()}\n{factors}")
    check = ["design", deck_file, "--verify", "--two-step", "--check", "--cover"]
    assert (run(*check, "85.31 mm").status, run(*check, "85.2 mm").status) == (0, 1)


FIXED = {"member.cover": "50 mm", "ingress.diffusivity": "20 mm2/yr"}
FACTORS = {"limits.initiation.partial_factors": {"member.cover": 1.3, "ingress.diffusivity": 1.3}}
GRID = {"member.cover.mean": "30:90:30 mm", "member.cover.cov": "0.1:0.3:0.02"}
ODD_RESULTS = {
    "nothing random": lambda: coverlife.assess(lognormal_case(FIXED)),
    "never fails": lambda: coverlife.assess(
        quay({"ingress.surface_chloride": "0 %binder"}), method="form"
    ),
    "always fails": lambda: coverlife.assess(quay({"ingress.initial_chloride": "2 %binder"})),
    "many variants": lambda: coverlife.assess(
        quay({"variants": {f"v{i}": {} for i in range(9)}, "analysis.samples": 999})
    ),
    "fixed design": lambda: coverlife.design(lognormal_case(FIXED)),
    "no cover": lambda: coverlife.design(deck({"limits.cracking.beta": 4}), two_step=True),
    "verification": lambda: coverlife.verify(lognormal_case(FACTORS)),
    "grid": lambda: coverlife.sweep(lognormal_case(), GRID, method="form"),
    "empty sweep": lambda: coverlife.sweep(lognormal_case(), {"member.cover.mean": "300 mm"}),
}


@pytest.mark.parametrize("name", ODD_RESULTS)
def test_odd_results_show_no_raw_nan_or_none(name):
    result = ODD_RESULTS[name]()
    words = re.sub(r"<style.*?</style>|<[^>]*>", " ", views.page(result), flags=re.DOTALL)
    for text in (words, repr(result), views.csv_file(result).decode()):
        assert not re.search(r"\b(nan|inf|None)\b", text)
    assert result.plot()._repr_png_().startswith(b"\x89PNG")
    assert "<table>" in result._repr_html_()


def test_the_plot_draws_the_results_own_curves():
    result = coverlife.assess(quay(), method="form")
    limit = result.variants["base"].limits["initiation"]
    beta, pf = (panel.lines[0].get_ydata() for panel in result.plot().axes)
    assert (list(beta), list(pf)) == (list(limit.beta), list(limit.pf))


def test_rounding_never_shows_a_miss_as_a_pass():
    assert numbers.years(19.996, 100, target=20) == "19.996"
    assert numbers.beta_text(1.4999, target=1.5) == "1.4999"
    assert numbers.rounded_up(54.701, 1) == "54.8"
    assert numbers.percent(0.99999) == "99.999 %"


def test_an_option_is_not_recommended_for_having_a_lower_target():
    easier = {"limits": {"initiation": {"life": "5 yr"}}}
    page = views.page(
        coverlife.assess(quay({"variants": {"short": easier}, "analysis.samples": 4096}))
    )
    assert "Recommendation: for base, change the design" in page
    assert "Not compared, for having other targets or another exposure: short" in page


def test_a_sweep_states_no_value_for_what_follows_the_varied_input():
    case = example("chicago-deck", {"analysis.samples": 1024, "project.units": "si"})
    case = case.replace({"concrete.calcium_nitrite": "15 L/m3"})
    first, rest = views.page(
        coverlife.sweep(case, {"concrete.calcium_nitrite": "10, 20 L/m3"})
    ).split("For the checker")
    assert "calcium nitrite varied" in first
    assert "chloride threshold varied" in first
    assert "surface chloride varied" not in first
    assert rest.count(">varied<") == 2


def test_a_design_by_form_names_the_limit_that_was_sampled_instead():
    air = {"model": "square-root", "rate": dist("lognormal", "5 mm/yr^0.5", 0.3)}
    for changes in ({}, {"carbonation": air}):
        said = views.page(coverlife.design(lognormal_case(changes), method="form"))
        assert ("sampling in its place for initiation" in said) == bool(changes)


def test_the_only_option_is_not_called_so_beside_one_that_was_not_compared():
    variants = {
        "thin": {"member": {"cover": {"mean": "20 mm"}}},
        "brief": {"limits": {"initiation": {"life": "5 yr"}}},
    }
    case = lognormal_case({"limits.initiation.life": "10 yr", "variants": variants})
    assert "base, the only one compared that" in views.page(coverlife.assess(case))


@pytest.mark.parametrize(("cover", "is_a_tie"), [("50 mm", True), ("60 mm", False)])
def test_no_life_is_called_the_longest_on_a_tie(cover, is_a_tie):
    case = lognormal_case(
        {"limits.initiation.life": "90 yr", "variants.b.member.cover.mean": cover}
    )
    assert ("The longest life is" in views.page(coverlife.assess(case))) != is_a_tie
