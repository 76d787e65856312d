"""The structure and its options, in words."""

import re
from collections.abc import Iterator, Mapping

from coverlife.analysis.basis import Based, Basis, StatedInput, StatedLimit, basis_of, every_input
from coverlife.case.labels import label_of_key, within_a_sentence
from coverlife.case.project import Project
from coverlife.frozen import lookup
from coverlife.life.structure.member import COVER
from coverlife.reliability.sampling.intervals import pf_of
from coverlife.report.document.blocks import Block, Grid, Heading
from coverlife.report.document.numbers import figure
from coverlife.report.document.units import shown_system
from coverlife.report.sections.amounts import (
    amount,
    mean_in_words,
    options_in_words,
    scatter_in_words,
    unit_for,
)
from coverlife.report.sections.client.options import intervention_in_words
from coverlife.report.sections.lives import targets_of

_SUBJECTS = {
    "Member": r"member\.(cover|age|minimum_cover|bar_diameter|thickness|width|height|diameter)"
    r"|costs\.area",
    "Concrete": r"concrete\.(binder|water.*|fly_ash|slag|silica_fume|calcium.*|compressive.*)"
    r"|ingress\.(\w*diffusivity|migration_coefficient)|carbonation\.(rate|test_depth|curing_time)",
    "Steel": r"steel\.(type|yield_strength)|ingress\.threshold",
    "Exposure": r"exposure\.(zone|eurocode_class|climate)"
    r"|ingress\.(surface_chloride|\w*temperature)"
    r"|carbonation\.(relative_humidity|driving_rain|time_of_wetness)",
    "Protection": r"ingress\.barrier\.type",
}
_PHRASES = {
    "concrete.binder": "{}",
    "steel.type": "{} bars",
    "exposure.zone": "{} zone",
    "exposure.eurocode_class": "class {}",
    "ingress.barrier.type": "{}",
}
_MOST_CHANGES = 4
_MINIMUM = "member.minimum_cover"
_RAIN, _AGEING = "carbonation.driving_rain", "ingress.ageing_exponent"
_MATERIALS = (
    r"concrete\.(binder|water.*|fly_ash|slag|silica_fume|calcium.*)|steel\.type"
    r"|ingress\.barrier\.type|carbonation\.curing_time"
)


def _input_phrase(key: str, stated: StatedInput, basis: Basis, sought: str) -> str:
    label, found = within_a_sentence(stated.label), stated.given
    if key == sought:
        return f"{label} to be found"
    if key in basis.varied:
        return f"{label} varied"
    text = f"{label} {mean_in_words(stated, basis.currency, 3 if found.family else 4)}"
    if key == COVER and found.family:
        spread = amount(found.std, unit_for(stated), 2 + (shown_system() == "US"), difference=True)
        return f"mean {text} (standard deviation {spread})"
    return text


def _option_phrase(key: str, text: str) -> str:
    if key.endswith("monthly_temperature"):
        months = [float(month) for month in text.removesuffix(" °C").split(",")]
        decimals = 1 + (shown_system() == "US")  # it is rounded again in °F
        return (
            f"monthly temperatures from {min(months):.{decimals}f} to {max(months):.{decimals}f} °C"
        )
    return _PHRASES.get(key, f"{within_a_sentence(label_of_key(key) or key)} {{}}").format(text)


def _phrases(basis: Basis, sought: str = "") -> dict[str, str]:
    options = {k: _option_phrase(k, text) for k, text in options_in_words(basis).items()}
    return options | {k: _input_phrase(k, s, basis, sought) for k, s in every_input(basis).items()}


def _target_phrase(limit: StatedLimit) -> str:
    chance = figure(100 * (limit.pf or float(pf_of(limit.beta))), 2)
    level = f"{chance} %" + f" (beta {limit.beta:g})" * (limit.pf is None)
    return (
        f"a chance of at most {level} of {within_a_sentence(limit.title)} within {limit.life:g} "
        "years"
    )


