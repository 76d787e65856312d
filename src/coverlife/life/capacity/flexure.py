"""The last stage, in bending."""

from collections.abc import Collection, Iterator

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.capacity.strength import Capacity, Strength, bar_force
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Note
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.corrosion.rates import penetration
from coverlife.life.cracking.crack_width import LOSS_MEASURE, corrosion_level
from coverlife.life.sources import ZHANG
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
    fits_section,
)
from coverlife.models.flexure import compatible_moment
from coverlife.models.ingress.load_cracks import mean_modulus
from coverlife.quantities.kinds import MOMENT
from coverlife.quantities.problem import ValueProblem
from coverlife.quantities.spec import Spec

_AXIAL = "member.axial_force"
_SLENDER = 0.1  # of the buckling load, which adds about a tenth to the moment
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


def _section(x: Draw, compression_bars: Array) -> dict[str, Array]:
    """The arguments of strain compatibility, before the axial force."""
    return {
        "n": x[BAR_COUNT],
        "nc": compression_bars,
        "Fb": x.now(bar_force),
        "EA": x["steel.modulus"] * circle(x[BAR]) * (1 - corrosion_level(x)),
        "a": x.once(bar_inset),
        "ac": np.minimum(bar_cover(x) + x[BAR] / 2, x[HEIGHT] / 2),
        "b": x[WIDTH],
        "h": x[HEIGHT],
        "fc": x[STRENGTH],
    }


def _compatible(x: Draw, compression_bars: Array, axial_force: Number) -> Array:
    return compatible_moment(*_section(x, compression_bars).values(), axial_force)  # type: ignore[call-arg]


def _other_bars(x: Draw) -> Array:
    return floats(np.maximum(x[ALL_BARS] - x[BAR_COUNT], 0))


def _axial(x: Draw) -> Number:
    return x[_AXIAL] if x.has(_AXIAL) else 0.0


class ZhangFlexure(Capacity):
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

    def _bending(self, x: Draw) -> Array:
        return x[BAR_COUNT] * x.now(bar_force) * (x[HEIGHT] - 2 * x.once(bar_inset))

    def _curve(self, x: Draw) -> dict[str, Array]:
        """The arguments of the M-N curve, after the axial force."""
        width, height, inset, strength = x[WIDTH], x[HEIGHT], bar_cover(x) + x[BAR], x[STRENGTH]
        if self.confinement:
            core = np.maximum(width - 2 * inset, 0) * np.maximum(height - 2 * inset, 0)
            hoop = 2 * np.maximum(width + height - 4 * x[COVER], 0)
            strength = models.confined_strength(
                strength, self.leg_force(x), hoop, x["member.stirrup_spacing"], core
            )
        steel, summed = (x[ALL_BARS] * x.now(bar_force), x[BAR_COUNT] * x.now(penetration))
        squash = models.axial_capacity(
            width, height, x[COVER], inset, x[STRENGTH], strength, steel, summed
        )
        ratio = models.balanced_depth_ratio(
            x[YIELD], corrosion_level(x), x["steel.strength_loss"], x["steel.modulus"]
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

    def squash_load(self, x: Draw) -> Array:
        return self._curve(x)["Nmax"]

    def _with_equal_steel(self, x: Draw, axial_force: Number) -> Array:
        if not x.has(_AXIAL):
            return self._bending(x)
        return models.moment_capacity(axial_force, *self._curve(x).values())

    def capacity_under(self, x: Draw, axial_force: Number) -> Array:
        equal = self._with_equal_steel(x, axial_force)
        if not (_has_unequal_steel(x) and _knows_the_concrete(x)):
            return equal
        lesser = np.minimum(equal, _compatible(x, _other_bars(x), axial_force))
        return np.where(_other_bars(x) < x[BAR_COUNT], lesser, equal)

    def capacity(self, x: Draw) -> Array:
        return self.capacity_under(x, _axial(x))

    def capacity_steps(self, x: Draw) -> list[Step]:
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
        if x.has(_AXIAL):
            label = "With the axial force; Nb is that at balance, and Nmax the squash load"
            steps.append(
                call(
                    label, "MR", "N mm", models.moment_capacity, None, N=x[_AXIAL], **self._curve(x)
                )
            )
        if x.has(ALL_BARS) and _other_bars(x) < x[BAR_COUNT]:
            label = "By strain compatibility, with nc bars in compression"
            section = _section(x, _other_bars(x))
            own = call(label, "MR", "N mm", compatible_moment, None, **section, N=_axial(x))
            equation = "MR = min({Me}, {Mc})"
            steps += [
                own,
                step(
                    "The lesser",
                    equation,
                    self.capacity(x),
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
        if x.has(_AXIAL) and x.has("member.span"):
            stiffness = mean_modulus(x[STRENGTH]) * x[WIDTH] * x[HEIGHT] ** 3 / 12
            share = (x[_AXIAL] * x["member.span"] ** 2 / (np.pi**2 * stiffness)).item()
            if share > _SLENDER:
                yield Doubt(
                    f"{_AXIAL} is {100 * share:.0f} % of the buckling load of an uncracked, pinned "
                    "column of member.span. The capacity is only the section's, so the demand must "
                    "include the second-order moment."
                )
        if x.has(ALL_BARS):
            return
        cause = "The moment capacity takes as many bars in compression as in tension"
        if _knows_the_concrete(x):
            taken, without = self.capacity(x).item(), _compatible(x, floats(0.0), 0.0).item()
            if without > (1 - _NOTABLE) * taken:
                return
            cause += f"; with none it is {without / 1e6:.3g} kNm when new, not {taken / 1e6:.3g}"
        yield Doubt(f"{cause}. Give {ALL_BARS}.", ALL_BARS)

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if not x.has(_AXIAL):
            yield "confinement"
        if not x.has(_AXIAL) or not self.confinement:
            yield "stirrup_loss"

    def notes(self, x: Draw) -> Iterator[Note]:
        if _has_unequal_steel(x):
            yield Note(
                "The bars that are not in tension are taken to lie at the compressed face. Strain "
                "compatibility has a stress block 0.8 times as deep as the neutral axis, and a "
                "crushing strain of 0.0033.",
                f"{ZHANG}, Eq. B.6, for these two",
            )
        if not x.has(_AXIAL):
            yield Note("There is no axial force.", "")
        elif self.confinement:
            yield Note("All compressed concrete is taken as confined.", f"{ZHANG}, Eq. B.4")

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield LOSS_MEASURE
        yield Measure(
            "flexure", "Moment capacity", "kNm", lambda x: self.capacity(x) / 1e6, timed=True
        )

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from fits_section(x)


class Flexure(Strength):
    """The moment capacity falls to the demand. Needs `[ingress]`, `[corrosion]` and `[flexure]`."""

    title = "Flexural failure"
    event = "the member has failed in bending"
    key = "flexure"
    symbols = ("ME", "MR", "N mm")

    demand: Given = Spec(
        MOMENT,
        "Moment demand",
        "ME",
        "action",
        help="From the loads; the member fails when its moment capacity falls to it.",
        positive=True,
        usual=(2e6, 1e11),
        scatter=(0.02, 1),
    ).as_key()
