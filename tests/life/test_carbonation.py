"""The oracles are the JCSS Probabilistic Model Code's equations (2.21), written out here."""

import csv

import numpy as np
import pytest
from helpers import assessed, dist, example, warnings_of
from scipy import integrate, optimize, special, stats

import coverlife
from coverlife import models
from coverlife.doubt import Doubt

UNIT = "(mm2/yr)/(kg/m3)"
AT_THE_MEANS = {
    "co2": "0.00082 kg/m3",
    "test_factor": 1.25,
    "test_error": f"315.5 {UNIT}",
    "curing_exponent": 0.567,
}
# R in 1e-11 (m2/s)/(kg/m3), humidity, days of curing, driving rain, wetness, years, and mm.
CHECKS = [
    (6.8, 0.65, 7, 0, 0, 50, 15.674),
    (6.8, 0.80, 3, 0, 0, 50, 14.156),
    (6.8, 0.80, 3, 0.3, 0.2, 50, 5.620),
    (26.6, 0.80, 3, 0.3, 0.2, 100, 13.670),
]


def case(carbonation, changes=None):
    return coverlife.Case(
        member={"cover": "20 mm"},
        carbonation=carbonation,
        limits={"initiation": {"life": "50 yr", "beta": 1.3}},
        analysis={"horizon": "400 yr", "samples": 2**15},
    ).replace(changes or {})


def at_a_rate(changes=None, rate="4 mm/yr^0.5"):
    return case({"model": "square-root", "rate": rate}, changes)


def lognormal(changes=None):
    scattered = {"member.cover": dist("lognormal", "30 mm", 0.2)}
    return at_a_rate(scattered | (changes or {}), dist("lognormal", "3 mm/√yr", 0.3))


def exact_beta(years, cover=30):
    of_cover, of_rate = np.log(1.04), np.log(1.09)
    centre = np.log(cover / 3 / years**0.5) - of_cover / 2 + of_rate / 2
    return centre / np.sqrt(of_cover + of_rate)


def life(of):
    return assessed(of).service_life_yr


def coat(age, years, efficiency):
    own = {"age": f"{age} yr", "life": f"{years} yr", "efficiency": efficiency}
    return {"interventions.coat": {"type": "coating", **own}}


@pytest.mark.parametrize(("r", "humid", "days", "rain", "wet", "years", "depth"), CHECKS)
def test_the_four_check_depths(r, humid, days, rain, wet, years, depth):
    found = models.fib34_carbonation_depth(years, r * 315.36, humid, days / 365.25, rain, wet)
    assert found == pytest.approx(depth, abs=5e-4)
    keys = {"relative_humidity": humid, "curing_time": f"{days} days", "driving_rain": rain}
    keys |= {"time_of_wetness": wet, "rain_exponent": 0.446} if rain else {}
    keys |= {"model": "fib34", "inverse_resistance": f"{r * 315.36} {UNIT}", **AT_THE_MEANS}
    assert life(case(keys, {"member.cover": f"{depth} mm"})) == pytest.approx(years, rel=2e-3)


def test_a_sampled_case_matches_plain_monte_carlo():
    rng, count = np.random.default_rng(1), 10**6
    spread = np.sqrt(np.log1p((0.69 * 9.8**0.78 / 9.8) ** 2))
    r = 315.36 * rng.lognormal(np.log(9.8) - spread**2 / 2, spread, count)
    bw = stats.truncnorm.rvs(-0.446 / 0.163, np.inf, 0.446, 0.163, count, random_state=rng)
    ke, kc = ((1 - 0.75**5) / (1 - 0.65**5)) ** 2.5, (3 / 7) ** rng.normal(-0.567, 0.024, count)
    natural = np.maximum(rng.normal(1.25, 0.35, count), 0) * r + rng.normal(315.5, 48, count)
    rate = np.sqrt(2 * ke * kc * natural * rng.normal(0.00082, 0.0001, count))
    facade = example("facade", {"member.cover.mean": "35 mm"})
    cover, result = rng.normal(35, 6, count), coverlife.assess(facade).variants["base"]
    limit, condition = result.limits["initiation"], result.condition["carbonation_depth"]
    for years in (50, 100):
        depth = rate * years**0.5 * (0.0767 / years) ** ((0.02 * 0.2) ** bw / 2)
        assert limit.pf[limit.time_yr == years] == pytest.approx(np.mean(depth > cover), rel=0.03)
        found = condition.mean.value[condition.time_yr == years]
        assert found == pytest.approx(depth.mean(), rel=0.002)


