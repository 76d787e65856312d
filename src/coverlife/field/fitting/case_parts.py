"""Fitted distributions and observations, as parts of a case file."""

import json
import math
from collections.abc import Iterator, Sequence

from coverlife.field.fitting.population import CarbonationDepth, MemberFit, Population
from coverlife.field.fitting.profiles import ProfileFit
from coverlife.quantities.kinds import Unit

_MOST_DRAWN = 200  # cores
_LEAST_ERROR = 0.02  # of the surface chloride: no laboratory does better


def _quoted(text: str) -> str:
    return json.dumps("".join(c if c.isprintable() else " " for c in text), ensure_ascii=False)


def _amount(value: float, unit: Unit) -> str:
    return f"{value * unit.factor:.5g} {unit.inside}"


def _written(found: Population, unit: Unit) -> str:
    mean = _amount(found.mean, unit)
    scatter = f"cov = {found.cov:.4g}"
    if found.cov > 1:
        scatter = f'std = "{_amount(found.mean * found.cov, unit)}"'
    readings = f", readings = {found.readings}" if found.readings else ""
    return f'{{ dist = "lognormal", mean = "{mean}", {scatter}{readings} }}'


def member_lines(cover: Population | None, ages: Sequence[float]) -> Iterator[str]:
    yield "\n[member]"
    if ages:
        yield f'age = "{max(ages):.6g} yr"'
    if cover:
        yield f"cover = {_written(cover, Unit('mm', 'mm'))}"


def _readings(profile: ProfileFit, unit: Unit) -> Iterator[str]:
    """The depth and the content of each that was fitted."""
    columns = (profile.depth_mm, profile.chloride, profile.below_detection)
    for depth, value, below in zip(*(own[profile.used].tolist() for own in columns), strict=True):
        yield f'"{depth:.5g} mm", "{"<" * below}{_amount(value, unit)}"'


def ingress_lines(found: MemberFit, profiles: Sequence[ProfileFit], unit: Unit) -> Iterator[str]:
    ageing, key = found.ageing, "diffusivity"
    yield "\n[ingress]"
    yield f"surface_chloride = {_written(found.surface_chloride, unit)}"
    yield f'initial_chloride = "{_amount(found.initial_chloride, unit)}"'
    if ageing and 0 < ageing.exponent < 1:
        key, exponent = "apparent_diffusivity", f"{ageing.exponent:.4g}"
        if ageing.standard_error:
            scatter = f"std = {ageing.standard_error:.3g}, truncate_below = 0, truncate_above = 1"
            exponent = f'{{ dist = "normal", mean = {exponent}, {scatter} }}'
        yield f"ageing_exponent = {exponent}"
        yield f'reference_age = "{ageing.reference_age_yr:.5g} yr"'
    else:
        yield "# The average since exposure began. Further ageing is left out."
    yield f"{key} = {_written(found.diffusivity_mm2_yr, Unit('mm2/yr', 'mm2/yr'))}"
    yield 'diffusivity_includes = ["temperature", "binding"]'
    if len(profiles) <= _MOST_DRAWN:
        yield "fitted_cores = ["
        for profile in profiles:
            core = f'{_quoted(profile.name)}, "{profile.age_yr:.6g} yr"'
            yield from (f"    [{core}, {own}]," for own in _readings(profile, unit))
        yield "]"
    if found.correlation is not None:
        yield "\n[[correlation]]"
        yield f'between = ["ingress.surface_chloride", "ingress.{key}"]'
        yield f"pearson = {found.correlation:.4f}"


def observation_lines(
    profiles: Sequence[ProfileFit], unit: Unit, *, with_initial: bool
) -> Iterator[str]:
    """A core's few points say little of its error, so none gets less than the pooled one."""
    scatters = [profile.scatter for profile in profiles if profile.scatter is not None]
    pooled = math.sqrt(sum(scatter**2 for scatter in scatters) / len(scatters)) if scatters else 0.0
    initial = sum(profile.initial_chloride for profile in profiles) / len(profiles)
    if with_initial:  # a 0 that was only assumed must not replace the case's own
        yield f'\n[ingress]\ninitial_chloride = "{_amount(initial, unit)}"'
    for profile in profiles:
        if profile.surface_chloride is None:
            continue
        error = max(pooled, profile.scatter or 0.0, _LEAST_ERROR * profile.surface_chloride)
        yield f"\n[observations.{_quoted(profile.name)}]"
        yield f'age = "{profile.age_yr:.6g} yr"'
        yield from [f"spot = {_quoted(profile.spot or '')}"] * bool(profile.spot)
        yield f'error = "{_amount(error, unit)}"'
        yield "chloride = ["
        yield from (f"    [{own}]," for own in _readings(profile, unit))
        yield "]"


def carbonation_lines(rate: Population, age: float) -> Iterator[str]:
    yield '\n[carbonation]\nmodel = "square-root"'
    yield f"rate = {_written(rate, Unit('mm/yr^0.5', 'mm/yr^0.5'))}"
    yield f'measured_at = "{age:.6g} yr"'


def depth_lines(readings: Sequence[CarbonationDepth]) -> Iterator[str]:
    for own in readings:
        yield f"\n[observations.{_quoted(f'carbonation at {own.name}')}]"
        yield f'age = "{own.age_yr:.6g} yr"'
        yield f'carbonation_depth = "{"<" * own.below_detection}{own.depth_mm:.5g} mm"'
        yield "error_cov = 0.1"
