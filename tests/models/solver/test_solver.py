"""The finite-volume solver against the exact solutions in exact_diffusion.py."""

import exact_diffusion as exact
import numpy as np
import pytest
from helpers import assessed
from scipy import integrate, special

import coverlife
from coverlife.models.ingress.clock import Clock, Weather
from coverlife.models.solver._time_steps import time_steps
from coverlife.models.solver.column import Column, Curve, Isotherm
from coverlife.models.solver.finite_volumes import Solver, grid_of, solve

AGED = {"ageing_exponent": 0.4, "reference_age": "0.1 yr"}
MONTHS = [-5, -3, 3, 10, 16, 22, 25, 24, 19, 12, 5, -2]


def life(share=0.2, member=None, **ingress):
    if not any("diffusivity" in key for key in ingress):
        ingress["diffusivity"] = "20 mm2/yr"
    given = {"surface_chloride": "5 kg/m3", "threshold": f"{5 * share} kg/m3"}
    case = coverlife.Case(
        member={"cover": "50 mm", **(member or {})},
        ingress={"model": "numerical", "solver": "finite-volumes", **given, **ingress},
        limits={"initiation": {"life": "50 yr", "beta": 1.3}},
        analysis={"horizon": "400 yr"},
    )
    return assessed(case).service_life_yr


def aged_exposure(time):
    return integrate.quad(lambda age: 200 * (0.1 / age) ** 0.4, 0.2, 0.2 + time)[0]


def seasonal_exposure(time):
    factors = np.exp(4000 * (1 / 293 - 1 / (273.15 + np.resize(MONTHS, 4801))))
    return 20 * np.interp(12 * time, np.arange(4802), np.cumsum([0, *factors])) / 12


CASES = {
    "constant": ({}, lambda t: exact.step(50, 20 * t)),
    "ramped": ({"build_up_time": "30 yr"}, lambda t: exact.ramp(50, 20, 30, t)),
    "ramped by a history": (
        {"surface_history": [["0 yr", 0], ["30 yr", 1]]},
        lambda t: exact.ramp(50, 20, 30, t),
    ),
    "a jump in the history": (
        {"surface_history": [["0 yr", 0.3], ["9 yr", 0.3], ["9 yr", 1]]},
        lambda t: 0.3 * exact.step(50, 20 * t) + 0.7 * exact.step(50, 20 * max(t - 9, 1e-9)),
    ),
    "aged, apparent": (
        {"apparent_diffusivity": "300 mm2/yr", **AGED},
        lambda t: exact.step(50, 300 * (0.1 / t) ** 0.4 * t),
    ),
    "aged, instantaneous": (
        {"instantaneous_diffusivity": "200 mm2/yr", "exposure_age": "0.2 yr", **AGED},
        lambda t: exact.step(50, aged_exposure(t)),
    ),
    "seasons": (
        {"monthly_temperature": [f"{c} degC" for c in MONTHS], "activation_energy": "4000 K"},
        lambda t: exact.step(50, seasonal_exposure(t)),
    ),
    "a jump in temperature": (
        {
            "temperature_history": [["9 yr", "293 K"], ["9 yr", "303 K"]],
            "activation_energy": "4000 K",
        },
        lambda t: exact.step(50, 20 * (t + max(t - 9, 0) * np.expm1(4000 * (1 / 293 - 1 / 303)))),
    ),
    "a dense layer": (
        {"layers": {"skin": {"thickness": "10 mm", "diffusivity": "4 mm2/yr"}}},
        lambda t: exact.below_a_layer(50, 10, 4, 20, t),
    ),
    "an open layer": (
        {"layers": {"skin": {"thickness": "25 mm", "diffusivity": "150 mm2/yr"}}},
        lambda t: exact.below_a_layer(50, 25, 150, 20, t),
    ),
    "an overlay from the start": (
        {
            "repair": {
                "age": "0 yr",
                "removed": "5 mm",
                "overlay": "15 mm",
                "diffusivity": "9 mm2/yr",
            }
        },
        lambda t: exact.below_a_layer(60, 15, 9, 20, t),
    ),
    "round": (
        {"shape": "round", "member": {"diameter": "300 mm"}},
        lambda t: exact.cylinder(50, 150, 20 * t),
    ),
    "a sealed back": (
        {"back_face": "sealed", "member": {"thickness": "70 mm"}},
        lambda t: sum(
            (-1) ** n * (exact.step(140 * n + 50, 20 * t) + exact.step(140 * n + 90, 20 * t))
            for n in range(20)
        ),
    ),
    "linear binding": (
        {"instantaneous_diffusivity": "60 mm2/yr", "binding": {"isotherm": "linear", "ratio": 2}},
        lambda t: exact.step(50, 20 * t),
    ),
}


