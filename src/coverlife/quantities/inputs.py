"""An input of a case: a fixed quantity or a distribution."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from coverlife import reliability
from coverlife.arrays import Number
from coverlife.errors import InputError
from coverlife.quantities.kinds import COUNT, RATIO, Kind, Unit
from coverlife.quantities.problem import UnknownKey, ValueProblem, shown, suggestion
from coverlife.reliability import Distribution, Truncated
from coverlife.reliability.distributions.derived import Predictive, Rescaled

CUTS = ("truncate_below", "truncate_above")
_MOMENTS = ("mean", "cov", "std")
FAMILIES: Mapping[str, tuple[Any, tuple[str, ...]]] = {
    "normal": (reliability.Normal, (*_MOMENTS, *CUTS, "readings")),
    "lognormal": (reliability.Lognormal, (*_MOMENTS, *CUTS, "readings")),
    "gumbel": (reliability.Gumbel, (*_MOMENTS, *CUTS)),
    "gamma": (reliability.Gamma, (*_MOMENTS, *CUTS)),
    "weibull": (reliability.Weibull, (*_MOMENTS, *CUTS)),
    "exponential": (reliability.Exponential, ("mean", *CUTS)),
    "uniform": (reliability.Uniform, ("low", "high")),
    "beta": (reliability.Beta, (*_MOMENTS, "low", "high")),
    "empirical": (reliability.Empirical, ("values", "mean")),
}
_FEWEST_VALUES = 3
LARGEST_COV = 3.0


@dataclass(frozen=True)
class Input:
    """`value`, `parameters` and `values` are in the unit used inside. `family` is None when fixed.

    The mean and the scatter of a truncated input are, as in the case, those before truncation.
    """

    value: Distribution | float
    unit: Unit
    family: str | None
    parameters: Mapping[str, float]
    values: tuple[float, ...] = ()

    @property
    def _uncut(self) -> Distribution | float:
        return self.value.distribution if isinstance(self.value, Truncated) else self.value

    @property
    def mean(self) -> float:
        return float(self._uncut.mean if isinstance(self._uncut, Distribution) else self._uncut)

    @property
    def std(self) -> float:
        return float(self._uncut.std) if isinstance(self._uncut, Distribution) else 0.0

    @property
    def scatter(self) -> str:
        """What stays as written when the mean moves: "cov", "std", "width" or "none"."""
        written = [key for key in ("cov", "std") if key in self.parameters]
        implied = {None: "none", "exponential": "cov", "empirical": "std"}
        return written[0] if written else implied.get(self.family, "width")

    def built_from(self, parameters: Mapping[str, Any]) -> Distribution:
        """The same kind of distribution. The parameters may be arrays."""
        assert self.family
        given, build = dict(parameters), FAMILIES[self.family][0]
        low, high = (given.pop(key, None) for key in CUTS)
        readings = given.pop("readings", None)
        if self.family == "empirical":
            measured = reliability.Empirical(self.values)
            return Rescaled(measured, given["mean"], given.get("std", measured.std))
        if self.family == "exponential" and "std" in given:
            whole: Distribution = Rescaled(reliability.Exponential(1), **given)
        else:
            whole = build(**given)
        whole = whole if readings is None else Predictive(whole, readings)
        return whole if low is None and high is None else Truncated(whole, low, high)

    def _with(self, parameters: Mapping[str, float]) -> "Input":
        return replace(self, value=self.built_from(parameters), parameters=parameters)

    def moved_to(self, mean: float) -> "Input":
        if self.family is None:
            return replace(self, value=mean)
        return self._with(moved_parameters(self.parameters, mean))

    def with_moments(self, mean: float, std: float) -> "Input":
        """The same family and bounds. One without a free scatter is shifted and stretched."""
        if self.family == "uniform":
            return self._with({"low": mean - 3**0.5 * std, "high": mean + 3**0.5 * std})
        bounds = {key: value for key, value in self.parameters.items() if key not in _MOMENTS}
        return self._with(bounds | {"mean": mean, "std": std})

    def room(self) -> float:
        """About how far the mean or the std can move before the distribution ceases to exist."""
        if self.family != "beta":
            return (
                math.inf
                if self.family in ("normal", "gumbel", "uniform", "empirical")
                else self.mean
            )
        below, above = self.mean - self.parameters["low"], self.parameters["high"] - self.mean
        return (below * above - self.std**2) / (below + above)

    def mean_range(self) -> tuple[float, float]:
        """The means at which the distribution exists, with its scatter as written, above 0."""
        given = self.parameters
        if self.family == "uniform":
            return (given["high"] - given["low"]) / 2, math.inf
        if self.family == "empirical":
            return sum(self.values) / len(self.values) - min(self.values), math.inf
        if self.family != "beta":
            return max(given.get(CUTS[0], 0.0), 0.0), given.get(CUTS[1], math.inf)
        # A beta distribution needs (mean - low) (high - mean) > variance.
        square = 1 + given.get("cov", 0.0) ** 2
        middle = (given["low"] + given["high"]) / (2 * square)
        constant = (given["low"] * given["high"] + given.get("std", 0.0) ** 2) / square
        reach = 0.999 * math.sqrt(middle**2 - constant)
        return middle - reach, middle + reach


def moved_parameters(parameters: Mapping[str, Any], mean: Number) -> dict[str, Any]:
    if "mean" in parameters:
        return {**parameters, "mean": mean}
    half = (parameters["high"] - parameters["low"]) / 2
    return {"low": mean - half, "high": mean + half}


def _amounts(written: Mapping[str, object], keys: tuple[str, ...]) -> dict[str, object]:
    """Each quantity of a distribution, under the key that a message would name."""
    listed = written.get("values", [])
    if "values" in written and not (isinstance(listed, list) and len(listed) >= _FEWEST_VALUES):
        raise ValueProblem(
            'must list at least three values, each with its unit: ["48 mm", "55 mm", "61 mm"]',
            "values",
        )
    assert isinstance(listed, list)
    amounts = {f"values[{number}]": value for number, value in enumerate(listed, start=1)}
    return amounts | {key: written[key] for key in keys if key in written and key != "values"}


def read_input(written: object, kind: Kind) -> Input:
    if not isinstance(written, dict):
        number, unit = kind.read(written)
        return Input(unit.to_inside(number), unit, None, {})
    family = _family(written)
    parameters: dict[str, float] = {}
    units: dict[str, Unit] = {}
    for key, amount in _amounts(written, FAMILIES[family][1]).items():
        try:
            number, unit = {"cov": RATIO, "readings": COUNT}.get(key, kind).read(amount)
        except ValueProblem as problem:
            raise ValueProblem(str(problem), key) from None
        parameters[key] = number * unit.factor if key == "std" else unit.to_inside(number)
        if key not in ("cov", "readings"):
            units[key] = unit
    values = tuple(parameters.pop(key) for key in units if key.startswith("values"))
    if values:
        parameters.setdefault("mean", math.fsum(values) / len(values))
    if len({unit.inside for unit in units.values()}) > 1:
        raise ValueProblem("its values are on different chloride bases. Write them all on one")
    if kind != RATIO and len({bool(unit.written) for unit in units.values()}) > 1:
        raise ValueProblem("only some of its values have a unit. Write it on each")
    if "cov" in parameters and units["mean"].offset:
        raise ValueProblem(
            "depends on the scale of a temperature. Give std, or write the mean in °C", "cov"
        )
    if parameters.get("cov", 0.0) > LARGEST_COV:
        cov = parameters["cov"]
        raise ValueProblem(
            f"{cov:g} means a scatter of {100 * cov:g} % of the mean. "
            f"For {cov:g} %, write {cov / 100:g}; if it is meant, give std instead",
            "cov",
        )
    if (count := parameters.get("readings", _FEWEST_VALUES)) < _FEWEST_VALUES or count % 1:
        raise ValueProblem("must be a whole number from 3 up", "readings")
    unit = next(iter(units.values()))
    mean = parameters.get("mean", 0.0)
    for key, side in zip(CUTS, (1, -1), strict=True):
        if side * parameters.get(key, mean) > side * mean:
            raise ValueProblem(
                "lies past the mean. Mean and scatter are those before truncation; for a mean "
                "between two bounds, use a beta distribution",
                key,
            )
    if [parameters[key] for key in ("cov", "std") if key in parameters] == [0.0]:
        return Input(mean, unit, None, {})
    try:
        return Input(mean, unit, family, {}, values)._with(parameters)
    except InputError as error:
        raise ValueProblem(str(error)) from None


def _family(written: Mapping[str, object]) -> str:
    """The distribution's name, once its keys are known to suit it."""
    every_key = ("dist", *FAMILIES["beta"][1], *CUTS, "values", "readings")
    for key in written:
        if key not in every_key:
            likely = {"sd": "std", "sigma": "std", "cv": "cov", "min": "low", "max": "high"}
            raise UnknownKey(key, [likely[key]] if key in likely else every_key)
    family = written.get("dist")
    if family is None:
        raise ValueProblem(f"missing. Choose from: {', '.join(FAMILIES)}", "dist")
    if not isinstance(family, str) or family not in FAMILIES:
        raise ValueProblem(
            f"{shown(family)} is not a distribution. {suggestion(str(family), FAMILIES)}", "dist"
        )
    keys = FAMILIES[family][1]
    optional = (*CUTS, "mean") if family == "empirical" else (*CUTS, "readings")
    named = ", ".join(key for key in keys if key not in optional).replace("cov, std", "cov or std")
    takes = f"{'An' if family[0] == 'e' else 'A'} {family} distribution takes {named}"
    for key in every_key[1:]:
        if key in written and key not in keys:
            bound = key in ("low", "high") and CUTS[0] in keys
            hint = f". To cut it off, write {CUTS[key == 'high']}" * bound
            raise ValueProblem(f"does not apply. {takes}{hint}", key)
    for key in keys:
        if key not in (*written, *optional, "cov", "std"):
            raise ValueProblem(f"missing. {takes}", key)
    return family
