"""Each core's fit, and what its data cannot fix."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, chain, compress, pairwise, starmap
from operator import itemgetter
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from scipy import special

from coverlife.arrays import Array, Mask, floats, read_only
from coverlife.doubt import Doubt
from coverlife.field.fitting.least_squares import Readings, fit_curves
from coverlife.field.reading.cores import Core, Point
from coverlife.models.ingress.mix_formulas import M2_PER_S

Layers: TypeAlias = Literal["drop-first", "all", "from-peak"]

CORES = "the cores"  # what a doubt about them names
_FEWEST, _ENOUGH = 3, 5
_STILL_HIGH = 0.2  # of the surface's rise, at the deepest reading
_VAGUE = 0.5


@dataclass(frozen=True, kw_only=True, eq=False)
class ProfileFit:
    """Chloride is in the file's unit. Where the data fix no curve, its figures are None.

    `scatter` is the standard deviation of the residuals, and `correlation` that of the errors.
    `spot` names a place that was sampled at several ages.
    """

    name: str
    spot: str | None
    age_yr: float
    initial_chloride: float
    surface_chloride: float | None = None
    surface_chloride_se: float | None = None
    diffusivity_m2_s: float | None = None
    diffusivity_se_m2_s: float | None = None
    diffusivity_mm2_yr: float | None = None
    correlation: float | None = None
    scatter: float | None = None
    warnings: tuple[str, ...]
    depth_mm: Array = field(repr=False)
    chloride: Array = field(repr=False)
    below_detection: Mask = field(repr=False)
    used: Mask = field(repr=False)
    residuals: Array = field(repr=False)

    def curve(self, depth_mm: Array) -> Array:
        """The fitted chloride; NaN without a fit."""
        if self.surface_chloride is None or self.diffusivity_mm2_yr is None:
            return np.full(np.shape(depth_mm), np.nan)
        shape = special.erfc(depth_mm / (2 * math.sqrt(self.diffusivity_mm2_yr * self.age_yr)))
        return floats(
            self.initial_chloride + (self.surface_chloride - self.initial_chloride) * shape
        )


class _Curve(NamedTuple):
    """One of `Curves`."""

    rise: float
    spread: float
    rise_error: float
    log_error: float
    correlation: float
    scatter: float
    is_level: float
    is_settled: float


def _used(core: Core, points: list[Point], layers: Layers, left_out: Sequence[float]) -> list[bool]:
    start = min(points[0][0], core.first_unmeasured) if layers == "drop-first" else -1.0
    wanted = [depth > start for depth, _, _ in points]
    for gone in left_out:
        wanted = [keep and abs(p[0] - gone) > 1e-3 for p, keep in zip(points, wanted, strict=True)]
    if layers == "from-peak":
        peak = max(
            (p for p in compress(points, wanted) if not p[2]), key=itemgetter(1), default=points[0]
        )
        wanted = [keep and p[0] >= peak[0] for p, keep in zip(points, wanted, strict=True)]
    return wanted


def _refusal(values: list[float], initial: float, curve: _Curve) -> str | None:
    if math.isnan(curve.rise):
        return f"it has too few points: at least {_FEWEST} depths must be left to fit"
    if max(values) <= initial:
        return "no reading lies above the initial chloride"
    if curve.is_level:
        half = len(values) // 2
        rises = sum(values[-half:]) > 1.1 * sum(values[:half])
        return "the chloride rises with depth" if rises else "the profile is flat"
    sound = curve.is_settled and curve.rise > 0 and curve.log_error < 30
    return None if sound else "the readings follow no error function"


def _doubts(
    values: list[float], fitted: list[Point], initial: float, curve: _Curve
) -> Iterator[str]:
    if len(values) < _ENOUGH:
        others = " beside those below detection" * (len(values) < len(fitted))
        yield f"only {len(values)} points are fitted{others}, too few to trust the standard errors"
    _, deepest, is_a_limit = fitted[-1]
    if not is_a_limit and deepest - initial > _STILL_HIGH * curve.rise:
        text = "the profile never reaches the background, so the fit is unsure. Sample deeper"
        yield Doubt(text, CORES)
    if max(curve.rise_error / curve.rise, curve.log_error) > _VAGUE:
        text = "a standard error is over half its value, so the data hardly fix the parameters"
        yield Doubt(text, CORES)
    if max(values) > 1.15 * values[0]:
        text = "the chloride peaks below the first layer that is fitted. Consider --from-peak"
        yield Doubt(text, CORES)


def _described(core: Core, fitted: list[Point], curve: _Curve, **arrays: Any) -> ProfileFit:
    age, initial = core.age or 0.0, core.initial or 0.0
    values = [value for _, value, below in fitted if not below]
    if refusal := _refusal(values, initial, curve):
        arrays["residuals"] = read_only(arrays["residuals"] * np.nan)
        warnings = (f"no fit, since {refusal}",)
        return ProfileFit(
            name=core.name,
            spot=core.spot,
            age_yr=age,
            initial_chloride=initial,
            warnings=warnings,
            **arrays,
        )
    rate = curve.spread**2 / (4 * age)
    return ProfileFit(
        name=core.name,
        spot=core.spot,
        age_yr=age,
        initial_chloride=initial,
        surface_chloride=initial + curve.rise,
        surface_chloride_se=curve.rise_error,
        diffusivity_m2_s=rate / M2_PER_S,
        diffusivity_se_m2_s=rate / M2_PER_S * curve.log_error,
        diffusivity_mm2_yr=rate,
        correlation=curve.correlation,
        scatter=curve.scatter,
        warnings=tuple(_doubts(values, fitted, initial, curve)),
        **arrays,
    )


def fit_profiles(
    cores: Sequence[Core], layers: Layers, left_out: dict[str, list[float]]
) -> list[ProfileFit]:
    """Each core must have its age and its initial chloride."""
    ordered = [sorted(core.points) for core in cores]
    masks = [
        _used(c, p, layers, left_out.get(c.name, ())) for c, p in zip(cores, ordered, strict=True)
    ]
    chosen = [list(compress(*pair)) for pair in zip(ordered, masks, strict=True)]
    enough = np.array([len({p[0] for p in own if not p[2]}) >= _FEWEST for own in chosen])
    flat = np.fromiter(chain.from_iterable(chain.from_iterable(ordered)), float)
    depth, value, below = flat.reshape(-1, 3).T.copy()
    sizes = list(map(len, ordered))
    owner = np.repeat(np.arange(len(cores)), sizes)
    used, unseen = np.fromiter(chain.from_iterable(masks), bool), below > 0
    excess = value - floats([core.initial or 0.0 for core in cores])[owner]
    curves = np.full((len(_Curve._fields), len(cores)), np.nan)
    if enough.any():
        found = fit_curves(
            Readings(owner[used], depth[used], excess[used], unseen[used]).of(enough)
        )
        curves[:, enough] = [getattr(found, name) for name in _Curve._fields]
    residuals = excess - curves[0, owner] * special.erfc(depth / curves[1, owner])
    for array in (depth, value, unseen, used, residuals):
        array.setflags(write=False)
    parts = starmap(slice, pairwise(accumulate(sizes, initial=0)))
    return [
        _described(
            core,
            own,
            _Curve(*row),
            depth_mm=depth[part],
            chloride=value[part],
            below_detection=unseen[part],
            used=used[part],
            residuals=residuals[part],
        )
        for core, own, row, part in zip(cores, chosen, curves.T.tolist(), parts, strict=True)
    ]
