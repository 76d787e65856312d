"""What the models of diffusion share: a uniform member, in closed form or as a sum of steps."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field
from scipy import special

from coverlife import models
from coverlife.arrays import Array, Mask, Number, floats, patched
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Given, Note, whole_number
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.ingress.initiation import (
    INITIAL,
    SURFACE,
    Ingress,
    front_margin,
    front_position,
)
from coverlife.life.ingress.load_cracks import LoadCracks
from coverlife.life.sources import LU, SOBHANI, ZHANG
from coverlife.life.structure.member import COVER, THICKNESS
from coverlife.models.ingress.build_up import BuildUp, Superposition
from coverlife.models.ingress.clock import Clock
from coverlife.models.ingress.shapes import Shape
from coverlife.models.solver.column import Column
from coverlife.quantities.kinds import TIME
from coverlife.quantities.spec import Spec

AT_THE_BAR, TO_INITIATION = "Chloride at the bar", "Time to initiation"
_NOTABLE = 0.02


def with_cracks(x: Draw, clock: Clock, *, apart: bool = False) -> Clock:
    """What passes through cracks does not age. It is the clock's steady part, always if `apart`."""
    if not x.has("load_cracks"):
        return clock
    cracked = x.table("load_cracks", LoadCracks).diffusivity
    if clock.exponent is None and clock.weather is None and not apart:
        return Clock(cracked(x, clock.rate))
    through_cracks = cracked(x, floats(0.0))
    sound_share = cracked(x, floats(1.0)) - through_cracks
    return replace(clock, rate=sound_share * clock.rate, steady=through_cracks)


