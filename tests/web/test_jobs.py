"""Each guide's job, in the workbench alone. The reports are held to the saved case's results."""

import re
import tomllib
from collections import Counter

import docx
import pytest
from browser import NO_BROWSER, find_browser
from guided_jobs import JOBS, Counted
from pypdf import PdfReader
from python_calamine import CalamineWorkbook

import coverlife
from coverlife.examples import example_tables, example_text
from coverlife.web.starts import JOBS as STARTS
from coverlife.web.starts import starts_of
from coverlife.web.views.job_strip import PAGES

pytestmark = pytest.mark.skipif(not find_browser(), reason=NO_BROWSER)


def done(name, new_tab):
    """The first report's first page, the further files, and the case."""
    report, *others = JOBS[name](user := Counted(new_tab()))
    assert user.actions <= 20
    page = " ".join(PdfReader(report).pages[0].extract_text().split())
    assert all(words in page for words in ("Signature", "Doubts"))
    return page, others, coverlife.load(user.tab.download("Save"))


@pytest.mark.study
def test_a_parking_deck_with_four_options_in_us_units(new_tab):
    page, _, case = done("parking-deck", new_tab)
    found = coverlife.assess(case).variants
    assert list(found) == ["base", "silica fume", "inhibitor", "epoxy bars"]
    assert all(
        f"{own.cost.mean * 0.3048**2:.1f}" in page for own in found.values() if own.cost.mean > 110
    )
    assert "USD per ft²" in page
    assert "counts as free" not in page
    assert not re.search(r"\bmm\b|°C|m²", page)


@pytest.mark.study
def test_a_quay_gets_its_cover_and_its_concrete(new_tab):
    page, (order,), case = done("quay", new_tab)
    nominal = coverlife.design(case).variants["base"].drawing.nominal_mm
    assert f"nominal cover {nominal:g} mm" in page
    assert case.to_dict()["member"]["cover"]["mean"] == f"{nominal:g} mm"
    text = " ".join(paragraph.text for paragraph in docx.Document(order).paragraphs)
    mean = re.search(r"migration coefficient of at most (\S+) m²/s", text)[1]
    built = coverlife.assess(case.replace({"ingress.migration_coefficient.mean": f"{mean} m2/s"}))
    assert 1.3 <= built.variants["base"].limits["initiation"].beta_at_life < 1.31


@pytest.mark.study
def test_an_old_pier_goes_from_its_workbook_to_a_repair(new_tab):
    page, _, case = done("old-pier", new_tab)
    assert case.variants == ("base", "coating", "cathodic protection")
    assert "observations" not in case.to_dict()
    assert "cover from 30 measurements" in page.lower()
    found = coverlife.assess(case).variants
    costs = {name: own.cost.mean for name, own in found.items() if own.meets_targets}
    assert "base" not in costs
    assert f"Recommendation: {min(costs, key=costs.get)}" in page


@pytest.mark.study
def test_a_facade_takes_its_weather(new_tab):
    page, (design,), case = done("facade", new_tab)
    assert case.to_dict()["carbonation"]["time_of_wetness"] == pytest.approx(60 / 365, abs=1e-3)
    life = coverlife.assess(case).variants["base"].limits["initiation"].service_life_yr
    assert f"initiation 50 {life // 1:.0f} " in page
    assert "For the drawing" in PdfReader(design).pages[0].extract_text()


@pytest.mark.study
def test_500_bridges_get_their_years(new_tab):
    page, (table,), _ = done("bridges", new_tab)
    header, *rows = CalamineWorkbook.from_path(table).get_sheet_by_index(0).to_python()
    spent = Counter()
    for row in rows:
        spent[row[header.index("planned_year")]] += row[header.index("planned_cost")] or 0
    assert len(rows) == 500
    assert 1.9e6 < max(spent.values()) <= 2e6
    assert "With 2,000,000 USD a year" in page


