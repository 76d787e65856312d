"""One array function for each published equation.

Arguments broadcast together. Units are mm, years, MPa, N and K, and any one chloride unit,
unless a function says otherwise.
"""

from coverlife.models.carbonation import fib34_carbonation_depth
from coverlife.models.corrosion import (
    constant_rate_time,
    corrosion_rate,
    liu_weyers_current,
    liu_weyers_penetration,
    liu_weyers_time,
    vu_stewart_current,
    vu_stewart_penetration,
    vu_stewart_time,
)
from coverlife.models.cracking import (
    cracking_penetration,
    critical_rust,
    rust_penetration,
    vidal_crack_width,
    vidal_cracking_loss,
)
from coverlife.models.deflection import Deterioration, li_upcrossing_rate
from coverlife.models.flexure import (
    axial_capacity,
    balanced_depth_ratio,
    confined_strength,
    moment_capacity,
    strain_compatible_moment,
    zhang_moment_capacity,
)
from coverlife.models.ingress.fick import fick_concentration, fick_initiation_time
from coverlife.models.ingress.load_cracks import (
    cracked_diffusivity,
    eurocode2_crack_spacing,
    eurocode2_crack_width,
)
from coverlife.models.ingress.mix_formulas import (
    bolomey_water_binder_ratio,
    boulfiza_diffusivity,
    maeda_diffusivity,
    papadakis_diffusivity,
    stewart_rosowsky_diffusivity,
    takewaka_diffusivity,
)
from coverlife.models.section_loss import all_round_section_loss, pit_section_loss
from coverlife.models.shear import (
    corroded_bar_force,
    interface_shear_cap,
    interface_shear_capacity,
    member_shear_capacity,
    residual_concrete_area,
    residual_steel_force,
)
from coverlife.models.standards import (
    en1992_minimum_cover,
    fib34_diffusivity,
    fib34_migration_coefficient,
    fib34_roadside_chloride,
    life365_ageing_exponent,
    life365_diffusivity,
    nt_build_492_coefficient,
    temperature_factor,
)

__all__ = [
    "Deterioration",
    "all_round_section_loss",
    "axial_capacity",
    "balanced_depth_ratio",
    "bolomey_water_binder_ratio",
    "boulfiza_diffusivity",
    "confined_strength",
    "constant_rate_time",
    "corroded_bar_force",
    "corrosion_rate",
    "cracked_diffusivity",
    "cracking_penetration",
    "critical_rust",
    "en1992_minimum_cover",
    "eurocode2_crack_spacing",
    "eurocode2_crack_width",
    "fib34_carbonation_depth",
    "fib34_diffusivity",
    "fib34_migration_coefficient",
    "fib34_roadside_chloride",
    "fick_concentration",
    "fick_initiation_time",
    "interface_shear_cap",
    "interface_shear_capacity",
    "li_upcrossing_rate",
    "life365_ageing_exponent",
    "life365_diffusivity",
    "liu_weyers_current",
    "liu_weyers_penetration",
    "liu_weyers_time",
    "maeda_diffusivity",
    "member_shear_capacity",
    "moment_capacity",
    "nt_build_492_coefficient",
    "papadakis_diffusivity",
    "pit_section_loss",
    "residual_concrete_area",
    "residual_steel_force",
    "rust_penetration",
    "stewart_rosowsky_diffusivity",
    "strain_compatible_moment",
    "takewaka_diffusivity",
    "temperature_factor",
    "vidal_crack_width",
    "vidal_cracking_loss",
    "vu_stewart_current",
    "vu_stewart_penetration",
    "vu_stewart_time",
    "zhang_moment_capacity",
]
