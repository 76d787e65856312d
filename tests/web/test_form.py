"""The form without a browser: what it shows of a case, and what an edit does to it."""

import re
import tomllib

import pytest
from helpers import assessed, example, lognormal_case

from coverlife import Case, design, fit
from coverlife.analysis.assess.preview import preview
from coverlife.analysis.progress import silent
from coverlife.case.case import loads, scenarios_of
from coverlife.case.edited_variant import Layer
from coverlife.case.outline import known_tables
from coverlife.case.overrides import lookup, merged
from coverlife.case.schema import Tables
from coverlife.case.site_weather import suited_to
from coverlife.examples import example_names, example_tables, example_text
from coverlife.life.chain.table import Given, OneOf, specs_of
from coverlife.life.corrosion.rates import ConstantCorrosion
from coverlife.life.ingress.life365 import ZONES
from coverlife.quantities.kinds import LENGTH
from coverlife.quantities.spec import Spec
from coverlife.quantities.systems import unit_in
from coverlife.report.pages.side_by_side import rough_verdict
from coverlife.web.form.boxes import Box, value_of
from coverlife.web.form.draft import Draft, Version
from coverlife.web.form.entries import Describer
from coverlife.web.form.sections import form_of
from coverlife.web.starts import preset_case
from coverlife.web.views.fit_into_case import consequences, named_after
from coverlife.web.workers.jobs import _nominal_covers

COVER = "member.cover"


def sections(section):
    yield section
    for inner in section.sections:
        yield from sections(inner)


class Filled:
    def __init__(self, name, variant="base", system="SI"):
        text = example_text(name) if name in example_names() else name
        self.draft, self.variant, self.system = (
            Draft(Version.opened("a.toml", text)),
            variant,
            system,
        )

    @property
    def sections(self):
        layer = Layer.of(self.draft.data(), self.variant)
        return list(sections(form_of(Describer(layer, self.system))))

    @property
    def entries(self):
        return {entry.key: entry for section in self.sections for entry in section.entries}

    @property
    def slots(self):
        entries, models = self.entries.values(), (s.model for s in self.sections if s.model)
        found = {slot.key: slot for entry in entries for slot in entry.slots}
        found |= {f"{entry.key}.dist": entry.family for entry in entries if entry.family}
        return found | {f"{slot.key}.model": slot for slot in models}

    def type(self, key, text):
        self.draft.type(self.variant, self.slots[key].box, text)
        return self

    def scenario(self):
        return scenarios_of(loads(self.draft.now.text, ""))[self.variant]

    def input(self, key):
        return self.scenario().chain.inputs[key]


@pytest.mark.study
@pytest.mark.parametrize("system", ["SI", "US"])
@pytest.mark.parametrize("name", example_names())
def test_typing_what_a_box_shows_changes_no_input(name, system):
    form = Filled(name, system=system)
    before = form.scenario()
    for slot in form.slots.values():
        if slot.text:
            form.draft.type("base", slot.box, slot.text)
    after = form.scenario()
    assert after.chain.inputs.keys() == before.chain.inputs.keys()
    for key, was in before.chain.inputs.items():
        now = after.chain.inputs[key]
        assert now.family == was.family
        assert (now.mean, now.std) == pytest.approx((was.mean, was.std), rel=1e-4), key
    options = [
        {k: repr(t.options()) for k, t in s.chain.tables.items() if k != "ingress"}
        for s in (before, after)
    ]
    assert options[0] == options[1]
    assert re.findall("#.*", form.draft.now.text) == re.findall("#.*", example_text(name))


@pytest.mark.parametrize("name", example_names())
def test_every_input_that_is_computed_with_shows_its_value_and_its_source(name):
    for variant in loads(example_text(name), "").variants:
        form = Filled(name, variant)
        scenario, entries = form.scenario(), form.entries
        for key, found in scenario.chain.inputs.items():
            if (spec := scenario.chain.layout.specs[key]).internal:
                continue
            entry, first = entries[key], entries[key].slots[0]
            assert entry.source or (key in scenario.chain.given and key not in scenario.origins)
            assert bool(entry.sketch) == bool(found.family)
            if first.box.part == "mean" and first.text != "measured":
                shown = spec.kind.convert(f"{first.text or first.hint} {first.box.unit}")
                assert shown == pytest.approx(found.mean, rel=1e-4), key


