"""An owner's own headers. Life goes with the square of the cover, as its CoV is fixed."""

import re

import pytest
from helpers import lognormal_case, run

import coverlife


def ranked(tmp_path, text, **options):
    (tmp_path / "members.csv").write_text(text, encoding="utf-8")
    paths = (tmp_path / "members.csv", tmp_path / "out.csv")
    return (
        coverlife.portfolio(lognormal_case(), *paths, year=2026, **options).to_arrow().to_pydict()
    )


def assert_both_read(rows):
    assert (rows["id"], rows["age_yr"]) == (["a", "b"], [36, 16])
    thin, thick = rows["initiation.service_life_yr"]
    assert thick == pytest.approx(4 * thin, rel=1e-3)


@pytest.mark.parametrize(
    "header",
    [
        "ID,Year built,Cover (mm)",
        "id,Baujahr,Betondeckung [mm]",
        "id,Année de construction,Enrobage (mm)",
        "Bridges of the district\nid,year_built,cover_mm",
    ],
)
def test_a_header_that_plainly_means_an_input_is_read(header, tmp_path):
    assert_both_read(ranked(tmp_path, f"{header}\na,1990,30\nb,2010,60\n"))


@pytest.mark.parametrize("header", ["Cover", "Min. cover (mm)", "w/c"])
def test_one_that_may_mean_an_input_is_asked_about(header, tmp_path):
    text = f"id,{header}\na,0.4\nb,0.5\n"
    with pytest.raises(coverlife.InputError, match="=unused"):
        ranked(tmp_path, text)
    assert ranked(tmp_path, text, columns={header: "unused"})["id"] == ["a", "b"]


def test_options_name_any_column_and_a_saved_layout_keeps_them(tmp_path):
    text, layout = "Silta,Vuosi,Peite\na,1990,3\nb,2010,6\n", tmp_path / "layout.toml"
    named = {"id_column": "Silta", "year_column": "B"}
    columns = {"Peite": "member.cover.mean [cm]"}
    first = ranked(tmp_path, text, **named, columns=columns, save_layout=layout)
    assert_both_read(first)
    assert ranked(tmp_path, text, layout=layout) == first
    with pytest.raises(coverlife.InputError, match="Peite"):
        ranked(tmp_path, text.replace("Peite", "Leveys"), layout=layout)


@pytest.mark.parametrize(
    ("option", "said"),
    [
        (("--id-column", "Nimi"), "no column has that header"),
        (("--column", "Peite=member.covr"), "member.cover"),
        (("--column", "Peite"), "="),
    ],
)
def test_a_slip_in_an_option_is_named(option, said, tmp_path):
    (tmp_path / "members.csv").write_text("id,Peite\na,30\n")
    (tmp_path / "case.toml").write_text(lognormal_case().to_toml())
    paths = (tmp_path / "case.toml", tmp_path / "members.csv", "--out", tmp_path / "out.csv")
    done = run("portfolio", *paths, *option)
    assert done.status == 2
    assert said in done.err


def test_a_cell_that_cannot_be_read_is_its_rows_error(tmp_path):
    rows = ranked(tmp_path, "id,Cover (mm)\na,about 40\nb,60\n")
    assert [life is None for life in rows["initiation.service_life_yr"]] == [True, False]
    assert "about 40" in rows["error"][0]


def test_a_second_header_in_other_units_is_refused(tmp_path):
    with pytest.raises(coverlife.InputError, match="row 4 starts another table"):
        ranked(tmp_path, "id,Cover (mm)\na,30\nPiers,\nid,Cover (in)\nb,2\n")


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("Cover Std dev (mm)", "=member.cover.std"),
        ("Da (x10-12 m2/s)", '=ingress.diffusivity.mean"'),
        ("Diffusion coefficient (furlongs)", "mean [UNIT]"),
    ],
)
def test_advice_never_guesses_a_unit_or_a_meaning(header, advice, tmp_path):
    with pytest.raises(coverlife.InputError, match=re.escape(advice)):
        ranked(tmp_path, f"id,{header}\na,4\n")


def test_a_power_of_ten_in_a_header(tmp_path):
    scaled = ranked(tmp_path, "id,Diffusion coefficient (10⁻¹² m²/s)\na,1\n")
    plain = ranked(tmp_path, "id,ingress.diffusivity.mean [m2/s]\na,1e-12\n")
    assert scaled["initiation.service_life_yr"] == plain["initiation.service_life_yr"]
