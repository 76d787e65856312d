import numpy as np
import pytest
from helpers import deck, jetty, run

import coverlife
from coverlife import InputError

TARGET = {"life": "20 yr", "beta": 1.5}
BOTH = ["initiation", "cracking"]


def limits_of(case, **options):
    return coverlife.assess(case, **options).variants["base"].limits


def test_the_first_of_a_chain_is_its_start_and_all_of_it_is_its_end():
    systems = {
        "limits.first": TARGET | {"first_of": BOTH},
        "limits.last": TARGET | {"all_of": BOTH},
    }
    nested = {"limits.nested": TARGET | {"all_of": ["first", "last"]}}
    found = limits_of(deck(systems | nested))
    assert np.array_equal(found["first"].pf, found["initiation"].pf)
    assert np.array_equal(found["last"].pf, found["cracking"].pf)
    assert np.array_equal(found["nested"].pf, found["cracking"].pf)


def test_first_and_all_of_two_limits_add_up_to_the_two():
    pair = ["shear", "flexure"]
    systems = {"limits.any": TARGET | {"first_of": pair}, "limits.both": TARGET | {"all_of": pair}}
    found = limits_of(jetty(*pair, changes=systems, samples=2**12), method="sampling")
    assert found["any"].pf + found["both"].pf == pytest.approx(
        found["shear"].pf + found["flexure"].pf
    )
    assert found["any"].pf[-1] > max(found["shear"].pf[-1], found["flexure"].pf[-1])


@pytest.mark.parametrize(("kind", "same"), [("first_of", "initiation"), ("all_of", "cracking")])
def test_a_rare_combination_is_sampled_even_under_form(kind, same):
    rare = {"life": "1 yr", "beta": 4.5}
    case = deck({"member.cover.dist": "lognormal", f"limits.{same}": rare})
    variant = coverlife.assess(
        case.replace({"limits.system": rare | {kind: BOTH}}), method="form"
    ).variants["base"]
    found, alone = variant.limits["system"], limits_of(case)[same]
    assert found.pf_at_life == pytest.approx(alone.pf_at_life, rel=0.07)
    assert found.service_life_yr == pytest.approx(alone.service_life_yr, rel=0.03)
    assert any("limits.system is sampled" in text for text in variant.warnings)


def test_a_combination_can_be_designed_for_and_reported(tmp_path):
    case = deck({"limits.first": {"life": "30 yr", "beta": 1.5, "first_of": BOTH}})
    found = coverlife.design(case).variants["base"]
    alone = coverlife.design(deck({"limits.initiation.life": "30 yr"})).variants["base"]
    assert (found.governing, found.cover_mm) == ("first", pytest.approx(alone.cover_mm))
    (path := tmp_path / "case.toml").write_text(case.to_toml(), encoding="utf-8")
    assert run("assess", path, "--report", tmp_path / "a.html").status == 0
    assert "First of initiation and cracking" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "table", "message"),
    [
        ("any", TARGET | {"first_of": ["initiation", "craking"]}, "any.first_of: .*mean cracking"),
        ("any", TARGET | {"first_of": ["initiation", "any"]}, "any is not a limit"),
        ("any", TARGET | {"first_of": ["initiation"]}, "two or more"),
        ("any", TARGET | {"first_of": BOTH, "all_of": BOTH}, "not both"),
        ("any", {"first_of": BOTH, "beta": 1}, "any.life: missing"),
        ("any", TARGET | {"frist_of": BOTH}, "first_of"),
        ("a b", TARGET | {"first_of": BOTH}, "short name"),
        ("shear", TARGET | {"first_of": BOTH}, "another name"),
        ("crackng", TARGET, "mean cracking"),
    ],
)
def test_a_bad_combination_is_refused(name, table, message):
    with pytest.raises(InputError, match=message):
        deck({f"limits.{name}": table})
