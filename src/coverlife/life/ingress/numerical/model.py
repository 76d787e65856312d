"""Ingress where there may be no closed form."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from coverlife.arrays import Array, Mask, Number, floats
from coverlife.doubt import Doubt
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AFTER_HORIZON, FAR_DEPTH, FAR_TIME
from coverlife.life.chain.table import Note, whole_number
from coverlife.life.chain.worked_steps import Step, scalar, step
from coverlife.life.ingress.ageing import INSTANTANEOUS, Diffusive
from coverlife.life.ingress.diffusion import AT_THE_BAR, TO_INITIATION, with_cracks
from coverlife.life.ingress.initiation import INITIAL, SURFACE, THRESHOLD
from coverlife.life.ingress.numerical.barrier import SurfaceBarrier
from coverlife.life.ingress.numerical.binding import Binding
from coverlife.life.ingress.numerical.histories import TO_APPLY_IT, WithHistories
from coverlife.life.ingress.numerical.layers import Layers, Overlay
from coverlife.life.structure.member import COVER, DIAMETER, WIDTH
from coverlife.models.ingress.build_up import BuildUp
from coverlife.models.ingress.clock import Clock
from coverlife.models.solver.column import Column, Layer, Repair
from coverlife.models.solver.finite_volumes import ROUGH, Solver
from coverlife.quantities.problem import ValueProblem

_NEED_A_GRID = ("layers", "repair", "surface_history", "initial_profile")


class Numerical(WithHistories):
    """Diffusion with layers, binding, histories, a measured profile or a repair.

    These are solved by implicit finite volumes, on a grid that is chosen for each draw. A uniform,
    flat member without them is solved in closed form or as a sum of steps.
    """

    name = "numerical"
    title = "Chloride ingress, solved numerically"
    source = "Fick's second law"
    formula = "dC/dt = div(D × grad f), where f is the free part of the chloride C"

    shape: Literal["slab", "square", "round"] = Field(
        default="slab",
        description='`"slab"` (the default; also a wall), `"square"` (a corner bar of a column '
        'of `member.width`) or `"round"` (a column of `member.diameter`).',
    )
    solver: Literal["auto", "finite-volumes"] = Field(
        default="auto",
        description='`"finite-volumes"` uses the grid even where a closed form exists.',
    )
    refinement: Annotated[int, whole_number(1, 16)] = Field(
        default=1, description="Multiplies the cells and the time steps. Default: 1."
    )
    barrier: SurfaceBarrier | None = None
    binding: Binding | None = None
    layers: Layers | None = None
    repair: Overlay | None = None

    @property
    def _binding(self) -> Binding | None:
        return None if self.includes("binding") else self.binding

    @property
    def _grid_reasons(self) -> list[str]:
        curved = self._binding and self._binding.isotherm != "linear"
        return [
            *(name for name in _NEED_A_GRID if getattr(self, name)),
            *["binding"] * bool(curved),
            *["shape"] * (self.shape == "round"),
            *["solver"] * (self.solver != "auto"),
        ]

    @property
    def _materials(self) -> dict[str, Diffusive]:
        return {p: table for p, table in self.walk("ingress") if isinstance(table, Diffusive)}

    @property
    def _layer_paths(self) -> list[str]:
        return [path for path in self._materials if path.startswith("ingress.layers.")]

    def _check(self) -> None:
        if self.shape != "slab" and (self.faces == 2 or self.back_face):
            raise ValueProblem("settles faces and back_face. Remove those", "shape")
        if self._faces == 2 and self._grid_reasons:
            raise ValueProblem(
                "needs the grid, which has one dimension and so no corner. Remove it, or use a "
                "slab or a round column",
                self._grid_reasons[0],
            )
        if self.barrier and not self._rises:
            raise ValueProblem(
                "slows the surface's build-up, but here there is none. Give build_up_time, or "
                "describe the coating as a layer",
                "barrier",
            )
        for path, material in self._materials.items():
            for kind in material.kinds:
                if self.binding and kind != INSTANTANEOUS and getattr(material, kind):
                    raise ValueProblem(
                        "is an apparent value, which includes binding already. With a binding "
                        f"table, give the {INSTANTANEOUS} of free chloride",
                        f"{path}.{kind}".removeprefix("ingress."),
                    )

    @property
    def is_costly(self) -> bool:
        return bool(self._grid_reasons) or super().is_costly

    def options(self) -> dict[str, Any]:
        inner = {path: table.options() for path, table in self.walk() if path}
        return super().options() | inner | {"be": self._varying and self.activation_energy}

    @property
    def _faces(self) -> int:
        return 2 if self.shape == "square" else self.faces

    def _sealed(self, x: Draw) -> Array | None:
        if self.shape == "slab":
            return super()._sealed(x)
        return x[WIDTH if self.shape == "square" else DIAMETER] / 2

    def build_up(self, x: Draw) -> BuildUp | None:
        rise = super().build_up(x)
        return replace(rise, barrier=self.barrier.barrier(x)) if rise and self.barrier else rise

    def _bound(self, x: Draw, clock: Clock) -> Clock:
        """Under linear binding."""
        return (
            replace(clock, rate=clock.rate / self._binding.total_over_free(x))
            if self._binding
            else clock
        )

    def sound_clock(self, x: Draw) -> Clock:
        return self._bound(x, super().sound_clock(x))

    def _cracked(self, x: Draw, clock: Clock) -> Clock:
        """Binding does not slow what passes through cracks, so the solver needs that apart."""
        return with_cracks(x, clock, apart="binding" in self._grid_reasons)

    def _layer(self, x: Draw, path: str, thickness: str, start: float = 0.0) -> Layer:
        clock = self._warmed(x, self._materials[path].own_clock(x, path), start)
        return Layer(x[f"{path}.{thickness}"], self._cracked(x, self._bound(x, clock)))

    def _temperature_steps(self, x: Draw, diffusivity: Array) -> list[Step]:
        if not ((self.temperature and not self.is_from_cores) or self._binding):
            return []
        found = self.sound_clock(x).rate
        factor = found / diffusivity
        label = "Diffusivity, with the factor k of temperature and binding"
        return [step(label, "D = {k} × {D}", found, "mm2/yr", k=factor, D=diffusivity)]

    def _total(self, x: Draw, content: Array, form: str | None) -> Array:
        if not self._binding or form != "free":
            return content
        isotherm = self._binding.curved(x)
        return isotherm.total(content) if isotherm else content * self._binding.total_over_free(x)

    def critical(self, x: Draw) -> Array:
        if not self._binding:
            return super().critical(x)
        total = self._total(x, x[THRESHOLD], self.threshold_is)
        # Curved binding is solved in totals, and linear binding in the surface's own form.
        as_free = self.surface_chloride_is == "free"
        return total / self._binding.total_over_free(x) if as_free else total

    def critical_steps(self, x: Draw) -> list[Step]:
        if not self._binding:
            return super().critical_steps(x)
        equation, unit = "Cth = isotherm({Cth})", x.layout.chloride_basis
        found = step("Threshold, converted", equation, self.critical(x), unit, Cth=x[THRESHOLD])
        return [found] * bool(found.value != scalar(x[THRESHOLD]))

    def _conversion_note(self) -> Note:
        if not self._binding:
            return super()._conversion_note()
        return Note("The isotherm converts the threshold between free and total chloride.", "")

    def _repair(self, x: Draw) -> Repair | None:
        if not self.repair:
            return None
        age = x.fixed("ingress.repair.age")
        overlay = self._layer(x, "ingress.repair", "overlay", age)
        return Repair(
            age, x["ingress.repair.removed"], overlay, x["ingress.repair.initial_chloride"]
        )

    def face(self, x: Draw, time: float) -> Array:
        if (repair := self._repair(x)) and repair.age <= time:
            return repair.removed - repair.overlay.thickness
        return super().face(x, time)

    def column(self, x: Draw) -> Column:
        sealed, cover, profile = self._sealed(x), self._depth(x, x[COVER]), self.initial_profile
        return Column(
            cover=cover if sealed is None else np.minimum(cover, 2 * sealed - cover),
            surface=x[SURFACE],
            initial=floats(0.0) if profile else x[INITIAL],
            clock=self._cracked(x, self.sound_clock(x)),
            layers=tuple(self._layer(x, path, "thickness") for path in self._layer_paths),
            sealed=sealed,
            is_round=self.shape == "round",
            build_up=self.build_up(x),
            history=self.surface_history,
            profile=profile.curve if profile else None,
            profile_scale=x.on_basis(profile.basis, "ingress.initial_profile") if profile else 1.0,
            isotherm=self._binding.curved(x) if self._binding else None,
            given_free=self.surface_chloride_is == "free",
            repair=self._repair(x),
        )

    def _solver(self, x: Draw) -> Solver:
        refinement = self.refinement * (ROUGH if x.layout.rough else 1)
        return Solver(self.column(x), FAR_TIME * x.layout.horizon, refinement)

    def concentration(self, x: Draw, depth: Number, time: Number) -> Array:
        if not self._grid_reasons:
            return super().concentration(x, depth, time)
        solver, depths = self._solver(x), floats(depth).reshape(-1, 1)
        added = solver.profile(depths[:, 0], float(time)).reshape(len(depths), -1)
        return solver.column.background + added

    def in_a_core(self, x: Draw, depth: Array, time: float) -> Array:
        """In the surface's form of chloride, though curved binding is solved in totals."""
        found = super().in_a_core(x, depth, time)
        as_free = self._binding and self.surface_chloride_is == "free"
        isotherm = self._binding.curved(x) if self._binding and as_free else None
        return isotherm.free(found) if isotherm else found

    def initiation_time(self, x: Draw) -> Array:
        if not self._grid_reasons:
            return super().initiation_time(x)
        solver, critical = self._solver(x), self.critical(x)
        time = solver.time_to(critical - solver.column.background, x.layout.last_age)
        some_day = solver.column.surface_at(floats(AFTER_HORIZON)) > critical
        return np.where((time == np.inf) & some_day, AFTER_HORIZON, time)

    def margin(self, x: Draw, time: Number) -> Array:
        if not self._grid_reasons:
            return super().margin(x, time)
        solver = self._solver(x)
        needed, added = self.critical(x) - solver.column.background, solver.peak(floats(time))
        # The logarithm grows with the square of the depth, so its root is nearly linear.
        short = np.log(np.maximum(needed, 1e-300) / np.maximum(added, 1e-300))
        margin = FAR_DEPTH * short / np.sqrt(1 + np.abs(short))
        return floats(
            np.where(added >= needed, np.minimum(margin, 0.0), np.maximum(margin, 1e-300))
        )

    def concentration_steps(self, x: Draw, time: float) -> list[Step]:
        if not self._grid_reasons:
            return super().concentration_steps(x, time)
        solver, equation = self._solver(x), "C = finite_volumes({c}, {t}, {Cs})"
        found, unit = solver.column.background + solver.peak(floats(time)), x.layout.chloride_basis
        last = step(
            f"{AT_THE_BAR}, at its highest",
            equation,
            found,
            unit,
            c=x[COVER],
            t=time,
            Cs=x[SURFACE],
        )
        return [*self.critical_steps(x), last]

    def initiation_steps(self, x: Draw) -> list[Step]:
        if not self._grid_reasons:
            return super().initiation_steps(x)
        equation, found = "ti = finite_volumes({c}, {Cth}, {Cs})", self.initiation_time(x)
        last = step(
            TO_INITIATION, equation, found, "yr", c=x[COVER], Cth=self.critical(x), Cs=x[SURFACE]
        )
        return [*self.critical_steps(x), last]

    def unconfirmed(self) -> Iterator[str]:
        yield from super().unconfirmed()
        if self.barrier:
            yield "the way in which a barrier acts"

    def notes(self, x: Draw) -> Iterator[Note]:
        yield from super().notes(x)
        if self._grid_reasons:
            yield Note("This case is solved by finite volumes.", "")
        if self.shape != "slab":
            corner = ", and the bar lies in its corner" * (self.shape == "square")
            yield Note(f"The member is a {self.shape} column, exposed all round{corner}.", "")
        for table in filter(None, (self.barrier, self._binding, self.repair)):
            yield Note(" ".join((table.__doc__ or "").replace("`", "").split()), "")
        if self.barrier and self.barrier.renewals:
            yield Note(f"The barrier is applied {self.barrier.renewals + 1} times in all.", "")
        if self._binding:
            yield Note(f"The isotherm is {self._binding.isotherm.capitalize()}.", "")

    def outside_range(self, x: Draw) -> Iterator[tuple[Mask, str]]:
        for outside, text in super().outside_range(x):
            if not (
                SURFACE in text and (self._binding or self.surface_history or self.initial_profile)
            ):
                yield outside, text
        if self.shape != "slab" and (sealed := self._sealed(x)) is not None:
            yield x[COVER] > sealed, "member.cover must stay short of the column's centre"
        if repair := self._repair(x):
            yield (
                repair.removed - repair.overlay.thickness >= x[COVER],
                "ingress.repair.overlay must be thick enough to cover the bar again",
            )

    def _left_out_of_a_fit(self) -> list[str]:
        given = [name for name in ("barrier", "layers") if getattr(self, name)]
        return given or super()._left_out_of_a_fit()

    def set_aside(self, x: Draw) -> Iterator[tuple[str, str]]:
        yield from super().set_aside(x)
        if self.binding and not self._binding:
            text = "ingress.binding is left out, since the diffusivity includes binding already."
            yield "ingress.binding", f"{text} {TO_APPLY_IT}"

    def doubts(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        yield from super().doubts(x, read)
        if sum(x[f"{path}.thickness"] for path in self._layer_paths) > x[COVER]:
            yield Doubt(
                f"ingress.layers are thicker than {COVER}. They are part of the cover, and are not "
                "added to it."
            )
        if self.repair and x.fixed("ingress.repair.age") > x.layout.horizon:
            text = "ingress.repair.age lies past the horizon, so the repair has no effect."
            yield Doubt(text, "ingress.repair.age")

    def idle_options(self, x: Draw, read: Collection[str]) -> Iterator[str]:
        if not self._grid_reasons:
            yield "refinement"
