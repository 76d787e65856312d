"""Bending of a rectangle with equal steel in both faces, as Zhang et al. (2019) have it."""

from collections.abc import Callable, Collection, Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.capacity.flexure import AXIAL, Bending
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Note
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.corrosion.corroding_bar import penetration
from coverlife.life.sources import ZHANG
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import STRENGTH, YIELD
from coverlife.life.structure.member import (
    ALL_BARS,
    BAR,
    BAR_COUNT,
    COVER,
    HEIGHT,
    WIDTH,
    bar_cover,
    bar_inset,
    circle,
)
from coverlife.models.flexure import Bars, compatible_moment, zhang_block
from coverlife.quantities.problem import ValueProblem

_NOTABLE = 0.02  # the share of the capacity that may rest on bars which the case does not give


def _knows_the_concrete(x: Draw) -> bool:
    return x.has(WIDTH) and x.has(STRENGTH)


def _has_unequal_steel(x: Draw) -> bool:
    """Whether any draw may have fewer bars in compression than in tension."""
    return x.has(ALL_BARS) and (
        bool(np.any(x[ALL_BARS] < 2 * x[BAR_COUNT]))
        or x.scatters(ALL_BARS)
        or x.scatters(BAR_COUNT)
    )


def by_strain_compatibility(
    tension_bars: Array,
    compression_bars: Array,
    bar_force: Array,
    bar_stiffness: Array,
    tension_inset: Array,
    compression_inset: Array,
    width: Array,
    height: Array,
    compressive_strength: Array,
    axial_force: Number,
) -> Array:
    near = Bars(compression_inset, compression_bars * bar_stiffness, compression_bars * bar_force)
    far = Bars(height - tension_inset, tension_bars * bar_stiffness, tension_bars * bar_force)
    return compatible_moment(
        width, height, zhang_block(compressive_strength), near, far, axial_force
    )


def _other_bars(x: Draw) -> Array:
    return floats(np.maximum(x[ALL_BARS] - x[BAR_COUNT], 0))


