"""Tables that look like others. The synthetic cores are exact: Cs 0.5, and D 20 and 30 mm2/yr."""

import math
from datetime import timedelta

import pandas as pd
import pytest
from workbook_files import workbook

import coverlife

LAYERS = [(0, 5), (5, 10), (10, 20), (20, 30), (30, 45), (45, 60)]
MIDDLES = [(top + bottom) / 2 for top, bottom in LAYERS]
HEAD = ["Depth (mm)", "Chloride (% concrete)"]


def content(depth, diffusivity=20, age=20):
    return round(0.5 * math.erfc(depth / (2 * math.sqrt(diffusivity * age))), 4)


def two_cores(scale=1):
    rows = [[x, scale * content(x), scale * content(x, 30)] for x in MIDDLES]
    return [["Depth (mm)", "C1", "C2"], *rows, []]


def one_core(diffusivity=20, age=20):
    return [HEAD, *([x, content(x, diffusivity, age)] for x in MIDDLES)]


@pytest.fixture
def fit(tmp_path):
    def fit(*sheets, **options):
        cells = (
            {(r, c): cell for r, row in enumerate(rows) for c, cell in enumerate(row)}
            for rows in sheets
        )
        named = {f"S{at}": own for at, own in enumerate(cells)}
        (tmp_path / "cores.xlsx").write_bytes(workbook("xlsx", **named))
        return coverlife.fit(tmp_path / "cores.xlsx", **{"age": "20 yr"} | options)

    return fit


def assert_finds(result, *diffusivities):
    found = [profile.diffusivity_mm2_yr for profile in result.profiles]
    assert found == pytest.approx(diffusivities, rel=0.005)


@pytest.mark.parametrize("title", ["Resistivity (kOhm cm)", "Karbonatisierungstiefe [mm]"])
def test_a_grid_of_something_else_is_no_cover(fit, title):
    def grid(*rows):
        return [["", "A", "B", "C"], *([at + 1, *row] for at, row in enumerate(rows)), []]

    covers, other = grid([52, 61, 47], [38, 56, 49]), grid([76, 58, 32], [27, 44, 62])
    result = fit([["Cover (mm)"], *covers, [title], *other], age=None)
    assert sorted(result.cover_readings_mm) == [38, 47, 49, 52, 56, 61]
    assert title in " ".join(result.warnings)


def test_a_block_of_sulfate_is_left_out(fit):
    first, second = ["Chloride content (% concrete)"], ["Sulfate content (% concrete)"]
    assert_finds(fit([first, *two_cores(), second, *two_cores(1.3)]), 20, 30)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [
                ["Chloride, % by mass of concrete"],
                *two_cores(),
                ["Chloride, % by mass of cement"],
                *two_cores(7),
            ],
            "%binder here",
        ),
        (
            [["Core", "Depth (mm)", "Analyte", "Result (%)"]]
            + [["A", x, kind, content(x)] for kind in ("Chloride", "Sulfate") for x in MIDDLES],
            "mixes chloride with other",
        ),
        (
            [["Core", "Depth (mm)", "Chloride", "Unit"]]
            + [
                [n, x, k * content(x), u]
                for n, k, u in (("A", 1, "%"), ("B", 1e4, "ppm"))
                for x in MIDDLES
            ],
            "mixes units",
        ),
        ([["Strength at age 28 days: 45 MPa"], *one_core()], "has no age"),
        (
            [["Built", "Year of overlay", "Sampled", *HEAD]]
            + [[1970, 2000, 2020, x, content(x)] for x in MIDDLES],
            "years of the calendar",
        ),
    ],
)
def test_what_could_mean_two_things_is_asked(fit, rows, said):
    with pytest.raises(coverlife.InputError, match=said):
        fit(rows, age=None)


@pytest.mark.parametrize(("header", "end"), [("Depth to", 1), ("Start depth", 0), ("Depth", 1)])
def test_a_layers_edge_is_not_its_middle(fit, header, end, tmp_path):
    rows = [[f"{header} (mm)", "Thickness (mm)", HEAD[1]]]
    rows += [[own[end], own[1] - own[0], content(sum(own) / 2)] for own in LAYERS]
    with pytest.raises(coverlife.InputError, match="needs its middle"):
        fit(rows, save_layout=tmp_path / "layout.toml")
    assert_finds(fit(rows, layout=tmp_path / "layout.toml"), 20)


def test_a_core_to_a_row_with_its_own_depths(fit):
    head = [text for at in range(6) for text in (f"Depth {at + 1} (mm)", f"Cl {at + 1} (%)")]
    rows = [
        [name, *(cell for x in MIDDLES for cell in (x + shift, content(x + shift, own)))]
        for name, shift, own in (("A", 0, 20), ("B", 1, 30), ("C", 2, 25))
    ]
    assert_finds(result := fit([["Core", *head], *rows]), 20, 30, 25)
    assert [profile.name for profile in result.profiles] == ["A", "B", "C"]


def test_a_summary_sheet_adds_no_cores(fit):
    assert_finds(fit(one_core(), one_core(30), [["Chloride (% concrete)"], *two_cores()]), 20, 30)


def test_a_curve_for_a_chart_is_no_core(fit):
    drawn = [HEAD, *([x, round(0.03 + content(x), 4)] for x in range(0, 60, 2))]
    noisy = [[x, (0.03 + content(x)) * (1.02 if x % 10 else 0.98)] for x in range(5, 60, 5)]
    with pytest.raises(coverlife.InputError, match="seems to be computed"):
        fit([HEAD, *noisy], drawn)


def test_duplicates_beside_their_mean_are_one_core(fit):
    rows = [
        [name, x, 1.03 * content(x, own), 0.97 * content(x, own), content(x, own)]
        for name, own in (("A", 20), ("B", 30))
        for x in MIDDLES
    ]
    assert_finds(fit([["Core", "Depth (mm)", "Cl A (%)", "Cl B (%)", "Mean (%)"], *rows]), 20, 30)


def test_ages_under_their_tables(fit):
    rows = [
        row
        for at, age in enumerate((10, 35, 22))
        for row in ([f"Core {at}"], *one_core(age=age), ["Age (years)", age], [])
    ]
    assert_finds(fit(rows, age=None), 20, 20, 20)
    assert "a title gives 10, 22 and 35 yr" in " ".join(fit(rows).warnings)


def test_ages_in_the_names_of_tables_side_by_side(fit):
    sides = [
        [[f"Core {name} ({age} years)", ""], *one_core(age=age)]
        for name, age in (("A", 10), ("B", 35))
    ]
    assert_finds(fit([[*left, "", *right] for left, right in zip(*sides, strict=True)]), 20, 20)


@pytest.mark.parametrize(("cast", "is_read"), [("2000-05-01", True), ("2020-01-01", False)])
def test_casting_starts_the_exposure_of_a_structure_alone(fit, cast, is_read):
    rows = [
        ["Date cast", "Date cored", *HEAD],
        *([cast, "2020-05-01", x, content(x)] for x in MIDDLES),
    ]
    if is_read:
        assert_finds(fit(rows, age=None), 20)
    else:
        with pytest.raises(coverlife.InputError, match="Exposed since"):
            fit(rows, age=None)


def test_a_background_in_another_unit(fit):
    (profile,) = fit([["Background chloride: 30 ppm"], *one_core()]).profiles
    assert profile.initial_chloride == pytest.approx(0.003)


def test_a_duration_is_an_age():
    frame = pd.DataFrame(one_core()[1:], columns=HEAD).assign(Exposure=timedelta(days=7305))
    assert_finds(coverlife.fit(frame), 20)
