"""What must one input be, for the member to meet every target at the cover that it has?"""

from coverlife.analysis.assess.assess import Extras, assess_plans
from coverlife.analysis.assess.measured_lives import by_measured_presets
from coverlife.analysis.basis import describe
from coverlife.analysis.design.drawing_cover import as_drawn, drawing_cover, read_for_the_drawing
from coverlife.analysis.methods.method_warnings import TOO_CLOSE
from coverlife.analysis.progress import Progress, part
from coverlife.analysis.specify.acceptance import required
from coverlife.analysis.specify.result import Specification, VariantSpecification
from coverlife.analysis.specify.search import search
from coverlife.analysis.specify.trials import Trials, read_key
from coverlife.case.case import Case, scenarios_of
from coverlife.case.warnings.rewritten_past import rewritten_past, stands
from coverlife.doubt import Doubt
from coverlife.errors import InputError
from coverlife.frozen import FrozenDict
from coverlife.life.structure.materials import WATER
from coverlife.life.structure.member import COVER

_HARD_TO_PLACE = 0.32


def specify(
    case: Case,
    key: str,
    *,
    method: str | None = None,
    form_check: bool | None = None,
    progress: Progress | None = None,
) -> Specification:
    """The mean of the input `key` that just meets every target, with its scatter as in the case.

    It is searched for within the input's usual range, as far as the case's presets reach.
    """
    scenarios = scenarios_of(case)
    if not isinstance(key, str):
        raise InputError('name the input to find, such as "concrete.water_binder_ratio"')
    related, variants = tuple(scenarios.values()), {}
    keys = {name: read_key(scenario, key) for name, scenario in scenarios.items()}
    for index, (name, scenario) in enumerate(scenarios.items()):
        trials = Trials(scenario, keys[name], related, method, form_check)
        variants[name] = _specified(case, name, trials, part(progress, index, len(scenarios)))
    return Specification(
        case=case,
        meets_targets=all(variant.meets_targets for variant in variants.values()),
        variants=FrozenDict(variants),
    )


def _specified(case: Case, name: str, trials: Trials, progress: Progress) -> VariantSpecification:
    key, found = trials.key, search(trials, part(progress, 0, 10, size=9))
    plan = trials.plan_at(found.value)
    (assessed,) = assess_plans([plan], [Extras()], part(progress, 9, 10))
    limits, chain, own = assessed.limits, plan.chain, trials.scenario
    # A value that is found lies on the target, and takes the place of what chose its preset.
    meant = {entry.warning for entry in plan.scenario.unread} - set(own.notes)
    warnings = [
        text
        for text in assessed.warnings
        if text not in meant and not (found.status == "designed" and TOO_CLOSE in text)
    ]
    warnings += rewritten_past(plan.scenario, own)
    if found.is_one_of_several:
        warnings.append(
            Doubt(
                f"{key} both helps and harms, so the targets are met only within a window. This is "
                "the edge of it that is nearest the case's value. Sweep it to see the other.",
                key,
            )
        )
    if key == WATER and found.status == "designed" and found.value < _HARD_TO_PLACE:
        text = f"{key} under {_HARD_TO_PLACE} is hard to place, and apt to crack as it shrinks."
        warnings.append(Doubt(f"{text} Consider additions or more cover.", key))
    meets = found.status != "unreachable" and assessed.meets_targets
    is_drawn = meets and COVER in chain.inputs and not (stands(own) or chain.repair_ages)
    why = "case" if found.status == "any_value" else "service_life"
    drawing = drawing_cover(plan, chain.inputs[COVER].mean, why) if is_drawn else None
    return VariantSpecification(
        meets_targets=meets,
        status=found.status,
        required=required(plan, key, found),
        governing=min(limits, key=lambda n: limits[n].beta_at_life - limits[n].target_beta),
        drawing=drawing,
        searched=trials.span,
        by_measured_presets=by_measured_presets(assessed._plan) if meets else None,
        warnings=as_drawn(plan, drawing, warnings) if is_drawn else tuple(warnings),
        settings=assessed.settings,
        limits=limits,
        _assessed=assessed,
        _scan=found.scan,
        _asked=(case, name, trials.method),
        _basis=describe(assessed._plan, also=read_for_the_drawing(plan) * is_drawn),
    )
