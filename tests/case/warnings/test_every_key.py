"""Walks the schema, so that a new key fails here until it has a range and a case that uses it."""

import copy
import re
from functools import cache

import pytest
from every_key import cases, plain

import coverlife
from coverlife.case.case import scenario_of
from coverlife.case.outline import general_path, known_tables, tables_of
from coverlife.case.overrides import lookup
from coverlife.case.warnings.inputs import doubts_at_the_means, input_warnings
from coverlife.doubt import Doubt
from coverlife.life.chain.table import Model, specs_of

INPUTS = sorted(
    {
        f"{path}.{name}"
        for path, table in known_tables()
        for name, spec in specs_of(table).items()
        if not spec.internal and path != "costs.choices.NAME"  # only a programme reads those
    }
)
OPTIONS = sorted(
    {
        f"{path}.{name}"
        for path, table in known_tables()
        for name, field in table.model_fields.items()
        if not tables_of(field)
    }
    - {*INPUTS, "deflection.process", "interventions.NAME.chance", "costs.choices.NAME.price"}
)
SCALES = (1000, 0.001)
# Prices may be in any currency, and the others really span a factor of 1,000.
WIDE = {
    *(name for name in INPUTS if name.endswith(".reference_age")),
    "limits.deflection.change",
    "interventions.NAME.price",
    *(f"costs.{name}" for name in ("concrete", "additions", "inhibitor", "steel")),
    *(
        f"costs.{name}"
        for name in ("construction", "protection", "cover", "planned_repair", "repair", "area")
    ),
}


def general(key):
    table, _, name = key.rpartition(".")
    return f"{general_path(table)}.{name}"


@cache
def warnings_of(case):
    scenario = scenario_of(case, "base")
    refusals = [Doubt(f"{key}: {cause}", key) for key, cause in scenario.contradictions]
    return [*scenario.notes, *doubts_at_the_means(scenario.chain), *refusals]


@cache
def users():
    """For each input, a case that reads it, with the input as it is read there."""
    found = {}
    for case in cases():
        scenario = scenario_of(case, "base")
        chain = scenario.chain
        chosen = {key: chain.given[key] for key in scenario.choosing_keys & chain.given.keys()}
        for key, given in (chosen | chain.inputs).items():
            if given.mean:
                found.setdefault(general(key), (case, key, given, chain.layout.specs[key]))
    return found


def is_caught(case, key, written):
    """Refused, or in doubt by a warning that names the key and that the case did not have."""
    try:
        after = warnings_of.__wrapped__(case.replace({key: written}))
    except coverlife.InputError:
        return True
    return any(isinstance(text, Doubt) and key in text for text in {*after} - {*warnings_of(case)})


def amount(number, given):
    return f"{number:.9g} {given.unit.inside}".strip()


def test_the_cases_use_every_input():
    assert sorted(users().keys() - {"interventions.NAME.chance"}) == INPUTS


@pytest.mark.parametrize("name", INPUTS)
def test_an_input_a_thousand_times_off_is_caught(name):
    case, key, given, spec = users()[name]
    assert not is_caught(case, key, amount(given.mean, given))
    for scale in SCALES:
        low, high = spec.usual_in(given.unit.inside)
        excused = name in WIDE and low <= scale * given.mean <= high
        assert excused or is_caught(case, key, amount(scale * given.mean, given)), scale


@pytest.mark.parametrize("name", INPUTS)
def test_a_scatter_a_thousand_times_off_is_caught(name):
    case, key, given, spec = users()[name]
    usual = (spec.scatter[0] * spec.scatter[1]) ** 0.5 * (1 if spec.can_be_negative else given.mean)

    def scattering(std):
        return {"dist": "normal", "mean": amount(given.mean, given), "std": amount(std, given)}

    assert is_caught(case, key, scattering(usual)) == spec.fixed
    assert all(is_caught(case, key, scattering(scale * usual)) for scale in SCALES)


def written_keys(case):
    scenario = scenario_of(case, "base")
    for path, table in scenario.chain.layout.tables.items():
        for name in table.model_fields_set:
            yield f"{path}.{name}"


@cache
def options():
    found = {}
    for case in cases():
        for key in written_keys(case):
            if (
                "." in key.lstrip(".")
                and general(key) in OPTIONS
                and lookup(case.to_dict(), key) is not None
            ):
                found.setdefault(general(key), []).append((case, key, lookup(case.to_dict(), key)))
    return found


def test_the_cases_use_every_other_key():
    # The limits share their keys, and a correlation is a list.
    def shared(key):
        return re.sub(r"^limits\.\w+", "limits", key)

    missing = {*map(shared, OPTIONS)} - {*map(shared, options())}
    assert missing == {"correlation.between", "correlation.pearson"}


