"""The M-N curve of a section, at several ages."""

from dataclasses import dataclass

import numpy as np

from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.methods.sample import Chunk, Sample
from coverlife.analysis.progress import silent
from coverlife.arrays import Array, floats, read_only
from coverlife.life.capacity.flexure import Bending
from coverlife.reliability.sampling.intervals import NORMAL_95

_SAMPLES = 8192
_FORCES = 61


@dataclass(frozen=True, kw_only=True, eq=False)
class Interaction:
    """The mean moment capacity, with a row for each time and a column for each axial force."""

    time_yr: Array
    axial_force_kn: Array
    moment_knm: Array
    moment_low_knm: Array
    moment_high_knm: Array


def interaction_curves(plan: Plan) -> Interaction | None:
    model = plan.chain.tables.get("flexure")
    if not isinstance(model, Bending) or "member.axial_force" not in plan.chain.given:
        return None
    ages = [0.0, *plan.round_ages()[::-2][::-1]]

    def survey(chunk: Chunk) -> Interaction:
        forces = np.linspace(0, np.quantile(model.squash_load(chunk.x), 0.99), _FORCES)
        moments = (
            model.factored(chunk.x, model.moment_under(chunk.x.at(age), forces[:, None])) / 1e6
            for age in ages
        )
        mean, std = floats([(m.mean(axis=1), m.std(axis=1)) for m in moments]).transpose(1, 0, 2)
        reach = NORMAL_95 * std / np.sqrt(plan.worth(_SAMPLES))
        return Interaction(
            time_yr=read_only(ages),
            axial_force_kn=read_only(forces / 1e3),
            moment_knm=read_only(mean),
            moment_low_knm=read_only(np.maximum(mean - reach, 0)),
            moment_high_knm=read_only(mean + reach),
        )

    (curves,) = Sample(plan, _SAMPLES).map(survey, silent)
    return curves
