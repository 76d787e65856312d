"""A member taken through its interventions, one after another."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from coverlife.arrays import Array, Indices, Mask, flattened, floats, map_arrays
from coverlife.life.chain.course import Course, Pace, Period
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import AFTER_HORIZON, AfterInitiation, limits_of
from coverlife.life.chain.onset import bare_initiation_time
from coverlife.life.cracking.cover_cracking import CoverCracking
from coverlife.life.ingress.diffusion import Diffusion
from coverlife.life.interventions.intervention import Intervention
from coverlife.life.structure.member import BAR, COVER, bar_cover
from coverlife.models.ingress.clock import Clock
from coverlife.models.solver.column import Layer
from coverlife.models.solver.stages import (
    Chloride,
    Coating,
    Stage,
    drawn_out,
    overlaid,
    solved_for,
    under_an_overlay,
)
from coverlife.quantities.problem import ValueProblem, shown, suggestion

# The onset of corrosion at an age, had the repair of that path never been made.
Without = Callable[[str, float], Array]


class Planned(NamedTuple):
    age: float
    path: str
    what: Intervention

    def read(self, x: Draw, name: str) -> Array:
        return x[f"{self.path}.{name}"]

    def span(self, x: Draw) -> tuple[float, Array, Array]:
        """Of a coating or a protection, with its renewals: start, end and efficiency."""
        end = self.age + (self.what.renewals + 1) * self.read(x, "life")
        return self.age, end, self.read(x, "efficiency")


def _years_to_damage(x: Draw, patch: Planned) -> Array:
    """Of corrosion, after which a spot is patched."""
    known = {"cracking": CoverCracking.model_construct()} | {
        name: limit
        for name, limit in limits_of(x.layout).items()
        if isinstance(limit, AfterInitiation)
    }
    name = patch.what.of or ("cracking" if x.has("cracking") else "initiation")
    if name != "initiation" and name not in known:
        hint = suggestion(name, ["initiation", *known])
        raise ValueProblem(
            f"{shown(name)} cannot mark a spot for a patch. {hint}", f"{patch.path}.of"
        )
    return floats(0.0) if name == "initiation" else known[name].propagation_time(x)


class _Treated:
    """Chloride is followed on a grid. A draw that nothing has touched keeps its model's time."""

    def __init__(
        self, x: Draw, pace: Pace, coatings: Sequence[Planned], first_age: float, without: Without
    ) -> None:
        self.without = without
        self.x, self.pace, self.ingress = x, pace, x.table("ingress", Diffusion)
        self.size = int(np.prod(x.shape))
        self.bare = np.broadcast_to(x.once(bare_initiation_time), self.size)
        self.column, self.level = self.ingress.column(x), self.ingress.level_in_a_column(x)
        self.coatings = [Coating(*own.span(x)) for own in coatings]
        self.touched, self.rebuilt = np.zeros((2, self.size), dtype=bool)
        self.fails_at, self.last_material = dict[str, Array](), ""
        self.since = 0.0 if self.ingress.is_costly else first_age
        self.chloride, self.first_age, self.is_repaired = (
            self._untouched_at(self.since),
            first_age,
            False,
        )

    def _untouched_at(self, age: float) -> Chloride:
        def at(depth: Array, rows: Indices) -> Array:
            x = self.x.select(rows)
            column = self.ingress.column(x)
            found = self.ingress.in_a_core(x, depth, age) if age else column.initial_at(depth)
            return floats(found - column.background)

        return at

    def _run(self, start: float, end: float, needed: Mask) -> Array:
        """When the threshold is reached, for the draws that are `needed`."""
        coatings = tuple(own for own in self.coatings if own.start < end)
        depth, reach = self.ingress.convection_depth_of(self.x), self.x.layout.last_age
        stage, level = flattened(
            (Stage(self.column, depth, coatings, start, end, reach), self.level)
        )[0]
        found, first, self.chloride = (
            np.full(self.size, np.inf),
            self.chloride,
            self._untouched_at(end),
        )
        if len(rows := np.flatnonzero(needed)):
            found[rows], *profiles = stage.run(first, level, rows)
            self.chloride = solved_for(rows, profiles[0], profiles[1], self.chloride)
        return found

    def onset(self, start: float, end: float, *, is_last: bool) -> Array:
        """For the draws that do not corrode at the `start`."""
        for own in (own for own in self.coatings if own.start < end):
            self.touched |= (own.efficiency > 0) & (
                (self.bare > own.start) | self.is_repaired | (not is_last)
            )
        if end <= self.since:
            return self.bare
        # Unless the surface washes out, keeping chloride out cannot bring corrosion sooner.
        only_gains = ~self.rebuilt & (self.column.history is None and self.column.profile is None)
        needed = (
            self.touched & ~(only_gains & (self.bare > end))
            if is_last
            else self.touched | self.ingress.is_costly
        )
        solved = self._run(max(start, self.since), end, needed)
        solved = np.where(only_gains, np.maximum(solved, self.bare), solved)
        solved = np.where(solved == np.inf, np.maximum(self.bare, AFTER_HORIZON), solved)
        for path, fails_at in self.fails_at.items():
            solved = np.minimum(solved, np.maximum(fails_at, self.without(path, start)))
        # Until something is done, a bar's own model says when it starts.
        return np.where(
            self.touched & (self.is_repaired | (self.bare > self.first_age)),
            np.maximum(solved, self.first_age),
            self.bare,
        )

    def _replace_concrete(self, repair: Planned, made: Mask) -> Mask:
        """Returns where that reaches behind the bar."""
        x, column = self.x, self.column
        behind = column.cover + (bar_cover(x) + x[BAR] - x[COVER] if x.has(BAR) else 0.0)
        if repair.what.type == "patch":
            removed = thickness = made * (behind + repair.read(x, "behind_bar"))
        else:
            removed, thickness = (made * repair.read(x, name) for name in ("removed", "thickness"))
        material = Layer(thickness, Clock(repair.read(x, "diffusivity")))
        self.column = overlaid(column, removed, material, renews=self.last_material == repair.path)
        self.chloride = under_an_overlay(self.chloride, removed, thickness)
        self.rebuilt, self.last_material = self.rebuilt | made, repair.path
        self.coatings = [
            replace(own, end=np.where(made, np.minimum(own.end, repair.age), own.end))
            if own.start < repair.age
            else own
            for own in self.coatings
        ]
        return np.asarray(made & (removed >= behind))

    def repair(self, repair: Planned, before: Period) -> tuple[Mask, Mask, Mask]:
        """Where it is made, where it ends corrosion, and where it replaces a cracked cover."""
        x, made = self.x, np.ones(self.size, dtype=bool)
        if repair.what.type == "chloride-extraction":
            share, first = repair.read(x, "efficiency"), self.chloride
            self.chloride = drawn_out(first, self.column.background, share, repair.read(x, "depth"))
            acts, mended = made & (share > 0), ~made
            stopped = acts
        else:
            if repair.what.efficiency:
                made &= repair.read(x, "chance") < repair.read(x, "efficiency")
            if repair.what.type == "patch":
                made &= before.age_after(self.pace, _years_to_damage(x, repair)) <= repair.age
            acts, stopped = made, (mended := self._replace_concrete(repair, made))
        self.touched, self.is_repaired = self.touched | acts, True
        self.fails_at[repair.path] = np.where(
            acts, repair.age + repair.read(x, "life"), self.fails_at.get(repair.path, np.inf)
        )
        return made, stopped, mended


