"""Bayesian updating: from a variant's observations to its posterior, or to a refusal."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from coverlife.analysis.listing import listed
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.posterior import Posterior
from coverlife.analysis.progress import Progress, silent
from coverlife.arrays import Array, Indices, Mask, floats
from coverlife.doubt import Doubt
from coverlife.errors import NoAnswerError
from coverlife.life.chain.batch import checked
from coverlife.life.chain.draw import Draw
from coverlife.life.observations import Observation
from coverlife.reliability.search.surface import Field, dot
from coverlife.reliability.updating.hierarchy import Count, Spot, learn
from coverlife.reliability.updating.particles import Normals, Particles, condition

_EVERYWHERE = "the whole member"
# Chances at which what was seen is refused, or doubted.
_CONTRADICTS, _SURPRISES = 1e-4, 1e-2
_FEWEST, _FEW = 50, 400  # effective draws
_WANTED, _AT_THE_PLACE, _PILOT = 6000, 2**15, 512
_ADVICE = "Check the readings and their units; or widen the inputs' scatter, or the error"
_latest: dict[str, Posterior] = {}


class _Update:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.chain, self.space = plan, plan.chain, plan.chain.space
        self.effort = min((0.05 / plan.settings.precision) ** 2, 25) / (
            4 if self.chain.is_costly else 1
        )
        self.doubts: list[str] = []
        self.spots: dict[str, list[str]] = {}
        self.counts: list[str] = []
        for name, (seen, _) in self.chain.observations.items():
            if seen.locations:
                self.counts.append(name)
            else:
                self.spots.setdefault(
                    seen.spot or (name if seen.readings else _EVERYWHERE), []
                ).append(name)
        here = {plan.scenario.updating.spot, _EVERYWHERE}
        self.own = [
            name for spot in list(self.spots) if spot in here for name in self.spots.pop(spot)
        ]

    def rng(self, *key: int) -> np.random.Generator:
        return np.random.default_rng([self.plan.settings.seed, 7, *key])

    def refusal(self, names: Sequence[str], cause: str) -> NoAnswerError:
        key = f"observations.{names[0]}" if len(names) == 1 else f"observations {listed(names)}"
        return NoAnswerError(f"{key}: {cause}. {_ADVICE}")

    def seen(self, name: str) -> Observation:
        return self.chain.observations[name][0]

    def coordinates(self, names: Sequence[str]) -> Indices:
        """Those of the inputs that they read, and of the inputs correlated with these."""
        keys = {key for name in names for key in self.chain.observations[name][1]}
        reach = self.space.correlate(np.eye(self.space.dimension))
        return np.flatnonzero(reach[[key in keys for key in self.space.names]].any(axis=0))

    def draw(self, u: Array, coordinates: Indices) -> Draw:
        full = np.zeros((self.space.dimension, u.shape[1]))
        full[coordinates] = u
        return Draw(
            self.chain.layout, self.space.values(self.space.correlate(full)), self.space.random
        )

    def likelihood(self, names: Sequence[str], coordinates: Indices) -> Field:
        def at(u: Array) -> Array:
            x, shape = self.draw(u, coordinates), u.shape[1:]
            log = np.broadcast_to(sum(self.seen(name).log_likelihood(x) for name in names), shape)
            strayed = np.isnan(log) & (np.abs(u).max(axis=0, initial=0) > 8)
            return np.array(checked(np.where(strayed, -np.inf, log), "observed", x, shape))

        return at

    def count(self, name: str, coordinates: Indices) -> Count:
        seen = self.seen(name)

        def holds(u: Array) -> Mask:
            x = self.draw(u, coordinates)
            return seen.holds(checked(seen.margin(x), seen.limit or "", x, u.shape[1:]))

        return Count(holds, int(seen.reached or 0), seen.locations or 0)

    def alone(self, names: Sequence[str], size: int, number: int) -> Particles:
        """One spot's posterior, from the case's own distributions."""
        coordinates = self.coordinates(names)
        likelihood, found = self.likelihood(names, coordinates), None
        if len(coordinates):
            found = condition(
                likelihood, Normals.standard(len(coordinates)), size, self.rng(number)
            )
        elif (log := likelihood(np.zeros((0, 1))))[0] > -np.inf:
            found = Particles(np.zeros((0, 1)), np.zeros(1, dtype=np.intp), log, math.inf)
        if found is None:
            raise self.refusal(
                names, "this contradicts the case, which gives it under a chance in 1,000"
            )
        return found

    def doubt(self, text: str) -> None:
        self.doubts.append(Doubt(text, "the observations"))

    def judge(self, names: Sequence[str], found: Particles) -> None:
        """The likeliest draw's distance and misfit add up to a chi-square, if the case is right."""
        readings = sum(len(r.values) if (r := self.seen(name).readings) else 1 for name in names)
        best = int((dot(found.u, found.u) - 2 * found.log_likelihood).argmin())
        misfit, distance = -2 * found.log_likelihood[best], dot(found.u, found.u)[best]
        chance = special.chdtrc(readings, misfit + distance) * (len(self.spots) + bool(self.own))
        cause = f"it needs inputs {distance**0.5:.1f} standard deviations from the case's"
        if misfit - readings > distance:
            cause = f"the model misses it by {(misfit / readings) ** 0.5:.1f} times its error"
        if chance < _CONTRADICTS:
            raise self.refusal(names, f"this contradicts the case: {cause}")
        if chance < _SURPRISES:
            self.doubt(f"Observed {listed(names)} is unlikely under the case: {cause}.")

    def other_spots(self, common: Indices, progress: Progress) -> Iterator[Spot]:
        for number, names in enumerate(self.spots.values(), start=2):
            self.judge(names, found := self.alone(names, _PILOT, number))
            spot = Spot(np.searchsorted(common, self.coordinates(names)), found)
            if len(spot.rows):
                # What its readings leave open takes many draws, or chance would seem to settle it.
                vague = float(np.linalg.eigvalsh(spot.covariance).max())
                size = int(min(2048 * len(self.spots) * vague, 2**14) * self.effort)
                yield (
                    replace(spot, particles=self.alone(names, size, number))
                    if size > 2 * _PILOT
                    else spot
                )
            progress(0.6 * (number - 1) / len(self.spots))

    def doubt_the_scatter(self, spots: Sequence[Spot], common: Indices) -> None:
        for row, coordinate in enumerate(common):
            means = [
                spot.particles.u[list(spot.rows).index(row)].mean()
                for spot in spots
                if row in spot.rows
            ]
            if len(means) > 2 and special.chdtrc(len(means) - 1, len(means) * np.var(means)) < 1e-3:
                self.doubt(
                    f"The spots differ {np.std(means, ddof=1):.1f} times as much in "
                    f"{self.space.names[coordinate]} as the case's scatter allows, which updating "
                    "cannot widen. Give it more scatter."
                )

    def member_share(self, key: str) -> float:
        """NaN if it is to be learnt. A survey has already told the doubt from the variation."""
        given, readings = (
            self.plan.scenario.updating.member_share,
            self.chain.inputs[key].parameters.get("readings"),
        )
        return given.get(key, 1 / (readings + 1) if readings else given.get("", np.nan))

    def whole(self, common: Indices, progress: Progress) -> tuple[Normals, float]:
        """From all that was seen away from the place that is assessed."""
        spots = list(self.other_spots(common, progress))
        self.doubt_the_scatter(spots, common)
        shares = floats([self.member_share(self.space.names[i]) for i in common])
        if not spots and not self.counts:
            return Normals.standard(len(common)), math.inf
        counts = [self.count(name, common) for name in self.counts]
        if not len(common):
            raise self.refusal(self.counts, "nothing scatters that could make locations differ")
        found = learn(shares, spots, counts, max(_WANTED * self.effort, 500), self.rng(0))
        for name, count, chance in zip(self.counts, counts, found.count_chances, strict=True):
            if chance * (count.spots + 1) < 10 * _CONTRADICTS:
                raise self.refusal([name], "this count contradicts the case")
            if chance * (count.spots + 1) < 2 * _SURPRISES:
                self.doubt(f"Observed {name} is unlikely under the case.")
        if found.agreement < math.log(_CONTRADICTS):
            others = [name for names in self.spots.values() for name in names]
            raise self.refusal(self.counts + others, "under this case they contradict each other")
        return found.normals, found.worth

    def posterior(self, progress: Progress) -> Posterior:
        common = self.coordinates(list(self.chain.observations))
        whole, worth = self.whole(common, progress)
        place, own = whole, self.coordinates(self.own)
        if self.own:
            self.judge(self.own, self.alone(self.own, _PILOT, 1))
        if len(own):
            rows = np.searchsorted(common, own)
            prior = Normals(whole.centre[rows], whole.std[rows], whole.weight)
            size = max(int(_AT_THE_PLACE * min(self.effort, 8)), 2048)
            found = condition(self.likelihood(self.own, own), prior, size, self.rng(1))
            if found is None:
                raise self.refusal(self.own, "this contradicts the other observations")
            whole = Normals(whole.centre[:, found.which], whole.std[:, found.which], np.ones(size))
            place = Normals(whole.centre.copy(), whole.std.copy(), whole.weight)
            place.centre[rows], place.std[rows] = found.u, 0.0
            kept = len(np.unique(found.which)) / min(size, len(prior.weight))
            worth = 1 / (1 / (worth * kept) + 1 / found.worth)
        if worth < _FEWEST:
            raise NoAnswerError(
                f"observations: the update rests on only {worth:.0f} effective draws. Set a finer "
                "analysis.precision, or fix the inputs that hardly matter"
            )
        if worth < _FEW:
            self.doubt(
                f"The update rests on {worth:.0f} effective draws. Set a finer analysis.precision."
            )
        if not len(common):
            self.doubt("The observations change nothing: no input that they tell of scatters.")
        return Posterior(common, place, whole, worth, tuple(self.doubts))


def _past_of(plan: Plan) -> str:
    """All that a posterior depends on. Options that differ only in their future share it."""
    chain, told = plan.chain, _Update(plan).coordinates(list(plan.chain.observations))
    kept = {k: v for k, v in plan.scenario.expanded.items() if k not in ("interventions", "costs")}
    names = [(int(at), chain.space.names[at]) for at in told]
    settings = (
        plan.settings.seed,
        plan.settings.precision,
        chain.layout.horizon,
        chain.layout.last_age,
    )
    return repr((kept, names, settings, plan.scenario.updating.member_share))


def updated(plan: Plan, progress: Progress = silent) -> Plan:
    """The plan after its observations; the same plan if it has none."""
    if not plan.chain.observations:
        return plan
    past = _past_of(plan)
    if (posterior := _latest.get(past)) is None:
        with np.errstate(all="ignore"), plan.placing_errors():
            posterior = _Update(plan).posterior(progress)
        _latest.clear()
        _latest[past] = posterior
    return plan.after(posterior)
