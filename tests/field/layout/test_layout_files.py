"""A layout that the user saves, edits and uses again. The cores are exact erfc profiles."""

import math
import re

import pytest
from helpers import run

import coverlife

DEPTHS = (5, 12, 20, 30, 42, 55)


def content(depth, surface, diffusivity, age=20):
    return round(surface * math.erfc(depth / (2 * math.sqrt(diffusivity * age))), 5)


def finnish(path, surface=2.0, diffusivity=15.0, age=20, depth="Syvyys"):
    rows = (f"P1;{d / 10};{d * 7 % 11};{content(d, surface, diffusivity, age)}" for d in DEPTHS)
    text = f"Ikä: {age} yr\nNäyte;{depth};Massa;Pitoisuus\n" + "\n".join(rows) + "\n"
    path.write_text(text, encoding="utf-8")
    return path


FINNISH = """[[table]]
header = "2"
age = { row = 1 }
columns.A = "core"
columns.B = { role = "depth", unit = "cm", header = "Syvyys" }
columns.D = { role = "chloride", unit = "%binder" }
"""


def fitted(table, text, **options):
    (layout := table.with_suffix(".toml")).write_text(text, encoding="utf-8")
    result = coverlife.fit(table, layout=layout, initial=0, **options)
    return {p.name: (p.surface_chloride, p.diffusivity_mm2_yr) for p in result.profiles}


def test_a_layout_reads_any_language_and_serves_the_next_file(tmp_path):
    first, second = finnish(tmp_path / "a.csv"), finnish(tmp_path / "b.csv", 3.0, 8.0, age=35)
    with pytest.raises(coverlife.InputError, match="--save-layout"):
        coverlife.fit(first, age="20 yr")
    assert fitted(first, FINNISH) == {"P1": pytest.approx((2, 15), rel=1e-3)}
    assert fitted(second, FINNISH) == {"P1": pytest.approx((3, 8), rel=1e-3)}


def test_a_file_with_another_header_is_refused(tmp_path):
    with pytest.raises(coverlife.InputError, match="Syvyys"):
        fitted(finnish(tmp_path / "a.csv", depth="Paksuus"), FINNISH)


def test_a_saved_layout_reads_as_the_proposal_did(tmp_path):
    table, layout = tmp_path / "cores.csv", tmp_path / "layout.toml"
    rows = (f"{d},{content(d, 0.5, 20)},{content(d, 0.3, 35)}\n" for d in DEPTHS)
    table.write_text("Age: 20 years\nDepth [mm],Core A [%],Core B [%]\n" + "".join(rows))
    proposed = run("fit", table, "--json", "--save-layout", layout).json
    assert len(proposed["profiles"]) == 2
    assert run("fit", table, "--json", "--layout", layout).json["profiles"] == proposed["profiles"]


def test_a_refused_table_still_gives_its_layout_and_an_edited_one_is_kept(tmp_path):
    table, layout = finnish(tmp_path / "a.csv"), tmp_path / "layout.toml"
    assert run("fit", table, "--save-layout", layout).status == 2
    assert "Pitoisuus" in layout.read_text(encoding="utf-8")
    layout.write_text(FINNISH, encoding="utf-8")
    assert "may hold your edits" in run("fit", table, "--save-layout", layout).err
    assert layout.read_text(encoding="utf-8") == FINNISH


def test_rows_with_different_slices_share_a_sheet(tmp_path):
    slices = {"1": (5, 15, 25, 35, 45), "2": (4, 10, 20, 40, 60)}
    truth = {"a": ("1", 0.5, 20), "b": ("2", 0.4, 30), "c": ("1", 0.3, 12)}
    (table := tmp_path / "cores.csv").write_text(
        "no,key,A,B,C,D,E\n"
        + "".join(
            f"{name},{key},{','.join(str(content(d, *own)) for d in slices[key])}\n"
            for name, (key, *own) in truth.items()
        )
    )
    text = "".join(
        f'[[table]]\nheader = "1"\nonly = {{ B = "{key}" }}\ncolumns.A = "core"\n'
        + "".join(
            f'columns.{letter} = {{ role = "chloride", unit = "%", depth = "{depth} mm" }}\n'
            for letter, depth in zip("CDEFG", depths, strict=True)
        )
        for key, depths in slices.items()
    )
    assert fitted(table, text, age="20 yr") == {
        name: pytest.approx(own[1:], rel=1e-3) for name, own in truth.items()
    }


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"core"', '"kore"', "column A"),
        ('"cm"', '"kg"', "column B"),
        ('header = "2"', 'heder = "2"', "Did you mean"),
        ('header = "2"', 'header = "2"\nrows = "1-"', "must start below its header"),
        ('header = "2"', 'header = "2"\nrows = "9-3"', "give rows such as"),
        ("columns.A", "columns.1", "is no column"),
        ("columns.A", "columns.b", "gives a column twice"),
        ('"depth"', '"unused"', "depth"),
        ("row = 1", "row = 4", "gives no time"),
        ("[[table]]", "format = 2\n[[table]]", "Upgrade coverlife"),
        ("[[table]]", "", "holds no [[table]]"),
        ('"core"', "core", "line 4"),
    ],
)
def test_a_slip_in_a_layout_is_named(old, new, said, tmp_path):
    with pytest.raises(coverlife.InputError, match=re.escape(said)):
        fitted(finnish(tmp_path / "a.csv"), FINNISH.replace(old, new))


@pytest.mark.parametrize(
    ("built", "sampled", "years"),
    [("1990", "2015", 25), ("2001-03-01", "2011-09-01", 10.5), ("15.03.2001", "15.03.2021", 20)],
)
def test_two_dates_give_the_age(built, sampled, years, tmp_path):
    rows = (f"A,{built},{sampled},{d},{content(d, 0.5, 20, years)}\n" for d in DEPTHS)
    (table := tmp_path / "cores.csv").write_text(
        "Core,Built,Sampled,Depth [mm],Chloride [%]\n" + "".join(rows)
    )
    (profile,) = coverlife.fit(table, initial=0).profiles
    assert (profile.age_yr, profile.diffusivity_mm2_yr) == pytest.approx((years, 20), rel=1e-3)
