"""The last stage, in shear."""

from collections.abc import Collection, Iterator
from typing import Literal

import numpy as np
from pydantic import Field

from coverlife import models
from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.capacity.strength import Capacity, Strength
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.measure import Measure
from coverlife.life.chain.table import Given, Note
from coverlife.life.chain.worked_steps import Step, call, step
from coverlife.life.cracking.crack_width import crack_width
from coverlife.life.sources import FU, ZHANG
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import STRENGTH
from coverlife.life.structure.member import ALL_BARS, COVER, HEIGHT, WIDTH, bar_inset, fits_section
from coverlife.models.shear import web_crushing
from coverlife.quantities.kinds import ANGLE, FORCE, RATIO
from coverlife.quantities.spec import Spec

_AXIAL = "member.axial_force"
_DEMANDS = ("limits.shear.demand", "limits.flexure.demand")


def _section(x: Draw) -> dict[str, Array]:
    return {"b": x[WIDTH], "h": x[HEIGHT], "c": x[COVER], "W": x[ALL_BARS] * x.now(crack_width)}


def _area(x: Draw) -> Array:
    return models.residual_concrete_area(*_section(x).values())


def _depth(x: Draw) -> Array:
    return x[HEIGHT] - bar_inset(x)


def _cap(x: Draw) -> Array:
    angle = x["shear.friction_angle"]
    return models.interface_shear_cap(
        x[WIDTH] * x[HEIGHT], x[STRENGTH], x["concrete.density"], angle
    )


def _interface(x: Draw) -> Array:
    steel = x[ALL_BARS] * x.table("shear", ZhangShear).force_of_a_bar(x)
    sliding = models.interface_shear_capacity(
        steel, x.now(_area), x[STRENGTH], x["shear.friction"], x[_AXIAL]
    )
    return floats(np.minimum(sliding, x.once(_cap)))


def _member(x: Draw) -> Array:
    stirrup = x["member.stirrup_legs"] * x.table("shear", ZhangShear).leg_force(x)
    return models.member_shear_capacity(
        stirrup,
        x["member.stirrup_spacing"],
        x.once(_depth),
        x["member.span"],
        x.now(_area),
        x[STRENGTH],
        x[_AXIAL],
    )


