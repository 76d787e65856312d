"""The uncorroded M-N curve of Zhang's column against strain compatibility."""

import warnings

import numpy as np
import pytest

import coverlife

FORCES = np.array([0, 300, 800, 1400, 2000, 2600, 3500, 4500])  # kN


def ours(bars):
    case = coverlife.Case(
        member={
            "cover": "40 mm",
            "bar_diameter": "20 mm",
            "width": "400 mm",
            "height": "400 mm",
            "bar_count": 3,
            "total_bar_count": bars,
            "axial_force": "0 kN",
        },
        concrete={"compressive_strength": "30 MPa"},
        steel={"yield_strength": "335 MPa"},
        ingress={
            "model": "fick",
            "surface_chloride": "4 kg/m3",
            "threshold": "1 kg/m3",
            "diffusivity": "30 mm2/yr",
        },
        corrosion={"model": "constant", "rate": "1 uA/cm2", "pitting_factor": 4},
        flexure={"model": "zhang"},
        limits={"initiation": {"life": "10 yr", "beta": 1}},
        analysis={"samples": 1},
    )
    curves = coverlife.assess(case).variants["base"].interaction
    return np.interp(FORCES, curves.axial_force_kn, curves.moment_knm[0])


def by_concreteproperties(side_bars):
    from concreteproperties import stress_strain_profile as laws
    from concreteproperties.concrete_section import ConcreteSection
    from concreteproperties.material import Concrete, SteelBar
    from concreteproperties.pre import add_bar
    from sectionproperties.pre.library import rectangular_section

    concrete = Concrete(
        name="",
        density=0,
        stress_strain_profile=laws.ConcreteLinear(elastic_modulus=30e3),
        ultimate_stress_strain_profile=laws.RectangularStressBlock(30, 1.0, 0.8, 0.0033),
        flexural_tensile_strength=3,
        colour="grey",
    )
    steel = SteelBar("", 0, laws.SteelElasticPlastic(335, 210e3, 0.3), "black")
    shape = rectangular_section(d=400, b=400, material=concrete)
    places = [(x, y) for x in (50, 200, 350) for y in (50, 350)] + [
        (50, 200),
        (350, 200),
    ] * side_bars
    for x, y in places:
        shape = add_bar(shape, 100 * np.pi, steel, x, y)
    section = ConcreteSection(shape)
    return np.array([section.ultimate_bending_capacity(n=1e3 * n).m_x / 1e6 for n in FORCES])


@pytest.mark.parametrize("side_bars", [False, True])
def test_the_curve_against_concreteproperties(side_bars):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the peer's own deprecations
        theirs = by_concreteproperties(side_bars)
    ratio = ours(6 + 2 * side_bars) / theirs
    # These are the differences that the docs state.
    assert ratio.max() < 1.02
    assert ratio.min() > 0.65
    if not side_bars:
        assert ratio[0] == pytest.approx(0.87, abs=0.01)
        assert ratio[1:5] == pytest.approx(1, abs=0.03)