def _inspections(basis: Basis) -> list[str]:
    parts = [
        f"{within_a_sentence(stated.label)} from {stated.given.parameters['readings']:g} "
        "measurements"
        for stated in basis.inputs.values()
        if "readings" in stated.given.parameters
    ]
    if ages := sorted({f"{seen.age:.3g}" for seen in basis.observations.values()}, key=float):
        span, count = " to ".join(dict.fromkeys([ages[0], ages[-1]])), len(basis.observations)
        seen = f"{count} observation{'s' * (count > 1)} at an age of {span} years"
        parts.append(f"the values above are updated by {seen}")
    return parts


def _sentence(parts: list[str]) -> str:
    text = "; ".join(parts)
    return f"{text[:1].upper()}{text[1:]}."


def changes_in_words(basis: Basis, base: Basis, sought: str = "") -> str:
    """What a variant does, or has, that the base case has not. Prices are left out."""
    own, theirs, inputs = _phrases(basis, sought), _phrases(base, sought), every_input(basis)
    parts = [
        f"{intervention_in_words(own)}, lasting {own.life.mean:.3g} yr"
        for own in basis.interventions
        if own.life
    ]
    for key, phrase in own.items():
        is_supplied = key in basis.by_preset or (key in inputs and inputs[key].origin == "default")
        if key.startswith(("costs.", "interventions.")) or (
            is_supplied and not (key in inputs and "case" in inputs[key].origin)
        ):
            continue
        if key not in theirs and lookup(basis.expanded, key) == lookup(base.expanded, key):
            continue  # both have it, but only this one reads it
        if phrase != theirs.get(key):
            parts.append(phrase)
        elif (
            key in base.inputs
            and key in inputs
            and scatter_in_words(inputs[key]) != scatter_in_words(base.inputs[key])
        ):
            parts.append(f"another scatter of {within_a_sentence(inputs[key].label)}")
    parts += [
        _target_phrase(limit)
        for key, limit in basis.limits.items()
        if targets_of(basis)[key] != targets_of(base).get(key)
    ]
    if len(parts) > _MOST_CHANGES + 1:
        parts[_MOST_CHANGES:] = [f"{len(parts) - _MOST_CHANGES} more changes"]
    return "; ".join(parts) or ("as described above" if basis is base else "the same structure")


def conditions_of(basis: Basis, sought: str) -> list[str]:
    """The other materials, on which a value that was found depends."""
    stated = every_input(basis).get(_AGEING)
    wanted = _MATERIALS + f"|{re.escape(_AGEING)}" * bool(stated and stated.origin == "case")
    phrases = _phrases(basis)
    return [text for key, text in phrases.items() if key != sought and re.fullmatch(wanted, key)]


def what_differs(variants: Mapping[str, Based], sought: str = "") -> Iterator[Block]:
    if len(variants) > 1:
        base = basis_of(next(iter(variants.values())))
        rows = [[n, changes_in_words(basis_of(own), base, sought)] for n, own in variants.items()]
        yield Grid(["Option", "What differs"], rows, "ll")


def structure_blocks(
    bases: Mapping[str, Basis], sought: str, project: Project, *, is_a_template: bool
) -> Iterator[Block]:
    if not (base := next(iter(bases.values()), None)):
        return
    phrases, rows = _phrases(base, sought), []
    if any("black steel" in stated.chosen_by for stated in base.inputs.values()):
        phrases = {"steel.type": "black bars"} | phrases
    if lookup(base.expanded, "carbonation.model") == "fib34" and not lookup(base.expanded, _RAIN):
        phrases[_RAIN] = "sheltered from rain"
    if _MINIMUM in phrases and "exposure.eurocode_class" in phrases:
        phrases[_MINIMUM] += ", in place of EN 1992's"
    for subject, pattern in _SUBJECTS.items():
        keys = sorted((k for k in phrases if re.fullmatch(pattern, k)), key=lambda k: k != COVER)
        rows += [[subject, _sentence([phrases[key] for key in keys])]] * bool(keys)
    if inspections := _inspections(base):
        rows.append(["Inspection", _sentence(inspections)])
    if told := [own.about.rstrip(".") for own in project.source_by_name.values() if own.about]:
        rows.append(["Sources", _sentence(told)])
    rows.append(["Targets", _sentence([*map(_target_phrase, base.limits.values())])])
    yield Heading(
        "The template, which each member's row changes" if is_a_template else "The structure"
    )
    yield Grid(["", ""], rows, "ll")