class ZhangFlexure(Bending):
    """Moment capacity of a rectangular section with equal steel in both faces.

    With `member.axial_force` it follows an M-N curve through pure bending, balance and the squash
    load. Where `member.total_bar_count` leaves fewer bars in compression than in tension, the
    capacity is at most that by strain compatibility. These are expected capacities, without a
    code's safety factors, loss of bond or buckling.
    """

    name = "zhang"
    title = "Residual flexural capacity"
    source = f"{ZHANG}, Appendix B, without the steel that Eq. B.7 adds to the balanced force"
    formula = (
        "Fb = pi / 4 × d^2 × fy × (1 - r) × max(1 - ks × r, 0), for a bar that has lost the share "
        "r\n"
        "M0 = n × Fb × (h - 2 × a), with the steel's centre at a from the face\n"
        "M = M0 + N × (h - N / (fc × b)) / 2 up to balance, then straight down to the squash load"
    )

    confinement: bool = Field(
        default=False,
        description="`true` raises the concrete's strength for its stirrups, as the paper "
        "does, even in the cover. Default: `false`.",
    )

    m_n_curve: Literal["corrected", "as-printed"] = Field(
        default="corrected",
        description='`"as-printed"` takes the point of balance from Eq. B.7, whose force counts '
        "steel that cancels between the faces, and joins the three points by straight lines. It is "
        'for comparison with the paper. Default: `"corrected"`.',
    )

    @classmethod
    def without_a_measured_factor(cls, choices: Choices) -> str:
        return 'was measured for the model "strain-compatibility". Use that, or give a number'

    def scores(self, x: Draw) -> Iterator[str]:
        yield from super().scores(x)
        yield "moment-zhang"

    def _section(self, x: Draw, compression_bars: Array) -> dict[str, Array]:
        """The arguments of strain compatibility, before the axial force."""
        return {
            "n": x[BAR_COUNT],
            "nc": compression_bars,
            "Fb": self.force_of_a_bar(x),
            "EA": x["steel.modulus"] * circle(x[BAR]) * (1 - x.now(self.law.of_main_bars)),
            "a": x.once(bar_inset),
            "ac": np.minimum(bar_cover(x) + x[BAR] / 2, x[HEIGHT] / 2),
            "b": x[WIDTH],
            "h": x[HEIGHT],
            "fc": x[STRENGTH],
        }

    def _compatible(self, x: Draw, compression_bars: Array, axial_force: Number) -> Array:
        return by_strain_compatibility(*self._section(x, compression_bars).values(), axial_force)  # type: ignore[call-arg]

    def _bending(self, x: Draw) -> Array:
        return x[BAR_COUNT] * self.force_of_a_bar(x) * (x[HEIGHT] - 2 * x.once(bar_inset))

    def _curve(self, x: Draw) -> dict[str, Array]:
        """The arguments of the M-N curve, after the axial force."""
        width, height, inset, strength = x[WIDTH], x[HEIGHT], bar_cover(x) + x[BAR], x[STRENGTH]
        if self.confinement:
            core = np.maximum(width - 2 * inset, 0) * np.maximum(height - 2 * inset, 0)
            hoop = 2 * np.maximum(width + height - 4 * x[COVER], 0)
            strength = models.confined_strength(
                strength, self.leg_force(x), hoop, x["member.stirrup_spacing"], core
            )
        steel, summed = (x[ALL_BARS] * self.force_of_a_bar(x), x[BAR_COUNT] * x.now(penetration))
        squash = models.axial_capacity(
            width, height, x[COVER], inset, x[STRENGTH], strength, steel, summed
        )
        ratio = models.balanced_depth_ratio(
            x[YIELD], x.now(self.law.of_main_bars), x["steel.strength_loss"], x["steel.modulus"]
        )
        balanced = ratio * (height - x.once(bar_inset)) * strength * width
        return {
            "M0": self._bending(x),
            "Nb": balanced,
            "Nmax": squash,
            "b": width,
            "h": height,
            "fc": strength,
        }

    def _interaction(self, x: Draw) -> tuple[Callable[..., Array], dict[str, Array]]:
        curve = self._curve(x)
        if self.m_n_curve == "corrected":
            return models.moment_capacity, curve
        concrete, block = curve["Nb"], curve["Nb"] / (curve["fc"] * x[WIDTH])
        of_steel = x[BAR_COUNT] * circle(x[BAR]) * x[YIELD] * (x[HEIGHT] / 2 - x.once(bar_inset))
        return models.zhang_moment_capacity, {
            "M0": curve["M0"],
            "Nb": concrete + x[BAR_COUNT] * self.force_of_a_bar(x),
            "Mb": of_steel + concrete * (x[HEIGHT] - block) / 2,
            "Nmax": curve["Nmax"],
        }

    def squash_load(self, x: Draw) -> Array:
        return self._curve(x)["Nmax"]

    def _with_equal_steel(self, x: Draw, axial_force: Number) -> Array:
        if not x.has(AXIAL):
            return self._bending(x)
        function, points = self._interaction(x)
        return function(axial_force, *points.values())

    def moment_under(self, x: Draw, axial_force: Number) -> Array:
        equal = self._with_equal_steel(x, axial_force)
        if not (_has_unequal_steel(x) and _knows_the_concrete(x)):
            return equal
        lesser = np.minimum(equal, self._compatible(x, _other_bars(x), axial_force))
        return np.where(_other_bars(x) < x[BAR_COUNT], lesser, equal)

    def resistance_steps(self, x: Draw) -> list[Step]:
        bar, equation = self.bar_step(x), "MR = {n} × {Fb} × ({h} - 2 × {a})"
        bending = step(
            "Capacity in pure bending",
            equation,
            self._bending(x),
            "N mm",
            n=x[BAR_COUNT],
            Fb=bar.value,
            h=x[HEIGHT],
            a=bar_inset(x),
        )
        steps = [bar, bending]
        if x.has(AXIAL):
            label = "With the axial force; Nb is that at balance, and Nmax the squash load"
            function, points = self._interaction(x)
            steps.append(call(label, "MR", "N mm", function, None, N=x[AXIAL], **points))
        if x.has(ALL_BARS) and _other_bars(x) < x[BAR_COUNT]:
            label = "By strain compatibility, with nc bars in compression"
            section = self._section(x, _other_bars(x))
            own = call(
                label, "MR", "N mm", by_strain_compatibility, None, **section, N=self.axial_force(x)
            )
            equation = "MR = min({Me}, {Mc})"
            steps += [
                own,
                step(
                    "The lesser",
                    equation,
                    self.resistance(x),
                    "N mm",
                    Me=steps[-1].value,
                    Mc=own.value,
                ),
            ]
        return steps

    def contradictions(self, x: Draw, read: Collection[str]) -> Iterator[ValueProblem]:
        if _has_unequal_steel(x) and not _knows_the_concrete(x):
            yield ValueProblem(
                "leaves fewer bars in compression than in tension, so the concrete limits the "
                f"moment capacity. Give {WIDTH} and {STRENGTH}",
                ALL_BARS,
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if self.m_n_curve == "as-printed" and x.has(AXIAL):
            yield Doubt(
                'flexure.m_n_curve = "as-printed" departs from strain compatibility; use it for '
                "comparison only."
            )
        if x.has(ALL_BARS):
            return
        cause = "The moment capacity takes as many bars in compression as in tension"
        if _knows_the_concrete(x):
            taken, without = self.resistance(x).item(), self._compatible(x, floats(0.0), 0.0).item()
            if without > (1 - _NOTABLE) * taken:
                return
            cause += f"; with none it is {without / 1e6:.3g} kNm when new, not {taken / 1e6:.3g}"
        yield Doubt(f"{cause}. Give {ALL_BARS}.", ALL_BARS)

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if not x.has(AXIAL):
            yield from ("confinement", "m_n_curve")
        if not x.has(AXIAL) or not self.confinement:
            yield "stirrup_loss"

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if _has_unequal_steel(x):
            yield Note(
                "The bars that are not in tension are taken to lie at the compressed face. Strain "
                "compatibility has a stress block 0.8 times as deep as the neutral axis, and a "
                "crushing strain of 0.0033.",
                f"{ZHANG}, Eq. B.6, for these two",
            )
        if x.has(AXIAL) and self.m_n_curve == "as-printed":
            yield Note(
                "The M-N curve runs straight to the point of balance as printed.",
                f"{ZHANG}, Eq. B.7",
            )
        if x.has(AXIAL) and self.confinement:
            yield Note("All compressed concrete is taken as confined.", f"{ZHANG}, Eq. B.4")