def test_three_ways_to_give_the_resistance_agree_and_none_is_negative():
    def band(keys, changes=None):
        given = {f"carbonation.{key}": value for key, value in keys.items()}
        own = coverlife.assess(example("facade", given | (changes or {}))).variants["base"]
        found = own.inputs["carbonation.inverse_resistance"]
        return found.quantile_05, found.median, found.quantile_95

    listed = band({}, {"concrete": {"binder": "CEM I + fly ash", "water_binder_ratio": 0.4}})
    assert listed[0] > 0
    assert band({"test_depth": f"{420e3 * 0.3e-11**0.5} mm"}) == pytest.approx(listed, rel=1e-3)
    tested = {"inverse_resistance": {"mean": "0.3e-11 (m2/s)/(kg/m3)"}}
    assert band(tested) == pytest.approx(listed, rel=1e-3)


def test_what_is_assumed_is_told():
    told = warnings_of(case({"model": "fib34", "inverse_resistance": f"2144 {UNIT}"}))
    assert [isinstance(text, Doubt) for text in told if "is not given" in text] == [True, False]
    assert any("scatter of it (a CoV of 0.45) is left out" in text for text in told)


@pytest.mark.parametrize("method", ["sampling", "form", "importance-sampling"])
def test_a_lognormal_case_has_its_closed_form(method):
    found = assessed(lognormal(), method=method).beta_at_life
    assert found == pytest.approx(exact_beta(50), abs=0.02)


def test_the_designed_cover_its_check_and_the_code():
    result = coverlife.design(lognormal({"exposure.eurocode_class": "XC4"}), method="form")
    own = result.variants["base"]
    assert exact_beta(50, own.cover_mm) == pytest.approx(1.3, abs=1e-3)
    assert (own.prescribed.minimum_mm, own.prescribed.nominal_mm) == (30, 40)
    assert "xc = K × t^n" in repr(result)


@pytest.mark.parametrize(
    ("exposure", "covers"),
    [
        ("X0", [10, 10, 10, 10, 15, 20]),
        ("XC1", [10, 10, 10, 15, 20, 25]),
        ("XC2", [10, 15, 20, 25, 30, 35]),
        ("XC3", [10, 15, 20, 25, 30, 35]),
        ("XC4", [15, 20, 25, 30, 35, 40]),
    ],
)
def test_en_1992_table_4_4n(exposure, covers):
    assert [models.en1992_minimum_cover(exposure, s) for s in range(1, 7)] == covers


def with_chloride(changes=None):
    """With a fixed cover, the two causes are independent and each has a closed form."""
    ingress = {"model": "fick", "surface_chloride": "4 kg/m3", "threshold": "1 kg/m3"}
    ingress["diffusivity"] = dist("lognormal", "3 mm2/yr", 0.5)
    return lognormal({"member.cover": "30 mm", "ingress": ingress, **(changes or {})})


def cause_laws(cover=30):
    def law(median, variance):
        return stats.lognorm(np.sqrt(variance), scale=median)

    by_salt = (cover / 2 / special.erfcinv(0.25)) ** 2 / 3 * 1.25**0.5
    return law((cover / 3) ** 2 * 1.09, 4 * np.log(1.09)), law(by_salt, np.log(1.25))


@pytest.mark.parametrize("method", ["auto", "form"])
def test_the_earlier_cause_starts_corrosion_and_each_has_its_share(method):
    (air, salt), found = cause_laws(), coverlife.assess(with_chloride(), method=method)
    own = found.variants["base"]
    assert own.limits["initiation"].pf_at_life == pytest.approx(1 - air.sf(50) * salt.sf(50), 0.02)
    for name, first, other in (("carbonation", air, salt), ("chloride", salt, air)):
        share = own.condition[f"started_by_{name}"]
        exact = integrate.quad(lambda t, a=first, b=other: a.pdf(t) * b.sf(t), 0, 100)[0]
        assert share.mean.value[share.time_yr == 100] == pytest.approx(100 * exact, abs=0.3)
    assert any("interaction is not modelled" in text for text in own.warnings)
    assert "carbonation has started the corrosion in" in repr(found)