@pytest.mark.study
def test_the_doubt_of_a_fit_reaches_the_verdict(new_tab, tmp_path):
    rows = "".join(
        f"P{at},42,{depth},{40 + at}\n" for at, depth in enumerate(["8", "9", "-", "7", "10"])
    )
    (table := tmp_path / "depths.csv").write_text(
        "Place,Age [yr],Carbonation depth [mm],Cover [mm]\n" + rows
    )
    user = Counted(tab := new_tab())
    user.start("Assess a standing structure", "From carbonation depths")
    user.choose("Choose a table of cores…", table)
    tab.sees("This is in doubt: see the warnings on the carbonation depths")
    user.press("Use the fitted distributions")
    tab.sees("This is in doubt: see the warnings on the carbonation data")
    sources = coverlife.load(tab.download("Save")).to_dict()["project"]["sources"]
    assert "unsafe side" in sources["carbonation"]["doubt"]


@pytest.mark.study
def test_a_price_keeps_its_unit_when_the_units_are_switched(new_tab, tmp_path):
    (table := tmp_path / "list.csv").write_text("id,year_built,area [m2]\na,1900,100\n")
    tab = new_tab("Quay wall in the splash zone")
    tab.view("Stock")
    tab.box("Yearly budget").fill("1 million USD")
    tab.box("Price of a repair").fill("300")
    tab.choose("Table of members…", table)
    tab.sees("costs 30,000 USD")
    tab.box("Units").select_option("US")
    tab.press("Compute")
    tab.sees("ft²")
    tab.sees("costs 30,000 USD")
    assert tab.download("Download table of members").name.endswith("list-result.xlsx")


@pytest.mark.study
def test_a_sweep_and_a_map(new_tab, tmp_path):
    tab = new_tab("Quay wall in the splash zone")
    tab.view("Sweep")
    tab.box("Input to vary").select_option(label="Cover")
    tab.box("Its values").fill("60:80:10")
    tab.press("Compute")
    tab.sees("The service life over this sweep")
    assert tab.download("Download sweep report as Word").suffix == ".docx"
    tab.view("Map")
    (grid := tmp_path / "grid.csv").write_text("-400,-100,-120\n-380,-250,-90\n-150,-160,-170\n")
    tab.box("Forecast").select_option("yes")
    tab.choose("Half-cell potentials…", grid)
    tab.sees("“Electrode”: missing")
    tab.box("Electrode").select_option("copper-sulphate")
    tab.press("Compute")
    tab.sees("2 of 9 potentials")


def test_what_is_active_is_in_sight_and_the_manual_is_at_hand(new_tab, server):
    tab = new_tab("Old pier (synthetic data)")
    tab.sees("2 observations (walkover and potential_map)")
    for name in ("README", *PAGES.values(), *(job.guide for job in STARTS.values())):
        assert "<h1" in tab.page.request.get(f"{server.address}/manual/{name}.md").text(), name
    assert tab.page.request.get(f"{server.address}/manual/..%2Fpyproject.toml").status == 404


def test_no_start_holds_anything_seen_or_any_variant():
    texts = [text for job in STARTS for _, cases in starts_of(job) for text in cases.values()]
    assert len(texts) > 20
    assert not any(tomllib.loads(text).keys() & {"observations", "variants"} for text in texts)
    assert "observations" in tomllib.loads(example_text("old-pier"))


@pytest.mark.study
def test_the_report_of_a_fit_comes_in_every_format(new_tab):
    tab = new_tab("Old pier (synthetic data)")
    tab.sees("2 observations")
    tab.drop(*next(iter(example_tables("old-pier").items())))
    tab.box("Age").fill("22")
    pages = PdfReader(tab.download("Download fit report as PDF")).pages
    assert "old-pier-cores" in pages[0].extract_text()
    assert tab.download("Download fit report as Word").read_bytes().startswith(b"PK")
    assert "old-pier-cores" in tab.download("Download fit report as HTML").read_text("utf-8")
