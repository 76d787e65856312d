import numpy as np
import pytest
from scipy import integrate

from coverlife import InputError, models
from coverlife.models.deflection import fit_deterioration
from coverlife.models.ingress.load_cracks import cracked_section


@pytest.mark.parametrize("depth", [0.5, 5, 12, 18 / 2**0.5, 16, 18, 25])
def test_the_pit_is_the_overlap_of_two_circles_by_numerical_geometry(depth):
    def chord(y):
        return 2 * np.sqrt(max(min(y * (18 - y), depth**2 - y**2), 0))

    area = integrate.quad(chord, 0, min(depth, 18), points=[min(depth**2 / 18, 17.9)])[0]
    assert models.pit_section_loss(depth, 18) == pytest.approx(area, rel=1e-6)
    assert models.all_round_section_loss(depth, 18) >= area * (1 - 1e-6)


@pytest.mark.parametrize("years", [0.3, 1, 7, 400])
def test_the_varying_current_is_zhangs_equations_7_and_8_by_quadrature(years):
    def current(t):
        terms = 7.89 + 0.7771 * np.log(1.69 * 3) - 3006 / 293 - 0.000116 * 1500
        return np.exp(terms + 2.24 * max(t, 1) ** -0.215) / 1.08

    depth = 0.0116 * integrate.quad(current, 0, years, points=[min(1, years / 2), min(1, years)])[0]
    assert models.liu_weyers_current(years, 293) == pytest.approx(current(years))
    assert models.liu_weyers_penetration(years, 293) == pytest.approx(depth)
    assert models.liu_weyers_time(depth, 293) == pytest.approx(years)


def test_a_temperature_in_celsius_is_refused():
    with pytest.raises(InputError, match="kelvin"):
        models.liu_weyers_current(1, 20)


def test_the_critical_rust_satisfies_sobhanis_implicit_equation_14():
    rust, (a, b) = models.critical_rust(45, 16, 3.3, 18_820), (8.0125, 53.0125)
    stretch = 45 * 3.3 / 18_820 * ((a**2 + b**2) / (b**2 - a**2) + 0.18)
    assert rust == pytest.approx(3.6 * (np.pi * (stretch + 0.0125) * 16 + 0.57 * rust / 7.85))


def test_a_cracked_t_section_is_in_equilibrium():
    axis, stress = cracked_section(9e8, 9000, 680, 300, 7, flange_width=700, flange_thickness=90)
    y = (np.arange(100_000) + 0.5) / 100_000 * axis
    force = np.where(y < 90, 700, 300) * axis / 100_000 * stress / 7 * (axis - y) / (680 - axis)
    assert axis > 90
    assert force.sum() == pytest.approx(9000 * stress, rel=1e-4)
    assert force @ (680 - y) == pytest.approx(9e8, rel=1e-4)


def test_the_fit_recovers_the_function_that_made_synthetic_deflections():
    truth, times = models.Deterioration(0.1, 0.003, 0.08, 0.05), [1, 3, 5, 8, 12]
    mean, std, *_ = truth.moments(times)
    ratios = np.random.default_rng(0).normal(mean, std, (20_000, 5)).T
    assert vars(fit_deterioration(times, ratios)) == pytest.approx(vars(truth), rel=0.03)