def test_rare_failures_count_both_causes():
    changes = {"member.cover": "80 mm", "limits.initiation.beta": 4.0}
    air, salt = cause_laws(80)
    slower = with_chloride(changes | {"ingress.diffusivity.mean": "5.8 mm2/yr"})
    exact = air.cdf(50), salt.cdf(50 * 5.8 / 3)
    assert min(exact) > 0.2 * sum(exact)
    assert assessed(slower).pf_at_life == pytest.approx(sum(exact), rel=0.08)


@pytest.mark.parametrize(
    ("coating", "expected"),
    [((0, 10, 1), 35), ((5, 10, 0.6), 31), ((0, 200, 0.75), 100), ((30, 50, 1), 25)],
)
def test_a_coating_stops_its_share_of_the_years(coating, expected):
    assert life(at_a_rate(coat(*coating))) == pytest.approx(expected, rel=2e-3)


def test_a_full_seal_holds_back_both_causes():
    assert life(with_chloride(coat(0, 20, 1))) == pytest.approx(life(with_chloride()) + 20, abs=1)


def test_repairs_for_chloride_are_refused():
    extraction = {"type": "chloride-extraction", "age": "9 yr", "life": "9 yr"}
    with pytest.raises(coverlife.InputError, match="for chloride only"):
        at_a_rate({"interventions.out": extraction | {"efficiency": 0.5, "depth": "30 mm"}})


@pytest.mark.parametrize(
    ("exposure", "mean", "cov"),
    list(
        zip(
            ["XC1", "XC2", "XC3", "XC4", "XD1", "XD2", "XD3", "XS1", "XS2", "XS3"],
            [1, 4, 2, 5, 4, 30, 30, 30, 10, 70],
            [0.65, 0.65, 0.65, 0.9, 0.6, 0.9, 0.6, 0.6, 0.6, 0.9],
            strict=True,
        )
    ),
)
def test_each_class_has_its_corrosion_rate(exposure, mean, cov):
    own = example("facade", {"exposure.eurocode_class": exposure, "analysis.samples": 1024})
    rate = coverlife.assess(own).variants["base"].inputs["corrosion.rate"]
    assert rate.median == pytest.approx(mean / 1000 / np.sqrt(1 + cov**2))


def test_a_variants_own_rate_stays_fixed_where_the_base_has_no_preset():
    changed = example("jetty-beam", {"exposure.eurocode_class": "XS3"}).replace(
        {"corrosion": {"model": "vu-stewart"}}
    )
    own = changed.replace({"corrosion": {"model": "constant", "rate": {"mean": "9 um/yr"}}})
    assert own.to_dict()["corrosion"]["rate"] == "9 um/yr"


def test_the_bar_corrodes_evenly():
    def width(changes):
        keys = {"corrosion": {"model": "constant", "rate": "5 um/yr", **changes}}
        keys["limits.crack_width"] = {"width": "0.3 mm", "life": "50 yr", "beta": 1.3}
        return assessed(at_a_rate(keys | {"member.bar_diameter": "12 mm"}), "crack_width")

    even = width({"pitting_factor": 2, "geometry": "all-round"}).service_life_yr
    assert width({}).service_life_yr == even > width({"pitting_factor": 6}).service_life_yr


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("facade", {"exposure.eurocode_class": "XS3"}),
        ("quay-wall", {"exposure.eurocode_class": "XC4"}),
    ],
)
def test_a_class_of_the_other_cause_is_in_doubt(name, changes):
    told = warnings_of(example(name, changes | {"analysis.samples": 1024}))
    assert "exposure.eurocode_class" in [text.about for text in told if isinstance(text, Doubt)]


SCENARIO = {"exposure": {"climate": "SSP5-8.5", "year_built": 2030}}


def ppm(year):
    return np.interp(
        year, [1950, 2000, 2024, 2050, 2100, 2150], [313.2, 369, 422.8, 563, 1135, 1737]
    )


def kelvins(year):
    return np.interp(year, [2005.5, 2050.5, 2090, 2100], [0, 1.53, 3.44, 3.44 + 1.91 * 10 / 39.5])