def test_every_kind_of_quantity_has_a_unit_in_both_systems_that_a_case_reads():
    kinds = {spec.kind for _, table in known_tables() for spec in specs_of(table).values()}
    for kind in kinds:
        for unit in (unit_in("SI", kind), unit_in("US", kind)):
            assert kind.convert(f"2 {unit.written}") == pytest.approx(unit.to_inside(2))


def test_a_new_model_appears_by_itself(monkeypatch):
    class Novel(ConstantCorrosion):
        """Its manual."""

        name, title = "novel", "A novel model"
        reach: Given = Spec(
            LENGTH,
            "Reach",
            "r",
            "action",
            help="How far.",
            usual=(10, 900),
            default="254 mm",
            source="a book",
        ).as_key()

    field = Tables.model_fields["corrosion"]
    monkeypatch.setattr(field, "metadata", [OneOf((ConstantCorrosion, Novel))])
    form = Filled("bridge-deck", system="US")
    assert ("novel", "novel: A novel model") in form.slots["corrosion.model"].choices
    entry = form.type("corrosion.model", "novel").entries["corrosion.reach"]
    assert (entry.label, entry.help, entry.source) == ("Reach", "How far.", "Default: a book.")
    assert (entry.slots[0].hint, entry.slots[0].box.unit, entry.main) == ("10", "in", False)


def test_a_temperature_and_its_scatter_are_converted_apart():
    slots = Filled("marine-pier", system="US").slots
    assert [slots[f"ingress.temperature.{part}"].text for part in ("mean", "std")] == ["50", "9"]


def test_a_number_that_lacks_its_unit_is_not_shown_with_one():
    assert Filled("[member]\ncover = 55").slots[f"{COVER}.mean"].box.unit == ""


def test_a_variant_writes_only_what_differs_and_an_empty_box_inherits_again():
    form = Filled("quay-wall", "denser_mix").type(f"{COVER}.mean", "90").type(f"{COVER}.cov", "0.1")
    assert form.draft.data()["variants"]["denser_mix"]["member"] == {
        "cover": {"mean": "90 mm", "cov": 0.1}
    }
    assert form.input(COVER).std == pytest.approx(9)
    form.type(f"{COVER}.mean", "").type(f"{COVER}.cov", " ")
    assert form.draft.now.text == example_text("quay-wall")


def test_a_preset_and_a_default_keep_their_scatter_when_the_mean_is_typed():
    form = Filled("marine-pier").type("ingress.surface_chloride.mean", "4")
    assert form.input("ingress.surface_chloride").parameters == {"mean": 4, "cov": 0.5}
    draft, default = Filled("").draft, {"dist": "normal", "mean": "5 mm", "cov": 0.1}
    draft.type(
        "base", Box("value", ("member", "cover"), unit="mm", part="mean", default=default), "7"
    )
    assert draft.data()["member"]["cover"] == default | {"mean": "7 mm"}


@pytest.mark.parametrize(
    ("key", "choices"),
    [
        (f"{COVER}.dist", ["fixed", "uniform", "empirical", "beta", "normal"]),
        ("ingress.model", ["fib34", "life365", "fick"]),
    ],
)
@pytest.mark.parametrize("variant", ["base", "both"])
def test_going_through_the_choices_and_back_loses_nothing(key, choices, variant):
    form = Filled("quay-wall", variant)
    before = form.scenario().chain.inputs
    for choice in choices:
        form.type(key, choice)
    assert form.scenario().chain.inputs == before


def test_measured_values_bring_their_own_mean_and_a_decimal_comma_is_not_a_separator():
    form = Filled("quay-wall").type(f"{COVER}.dist", "empirical")
    assert form.type(f"{COVER}.values", "40, 50;\n6 cm").input(COVER).mean == pytest.approx(50)
    with pytest.raises(ValueError, match="has a comma"):
        form.type(f"{COVER}.values", "40,5, 50,5, 60").scenario()


