"""Synthetic cases with ordinary values, which between them use every key of the schema."""

from functools import cache

import coverlife

_TARGET = {"life": "50 yr", "beta": 1.3}
_PLAIN = {
    "member": {"cover": "50 mm"},
    "ingress": {
        "model": "fick",
        "surface_chloride": "3 %binder",
        "threshold": "0.6 %binder",
        "diffusivity": "20 mm2/yr",
    },
    "limits": {"initiation": _TARGET},
}
_AGEING = {"ageing_exponent": 0.3, "reference_age": "28 days", "ageing_ends": "25 yr"}
_INSTANT = {"instantaneous_diffusivity": "100 mm2/yr", "exposure_age": "28 days", **_AGEING}
_APPARENT = {"apparent_diffusivity": "100 mm2/yr", **_AGEING}
_REPAIR = {
    "age": "10 yr",
    "removed": "20 mm",
    "overlay": "30 mm",
    "initial_chloride": "0.1 %binder",
}
_CORRODING = {
    "member.bar_diameter": "20 mm",
    "corrosion": {
        "model": "constant",
        "rate": "1 uA/cm2",
        "time_of_wetness": 0.75,
        "model_factor": 1.1,
        "pitting_factor": 4,
    },
    "limits.crack_width": {"width": "0.3 mm", **_TARGET},
}
_FREE = {"ingress.model": "numerical", "ingress.instantaneous_diffusivity": "100 mm2/yr"}
_CURVED = {
    "isotherm": "freundlich",
    "bound": "1.5 %binder",
    "reference": "0.5 %binder",
    "exponent": 0.5,
}
_MATERIALS = {
    "concrete": "150 USD/m3",
    "additions": "20 USD/m3",
    "inhibitor": "1.5 USD/L",
    "steel": "1 USD/kg",
    "steel_ratio": "1.2 %",
    "choices": {"sealer": {"price": 30, "life": "10 yr", "preventive": True}},
}
_TITLE_BLOCK = ("name", "number", "client", "author", "checker", "revision", "date", "notes")


def plain(changes=None):
    return coverlife.Case(_PLAIN).replace(changes or {})


def _example(name, variant=None, changes=None):
    data = coverlife.load_example(name).to_dict()
    own = data.pop("variants", {}).get(variant, {})
    return coverlife.Case(data).replace(own).replace(changes or {})


def _with_materials(own):
    materials = {"layers": {"skin": {"thickness": "5 mm", **own}}, "repair": _REPAIR | own}
    return plain(
        {
            "ingress": {"model": "numerical", **own, **materials},
            "costs.planned_repair": 90,
            "costs.period": "80 yr",
        }
    )


def _seen(**what):
    return {"age": "20 yr", **what}