@pytest.mark.parametrize("sealed", [0, 15])
def test_rising_co2_is_integrated_over_the_life(sealed):
    def short(years):
        dose = integrate.quad(ppm, 2030 + sealed, 2030 + years, points=[2050, 2100])[0]
        return 2 * (1.25 * 2144 + 315.5) * dose * 1.8295e-6 - 20**2

    keys = {"model": "fib34", "inverse_resistance": f"2144 {UNIT}", **AT_THE_MEANS}
    own = case(
        keys | {"co2": f"{ppm(2030)} ppm"}, SCENARIO | (coat(0, sealed, 1) if sealed else {})
    )
    assert life(own) == pytest.approx(optimize.brentq(short, 20, 200), rel=2e-3)


def test_a_measured_rate_passes_through_its_measurement_in_any_climate():
    old = {"exposure": {"climate": "SSP5-8.5", "year_built": 1990}}
    assert life(at_a_rate(old | {"carbonation.measured_at": "25 yr"})) == pytest.approx(25, 2e-3)
    assert life(at_a_rate(old | {"carbonation.measured_at": "10 yr"})) < 24.8


MONTHS = [-4.65, -2.52, 3.82, 9.95, 15.31, 21.11, 24.13, 21.77, 18.13, 10.98, 4.73, -3.69]


def salted(model, temperature, changes=None):
    rate = "migration_coefficient" if model == "fib34" else "apparent_diffusivity"
    ingress = {"model": model, "surface_chloride": "4 kg/m3", "threshold": "1 kg/m3"}
    ingress |= {rate: "100 mm2/yr", "ageing_exponent": 0.3, "reference_age": "0.0767 yr"}
    ingress |= {"activation_energy": "4800 K", **temperature}
    ingress |= {"convection_depth": "0 mm"} if model == "fib34" else {}
    limits = {"initiation": {"life": "50 yr", "beta": 1.3}}
    whole = coverlife.Case(member={"cover": "40 mm"}, ingress=ingress, limits=limits)
    return whole.replace(changes or {})


@pytest.mark.parametrize("model", ["fib34", "numerical"])
@pytest.mark.parametrize("months", [MONTHS, [10.0]])
@pytest.mark.parametrize("warms", [False, True])
def test_months_and_warming_speed_the_diffusion(model, months, warms):
    def factor(age):
        celsius = np.array(months) + warms * kelvins(2030 + age)
        return np.mean(np.exp(4800 * (1 / 293 - 1 / (celsius + 273.15))))

    def short(years):
        aged = integrate.quad(lambda u: factor(u ** (1 / 0.7)), 0, years**0.7, epsrel=1e-5)[0]
        return 100 * 0.0767**0.3 * aged - (40 / 2 / special.erfcinv(0.25)) ** 2

    key = "temperature" if len(months) == 1 else "monthly_temperature"
    own = salted(model, {key: f"{' '.join(map(str, months))} degC"}, SCENARIO if warms else {})
    # The solver's months start in a cold January, while the concrete is young.
    slack = 0.02 if (model, len(months)) == ("numerical", 12) else 0.003
    assert life(own) == pytest.approx(optimize.brentq(short, 1, 300), rel=slack)


def test_a_scenario_that_nothing_reads_is_in_doubt():
    told = warnings_of(example("quay-wall", SCENARIO | {"analysis.samples": 1024}))
    assert [text.about for text in told if isinstance(text, Doubt)] == ["exposure.climate"]
    with pytest.raises(coverlife.InputError, match="year_built: missing"):
        at_a_rate({"exposure.climate": "SSP2-4.5"})


def test_a_portfolio_gives_each_member_its_own_year_and_scatter(tmp_path):
    template = example("facade", SCENARIO)
    (table := tmp_path / "members.csv").write_text(
        f"id,built,carbonation.inverse_resistance.mean [{UNIT}]\na,1975,4000\nb,2015,16000\n"
    )
    coverlife.portfolio(template, table, out=tmp_path / "out.csv", year=2026)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        rows = {row["id"]: row for row in csv.DictReader(file)}
    for name, year, mean in (("a", 1975, 4000), ("b", 2015, 16000)):
        changes = {"exposure.year_built": year, "analysis.horizon": "200 yr"}
        alone = template.replace(
            changes | {"carbonation.inverse_resistance.mean": f"{mean} {UNIT}"}
        )
        expected = assessed(alone, method="form").service_life_yr
        assert float(rows[name]["initiation.service_life_yr"]) == pytest.approx(expected, rel=0.005)
