"""Fits against SciPy's `curve_fit`, and what they hand to a case. The profiles are synthetic."""

import tomllib

import numpy as np
import pytest
from helpers import lognormal_case, run
from python_calamine import CalamineWorkbook
from scipy import optimize, special, stats

import coverlife
from coverlife.examples import example_text

DEPTHS = np.array([2.0, 6, 10, 15, 20, 30, 40, 55])


def curve(depth, surface, rate, age=14):
    return 0.01 + (surface - 0.01) * special.erfc(depth / (2 * np.sqrt(np.abs(rate) * age)))


def write(path, cores, unit="% concrete"):
    """Each core is its age and its contents."""
    rows = [
        f"{name},{age},{x},{c}"
        for name, (age, own) in cores.items()
        for x, c in zip(DEPTHS, own, strict=False)
    ]
    path.write_text("\n".join([f"Core,Age [yr],Depth [mm],Cl [{unit}]", *rows]))
    return path


def noisy(count, seed=0):
    rng = np.random.default_rng(seed)
    truths = rng.lognormal(np.log([0.5, 12]), [0.3, 0.7], (count, 2))
    return {
        f"c{i}": (14, np.abs(curve(DEPTHS, *t) + rng.normal(0, 0.01, 8)))
        for i, t in enumerate(truths)
    }


def test_values_errors_and_residuals_are_those_of_curve_fit(tmp_path):
    result = coverlife.fit(write(tmp_path / "a.csv", cores := noisy(40)), initial=0.01)
    for found, (_, values) in zip(result.profiles, cores.values(), strict=True):
        best, covariance = optimize.curve_fit(
            curve, DEPTHS[1:], values[1:], [0.5, 3], xtol=1e-12, ftol=1e-12
        )
        errors = np.sqrt(np.diag(covariance))
        assert [found.surface_chloride, found.diffusivity_mm2_yr] == pytest.approx(best, rel=1e-5)
        ours = [found.surface_chloride_se, found.diffusivity_se_m2_s * 1e6 * 365.25 * 86400]
        assert ours == pytest.approx(errors, rel=1e-3)
        assert found.correlation == pytest.approx(covariance[0, 1] / errors.prod(), abs=1e-3)
        assert found.residuals == pytest.approx(values - curve(DEPTHS, *best), abs=1e-5)


def test_the_choice_of_layers(tmp_path):
    values = curve(DEPTHS, 0.5, 12) * [0.4, 0.7, 1, 1, 1, 1, 1, 1]
    path = write(tmp_path / "a.csv", {"a": (14, values)})
    used = {
        flags: run("fit", path, "--initial", 0.01, "--json", *flags).json["profiles"][0]
        for flags in [(), ("--keep-first",), ("--from-peak",), ("--leave-out", "a=6 mm")]
    }
    assert [sum(profile["used"]) for profile in used.values()] == [7, 8, 6, 6]
    assert [p["surface_chloride"] == pytest.approx(0.5) for p in used.values()] == [0, 0, 1, 1]


def test_a_detection_limit_counts_where_the_curve_passes_above_it(tmp_path):
    high = list(curve(DEPTHS, 0.5, 30)[:5])
    cores = {"free": (14, high), "loose": (14, [*high, "<0.3"]), "held": (14, [*high, "<0.05"])}
    free, loose, held = (
        p.diffusivity_mm2_yr
        for p in coverlife.fit(write(tmp_path / "a.csv", cores), initial=0.01).profiles
    )
    assert held < 0.8 * free
    assert loose == pytest.approx(free)


@pytest.mark.parametrize(
    ("values", "warning", "fitted"),
    [
        ([0.3] * 8, "flat", False),
        (np.linspace(0.1, 0.4, 8), "rises with depth", False),
        ([0.005] * 8, "no reading lies above", False),
        ([0.4, 0.3, 0.2], "too few points", False),
        (curve(DEPTHS, 0.5, 12)[:4], "only 3 points", True),
        (curve(DEPTHS, 0.5, 200), "never reaches the background", True),
    ],
)
def test_data_that_cannot_fix_the_parameters_get_a_warning(tmp_path, values, warning, fitted):
    path = write(tmp_path / "a.csv", {"odd": (14, values), **noisy(1)})
    done = run("fit", path, "--initial", 0.01, "--json", "--report", tmp_path / "r.html")
    assert (done.status, warning in done.err) == (0, True)
    assert (done.json["profiles"][0]["surface_chloride"] is not None) == fitted