def scaled(written, scale):
    if isinstance(written, dict):
        return {key: scaled(value, scale) for key, value in written.items()}
    if isinstance(written, list):
        return [scaled(value, scale) for value in written]
    if isinstance(written, str) and (match := re.fullmatch(r"(-?[\d.]+)( .+)", written)):
        return f"{float(match[1]) * scale:g}{match[2]}"
    return written * scale if type(written) in (int, float) else written


def slips_of(written, scale):
    """A list of pairs may have either of its columns in the wrong unit."""
    if isinstance(written, list) and isinstance(written[0], list | dict):
        columns = written[0] if isinstance(written[0], dict) else range(2)
        for column in columns:
            rows = copy.deepcopy(written)
            for row in rows:
                row[column] = scaled(row[column], scale)
            yield rows
    elif scaled(written, scale) != written:
        yield scaled(written, scale)


# These have no unit to slip in, and any value in their range is meant as it stands.
AS_MEANT = (
    "analysis.",
    "updating.",
    "ingress.barrier.renewals",
    "ingress.fitted_cores",  # drawn against the prediction, where a slip shows
    "limits.initiation.pf",
    "limits.first_repair.pf",
    "limits.cracking.pf",
    "limits.deflection.pf",
    "limits.damaged_area.pf",
)


@pytest.mark.parametrize("name", [name for name in OPTIONS if not name.startswith(AS_MEANT)])
def test_any_other_number_a_thousand_times_off_is_caught(name):
    for case, key, written in options().get(name, [])[:4]:
        named = key.removesuffix(".beta")
        for slip in (slip for scale in SCALES for slip in slips_of(written, scale)):
            try:
                changed = case.replace({key: slip})
            except coverlife.InputError:
                continue
            warnings = input_warnings(scenario_of(changed, "base").chain)
            assert any(isinstance(text, Doubt) and named in text for text in warnings), slip


def hosts(key):
    """Cases that hold the key's table but not the key; the plainest first."""
    table = key.rpartition(".")[0]
    general_tables = ("member", "concrete", "steel", "exposure")
    for case in (plain(), *cases()):
        data = case.to_dict()
        if lookup(data, key) is None and (
            table in general_tables or lookup(data, table) is not None
        ):
            yield case


@pytest.mark.parametrize("name", INPUTS)
def test_an_input_that_is_added_is_read_or_named(name):
    _, key, given, _ = users()[name]
    for host in hosts(key):
        try:
            case = host.replace({key: amount(given.mean, given)})
        except coverlife.InputError:
            continue
        scenario = scenario_of(case, "base")
        is_read = key in {*scenario.chain.inputs, *scenario.choosing_keys}
        table = key.rpartition(".")[0]
        assert is_read or any(
            key in text or f"{table} is left out" in text for text in warnings_of.__wrapped__(case)
        ), host


@pytest.mark.parametrize(
    "path",
    sorted({path for path, table in known_tables() if issubclass(table, Model)} - {"ingress"}),
)
def test_a_model_that_no_limit_needs_is_named(path):
    donor = next(case for case in cases() if path in case.to_dict())
    host = plain() if path != "load_cracks" else cases()[-1]
    try:
        case = host.replace({path: donor.to_dict()[path]})
    except coverlife.InputError as error:
        stands_alone = f"The [{path}] table needs" in str(error)
    else:
        stands_alone = path in scenario_of(case, "base").chain.tables
        assert stands_alone or f"[{path}] has no effect here: no limit needs it." in warnings_of(
            case
        )
    assert stands_alone == (path in ("carbonation", "deflection", "shear", "flexure"))


@pytest.mark.parametrize(
    ("host", "key", "value"),
    [
        ("quay-wall", "exposure.zone", "splash"),
        ("quay-wall", "exposure.structural_class", 5),
        ("quay-wall", "concrete.binder", "CEM I"),
        ("quay-wall", "steel.type", "epoxy"),
        ("quay-wall", "analysis.form_check", False),
        ("quay-wall", "limits.initiation.partial_factors", {"member.cover": 1.4}),
        ("bridge-deck", "corrosion.geometry", "all-round"),
        ("precast-joint", "flexure.confinement", True),
        ("precast-joint", "flexure.stirrup_loss", "as-bars"),
        ("parking-deck", "ingress.refinement", 2),
    ],
)
def test_an_option_that_changes_nothing_is_named(host, key, value):
    data = coverlife.load_example(host).to_dict()
    data.pop("variants")
    case = coverlife.Case(data).replace({key: value, "analysis.samples": 256})
    assert any(f"{key} has no effect" in text for text in coverlife.assess(case).warnings)