@cache
def cases():
    months = [f"{degrees} degC" for degrees in (0, 1, 5, 10, 16, 21, 24, 23, 19, 13, 8, 2)]
    profile = [["0 mm", "3 %binder"], ["20 mm", "1 %binder"], ["60 mm", "0.1 %binder"]]
    measured = [{"time": f"{t} yr", "ratios": [1 + 0.1 * t, 1 + 0.13 * t]} for t in (1, 2, 4, 6)]
    return [
        plain(
            {
                "member.age": "20 yr",
                "limits.initiation.pf": 0.1,
                "ingress.initial_chloride": "0.01 %concrete",
                "concrete": {"binder_content": "350 kg/m3", "density": "2350 kg/m3"},
            }
        ),
        plain(
            {
                "ingress": {
                    "surface_chloride_is": "total",
                    "threshold_is": "free",
                    "total_to_free": 1.3,
                    "build_up_time": "5 yr",
                    "faces": 2,
                }
            }
        ),
        plain(
            {
                "ingress.diffusivity_formula": "papadakis",
                "ingress.diffusivity_factor": 1.2,
                "concrete": {
                    "water_binder_ratio": 0.45,
                    "aggregate_binder_ratio": 5,
                    "binder_gravity": 3.15,
                    "aggregate_gravity": 2.65,
                },
            }
        ),
        *map(_with_materials, ({"diffusivity": "10 mm2/yr"}, _INSTANT, _APPARENT)),
        plain(
            _FREE
            | {
                "ingress.binding": {"isotherm": "linear", "ratio": 2},
                "ingress.temperature": "12 degC",
                "ingress.activation_energy": "35 kJ/mol",
            }
        ),
        plain(
            _FREE
            | {
                "ingress.binding": _CURVED,
                "ingress.shape": "round",
                "member.diameter": "600 mm",
                "ingress.refinement": 2,
            }
        ),
        plain(
            _FREE
            | {
                "ingress.monthly_temperature": months,
                "ingress.initial_profile": profile,
                "ingress.solver": "finite-volumes",
            }
        ),
        plain(
            _FREE
            | {
                "ingress.temperature_history": [["0 yr", "10 degC"], ["80 yr", "13 degC"]],
                "ingress.surface_history": [["0 yr", 0.2], ["10 yr", 1]],
                "ingress.diffusivity_includes": ["binding"],
                "ingress.fitted_cores": [["C1", "22 yr", "15 mm", "0.2 %binder"]],
            }
        ),
        plain(
            _CORRODING
            | {
                "corrosion.geometry": "all-round",
                "crack_width": {"model": "vidal", "slope": "0.06 1/mm"},
                "limits.either": {"first_of": ["initiation", "crack_width"], **_TARGET},
                "limits.both": {"all_of": ["initiation", "crack_width"], **_TARGET},
            }
        ),
        plain(
            _CORRODING
            | {
                "observations.core": _seen(chloride=profile, error="0.1 %binder", spot="a"),
                "observations.current": _seen(corrosion_current="1 uA/cm2", error_cov=0.3),
                "observations.crack": _seen(crack_width="0.1 mm", error="0.03 mm"),
                "observations.cover": _seen(cover="48 mm", error="2 mm"),
                "observations.survey": _seen(limit="initiation", reached=3, locations=20),
                "updating": {"spot": "a", "member_share": 0.5},
            }
        ),
        _example(
            "bridge-deck",
            changes={
                "limits.initiation.partial_factors": {"member.cover": 1.4},
                "correlation": [
                    {"between": ["member.cover", "ingress.diffusivity"], "pearson": -0.3}
                ],
                "analysis": {
                    "precision": 0.1,
                    "samples": 4096,
                    "sampler": "sobol",
                    "fit": ["cracking"],
                    "sensitivity": True,
                    "sobol_indices": True,
                    "form_check": True,
                },
            },
        ),
        _example("marine-pier", changes={"exposure.structural_class": 5}),
        _example(
            "marine-pier",
            changes={
                "exposure": {"eurocode_class": "XD3", "road_distance": "2 m", "road_height": "1 m"},
                "concrete": {"binder_content": "350 kg/m3", "density": "2350 kg/m3"},
            },
        ),
        _example(
            "parking-deck",
            "membrane",
            {
                "concrete": {
                    "fly_ash": "20 %",
                    "slag": "20 %",
                    "silica_fume": "5 %",
                    "calcium_nitrite": "15 L/m3",
                },
                "steel.type": "epoxy",
                "costs": {"area": 2000, "repair_at": "first_repair", **_MATERIALS},
                "member": {"minimum_cover": "45 mm", "cover_allowance": "10 mm"},
                "project": dict.fromkeys(_TITLE_BLOCK, "text")
                | {"units": "si", "paper": "A4"}
                | {"sources": {"survey": {"about": "text", "doubt": "text"}}},
            },
        ),
        _example("cracked-beam", "cracked"),
        _example("cracked-beam", "cracked", {"load_cracks.moment": "900 kNm"}),
        _example("rusting-slab", changes={"cracking.rust_product": "Fe(OH)3"}),
        _example(
            "jetty-beam",
            changes={
                "member.axial_force": "300 kN",
                "steel.stirrup_yield_strength": "500 MPa",
                "flexure": {"confinement": True, "stirrup_loss": "own", "m_n_curve": "corrected"},
            },
        ),
        _example("precast-joint", "interface_1"),
        _example("marine-pier", changes={"ingress.presets": "measured"}),
        _example("deck-surface"),
        _example("pier-options", "patch", {"interventions.patch.of": "cracking"}),
        _example("pier-options", "overlay", {"interventions.overlay.efficiency": 0.9}),
        plain(
            {
                "interventions.extract": {
                    "type": "chloride-extraction",
                    "age": "20 yr",
                    "life": "15 yr",
                    "efficiency": 0.5,
                    "depth": "60 mm",
                }
            }
        ),
        _example(
            "facade",
            "rising_co2",
            {
                "carbonation": {
                    "co2": "420 ppm",
                    "test_factor": 1.25,
                    "test_error": "315 (mm2/yr)/(kg/m3)",
                    "curing_exponent": 0.567,
                    "rain_exponent": 0.446,
                    "test_depth": "3.5 mm",
                },
                "observations.core": {"age": "9 yr", "carbonation_depth": "6 mm", "error": "1 mm"},
            },
        ),
        _example(
            "facade",
            "rising_co2",
            {"carbonation": {"model": "square-root", "rate": "2 mm/yr^0.5", "measured_at": "9 yr"}},
        ),
        _example("cracked-beam", "cracked", {"load_cracks.tension": "2000 kN"}),
        _example(
            "corroded-beam",
            changes={
                "member": {"stirrup_spacing": "200 mm", "span": "2.5 m", "total_bar_count": 6},
                "corrosion": {
                    "pitting_factor": 4,
                    "model_factor": 1.2,
                    "measured_loss": {"stirrups": "15 %"},
                },
                "steel.force_exponent": 1.5,
                "flexure": {"model_factor": 1.1, "bar_force": "measured"},
                "shear": {"model": "zhang", "model_factor": 1.2, "bar_force": "measured"},
            },
        ),
        _example(
            "sagging-beam",
            changes={
                "member": {"width": "120 mm", "height": "200 mm", "span": "1.25 m"},
                "concrete.effective_modulus": "8 GPa",
                "deflection": {"service_moment": "13 kNm", "span_factor": 0.333},
            },
        ),
        _example("sagging-beam", "as_in_the_paper", {"limits.deflection.change": "-0.1 mm/yr"}),
        _example(
            "sagging-beam",
            changes={
                "deflection": {"model": "fitted", "measurements": measured, "start_age": "5 yr"}
            },
        ),
    ]