def test_several_ages_give_the_ageing_exponent_and_a_case_that_uses_it(tmp_path):
    cores = {f"t{t}": (t, curve(DEPTHS, 0.5, 40 * t**-0.4, t)) for t in (2, 5, 10, 20)}
    result = coverlife.fit(write(tmp_path / "a.csv", cores), initial=0.01)
    assert result.member.ageing.exponent == pytest.approx(0.4)
    base = {
        "member.cover": "40 mm",
        "ingress.threshold": "0.1 %concrete",
        "ingress.surface_chloride": "1 %concrete",
    }
    (tmp_path / "case.toml").write_text(lognormal_case(base).to_toml())
    (tmp_path / "part.toml").write_text(result.to_case())
    limit = run("assess", tmp_path / "case.toml", tmp_path / "part.toml", "--json").json[
        "variants"
    ]["base"]["limits"]["initiation"]
    life = ((20 / special.erfcinv(0.09 / 0.49)) ** 2 / 40) ** (1 / 0.6)
    assert limit["remaining_life_yr"] == pytest.approx(life - 20, rel=0.002)


def test_a_case_needs_the_basis_but_a_fit_does_not(tmp_path):
    path, out = write(tmp_path / "a.csv", noisy(9), "%"), tmp_path / "part.toml"
    assert run("fit", path, "--initial", 0.01).status == 0
    done = run("fit", path, "--initial", 0.01, "--out", out)
    assert (done.status, "--chloride-unit" in done.err, out.exists()) == (2, True, False)
    assert (
        run("fit", path, "--initial", 0.01, "--out", out, "--chloride-unit", "%binder").status == 0
    )
    part = tomllib.loads(out.read_text())
    assert part["ingress"]["surface_chloride"]["mean"].endswith("%binder")
    assert part["ingress"]["diffusivity"]["readings"] == 9


def test_fit_does_not_replace_a_case(tmp_path):
    (case := tmp_path / "case.toml").write_text("format = 1")
    assert run("fit", write(tmp_path / "a.csv", noisy(3)), "--out", case).status == 2
    assert case.read_text() == "format = 1"


def test_a_cover_survey_gives_students_prediction(tmp_path):
    covers = np.array([41.5, 52, 47, 58, 44, 50.5])
    (path := tmp_path / "survey.csv").write_text(
        "Betondeckung [mm]\n" + "\n".join(str(c).replace(".", ",") for c in covers)
    )
    (tmp_path / "case.toml").write_text(
        lognormal_case({"ingress.diffusivity": "20 mm2/yr"}).to_toml()
    )
    assert (
        run("fit", path, "--out", tmp_path / "part.toml", "--report", tmp_path / "r.html").status
        == 0
    )
    case = coverlife.load(tmp_path / "case.toml", tmp_path / "part.toml")
    logs, needed = np.log(covers), 2 * special.erfcinv(0.25) * 600**0.5
    exact = stats.t.cdf(np.log(needed), 5, logs.mean(), logs.std(ddof=1) * (7 / 6) ** 0.5)
    assert coverlife.assess(case).variants["base"].limits["initiation"].pf_at_life == pytest.approx(
        exact, rel=0.003
    )


def test_a_workbook_holds_numbers_and_keeps_text_as_text(tmp_path):
    path = write(tmp_path / "a.csv", {"=1+1": noisy(1)["c0"]})
    (tmp_path / "case.toml").write_text(lognormal_case().to_toml())
    fitted = run("fit", path, "--json", "--xlsx", tmp_path / "fit.xlsx").json["profiles"][0]
    assessed = run(
        "assess", tmp_path / "case.toml", "--json", "--xlsx", tmp_path / "life.xlsx"
    ).json

    def first_row(name, sheet):
        rows = CalamineWorkbook.from_path(tmp_path / name).get_sheet_by_name(sheet).to_python()
        return dict(zip(*rows[:2], strict=True))

    assert first_row("fit.xlsx", "Data")["name"] == "=1+1"
    assert first_row("fit.xlsx", "Data")["surface_chloride"] == pytest.approx(
        fitted["surface_chloride"]
    )
    life = assessed["variants"]["base"]["limits"]["initiation"]["service_life_yr"]
    assert first_row("life.xlsx", "Lives")["service_life_yr"] == pytest.approx(life)


def test_observations_replace_neither_another_files_cores_nor_the_cases_initial_chloride(tmp_path):
    (case := tmp_path / "case.toml").write_text(example_text("old-pier"))
    for name, rate in (("north", 20), ("south", 5)):
        contents = 0.5 * special.erfc((depths := np.arange(5, 40, 5)) / (4 * rate * 22) ** 0.5)
        rows = "".join(f"C1,{x},{c:.4f}\n" for x, c in zip(depths, contents, strict=True))
        (table := tmp_path / f"{name}.csv").write_text(f"Core,Depth [mm],Cl [%concrete]\n{rows}")
        part = coverlife.fit(table, age="22 yr").to_case(as_observations=True)
        table.with_suffix(".toml").write_text(part)
    one = coverlife.load(case, tmp_path / "north.toml")
    assert one.to_dict()["ingress"]["initial_chloride"] == "0.01 %concrete"
    with pytest.raises(coverlife.InputError, match="two files give a reading of that name"):
        coverlife.load(case, tmp_path / "north.toml", tmp_path / "south.toml")
