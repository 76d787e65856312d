"""What all models of chloride ingress share, and the limit of initiation."""

from abc import abstractmethod
from collections.abc import Collection, Iterator
from typing import Literal

import numpy as np
from pydantic import Field
from scipy import special

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import INTERVENTIONS, Draw
from coverlife.life.chain.limit import FAR_DEPTH, Limit, started_by, time_is_dear
from coverlife.life.chain.onset import Onset, age_after, initiation_time, onset_of
from coverlife.life.chain.table import Given, Model, Preset
from coverlife.life.chain.worked_steps import Step, Working, scalar, step
from coverlife.life.ingress.named_values import named_presets
from coverlife.life.sources import LU, YANG
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import NITRITE
from coverlife.quantities.kinds import CHLORIDE, RATIO
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec, on_basis, with_unit

THRESHOLD = "ingress.threshold"
SURFACE = "ingress.surface_chloride"
INITIAL = "ingress.initial_chloride"
_ORDINARY_STEEL = (0.0, 7.0)  # kg/m3; 2 % of binder is the upper bound of fib 34's threshold


class Ingress(Onset, Model):
    surface_chloride: Given = Spec(
        CHLORIDE,
        "Surface chloride",
        "Cs",
        "action",
        help="In the concrete at the exposed face, after any build-up; not that of the water. "
        "Or a [name](practice.md#values-by-name).",
        usual=(0.7, 60),
        instead=". In a model with presets, most values of exposure.zone give it",
        scatter=(0.05, 1.5),
    ).as_key()
    threshold: Given = Spec(
        CHLORIDE,
        "Chloride threshold",
        "Cth",
        "resistance",
        help="Corrosion starts when the chloride at the bar reaches it. "
        "Or a [name](practice.md#values-by-name).",
        positive=True,
        usual=(0.3, 25),
        scatter=(0.05, 1.5),
    ).as_key()
    initial_chloride: Given = Spec(
        CHLORIDE,
        "Initial chloride",
        "C0",
        "action",
        help="In the concrete before exposure.",
        usual=(0.01, 5),
        or_zero=True,
        default="0 kg/m3",
        source=f"{YANG}, Eq. 2",
    ).as_key()
    surface_chloride_is: Literal["total", "free"] | None = Field(
        default=None,
        description='`"total"` (acid-soluble) or `"free"` (water-soluble); it holds for the '
        "initial chloride too. Needed only if the threshold is the other.",
    )
    threshold_is: Literal["total", "free"] | None = Field(
        default=None, description='`"total"` or `"free"`.'
    )
    total_to_free: Given = Spec(
        RATIO,
        "Total over free chloride",
        "kf",
        "resistance",
        help="Converts the threshold if it and the surface chloride differ in form; unused "
        "with binding.",
        physical=(1, np.inf),
        usual=(1, 5),
        default=1.23,
        source=f"{LU}, Eq. 17",
    ).as_key()

    def _check(self) -> None:
        if (self.surface_chloride_is is None) != (self.threshold_is is None):
            raise ValueProblem(
                "give both surface_chloride_is and threshold_is, or neither. A threshold by name "
                'is "free"'
            )

    @classmethod
    def offer_presets(cls, choices: Choices) -> Iterator[Preset | str]:
        yield from named_presets(choices)

    def face(self, x: Draw, time: float) -> Array:
        """The depth of the exposed face, which a repair can move."""
        return floats(0.0)

    def critical(self, x: Draw) -> Array:
        """The threshold, as the same form of chloride as the surface's."""
        if self.surface_chloride_is == self.threshold_is:
            return x[THRESHOLD]
        return x[THRESHOLD] * x["ingress.total_to_free"] ** (
            1 if self.threshold_is == "free" else -1
        )

    def critical_steps(self, x: Draw) -> list[Step]:
        if self.surface_chloride_is == self.threshold_is:
            return []
        equation = f"Cth = {{Cth}} {'×' if self.threshold_is == 'free' else '/'} {{kf}}"
        label, unit = f"Threshold as {self.surface_chloride_is} chloride", x.layout.chloride_basis
        return [
            step(
                label,
                equation,
                self.critical(x),
                unit,
                Cth=x[THRESHOLD],
                kf=x["ingress.total_to_free"],
            )
        ]

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if has_high_threshold(x) and not _is_protected(x):
            unit = x.layout.chloride_basis
            yield Doubt(
                f"{THRESHOLD} is {with_unit(x.fixed(THRESHOLD), unit)}, which only stainless steel "
                "or an inhibitor reaches. Check its basis, or say so with steel.type or "
                f"{NITRITE}."
            )

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        harmless = x[SURFACE] < self.critical(x)
        if x.holds_for_most(harmless) and not (has_high_threshold(x) and _is_protected(x)):
            yield (
                harmless,
                f"Corrosion never starts where {SURFACE} is below {THRESHOLD}, so check that the "
                "two are not swapped and have the right units",
            )

    @abstractmethod
    def concentration(self, x: Draw, depth: Number, time: Number) -> Array:
        """Chloride at a bar that lies at that depth."""

    def in_a_core(self, x: Draw, depth: Array, time: float) -> Array:
        """A core is drilled into one face, away from the corners."""
        return self.concentration(x, depth, time)

    @abstractmethod
    def concentration_steps(self, x: Draw, time: float) -> list[Step]: ...

    def working(self, x: Draw, time: float) -> Working:
        steps, threshold = self.concentration_steps(x, time), ("Cth", scalar(self.critical(x)))
        return Working(tuple(steps), ("C", steps[-1].value), threshold, steps[-1].unit)


