"""The inputs by which temperature speeds diffusion."""

from collections.abc import Mapping
from typing import Any

from coverlife.quantities.kinds import ACTIVATION, TEMPERATURE
from coverlife.quantities.spec import Spec

TEMPERATURE_KEY, ACTIVATION_KEY = "ingress.temperature", "ingress.activation_energy"
TEMPERATURE_SPEC = Spec(
    TEMPERATURE,
    "Temperature",
    "T",
    "action",
    help="The yearly mean of the concrete or of the air.",
    physical=(-60, 100),
    usual=(1, 40),
    scatter=(0.2, 12),
)


def activation_spec(default: str | Mapping[str, Any], source: str) -> Spec:
    return Spec(
        ACTIVATION,
        "Activation energy",
        "be",
        "action",
        help="The higher it is, the more the diffusivity rises with temperature.",
        physical=(0, 30_000),
        usual=(1000, 10_000),
        scatter=(0.01, 0.5),
        default=default,
        source=source,
    )
