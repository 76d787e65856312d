"""A result that rests on published presets, computed again with the measured ones."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.life_by_sampling import sample_limits
from coverlife.analysis.methods.one_limit import LimitAssessment
from coverlife.analysis.methods.plan import Plan, make_plans
from coverlife.analysis.progress import silent
from coverlife.analysis.update.bayes import updated
from coverlife.case.overrides import Data, lookup, merged, nested
from coverlife.case.scenario import Scenario, build_scenario
from coverlife.doubt import Doubt
from coverlife.errors import CoverlifeError
from coverlife.frozen import FrozenDict
from coverlife.life.ingress.measured_presets import FITTED_TO, PRESETS, TESTS
from coverlife.life.measured import BY_NAME
from coverlife.life.structure.member import COVER

_SAMPLES, _COSTLY_SAMPLES = 2**14, 2**12  # enough for two digits
_TELLING = 0.25  # of the largest effect


@dataclass(frozen=True, kw_only=True)
class MeasuredLife:
    """None past the horizon."""

    service_life_yr: float | None
    meets_target: bool


@dataclass(frozen=True, kw_only=True)
class ByMeasuredPresets:
    """`tests` holds the inputs that make the difference, the largest first, each with the test that
    would give the structure's own value. `doubts` say where the case lies beyond the data.
    """

    limits: Mapping[str, MeasuredLife]
    tests: Mapping[str, str]
    doubts: tuple[str, ...]


def _with_measured_presets(scenario: Scenario, samples: int) -> Data:
    kept = {key: own for key, own in scenario.data.items() if key not in ("costs", "analysis")}
    analysis = {
        "samples": samples,
        "horizon": f"{scenario.horizon} yr",
        "seed": scenario.analysis.seed,
    }
    own: Data = merged(kept | {"analysis": analysis}, nested({PRESETS: BY_NAME})[0])
    return own


def _replaced(scenario: Scenario) -> tuple[Scenario, list[str]] | None:
    """The case with measured presets, and the inputs in use that those change."""
    offers = "presets" in getattr(type(scenario.chain.ingress), "model_fields", ())
    if not offers or lookup(scenario.data, PRESETS) == BY_NAME:
        return None
    samples = _COSTLY_SAMPLES if scenario.chain.is_costly else _SAMPLES
    try:
        other = build_scenario(_with_measured_presets(scenario, samples), scenario.place)
    except CoverlifeError:  # the case has no mix, say, since it gives what that would
        return None
    keys = [
        key
        for key in TESTS
        if key in scenario.origins
        and key in other.chain.inputs
        and lookup(other.expanded, key) != lookup(scenario.expanded, key)
        and key in other.origins
        and other.origins[key].source.startswith(FITTED_TO)
    ]
    return (other, keys) if keys else None


def pointing_to_measured_presets(scenario: Scenario) -> Iterator[str]:
    """For results that hold too many lives to compute again."""
    if _replaced(scenario):
        yield Doubt(
            "This rests on published presets, which are surer than measurements bear out. Run it "
            f'again with {PRESETS} = "measured" to see how much that matters.',
            "the presets",
        )


def _lives(plan: Plan, scenario: Scenario, keys: list[str]) -> dict[str, LimitAssessment]:
    (own,) = make_plans([scenario], None)
    if COVER in plan.chain.inputs:
        own = own.with_cover(plan.chain.inputs[COVER].mean)
    events = {name: e for name, e in own.chain.events.items() if e.inputs.keys() & keys}
    return sample_limits(updated(own), events, silent)


def _distance(first: LimitAssessment, second: LimitAssessment, horizon: float) -> float:
    """By their lives; where both pass the horizon, by their reliability."""
    lives = [
        math.log1p(horizon if own.service_life_yr is None else own.service_life_yr)
        for own in (first, second)
    ]
    betas = np.clip([first.beta_at_life, second.beta_at_life], -4, 4)
    return abs(lives[0] - lives[1]) + 0.01 * float(np.ptp(betas))


def by_measured_presets(plan: Plan) -> ByMeasuredPresets | None:
    """None if no published preset is in use for which there are measurements."""
    if not (found := _replaced(plan.scenario)):
        return None
    other, keys = found
    try:
        lives, effects = _lives(plan, other, keys), dict.fromkeys(keys, 1.0)
        for key in keys if len(keys) > 1 else ():
            table, _, name = key.partition(".")
            data = other.data | {
                table: other.data[table] | {name: lookup(plan.scenario.expanded, key)}
            }
            back = _lives(plan, build_scenario(data, other.place), keys)
            effects[key] = sum(_distance(back[n], lives[n], other.horizon) for n in lives)
    except CoverlifeError:  # the observations may rule those presets out
        return None
    telling = [
        key
        for key in sorted(keys, key=lambda k: -effects[k])
        if effects[key] >= _TELLING * max(effects.values())
    ]
    limits = (
        (n, MeasuredLife(service_life_yr=own.service_life_yr, meets_target=own.meets_target))
        for n, own in lives.items()
    )
    if not lives:
        return None
    return ByMeasuredPresets(
        limits=FrozenDict(limits),
        tests=FrozenDict((key, TESTS[key]) for key in telling),
        doubts=tuple(
            n for n in other.notes if isinstance(n, Doubt) and n not in plan.scenario.notes
        ),
    )