@pytest.mark.parametrize("share", [0.02, 0.1, 0.4])
@pytest.mark.parametrize("name", CASES)
def test_initiation_is_within_half_a_per_cent(name, share):
    given, share_at = CASES[name]
    expected = exact.time_when(share_at, share)
    assert life(share, **given) == pytest.approx(expected, rel=0.005)
    assert life(share, **given, solver="auto") == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("name", ["constant", "a dense layer", "round"])
def test_the_error_is_of_the_second_order(name):
    given, share_at = CASES[name]
    expected = exact.time_when(share_at, 0.02)
    errors = np.array([life(0.02, refinement=n, **given) - expected for n in (1, 2, 4)])
    assert np.log2(errors[:-1] / errors[1:]) == pytest.approx([2, 2], abs=0.2)


ISOTHERMS = {
    "langmuir": ({}, lambda f: f + 6 * f / (f + 1.5)),
    "freundlich": ({"exponent": 0.4}, lambda f: f + 6 * (f / 1.5) ** 0.4),
}


@pytest.mark.parametrize("share", [0.1, 0.4])
@pytest.mark.parametrize("name", ISOTHERMS)
def test_curved_binding_follows_the_similarity_solution(name, share):
    more, total_of = ISOTHERMS[name]
    given = {
        "instantaneous_diffusivity": "60 mm2/yr",
        "binding": {"isotherm": name, "bound": "6 kg/m3", "reference": "1.5 kg/m3", **more},
    }
    expected = pytest.approx((50 / exact.bound_front(total_of, 5, 5 * share)) ** 2 / 60, rel=0.005)
    assert life(share, **given, surface_chloride_is="free", threshold_is="free") == expected
    given["threshold"] = f"{total_of(5 * share)} kg/m3"
    assert life(**given, surface_chloride_is="free", threshold_is="total") == expected
    assert life(**given, surface_chloride=f"{total_of(5)} kg/m3") == expected


def test_the_similarity_solution_without_binding_is_the_error_function():
    assert exact.bound_front(lambda f: f, 5, 1) == pytest.approx(2 * special.erfcinv(0.2), rel=1e-4)


def test_a_measured_profile_goes_on_spreading():
    def share_at(t):
        measured = exact.from_profile(
            lambda y: np.interp(y, [0, 20, 50], [0.9, 0.5, 0]), 50, 20 * t
        )
        return exact.step(50, 20 * t) + measured

    profile = [["0 mm", "4.5 kg/m3"], ["2 cm", "2.5 kg/m3"], ["50 mm", "0 kg/m3"]]
    assert life(initial_profile=profile) == pytest.approx(exact.time_when(share_at, 0.2), rel=0.005)


def test_a_repair_leaves_the_chloride_below_it():
    def share_at(t):
        left = exact.from_profile(lambda y: (y > 20) * exact.step(y, 20 * 15), 50, 20 * t)
        return exact.step(50, 20 * t) + left

    repair = {"age": "15 yr", "removed": "20 mm", "overlay": "20 mm", "diffusivity": "20 mm2/yr"}
    assert life(repair=repair) == pytest.approx(15 + exact.time_when(share_at, 0.2), rel=0.005)
    assert life(repair=repair | {"age": "60 yr"}) == pytest.approx(life(), rel=0.001)


def column(**more):
    numbers = {"cover": 50.0, "surface": 5.0, "initial": 0.0} | more
    arrays = {k: np.array(v) if isinstance(v, float) else v for k, v in numbers.items()}
    return Column(clock=Clock(np.array(20.0)), **arrays)


@pytest.mark.parametrize("exponent", [None, np.array(0.4)])
@pytest.mark.parametrize("is_round", [False, True])
def test_binding_conserves_chloride(exponent, is_round):
    # A heap of chloride spreads, too deep to reach the face.
    heap = column(
        cover=400.0,
        surface=0.0,
        sealed=np.array(450.0),
        is_round=is_round,
        profile=Curve((370, 400, 420), (0, 9, 0)),
        isotherm=Isotherm(np.array(6.0), np.array(1.5), exponent),
    )
    grid = grid_of(heap, 1, 50, 48)
    _, after = solve(heap, grid, time_steps(Weather(), (), None, 50.0, 1), np.array(np.inf))
    before = heap.initial_at(grid.depth)
    assert after.max() < 0.8 * before.max()
    assert (grid.volumes * after).sum() == pytest.approx((grid.volumes * before).sum(), rel=1e-9)


@pytest.mark.parametrize("time", [1e-5, 3e-5, 1e-3, 0.1, 10.001, 10.01, 11])
def test_a_step_causes_no_oscillation(time):
    stepped = column(history=Curve((0, 10, 10), (0.5, 0.5, 1)))
    profile = Solver(stepped, 100).profile(np.linspace(0, 60, 601), time)
    assert (np.diff(profile) <= 1e-12).all()
    assert -1e-12 <= profile.min() <= profile.max() <= 5 + 1e-12