class Diffusion(Ingress):
    build_up_time: Given = Spec(
        TIME,
        "Build-up time",
        "tb",
        "resistance",
        help="The surface rises linearly over this time, from the initial chloride. Without "
        "it, at once.",
        usual=(0.1, 50),
        or_zero=True,
    ).as_key()
    faces: Annotated[int, whole_number(1, 2)] = Field(
        default=1,
        description="1 (the default), or 2 for a corner bar with the same cover to both faces.",
    )
    back_face: Literal["sealed", "exposed"] | None = Field(
        default=None,
        description='`"sealed"` or `"exposed"`, at `member.thickness`. Without it the member '
        "is infinitely thick. With `faces = 2` the section is square.",
    )

    @abstractmethod
    def sound_clock(self, x: Draw) -> Clock: ...

    @abstractmethod
    def _diffusivity_steps(self, x: Draw) -> list[Step]:
        """Toward a constant diffusivity."""

    def clock(self, x: Draw) -> Clock:
        return with_cracks(x, self.sound_clock(x))

    @property
    def _rises(self) -> bool:
        return bool(self.build_up_time and (self.build_up_time.family or self.build_up_time.mean))

    @property
    def is_costly(self) -> bool:
        return self._rises and "ageing_exponent" in self.model_fields_set

    @property
    def threads_itself(self) -> bool:
        return self.is_costly

    def build_up(self, x: Draw) -> BuildUp | None:
        time = x["ingress.build_up_time"] if self.build_up_time else floats(0.0)
        return BuildUp(time) if self._rises else None

    def options(self) -> dict[str, Any]:
        return super().options() | {"rises": self._rises}

    @property
    def _faces(self) -> int:
        return self.faces

    def _sealed(self, x: Draw) -> Array | None:
        """The depth through which nothing passes."""
        return x[THICKNESS] / (1 + (self.back_face == "exposed")) if self.back_face else None

    def _depth(self, x: Draw, depth: Number) -> Array:
        """From where diffusion starts, and within the member."""
        if (sealed := self._sealed(x)) is None:
            return floats(depth)
        return floats(np.minimum(depth, sealed * (1 + (self.back_face != "sealed"))))

    def _constant(self, x: Draw) -> tuple[Array, dict[str, Any]] | None:
        """The diffusivity and the options of the functions in `models`, if those apply."""
        clock, rise, sealed = self.clock(x), self.build_up(x), self._sealed(x)
        if clock.exponent is not None or clock.weather or (rise and rise.barrier):
            return None
        options: dict[str, Any] = {"faces": 2} if self._faces == 2 else {}
        options |= {"build_up_time": rise.time} if rise else {}
        return clock.rate, options | ({} if sealed is None else {"sealed_depth": sealed})

    def _sum_of_steps(self, x: Draw, depth: Number) -> Superposition:
        sealed = self._sealed(x)
        return Superposition(
            Shape(self._faces, sealed is not None),
            self._depth(x, depth),
            floats(1e9) if sealed is None else np.clip(sealed, 1e-9, 1e9),
            self.clock(x),
            self.build_up(x),
        )

    def _share(self, x: Draw, depth: Number, time: Number) -> Array:
        if constant := self._constant(x):
            rate, options = constant
            return models.fick_concentration(self._depth(x, depth), time, 1.0, rate, **options)
        return self._sum_of_steps(x, depth).share(time)

    def concentration(self, x: Draw, depth: Number, time: Number) -> Array:
        return x[INITIAL] + (x[SURFACE] - x[INITIAL]) * self._share(x, depth, time)

    def in_a_core(self, x: Draw, depth: Array, time: float) -> Array:
        flat = {"faces": 1} | ({"shape": "slab"} if getattr(self, "shape", "") == "square" else {})
        return self.model_copy(update=flat).concentration(x, depth, time)

    def initiation_time(self, x: Draw) -> Array:
        critical, surface, initial = self.critical(x), x[SURFACE], x[INITIAL]
        if constant := self._constant(x):
            (rate, options), depth = constant, self._depth(x, x[COVER])
            return models.fick_initiation_time(depth, critical, surface, rate, initial, **options)
        with np.errstate(all="ignore"):
            share = np.clip(np.nan_to_num((critical - initial) / (surface - initial)), 0.0, 1.0)
            time = self._sum_of_steps(x, x[COVER]).time_for(share)
        return patched(patched(time, surface < critical, np.inf), critical <= initial, 0.0)

    def convection_depth_of(self, x: Draw) -> Array | None:
        return None

    def column(self, x: Draw) -> Column:
        """The member as the solver takes it, from the true face."""
        sealed, cover = Diffusion._sealed(self, x), x[COVER]
        return Column(
            cover=cover if sealed is None else np.maximum(np.minimum(cover, 2 * sealed - cover), 0),
            surface=x[SURFACE],
            initial=x[INITIAL],
            clock=self.clock(x),
            sealed=sealed,
            build_up=self.build_up(x),
        )

    def level_in_a_column(self, x: Draw) -> Array:
        """What one face must add at the bar to start corrosion. In a corner, two multiply."""
        background = self.column(x).background
        needed = self.critical(x) - background
        if self._faces == 1:
            return needed
        offered = np.maximum(x[SURFACE] - background, 1e-300)
        return np.where(
            needed < offered, offered * (1 - np.sqrt(np.abs(1 - needed / offered))), needed
        )

    def doubts_about_a_column(self, x: Draw) -> Iterator[str]:
        if self._faces == 2:
            yield (
                "In a corner, both faces are taken to be treated, and their effects are "
                "multiplied. "
                "That is exact for a full seal on a constant surface, and otherwise an "
                "approximation."
            )
        elif self.back_face == "exposed":
            yield "Both faces are exposed, so both are taken to be treated."

    def _is_error_function(self, x: Draw) -> bool:
        return self._faces == 1 and self._sealed(x) is None and self.build_up(x) is None

    def margin(self, x: Draw, time: Number) -> Array:
        share = None if self._is_error_function(x) else self._share(x, x[COVER], time)
        return front_margin(x, self._depth(x, x[COVER]), self.clock(x).exposure(time), share)

    def _average_steps(self, x: Draw, time: float) -> list[Step]:
        """Toward the apparent diffusivity of an exposure of that length."""
        if self._constant(x):
            return self._diffusivity_steps(x)
        average = self.clock(x).exposure(time) / time
        return [
            step(
                "Diffusivity, averaged over the exposure",
                "D = average(0 to {t})",
                average,
                "mm2/yr",
                t=time,
            )
        ]

    def _depth_steps(self, x: Draw) -> list[Step]:
        return []

    def concentration_steps(self, x: Draw, time: float) -> list[Step]:
        unit, found = x.layout.chloride_basis, self.concentration(x, x[COVER], time)
        symbols: dict[str, Number] = {
            "c": self._depth(x, x[COVER]),
            "t": time,
            "Cs": x[SURFACE],
            "D": self.clock(x).exposure(time) / time,
            "C0": x[INITIAL],
        }
        if self._sealed(x) is None and self.build_up(x) is None:
            argument = "({c} / (2 × sqrt({D} × {t})))"
            share = f"(1 - erf{argument}^2)" if self._faces == 2 else f"erfc{argument}"
            last = step(AT_THE_BAR, "C = {C0} + ({Cs} - {C0}) × " + share, found, unit, **symbols)
        elif constant := self._constant(x):
            last = call(AT_THE_BAR, "C", unit, models.fick_concentration, constant[1], **symbols)
        else:
            equation = "C = sum_of_steps({c}, {t}, {Cs}, {C0})"
            last = step(AT_THE_BAR, equation, found, unit, **symbols)
        return [*self.critical_steps(x), *self._average_steps(x, time), *self._depth_steps(x), last]

    def initiation_steps(self, x: Draw) -> list[Step]:
        found, constant = self.initiation_time(x), self._constant(x)
        symbols = {
            "c": self._depth(x, x[COVER]),
            "Cth": self.critical(x),
            "Cs": x[SURFACE],
            "D": self.clock(x).rate,
            "C0": x[INITIAL],
        }
        if constant is None:
            equation = "ti = the time at which C({c}) reaches {Cth}"
            last = step(TO_INITIATION, equation, found, "yr", **symbols)
        elif constant[1]:
            last = call(
                TO_INITIATION, "ti", "yr", models.fick_initiation_time, constant[1], **symbols
            )
        else:
            equation = "ti = ({c} / (2 × erfcinv(({Cth} - {C0}) / ({Cs} - {C0}))))^2 / {D}"
            last = step(TO_INITIATION, equation, found, "yr", **symbols)
        rates = self._diffusivity_steps(x) if constant else []
        return [*self.critical_steps(x), *rates, *self._depth_steps(x), last]

    def notes(self, x: Draw) -> Iterator[Note]:
        if self.build_up(x):
            yield Note(
                "The surface chloride rises linearly over tb, and then stays.", f"{ZHANG}, Eq. 6"
            )
        if self.faces == 2:
            yield Note(
                "The bar lies in a corner, so 1 - erf^2 takes the place of erfc.",
                f"{LU}, Section 4",
            )
        if self.back_face:
            yield Note(
                f"The member's thickness is finite, and its back is {self.back_face}.",
                f"{SOBHANI}, Eq. 2",
            )
        if self.critical_steps(x):
            yield self._conversion_note()

    def _conversion_note(self) -> Note:
        return Note(
            f"The threshold is of {self.threshold_is} chloride, and is converted to "
            f"{self.surface_chloride_is}.",
            f"{LU}, Eq. 17",
        )

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from super().outside_range(x)
        if self.back_face:
            yield x[COVER] > x[THICKNESS], "member.cover must lie within member.thickness"

    def set_aside(self, x: Draw) -> Iterator[tuple[str, str]]:
        if not x.has(THICKNESS) or self._sealed(x) is not None:
            return
        text = (
            f"{THICKNESS} has no effect without ingress.back_face, so the member is taken as "
            'infinitely thick. Give back_face = "sealed" or "exposed".'
        )
        # What would reach the bar from the back, when the threshold reaches it from the face.
        front = np.clip(x.once(front_position), 0.2, 5.0)
        from_back = special.erfc(front * (x[THICKNESS] / x[COVER] - 1)) / special.erfc(front)
        yield THICKNESS, Doubt(text, THICKNESS) if from_back > _NOTABLE else text