def course_under(
    x: Draw, coatings: Sequence[Planned], protections: Sequence[Planned], repairs: Sequence[Planned]
) -> Course:
    pace = Pace.under([own.span(x) for own in protections])

    @cache
    def with_only(paths: frozenset[str]) -> Course:
        def without(path: str, age: float) -> Array:
            return with_only(paths - {path}).period_at(age).onset

        return _course(x, pace, coatings, [own for own in repairs if own.path in paths], without)

    found = with_only(frozenset(own.path for own in repairs))
    with_only.cache_clear()
    return found if x.shape else map_arrays(found, np.squeeze)


def _course(
    x: Draw, pace: Pace, coatings: Sequence[Planned], repairs: Sequence[Planned], without: Without
) -> Course:
    none = floats(0.0)
    if not (coatings or repairs):
        bare = np.broadcast_to(x.once(bare_initiation_time), x.shape)
        return Course(pace, (Period(0.0, bare, none, none),), ())
    member = _Treated(x, pace, coatings, min(own.age for own in (*coatings, *repairs)), without)
    ages = [own.age for own in repairs]
    first, *ends = [*ages, max([x.layout.last_age, *ages])]
    periods, treated = [Period(0.0, member.onset(0.0, first, is_last=not repairs), none, none)], []
    for repair, end in zip(repairs, ends, strict=True):
        before = periods[-1]
        made, stopped, mended = member.repair(repair, before)
        goes_on = (before.onset < repair.age) & ~stopped
        anew = np.maximum(member.onset(repair.age, end, is_last=repair is repairs[-1]), repair.age)
        years = np.where(stopped, before.years_by(pace, repair.age), before.years)
        periods.append(
            Period(
                repair.age, np.where(goes_on, before.onset, anew), years * ~mended, years * mended
            )
        )
        treated.append(floats(made))
    return Course(pace, tuple(periods), tuple(treated))
