"""The closed forms against finite differences of the diffusion equation."""

import itertools

import numpy as np
import pytest
from scipy import special

from coverlife import models
from coverlife.models.ingress._erfcinv import erfcinv

D = 30.0


def solved(years, thickness, surface, *, back="sealed", faces=1, step=2.0):
    """Explicit finite differences, on a line or on a square with two exposed edges."""
    nodes = round(thickness / step) + 1
    count = round(years / (step**2 / D / 6))
    c = np.zeros((nodes,) * faces)

    def expose(value):
        for axis in range(faces):
            np.moveaxis(c, axis, 0)[[0, -1] if back == "exposed" else 0] = value

    for index in range(count):
        expose(surface((index + 0.5) * years / count))
        padded, inner = np.pad(c, 1, mode="reflect"), (slice(1, -1),) * faces
        bend = sum(
            (np.roll(padded, 1, axis) + np.roll(padded, -1, axis))[inner] - 2 * c
            for axis in range(faces)
        )
        c = c + D * years / count / step**2 * bend
    return np.arange(nodes)[1:-1] * step, (c if faces == 1 else np.diag(c))[1:-1]


@pytest.mark.parametrize("faces", [1, 2])
@pytest.mark.parametrize("build_up", [0.0, 8.0, 30.0])
@pytest.mark.parametrize(
    ("thickness", "back", "sealed"),
    [(160, "sealed", None), (50, "sealed", 50), (80, "exposed", 40)],
)
def test_every_shape_solves_the_diffusion_equation(faces, build_up, thickness, back, sealed):
    def surface(t):
        return min(t / build_up, 1) if build_up else 1

    depth, expected = solved(15, thickness, surface, back=back, faces=faces)
    found = models.fick_concentration(
        depth, 15, 1, D, build_up_time=build_up, faces=faces, sealed_depth=sealed
    )
    assert found == pytest.approx(expected, abs=1.5e-3)


@pytest.mark.parametrize(
    ("faces", "build_up", "sealed"), list(itertools.product([1, 2], [0, 15], [None, 70]))
)
def test_the_initiation_time_inverts_every_shape(faces, build_up, sealed):
    rng = np.random.default_rng(0)
    cover, threshold, rate = rng.uniform([5, 0.101, 1], [70, 0.999, 500], (300, 3)).T
    shape = {"faces": faces, "build_up_time": build_up, "sealed_depth": sealed}
    time = models.fick_initiation_time(cover, threshold, 1, rate, 0.1, **shape)
    assert models.fick_concentration(cover, time, 1, rate, 0.1, **shape) == pytest.approx(threshold)


def test_the_profile_does_not_jump_when_the_build_up_ends():
    before, after = models.fick_concentration(30, [15 - 1e-6, 15 + 1e-6], 1, D, build_up_time=15)
    assert 0 < after - before < 1e-6


M2_PER_S = 3.15576e13


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (models.maeda_diffusivity(0.5), 10 ** (-6.77 / 4 + 10.10 / 2 - 14.64)),
        (models.maeda_diffusivity(0.5, blended=True), 10 ** (-0.79 / 4 + 3.40 / 2 - 13.10)),
        (models.takewaka_diffusivity(0.5), 1e-4 * 10 ** (-6.274 - 0.076 * 50 + 0.00113 * 50**2)),
        (models.stewart_rosowsky_diffusivity(0.5), 1e-4 * 10 ** (-10 + 4.66 / 2)),
        (models.boulfiza_diffusivity(0.5), 10 ** (-3.9 / 4 + 7.2 / 2 - 14)),
        (models.boulfiza_diffusivity(0.5, slag_or_silica_fume=True), 10 ** (-3 / 4 + 2.7 - 13.7)),
        (models.papadakis_diffusivity(0.5, 5, 3, 2.5), 0.15 * 2.5 / 8.5 * 0.26**3 * 1.6e-9),
    ],
)
def test_the_diffusivities_are_lus_table_1_by_hand(found, expected):
    assert found / M2_PER_S == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_crack_counts_from_30_micrometres_and_levels_off_at_100():
    """Lu's Eqs. 12 and 13 by hand."""
    found = models.cracked_diffusivity(1e-12 * M2_PER_S, [0.029, 0.05, 0.2], 100) / M2_PER_S
    expected = [1e-12, 1e-12 + 0.0005 * (5e-10 - 1e-12), 1e-12 + 0.002 * (13e-10 - 1e-12)]
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_quick_inverse_of_erfc_is_scipys():
    odd = [0, -0.0, -1, 1, 1.5, 2, 3, np.inf, np.nan]
    shares = np.concatenate([np.geomspace(1e-6, 1, 200_001), np.linspace(0, 1, 200_000), odd])
    np.testing.assert_allclose(erfcinv(shares), special.erfcinv(shares), rtol=1e-10)
