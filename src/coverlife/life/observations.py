"""What was seen on a structure, and how likely that is under a draw."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import ConfigDict, Field, PlainValidator
from scipy import special

from coverlife import models
from coverlife.arrays import Array, Mask, floats
from coverlife.life.carbonation.stage import carbonation_depth
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.limit import Limit, limits_of
from coverlife.life.chain.table import Table, Usual, whole_number
from coverlife.life.chain.target import read_years
from coverlife.life.corrosion.corroding_bar import corrosion_of, years_corroding
from coverlife.life.cracking.cover_cracking import CoverCracking
from coverlife.life.cracking.crack_width import crack_width
from coverlife.life.ingress.initiation import Initiation, ingress_of
from coverlife.life.structure.member import COVER
from coverlife.quantities.kinds import CHLORIDE, CORROSION_RATE, LENGTH, RATIO, Kind
from coverlife.quantities.problem import ValueProblem, shown, suggestion
from coverlife.quantities.spec import is_outside, on_basis

_MOST_OBSERVATIONS, _MOST_READINGS, _MOST_LOCATIONS = 500, 100, 2000
_KINDS = {
    "chloride": CHLORIDE,
    "corrosion_current": CORROSION_RATE,
    "crack_width": LENGTH,
    "cover": LENGTH,
    "carbonation_depth": LENGTH,
}
# Below these a reading cannot be told from none: 0.1 µA/cm2, 0.02 mm and 1 mm.
_LEAST_ERRORS = {
    "corrosion_current": float(models.corrosion_rate(0.1)),
    "crack_width": 0.02,
    "carbonation_depth": 1.0,
}
_USUAL_ERRORS = {
    "chloride": (0.005, 6.0),
    "corrosion_current": (5e-5, 0.1),
    "crack_width": (0.005, 0.5),
    "cover": (0.2, 20.0),
    "carbonation_depth": (0.2, 20.0),
}
_WITHOUT_A_TARGET = {"initiation": Initiation, "cracking": CoverCracking}


def limit_at_a_spot(x: Draw, name: str, asked_by: str) -> Limit:
    known: dict[str, Limit] = {
        name: kind.model_construct() for name, kind in _WITHOUT_A_TARGET.items()
    }
    known |= {name: own for name, own in limits_of(x.layout).items() if own.is_at_a_point}
    if name not in known:
        hint = suggestion(name, known)
        raise ValueProblem(f"{shown(name)} is not a limit of this case. {hint}", asked_by)
    return known[name]


class Readings(NamedTuple):
    """In the units used inside. `below` marks detection limits."""

    depth: tuple[float, ...]
    values: tuple[float, ...]
    below: tuple[bool, ...]
    basis: str


def _read_value(written: object, kind: Kind) -> Readings:
    below = isinstance(written, str) and written.lstrip().startswith("<")
    number, unit = kind.read(str(written).lstrip(" <") if below else written)
    if number < 0:
        raise ValueProblem(f"{shown(written)} cannot be negative")
    return Readings((0.0,), (unit.to_inside(number),), (below,), unit.inside)


def _read_profile(written: object) -> Readings:
    pairs = written if isinstance(written, list) else []
    if not 0 < len(pairs) <= _MOST_READINGS or any(
        not isinstance(p, list) or len(p) != 2 for p in pairs
    ):
        raise ValueProblem(
            f'must list 1 to {_MOST_READINGS} pairs: [["15 mm", "0.21 %concrete"], ["25 mm", ...]]'
        )
    contents = [_read_value(content, CHLORIDE) for _, content in pairs]
    if len({content.basis for content in contents}) > 1:
        raise ValueProblem("its values are on different chloride bases. Write them all on one")
    return Readings(
        tuple(_read_value(depth, LENGTH).values[0] for depth, _ in pairs),
        tuple(content.values[0] for content in contents),
        tuple(content.below[0] for content in contents),
        contents[0].basis,
    )


def _one_reading(kind: Kind) -> PlainValidator:
    return PlainValidator(lambda written: _read_value(written, kind))


def _read_cov(written: object) -> float:
    if not 0 < (cov := RATIO.convert(written)) <= 2:
        raise ValueProblem(f'{shown(written)} is out of range. Give a share such as 0.1, or "10 %"')
    return cov


def _read_reached(written: object) -> bool | int:
    if not isinstance(written, int) or written < 0:
        raise ValueProblem(
            f"{shown(written)} does not fit. Give true, false, or a count of locations"
        )
    return written


class Observation(Table):
    """One thing that was seen, under a name of your own. It [updates](existing.md) the case.

    Give one of `chloride`, `carbonation_depth`, `corrosion_current`, `crack_width`, `cover` and
    `limit`.
    """

    age: Annotated[float, PlainValidator(read_years)] = Field(
        description='When, from the start of exposure: `"25 yr"`.'
    )
    spot: str | None = Field(
        default=None, description="Observations with the same `spot` were made at one place."
    )
    chloride: Annotated[Readings | None, PlainValidator(_read_profile)] = Field(
        default=None,
        description='A profile: `[["15 mm", "0.21 %concrete"], ["45 mm", "<0.01 %concrete"]]`.',
    )
    carbonation_depth: Annotated[Readings | None, _one_reading(LENGTH)] = Field(
        default=None, description='By phenolphthalein, such as `"14 mm"`.'
    )
    corrosion_current: Annotated[Readings | None, _one_reading(CORROSION_RATE)] = Field(
        default=None, description='Its average over a year, such as `"0.8 uA/cm2"`.'
    )
    crack_width: Annotated[Readings | None, _one_reading(LENGTH)] = Field(
        default=None, description='Of a corrosion crack, such as `"0.3 mm"`.'
    )
    cover: Annotated[Readings | None, _one_reading(LENGTH)] = Field(
        default=None, description='At that spot, such as `"48 mm"`.'
    )
    error: Any = Field(
        default=None,
        description="A reading's standard deviation, with its unit and the model's error.",
    )
    error_cov: Annotated[float | None, PlainValidator(_read_cov)] = Field(
        default=None,
        description="An error that grows with the reading, as a share of it. A current, a crack "
        "width or a carbonation depth may then leave out `error`, which is taken as 0.1 µA/cm2, "
        "0.02 mm or 1 mm.",
    )
    limit: str | None = Field(
        default=None, description='`"initiation"`, `"cracking"`, or another limit of the case.'
    )
    reached: Annotated[bool | int | None, PlainValidator(_read_reached)] = Field(
        default=None,
        description="`false` or `true`, which holds all over the member unless a `spot` is "
        "named; or at how many of the `locations`.",
    )
    locations: Annotated[int | None, whole_number(1, _MOST_LOCATIONS)] = Field(
        default=None, description="How many places were examined, chosen at random."
    )

    usual = (
        Usual("age", (0.1, 150), "yr"),
        Usual("chloride", (2, 500), "mm", "the deepest", lambda seen: max(seen.depth)),
        Usual("chloride", (0.02, 60), "kg/m3", "the highest", lambda seen: max(seen.values)),
        Usual("corrosion_current", (1e-4, 0.5), "mm/yr", "", lambda seen: seen.values[0]),
        Usual("crack_width", (0.01, 10), "mm", "", lambda seen: seen.values[0]),
        Usual("cover", (5, 200), "mm", "", lambda seen: seen.values[0]),
        Usual("carbonation_depth", (0.3, 150), "mm", "", lambda seen: seen.values[0]),
        Usual("error_cov", (0.01, 2), ""),
    )

    @property
    def kind(self) -> str:
        return next(name for name in (*_KINDS, "limit") if getattr(self, name) is not None)

    @property
    def readings(self) -> Readings | None:
        return getattr(self, self.kind) if self.kind in _KINDS else None

    def _check(self) -> None:
        if sum(getattr(self, name) is not None for name in (*_KINDS, "limit")) != 1:
            raise ValueProblem(f"give exactly one of: {', '.join(_KINDS)}, limit")
        idle = ("reached", "locations") if self.readings else ("error", "error_cov")
        for name in (*idle, *["spot"] * bool(self.locations)):
            if getattr(self, name) is not None:
                raise ValueProblem("does not apply to this observation. Remove it", name)
        if self.readings:
            _ = self._least_error  # reading it checks it
        elif self.reached is None:
            raise ValueProblem(
                "missing. Give false, true, or a count with its locations", "reached"
            )
        elif isinstance(self.reached, bool) == bool(self.locations) or self.reached > (
            self.locations or 1
        ):
            raise ValueProblem(
                "give true or false alone; or a count, with at least as many locations", "reached"
            )

    @cached_property
    def _least_error(self) -> float:
        if self.error is None and self.error_cov and self.kind in _LEAST_ERRORS:
            return _LEAST_ERRORS[self.kind]
        try:
            if self.error is None:
                raise ValueProblem("missing. Give the reading's standard deviation, with its unit")
            found = _read_value(self.error, _KINDS[self.kind])
            if not found.values[0] or not self.readings or found.basis != self.readings.basis:
                raise ValueProblem("must be above 0, and on the readings' basis")
        except ValueProblem as problem:
            raise ValueProblem(str(problem), "error") from None
        return found.values[0]

    def unusual_amounts(self) -> Iterator[tuple[Usual, float, str]]:
        yield from super().unusual_amounts()
        if self.readings:
            usual = Usual("error", _USUAL_ERRORS[self.kind], _KINDS[self.kind].inside)
            error, unit = self._least_error, self.readings.basis
            if is_outside(error, on_basis(usual.ends, unit)):
                yield usual, error, unit

    def margin(self, x: Draw) -> Array:
        return limit_at_a_spot(x, self.limit or "", "observations").margin(x.untreated(), self.age)

    def predicted(self, x: Draw) -> Array:
        """A row for each reading."""
        x = x.untreated()
        then = x.at(self.age)
        if self.chloride:
            content = ingress_of(x).in_a_core(x, floats(self.chloride.depth)[:, None], self.age)
            return content / x.on_basis(self.chloride.basis, "an observation")
        if self.carbonation_depth:
            return np.atleast_2d(carbonation_depth(then))
        if self.corrosion_current:
            elapsed = years_corroding(then)
            earlier = np.maximum(elapsed - 0.01, 0.0)
            lost = [corrosion_of(x).penetration(x, years) for years in (earlier, elapsed)]
            return np.atleast_2d((lost[1] - lost[0]) / np.maximum(elapsed - earlier, 1e-12))
        return np.atleast_2d(crack_width(then) if self.crack_width else x[COVER])

    def holds(self, margin: Array) -> Mask:
        return np.asarray((margin <= 0) == bool(self.reached or self.locations))

    def log_likelihood(self, x: Draw) -> Array:
        """Without its constant, so that -2 times it is a chi-square. NaN where a model has none."""
        if not (readings := self.readings):
            margin = self.margin(x)
            return np.where(np.isnan(margin), np.nan, np.where(self.holds(margin), 0.0, -np.inf))
        error, cov = self._least_error, self.error_cov

        def in_errors(value: Array) -> Array:
            """Normal errors for small readings, and lognormal ones for large."""
            return floats(np.arcsinh(cov * value / error) / cov if cov else value / error)

        off = in_errors(floats(readings.values)[:, None]) - in_errors(self.predicted(x))
        logs, below = -off * off / 2, list(readings.below)
        logs[below] = special.log_ndtr(off[below])
        return floats(logs.sum(axis=0))


class Observations(Table):
    """What was measured or seen on the member, each under a name of your own."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Observation] = Field(init=False)

    @classmethod
    def knows(cls, key: str, written: object) -> bool:
        if not isinstance(written, dict):
            raise ValueProblem("head each observation with a name: [observations.core_1]", key)
        return True

    def _check(self) -> None:
        if len(self.__pydantic_extra__) > _MOST_OBSERVATIONS:
            raise ValueProblem(
                f"at most {_MOST_OBSERVATIONS} are allowed. With so many cores, use the fitted "
                "distributions instead"
            )


def _read_shares(written: object, prefix: str = "") -> dict[str, float]:
    """By input; under "" if one share serves all."""
    if isinstance(written, dict):
        inner = (
            _read_shares(value, f"{prefix}.{key}".lstrip(".")) for key, value in written.items()
        )
        return {key: share for shares in inner for key, share in shares.items()}
    if not 0 <= (share := RATIO.convert(written)) <= 0.95:
        raise ValueProblem(f"{shown(written)} is out of range. Give a share from 0 to 0.95", prefix)
    return {prefix: share}


class UpdatingOptions(Table):
    """How observations update the case. The table is optional."""

    spot: str | None = Field(
        default=None, description="Assess this observed spot, and not a random place on the member."
    )
    member_share: Annotated[
        dict[str, float],
        PlainValidator(lambda written: _read_shares(written)),
        Field(
            description="The share of an input's variance that is doubt about the member as a "
            "whole; the rest is variation between spots. One number, or a table by input. By "
            "default it is learnt, from an even chance between 0 and 0.9."
        ),
    ] = Field(default_factory=dict)
