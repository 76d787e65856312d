"""Factors are exact by definition: 25.4 mm to the inch, and 0.45359237 kg to the pound."""

import re
from dataclasses import replace

import pytest
import synthetic_epw
from helpers import deck, example, lognormal_case, quay, run

import coverlife
from coverlife.examples import example_names, example_tables
from coverlife.field.tables.reader import read_sheets
from coverlife.report import views
from coverlife.report.document.blocks import Picture
from coverlife.report.document.terminal import as_text
from coverlife.report.document.units import prose_in_shown_units, showing
from coverlife.report.figures.style import svg_of

SI = re.compile(
    r"(?<![\w/])([cµu]m|mm)\b|(?<=[\d\[] )m\b|\[m\]|(?<![a-zA-Z])m[²³23]|mm[²³23]|°C|degC|MPa"
    r"|kN|\bkg\b|_mm\b|metre"
)
SMALL = {"analysis.samples": 2048}


def words_of(result):
    """All that a report shows, but for the stored case and the command that reruns it."""
    with showing("US"):
        blocks = [b for b in views.document_of(result).blocks if not getattr(b, "verbatim", False)]
        view = views.view_of(result)
        pictures = [b for b in blocks if isinstance(b, Picture)]
        drawn = " ".join(
            re.findall(r">([^<]+)</text>", "".join(svg_of(p.figure) for p in pictures))
        )
        tables = [view.rows(), *view.sheets().values()]
        cells = {c for rows in tables for row in rows for c in row if isinstance(c, str)}
        return "\n".join(
            [as_text(blocks), drawn, *(p.caption for p in pictures), repr(result), *cells]
        )


def si_in(result):
    text = words_of(result)
    return [text[max(m.start() - 60, 0) : m.end() + 20] for m in SI.finditer(text)]


QUICK = ("chicago-deck", "bergen-quay", "facade")


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.study] * (n not in QUICK)) for n in example_names()]
)
def test_no_si_unit_is_left_in_an_assessment(name):
    assert si_in(coverlife.assess(coverlife.load_example(name).replace(SMALL))) == []


FACTORS = {"limits.initiation.partial_factors": {"member.cover": 1.3, "ingress.diffusivity": 1.3}}
OTHERS = {
    "design": lambda: coverlife.design(example("bergen-quay", SMALL)),
    "factors": lambda: coverlife.design(deck(), two_step=True),
    "specify": lambda: coverlife.specify(quay(SMALL), "ingress.diffusivity"),
    "verify": lambda: coverlife.verify(lognormal_case(FACTORS)),
    "slopes": lambda: coverlife.assess(lognormal_case(), method="form", sensitivity=True),
    "doubts": lambda: coverlife.assess(lognormal_case({"member.cover.mean": "3 mm", **SMALL})),
    "sweep": lambda: coverlife.sweep(
        lognormal_case(),
        {"ingress.diffusivity.mean": "10,20 mm2/yr", "member.cover.std": "4,8 mm"},
        find="cover",
        method="form",
    ),
}


@pytest.mark.parametrize("name", OTHERS)
def test_nor_in_any_other_report(name):
    assert si_in(OTHERS[name]()) == []


def test_nor_in_what_was_measured(tmp_path):
    ((name, content),) = example_tables("old-pier").items()
    (tmp_path / name).write_bytes(content)
    # The account of what was read names the file's own headers and units.
    cores = replace(coverlife.fit(tmp_path / name, age="22 yr"), read=None)
    assert si_in(cores) == si_in(coverlife.weather(synthetic_epw.write(tmp_path / "a.epw"))) == []


def test_the_check_finds_si_where_there_is_some():
    assert len(SI.findall(repr(coverlife.design(example("bergen-quay", SMALL))))) > 5


@pytest.mark.parametrize(
    ("si", "us"),
    [
        (
            "is 254 mm, outside the usual 5 to 200 mm.",
            "is 10 in, outside the usual 0.197 to 7.87 in.",
        ),
        ("at -5, 10, 20 °C, with a std 5 °C", "at 23, 50, 68 °F, with a std 9 °F"),
        ("in row 3, 50.8 mm", "in row 3, 2 in"),
        ('write "55 mm" for 1,016 mm', 'write "55 mm" for 40 in'),
        ("1e-12 m2/s and 350 kg/m3", "1.55e-09 in²/s and 590 lb/yd³"),
        ("12 months, 3 members", "12 months, 3 members"),
    ],
)
def test_a_message_is_converted(si, us):
    with showing("US"):
        assert prose_in_shown_units(si) == us
    assert prose_in_shown_units(si) == si


def test_the_flag_reaches_the_terminal_errors_and_workbook_but_not_json(deck_file, tmp_path):
    asked = ["design", deck_file, "--two-step"]
    us = run(*asked, "--units", "us", "--xlsx", tmp_path / "a.xlsx")
    assert "3.36 in" in us.out  # Yang's 85.31 mm
    (data,) = (list(s.rows) for s in read_sheets(tmp_path / "a.xlsx") if s.name == "Data")
    assert data[0][1][2] == "required_cover_in"
    assert max(row[1][2] for row in data[1:]) == pytest.approx(85.31 / 25.4, abs=1e-3)
    assert run(*asked, "--units", "us", "--json").json == run(*asked, "--json").json
    assert "86 mm" in run(*asked, "--set", "project.units=us", "--units", "si").out
    refused = run("assess", deck_file, "--units", "us", "--set", "concrete.density=1e-9 lb/yd3")
    assert (refused.status, "kg/m3" in refused.err) == (2, False)
    assert run(*asked, "--units", "metric").status == 2


def test_a_users_own_names_are_not_converted():
    case = quay(
        {
            "title": "Slab 250 mm",
            "variants": {"60 mm": {"member": {"cover": {"mean": "160 mm"}}}},
            **SMALL,
        }
    )
    text = " ".join(words_of(coverlife.assess(case)).split())
    assert all(words in text for words in ("Slab 250 mm", "6.3 in"))
    assert re.search(r"(by|is) 60 mm", text)