@pytest.mark.parametrize(
    "text",
    [
        "",
        "member = 3",
        "variants = 1\ncorrelation = [1]",
        "limits.x = 2\ningress.model = 4",
        "[member]\ncovr = {a = [1]}",
    ],
)
def test_a_broken_case_still_gets_a_form_in_which_nothing_typed_is_lost(text):
    for typed in ["1e999", "9" * 30, '"', "[1,", "a\\b", "{ x = 1 }"]:
        assert Filled(text).type("member.age", typed).slots["member.age"].text.startswith(typed)


def test_undo_takes_back_all_that_was_typed_in_one_box():
    form = Filled("quay-wall").type(f"{COVER}.mean", "6").type(f"{COVER}.mean", "65")
    edited = form.draft.now.text
    form.draft.step(back=True)
    assert (form.draft.now.text, form.draft.is_saved) == (example_text("quay-wall"), True)
    form.draft.step(back=False)
    assert (form.draft.now.text, form.draft.is_saved) == (edited, False)


@pytest.mark.parametrize("model", ["fib34", "life365"])
def test_every_preset_that_is_offered_is_a_whole_case(model):
    for zone in ZONES:
        case = Case(tomllib.loads(preset_case(model, zone)))
        assert not [note for note in scenarios_of(case)["base"].notes if "no effect" in note]


@pytest.mark.parametrize("beta", [1.5, 3.8])
def test_a_quick_answer_lies_near_the_precise_one_even_for_a_rare_target(beta):
    case = example("old-pier", {"limits.initiation.beta": beta}, without=["observations"])
    quick = preview(case, ["base"], silent)["base"].limits["initiation"]
    assert quick.service_life_yr == pytest.approx(assessed(case).service_life_yr, rel=0.1)


def test_a_quick_answer_does_not_decide_a_close_case():
    life = assessed(example("quay-wall")).service_life_yr
    verdicts = [
        rough_verdict(
            preview(
                example("quay-wall", {"limits.initiation.life": f"{share * life} yr"}),
                ["base"],
                silent,
            )
        ).good
        for share in (0.7, 1, 1.4)
    ]
    assert verdicts == [True, None, False]


@pytest.mark.parametrize(
    "choices", [["lognormal"], ["fixed", "normal", "lognormal"], ["gamma", "uniform", "lognormal"]]
)
def test_a_preset_with_another_family_still_follows_each_variants_binder(choices):
    form, key = Filled("marine-pier"), "ingress.migration_coefficient"
    before = Filled("marine-pier", "portland").input(key)
    for choice in choices:
        form.type(f"{key}.dist", choice)
    form.variant = "portland"
    assert (form.input(key).family, form.input(key).parameters) == ("lognormal", before.parameters)


def test_a_value_that_replaces_a_preset_says_so_at_its_field_and_in_the_variants():
    form = Filled("marine-pier").type("ingress.migration_coefficient.mean", "2e-12")
    assert "does not follow the binder" in form.entries["ingress.migration_coefficient"].source
    form.variant = "portland"
    assert "ingress.migration_coefficient does not follow" in " ".join(form.scenario().notes)


def test_a_step_back_from_a_saved_case_is_not_saved():
    draft = Filled("quay-wall").type(f"{COVER}.mean", "60").draft
    draft.mark_saved()
    draft.step(back=True)
    assert not draft.is_saved


def test_a_correlation_is_chosen_from_the_inputs_that_scatter():
    form = Filled(f"{example_text('quay-wall')}[[correlation]]\nbetween = ['', '']\npearson = 0.3")
    keys = [key for key, _ in form.slots["correlation[1].between[2]"].choices]
    assert {*keys} == {"", *Filled("quay-wall").scenario().chain.space.names}
    form.type("correlation[1].between[2]", COVER).type(
        "correlation[1].between[1]", "ingress.threshold"
    )
    assert form.scenario().chain.correlation == {("ingress.threshold", COVER): 0.3}