def _is_protected(x: Draw) -> bool:
    return x.has(NITRITE) or x.layout.tables["steel"].type == "stainless-316"


def has_high_threshold(x: Draw) -> bool:
    """Higher than ordinary steel's, as a share of the binder is when typed as one of concrete."""
    most = on_basis(_ORDINARY_STEEL, x.layout.chloride_basis)[1]
    return x.has(THRESHOLD) and bool(x[THRESHOLD].mean() > most)


def ingress_of(x: Draw) -> Ingress:
    return x.table("ingress", Ingress)


def front_position(x: Draw) -> Array:
    """Depth of the threshold on an error-function profile, in units of 2 sqrt(D t).

    Where the surface is below the threshold the front is continued, smoothly, outside the member.
    A search can then tell how far such a bar is from corroding.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        needed, offered = ingress_of(x).critical(x) - x[INITIAL], x[SURFACE] - x[INITIAL]
        inside = special.erfcinv(needed / offered)
        outside = np.sqrt(np.pi) / 2 * (offered / needed - 1)
    return np.where(needed <= 0, np.inf, np.where(offered > needed, inside, outside))


def front_margin(x: Draw, depth: Array, exposure: Array, share: Array | None = None) -> Array:
    """The margin of a profile that holds `share` of its surface's step at the bar.

    It is measured on the error-function profile that holds the same; None says that it is one.
    """
    # The floor keeps the front's sign when the diffusivity is drawn at 0.
    spread = np.maximum(2 * np.sqrt(exposure), 1e-30)
    if share is not None:
        alike = spread * special.erfcinv(np.clip(share, 1e-300, 1))
        depth = np.where(share > 1e-300, alike, np.maximum(depth, alike))
    return floats(depth - spread * x.once(front_position))


class Initiation(Limit):
    """Chloride at the bar reaches the threshold, or carbonation reaches the bar.

    This and all later limits need `[ingress]`, `[carbonation]` or both.
    """

    title = "Corrosion initiation"
    event = "corrosion has started"
    margin_scale = FAR_DEPTH

    def time(self, x: Draw) -> Array:
        return age_after(x, floats(0.0)) if x.has(INTERVENTIONS) else x.once(initiation_time)

    def margin(self, x: Draw, time: Number) -> Array:
        return onset_of(x).margin(x, time)

    def reached(self, x: Draw, time: float) -> Array | Mask:
        return started_by(x, time) if time_is_dear(x) else super().reached(x, time)

    def working(self, x: Draw, time: float) -> Working:
        return onset_of(x).working(x, time)
