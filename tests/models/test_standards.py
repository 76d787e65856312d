"""Check values are those of public implementations of each standard, or worked by hand."""

import numpy as np
import pytest
from scipy import integrate

from coverlife import InputError, models

M2_S = 1e6 * 365.25 * 86400  # in mm2/yr
FIB_TABLE = {
    "CEM I": [None, 8.9, 10.0, 15.8, 19.7, 25.0],
    "CEM I + fly ash": [None, 5.6, 6.9, 9.0, 10.9, 14.9],
    "CEM I + silica fume": [4.4, 4.8, None, None, 5.3, None],
    "CEM III/B": [None, 1.4, 1.9, 2.8, 3.0, 3.4],
}


@pytest.mark.parametrize("binder", FIB_TABLE)
def test_fib34_returns_the_listed_points(binder):
    for ratio, listed in zip(np.linspace(0.35, 0.6, 6), FIB_TABLE[binder], strict=True):
        if listed:
            found = models.fib34_migration_coefficient(binder, ratio)
            assert found == pytest.approx(listed * 1e-12 * M2_S)
    with pytest.raises(InputError, match="only for w/c"):
        models.fib34_migration_coefficient(binder, 0.65)


def test_fib34_formulas_by_hand():
    assert models.fib34_diffusivity(7.67, 300, 0.5, 283) == pytest.approx(30 * 0.560527, rel=1e-5)
    assert models.fib34_roadside_chloride(990, 1000) == pytest.approx(0.202663, rel=1e-5)


def test_life365_mix():
    assert models.life365_diffusivity(0.31, 0.06) == pytest.approx(1.794934e-12 * M2_S, rel=1e-6)
    assert models.life365_ageing_exponent(0.16) == pytest.approx(0.328)
    assert models.life365_ageing_exponent(0.4, 0.35) == pytest.approx(0.6)


def test_nt_build_492():
    found = models.nt_build_492_coefficient(30, 22, 50, 20, 24)
    assert found / M2_S * 1e12 == pytest.approx(9.210, abs=5e-4)
    with pytest.raises(InputError, match="°C"):
        models.nt_build_492_coefficient(30, 295, 50, 20, 24)


@pytest.mark.parametrize(("level", "first"), [(1, 20), (2, 25), (3, 30)])
@pytest.mark.parametrize("kind", ["XD", "XS"])
def test_en1992_table(kind, level, first):
    covers = [models.en1992_minimum_cover(f"{kind}{level}", s) for s in range(1, 7)]
    assert covers == list(range(first, first + 30, 5))


def test_vu_stewart_by_hand_and_by_quadrature():
    assert models.vu_stewart_current(1, 0.5, 50) == pytest.approx(0.85 * 0.756 * 2**1.64)
    charge = integrate.quad(lambda t: models.vu_stewart_current(t, 0.5, 50), 0, 12)[0]
    assert models.vu_stewart_penetration(12, 0.5, 50) == pytest.approx(0.0116 * charge)
    assert models.vu_stewart_time(0.0116 * charge, 0.5, 50) == pytest.approx(12)