class ZhangShear(Capacity):
    """Shear capacity of a rectangular member with stirrups, or of a precast interface.

    Steel loses section and strength, and the cover softens with the summed width of its cracks, one
    for each main bar. These are expected capacities, without a code's safety factors.
    """

    name = "zhang"
    key, tests = "shear", FU
    title = "Residual shear capacity"
    source = f"{ZHANG}, Eqs. 11 to 16"
    formula = (
        "F = A × fy × (1 - r) × max(1 - ks × r, 0), for steel that has lost the share r\n"
        "Ac = Acore + Acover × sqrt(0.9 / sqrt(1 + 600 × W / perimeter))\n"
        "Member: V = ns × Fs × h0 / s + 1.6 × h0 / l × sqrt(T × (T + N));  T = 0.5 × sqrt(fc) × "
        "Ac\n"
        "Interface: V = 0.11 × fc^0.65 × Ac + (nt × Fb + N) × mu\n"
        "  and at most 0.26 × fc × b × h × exp(-0.03 × (fc / 10)^0.9 × (2300 / rho)^1.6) × sin(2 "
        "× phi)"
    )

    mode: Literal["member", "interface", "both"] = Field(
        default="member",
        description='`"member"` (the default), `"interface"`, or `"both"`, where the lesser '
        "counts.",
    )
    friction: Given = Spec(
        RATIO,
        "Friction of the interface",
        "mu",
        "resistance",
        help="The coefficient on the force that clamps the joint: the bars' yield force plus "
        "any axial force.",
        usual=(0.4, 1.5),
    ).as_key()
    friction_angle: Given = Spec(
        ANGLE,
        "Friction angle",
        "phi",
        "resistance",
        help="Sets the interface's cap; from 29.4 to 44.5 degrees.",
        physical=(0, 45),
        usual=(29.4, 44.5),
        default="29.4 deg",
        source=f"the lowest in {ZHANG}, Eq. 16",
    ).as_key()

    @classmethod
    def without_a_measured_factor(cls, choices: Choices) -> str:
        of_a_joint = choices.given("shear.mode") in ("interface", "both")
        return (
            'was measured on beams without a joint. Give a number, or set mode = "member"'
            * of_a_joint
        )

    def scores(self, x: Draw) -> Iterator[str]:
        yield from super().scores(x)
        if self.mode != "interface":
            yield "shear-measured" if self.has_the_measured_factor(x) else "shear"

    def resistance(self, x: Draw) -> Array:
        if self.mode == "both":
            return floats(np.minimum(x.now(_member), x.now(_interface)))
        return x.now(_member if self.mode == "member" else _interface)

    def resistance_steps(self, x: Draw) -> list[Step]:
        area = call(
            "Concrete that counts, with cracks W wide in all",
            "Ac",
            "mm2",
            models.residual_concrete_area,
            None,
            **_section(x),
        )
        steps = [area]
        shared: dict[str, Number] = {"fc": x[STRENGTH], "Ac": area.value, "N": x[_AXIAL]}
        if self.mode != "interface":
            leg = self.leg_step(x)
            equation = (
                "VR = {ns} × {Fs} × {h0} / {s} + 1.6 × {h0} / {l} "
                "× sqrt(0.5 × sqrt({fc}) × {Ac} × (0.5 × sqrt({fc}) × {Ac} + {N}))"
            )
            symbols = {
                "ns": x["member.stirrup_legs"],
                "h0": _depth(x),
                "s": x["member.stirrup_spacing"],
                "l": x["member.span"],
            }
            steps += [
                leg,
                step(
                    "Capacity of the member",
                    equation,
                    _member(x),
                    "N",
                    Fs=leg.value,
                    **symbols,
                    **shared,
                ),
            ]
        if self.mode != "member":
            bar = self.bar_step(x)
            cap = call(
                "Cap on the interface",
                "Vmax",
                "N",
                models.interface_shear_cap,
                A=x[WIDTH] * x[HEIGHT],
                fc=x[STRENGTH],
                rho=x["concrete.density"],
                phi=x["shear.friction_angle"],
            )
            equation = "VR = min(0.11 × {fc}^0.65 × {Ac} + ({nt} × {Fb} + {N}) × {mu}, {Vmax})"
            symbols = {"nt": x[ALL_BARS], "mu": x["shear.friction"]}
            steps += [
                bar,
                cap,
                step(
                    "Capacity of the interface",
                    equation,
                    _interface(x),
                    "N",
                    Fb=bar.value,
                    Vmax=cap.value,
                    **symbols,
                    **shared,
                ),
            ]
        if self.mode == "both":
            steps.append(
                step(
                    "The lesser",
                    "VR = min({Vm}, {Vi})",
                    self.resistance(x),
                    "N",
                    Vm=_member(x),
                    Vi=_interface(x),
                )
            )
        return steps

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if self.mode != "interface" and not x.has("corrosion.measured_loss.stirrups"):
            how = (
                "are pitted as deep as" if self.stirrup_loss == "own" else "lose the same share as"
            )
            yield Note(f"Stirrups {how} the main bars.", "")
        if x.has("flexure") and x.has("member.span") and not all(map(x.has, _DEMANDS)):
            yield Note("Shear is weighed against flexure with a lever of half the span.", "")

    def measures(self, x: Draw) -> Iterator[Measure]:
        yield self.law.measure
        if self.mode != "interface":
            yield Measure(
                "member_shear",
                "Shear capacity of the member",
                "kN",
                lambda x: self.factored(x, x.now(_member)) / 1e3,
                timed=True,
            )
        if self.mode != "member":
            yield Measure(
                "interface_shear",
                "Shear capacity of the interface",
                "kN",
                lambda x: self.factored(x, x.now(_interface)) / 1e3,
                timed=True,
            )
        if self.mode == "both":
            yield Measure(
                "interface_governs",
                "Share in which the interface governs shear",
                "%",
                lambda x: 100 * floats(x.now(_interface) < x.now(_member)),
                timed=True,
                share=True,
            )
        if x.has("flexure") and (x.has("member.span") or all(map(x.has, _DEMANDS))):
            yield Measure(
                "shear_governs",
                "Share in which shear governs over flexure",
                "%",
                self._before_flexure,
                timed=True,
                share=True,
            )

    def _before_flexure(self, x: Draw) -> Array:
        shear, moment = _DEMANDS
        lever = x[moment] / x[shear] if all(map(x.has, _DEMANDS)) else x["member.span"] / 2
        return 100 * floats(self.capacity(x) * lever < x.table("flexure", Capacity).capacity(x))

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        yield from fits_section(x)
        if self.mode != "interface":
            yield (
                x["member.span"] < 4 * _depth(x),
                "The concrete's share of the shear capacity grows without bound as a member gets "
                "short, so do not rely on it for a member.span under 4 effective depths",
            )
            yield (
                x["member.stirrup_spacing"] > _depth(x),
                "Stirrups count toward the shear capacity only while member.stirrup_spacing is "
                "within the effective depth; further apart, a crack can pass between them",
            )

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if self.has_the_measured_factor(x):
            yield from self.beyond_the_tests(x, "a height", "height", x.fixed(HEIGHT), "mm")
            slender = (x["member.span"] / _depth(x)).item()
            yield from self.beyond_the_tests(x, "a span, in effective depths,", "span", slender)
            if x.fixed(_AXIAL):
                yield Doubt(f"shear.model_factor was measured on beams, and none had a {_AXIAL}.")
        crushing = (
            web_crushing(x[WIDTH], _depth(x), x[STRENGTH]).item()
            if self.mode != "interface"
            else np.inf
        )
        if (new := self.capacity(x).item()) > crushing:
            yield Doubt(
                f"The shear capacity is {new / 1e3:.0f} kN when new, but the model does not know "
                f"that the web crushes, by Eurocode 2 at about {crushing / 1e3:.0f} kN. Check "
                "member.stirrup_spacing and the stirrups.",
                "member.stirrup_spacing",
            )

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if self.mode == "interface":
            yield "stirrup_loss"


class Shear(Strength):
    """The shear capacity falls to the demand. Needs `[corrosion]` and `[shear]`."""

    title = "Shear failure"
    event = "the member has failed in shear"
    key = "shear"
    symbols = ("VE", "VR", "N")

    demand: Given = Spec(
        FORCE,
        "Shear demand",
        "VE",
        "action",
        help="From the loads; the member fails when its shear capacity falls to it.",
        positive=True,
        usual=(5e3, 2e7),
        scatter=(0.02, 1),
    ).as_key()