def test_cores_of_two_tables_both_count_and_what_a_fit_replaces_is_told():
    def part(table, content):
        core = {"C1": {"chloride": [["5 mm", content]]}}
        return named_after({"observations": core, "ingress": {"initial_chloride": content}}, table)

    data = part("north", "1 ppm")
    assert list(merged(data, part("south", "2 ppm"))["observations"]) == ["north: C1", "south: C1"]
    assert list(consequences(data, part("north", "2 ppm"))) == [
        "Ingress: initial chloride: 1 ppm becomes 2 ppm.",
        "The earlier readings of north: C1 are replaced.",
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_a_family_and_a_mean_keep_the_presets_scatter_in_either_order(order):
    form = Filled("marine-pier")
    for part, text in [("dist", "lognormal"), ("mean", "0.8")][::order]:
        form.type(f"ingress.threshold.{part}", text)
    assert form.draft.data()["ingress"]["threshold"] == {"dist": "lognormal", "mean": "0.8 %binder"}
    assert form.input("ingress.threshold").parameters == {"mean": 0.8, "std": 0.15}  # fib 34's std


def test_a_basis_of_chloride_is_offered_only_if_the_case_has_just_one():
    one = '[ingress]\nmodel = "fick"\nthreshold = "0.6 %binder"\n'
    texts = (one, f'{one}initial_chloride = "1 kg/m3"', '[ingress]\nmodel = "fick"')
    units = [Filled(text).slots["ingress.surface_chloride.mean"].box.unit for text in texts]
    assert units == ["%binder", "", ""]


def test_an_emptied_input_that_is_made_fixed_leaves_the_case():
    form = Filled("quay-wall")
    for part, text in (("mean", ""), ("cov", ""), ("dist", "fixed")):
        form.type(f"ingress.diffusivity.{part}", text)
    assert "diffusivity" not in form.draft.data()["ingress"]


@pytest.mark.parametrize("typed", ["2 1/4", "2-1/4", "9/4"])
def test_a_bare_fraction_takes_the_unit_beside_it(typed):
    assert LENGTH.convert(value_of(typed, Box("value", unit="in"))) == pytest.approx(2.25 * 25.4)


def test_a_source_says_so_when_its_values_are_typed_over(tmp_path):
    ((name, content),) = example_tables("old-pier").items()
    (table := tmp_path / name).write_bytes(content)
    part = tomllib.loads(fit(table, age="22 yr", initial=0.01).to_case())

    def after(key, text, variant="base"):
        form = Filled("old-pier", variant)
        form.draft.change(lambda data: data.update(merged(data, part), variants={"other": {}}))
        sources = form.type(key, text[:1]).type(key, text).draft.data()["project"]["sources"]
        assert all(("by hand" in x["about"]) == ("by hand" in x["doubt"]) for x in sources.values())
        return {name: own["about"].partition(table.name)[2] for name, own in sources.items()}

    assert after(f"{COVER}.mean", "70") == {
        "chloride": "",
        "cover": " (cover since changed by hand)",
    }
    assert after("ingress.diffusivity.mean", "11") == {
        "chloride": " (diffusivity since changed by hand)",
        "cover": "",
    }
    assert not any(after("ingress.threshold.mean", "0.1").values())
    assert not any(after(f"{COVER}.mean", "70", "other").values())


def test_typing_the_rain_settles_the_doubt_on_an_earlier_files():
    form, source = Filled("facade"), {"project": {"sources": {"weather": {"about": "a file"}}}}
    dry = source | {"carbonation": {"relative_humidity": "70 %"}}
    for _ in range(2):
        form.draft.change(lambda data: data.update(merged(data, suited_to(data, dry))))
    assert "earlier file" in lookup(form.draft.data(), "project.sources.weather.doubt")
    form.type("carbonation.time_of_wetness.mean", "0.1")
    assert lookup(form.draft.data(), "project.sources.weather.doubt") == ""


@pytest.mark.parametrize(("thickness", "is_offered"), [("120 mm", False), ("300 mm", True)])
def test_a_cover_that_the_design_refuses_is_not_offered(thickness, is_offered):
    changes = {"member.thickness": thickness, "member.minimum_cover": "70 mm"}
    result = design(lognormal_case(changes | {"limits.initiation.life": "3 yr"}))
    assert _nominal_covers(result) == ({"base": 80} if is_offered else {})
