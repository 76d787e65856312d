"""The workbench as an engineer uses it, in a headless browser.

Its numbers are held to the command line's on the file that it saves, or to a paper's.
"""

import re
import tomllib
from urllib.parse import urlsplit

import pytest
import synthetic_epw
from browser import NO_BROWSER, find_browser, workbench
from helpers import run
from playwright.sync_api import expect

import coverlife
from coverlife.examples import example_tables, example_text

pytestmark = pytest.mark.skipif(not find_browser(), reason=NO_BROWSER)

DECK = "Bridge deck under de-icing salt"
# Notes each state of the results that is on show when a frame is drawn.
WATCH = """() => {
  window.frames_seen = [];
  const look = () => {
    const lives = document.querySelector(".outlook .verdict + p");
    const shown = lives?.checkVisibility({ visibilityProperty: true });
    const cover = document.querySelector('[aria-label="Cover: Mean"]').value;
    const badge = document.querySelector(".badge").textContent;
    if (shown) frames_seen.push([cover, badge, lives.textContent]);
    requestAnimationFrame(look);
  };
  look();
}"""


def lives_by_command(*files, variant="base"):
    limits = run("assess", *files, "--json").json["variants"][variant]["limits"]
    return pytest.approx([limit["service_life_yr"] for limit in limits.values()], abs=0.05)


def test_example_edit_result_save_reopen_and_report(new_tab):
    tab = new_tab(DECK)
    tab.sees("The member meets every target.")
    curves = tab.page.get_by_role("img", name="Reliability index")
    timeline = tab.page.get_by_role("img", name="Stages of life")
    expect(timeline).to_contain_text("After cover cracking")
    drawn = curves.inner_html(), timeline.inner_html()

    tab.box("Cover: Mean").fill("42")
    tab.sees("The member misses its target for initiation and cracking.")
    expect(timeline).to_contain_text("After cover cracking")
    assert curves.inner_html() != drawn[0]
    assert timeline.inner_html() != drawn[1]
    lives, saved = tab.lives(), tab.download("Save")
    assert lives == lives_by_command(saved)
    before, after = (text.splitlines() for text in (example_text("bridge-deck"), saved.read_text()))
    changed = [new for old, new in zip(before, after, strict=True) if old != new]
    assert changed == ['cover = { dist = "normal", mean = "42 mm", cov = 0.3 }']

    other = new_tab()
    other.choose("Open a case file…", saved)
    expect(other.box("Cover: Mean")).to_have_value("42")
    assert other.lives() == lives
    report = other.download("Download report as HTML")
    assert run("assess", saved, "--report", own := saved.with_name("own.html")).status == 0
    assert report.read_bytes() == own.read_bytes()


@pytest.mark.study
def test_a_quick_answer_comes_first_and_none_is_ever_stale(new_tab):
    tab = new_tab(DECK)
    tab.lives()
    tab.page.evaluate(WATCH)
    for cover, pause in (("30", 0), ("70", 40), ("35", 120), ("65", 400), ("40", 20), ("60", 0)):
        tab.box("Cover: Mean").fill(cover)
        tab.page.wait_for_timeout(pause)
    tab.lives()
    tab.page.wait_for_function("frames_seen.at(-1).join().startsWith('60,Precise')")
    frames = tab.page.evaluate("frames_seen")
    # With a fixed CoV, Fick's law makes the life grow with the square of the cover.
    first = float(re.search(r"([\d.]+) yr", frames[0][2])[1])
    for cover, _, line in frames:
        life = float(re.search(r"([\d.]+) yr", line)[1])
        assert life == pytest.approx(first * (float(cover) / 55) ** 2, rel=0.07)
    assert next(badge for cover, badge, _ in frames if cover == "60").startswith("Quick answer")


@pytest.mark.study
def test_a_wrong_input_is_shown_at_its_field_and_outlasts_a_reload(new_tab):
    tab = new_tab(DECK)
    tab.box("Cover: Mean").fill("5,5")
    tab.box("Diffusivity: Mean").fill("3 MPa")
    for _ in ("at once", "after a reload"):
        expect(tab.fault_at("Cover: Mean")).to_contain_text("Write decimals with a point")
        expect(tab.fault_at("Diffusivity: Mean")).to_contain_text("is not a diffusivity")
        expect(tab.box("Cover: Mean")).to_have_value("5,5")
        expect(tab.page.locator(".verdict")).to_have_count(0)
        tab.page.reload()
    tab.press("Show me")
    expect(tab.box("Cover: Mean")).to_be_focused()
    tab.box("Cover: Mean").fill("2.5 in")
    tab.box("Diffusivity: Mean").fill("63")
    tab.sees("The member meets every target.")
    tab.press("Add Excessive crack width")
    expect(tab.fault_at("Excessive crack width: Life")).to_contain_text("missing")
    tab.press("Undo")
    tab.sees("The member meets every target.")
    tab.box("Units").select_option("US")
    expect(tab.box("Cover: Mean")).to_have_value("2.5")
    expect(tab.box("Diffusivity: Mean")).to_have_value("0.09765")  # 63 / 25.4**2


@pytest.mark.study
def test_what_is_typed_while_the_server_is_down_is_kept(new_tab):
    with workbench() as first:
        tab = new_tab(DECK, first.address)
        tab.lives()
    tab.box("Cover: Mean").fill("40")
    expect(tab.page.get_by_text("The member meets every target.")).to_be_hidden()
    with workbench(urlsplit(first.address).port):
        tab.sees("The member misses its target")  # the page finds the server again by itself
        expect(tab.box("Cover: Mean")).to_have_value("40")


@pytest.mark.study
def test_design_gives_yangs_cover_and_factors(new_tab):
    tab = new_tab(DECK)
    tab.view("Design")
    tab.box("What to find").select_option("two-step")
    tab.press("Compute")
    tab.sees("85.31")  # Yang et al. (2017): 85.3 mm, and 1.42 on the cover
    tab.sees("/ 1.4166")
    assert "Partial factors and verification" in tab.download(
        "Download design report as HTML"
    ).read_text("utf-8")
    tab.press("Put the nominal cover, 90 mm, into base")
    expect(tab.box("Cover: Mean")).to_have_value("90")
    tab.view("Design")
    tab.sees("Find the cover for the drawing")
    expect(tab.page.get_by_text("Cracking governs")).to_have_count(0)


@pytest.mark.study
def test_variants_stand_side_by_side_with_their_costs(new_tab):
    tab = new_tab()
    tab.page.get_by_role("group", name="fib Bulletin 34").get_by_text("tidal").click()
    tab.press("Chloride ingress")
    tab.sees("Preset: the Life-365 model, since fib 34 lists none; unconfirmed.")
    tab.box("Surface chloride: distribution").select_option("uniform")
    tab.box("Surface chloride: Low").fill("0.5")  # in the unit that the preset had
    tab.box("Surface chloride: High").fill("0.9")
    tab.press("Add Costs")
    tab.box("Cost of construction: Value").fill("100")
    tab.press("Add variant")
    tab.page.get_by_role("dialog").get_by_role("textbox").fill("<b>thick</b> & 1.5")
    tab.page.keyboard.press("Enter")
    tab.sees("Grey values come from the base case")
    tab.box("Cover: Mean").fill("80")
    tab.view("Compare")
    tab.sees("The lowest mean present cost is that of <b>thick</b> & 1.5")
    result = run("assess", tab.download("Save"), "--json").json
    assert result["case"]["ingress"]["surface_chloride"]["low"] == "0.5 %concrete"
    found = result["variants"]
    expect(tab.page.get_by_role("row", name="Present cost").get_by_role("cell")).to_contain_text(
        [f"{variant['cost']['mean']:.1f}" for variant in found.values()]
    )


@pytest.mark.study
def test_cores_are_dropped_in_unticked_and_used(new_tab, tmp_path):
    ((name, content),) = example_tables("old-pier").items()
    (table := tmp_path / name).write_bytes(content)
    text = example_text("old-pier").split("[observations")[0]
    (case := tmp_path / "pier.toml").write_text(text)
    tab = new_tab()
    tab.sees("Start from an example")
    tab.drop("pier.toml", text.encode())
    tab.lives()
    tab.drop(name, content)
    expect(tab.fault_at("Age")).to_contain_text(f"{name}: Core 1 has no age")
    tab.box("Age").fill("22")
    tab.box("Initial chloride, in the file's unit").fill("0.01")
    options = {"age": "22 yr", "initial": 0.01}
    tab.sees(f"{coverlife.fit(table, **options).profiles[0].diffusivity_m2_s:.3e}")
    tab.box("Core 1: fit the reading at 7.5 mm").uncheck()
    tab.page.reload()
    fitted = coverlife.fit(table, leave_out={"Core 1": [7.5]}, **options)
    tab.sees(f"{fitted.profiles[0].diffusivity_m2_s:.3e}")
    expect(tab.box("Core 1: fit the reading at 7.5 mm")).not_to_be_checked()
    tab.press("Use the fitted distributions")
    tab.sees("Member: cover: lognormal, mean 60 mm, std 10 mm becomes")
    tab.press("Use the fit")
    (part := tmp_path / "part.toml").write_text(fitted.to_case())
    tab.sees("At its age of 22 years")
    assert tab.lives() == lives_by_command(case, part)
    expected = coverlife.load(case, part)
    assert coverlife.load(tab.download("Save")) == expected
    active = tab.page.get_by_role("note", name="Active in the case")
    expect(active).not_to_contain_text("Not in the case")
    tab.view("Cores")
    tab.box("Core 1: fit the reading at 7.5 mm").check()
    tab.view("Result")
    expect(active).to_contain_text("Not in the case: the fit that Cores shows.")


@pytest.mark.study
def test_long_work_shows_progress_and_can_be_cancelled(new_tab):
    tab = new_tab()
    tab.sees("Start from an example")
    tab.drop("long.toml", f"{example_text('quay-wall')}[analysis]\nsamples = 1e9\n".encode())
    tab.sees("Quick answer: the target is missed")
    expect(tab.page.get_by_role("progressbar")).to_have_attribute("value", re.compile("0"))
    tab.press("Cancel")
    tab.sees("Cancelled.")
    tab.sees("Quick answer, from a small sample")
    tab.view("Case file")
    tab.box("Case file text").fill("[member")
    tab.sees("line 1")
    tab.box("Case file text").fill(example_text("quay-wall"))
    tab.view("Result")
    tab.sees("Precise answer")


@pytest.mark.study
def test_two_tabs_share_nothing_and_a_refused_file_changes_nothing(new_tab, server, tmp_path):
    one, other = new_tab(DECK), new_tab()
    other.sees("Start from an example")
    other.press(DECK)
    one.box("Cover: Mean").fill("30")
    one.sees("The member misses its target")
    other.page.reload()
    other.sees("The member meets every target.")
    expect(other.box("Cover: Mean")).to_have_value("55")

    (big := tmp_path / "big.toml").write_bytes(b"#" * 10_000_001)
    one.choose("Open…", big)
    one.sees("big.toml: larger than 10 MB")
    one.drop("binary.toml", b"PK\3\4\0")
    one.sees(re.compile("^binary.toml: not a text file"))
    one.drop("other.toml", b"")
    one.page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    assert tomllib.loads(one.download("Save").read_text())["member"]["cover"]["mean"] == "30 mm"


@pytest.mark.study
def test_a_page_cannot_name_a_file_of_the_server(new_tab, server):
    (secret := server.folder / "secret.toml").write_text('title = "hidden words"')
    tab = new_tab(DECK)
    tab.lives()
    for name in (str(secret), secret.name):
        tab.page.evaluate("token => emitEvent('uploaded', {token, purpose: 'case'})", name)
    expect(tab.page.get_by_text("The file did not arrive")).to_be_visible()
    tab.view("Case file")
    tab.box("Case file text").fill(f"include = '{secret}'\n{example_text('quay-wall')}")
    tab.sees("include: unknown key")
    assert "hidden words" not in tab.page.content()


@pytest.mark.study
def test_the_keyboard_alone_is_enough(new_tab):
    tab = new_tab()
    keyboard = tab.page.keyboard

    def tab_to(target, key="Tab"):
        target.wait_for()
        for _ in range(150):
            if target.evaluate("element => element === document.activeElement"):
                return
            keyboard.press(key)
        pytest.fail(f"{target} cannot be reached")

    tab_to(tab.button(DECK))
    keyboard.press("Enter")
    expect(tab.page.get_by_role("region", name="Inputs")).to_be_focused()
    tab_to(tab.box("Cover: distribution"))
    keyboard.press("ArrowDown")
    tab_to(tab.box("Cover: Mean"))
    keyboard.type("47.5", delay=30)
    tab_to(tab.box("Cover: Std"))
    keyboard.type("8")
    expect(tab.box("Cover: CoV")).to_have_value("")
    expect(tab.box("Cover: Std")).to_be_focused()
    tab_to(tab.button("Save"), "Shift+Tab")
    with tab.page.expect_download() as saved:
        keyboard.press("Enter")
    cover = tomllib.loads(saved.value.path().read_text())["member"]["cover"]
    assert cover == {"dist": "lognormal", "mean": "47.5 mm", "std": "8 mm"}
    tab_to(tab.button("Skip to the results"), "Shift+Tab")
    keyboard.press("Enter")
    expect(tab.page.locator(".scrolling")).to_be_focused()
    for key in (*["Shift+Tab"] * 3, "ArrowRight", "ArrowRight", "Enter"):
        keyboard.press(key)
    tab_to(tab.button("Compute"))
    keyboard.press("Enter")
    tab.sees("A mean cover of")


@pytest.mark.study
def test_typing_through_a_value_that_no_preset_takes_keeps_the_box(new_tab):
    tab = new_tab("Marine pier")
    tab.box("Water to binder: Value").fill("")
    for key in "0.50":
        tab.page.keyboard.press(key)
        tab.page.wait_for_timeout(150)
    expect(tab.box("Water to binder: Value")).to_have_value("0.50")
    assert "water_binder_ratio = 0.5\n" in tab.download("Save").read_text()


@pytest.mark.study
def test_typing_at_full_speed_across_boxes_units_and_variants_lands_where_it_was_meant(new_tab):
    tab = new_tab(DECK)
    keyboard = tab.page.keyboard
    tab.box("Diffusivity: Mean").fill("")
    tab.box("Diffusivity: Std").fill("0.28")
    expect(tab.fault_at("Diffusivity: Mean")).to_contain_text("missing")
    tab.box("Diffusivity: Std").fill("0.29")
    tab.box("Diffusivity: Mean").fill("0.63")
    tab.box("Cover: Std").fill("7")
    keyboard.press("Shift+Tab")
    keyboard.type("0.25", delay=15)
    tab.box("Variant").select_option("thick_cover")
    tab.box("Cover: Mean").fill("9")
    keyboard.type("1.5", delay=15)
    tab.view("Case file")
    tab.box("Case file text").click()
    keyboard.press("Control+End")
    keyboard.type('concrete.density = "2 g/cm3"', delay=5)
    tab.box("Cover: CoV").fill("0.2")
    data = tomllib.loads(tab.download("Save").read_text())
    assert data["ingress"]["diffusivity"] == {
        "dist": "normal",
        "mean": "0.63 cm2/yr",
        "std": "0.29 cm2/yr",
    }
    assert data["member"]["cover"] == {"dist": "normal", "mean": "55 mm", "cov": 0.25}
    assert data["variants"]["thick_cover"] == {
        "member": {"cover": {"mean": "91.5 mm", "cov": 0.2}},
        "concrete": {"density": "2 g/cm3"},
    }
    expect(tab.box("Cover: Mean")).to_have_value("91.5")


@pytest.mark.study
def test_a_missing_table_leads_to_its_button(new_tab):
    tab = new_tab("Quay wall in the splash zone")
    tab.press("Add Cover cracking")
    tab.box("Cover cracking: Life").fill("60")
    tab.box("Cover cracking: Beta").fill("1")
    tab.sees("needs a “Corrosion” table")
    tab.press("Show me")
    expect(tab.button("Add Corrosion")).to_be_focused()
    tab.page.keyboard.press("Enter")
    expect(tab.button("Corrosion")).to_be_focused()


def test_the_verdict_carries_a_slip_as_it_is_typed(new_tab):
    tab = new_tab(DECK)
    tab.box("Cover: Mean").fill("550")
    expect(tab.page.locator(".outlook .verdict.doubt")).to_contain_text("warnings on “Cover”")


@pytest.mark.study
def test_a_table_in_any_language_is_settled_once(new_tab, tmp_path):
    def table(scale):
        rows = [(0.5, 0.43), (1.5, 0.31), (2.5, 0.18), (3.5, 0.11), (4.5, 0.05), (6, 0.02)]
        return "Syvyys;Pitoisuus\n" + "".join(f"{x};{scale * c:.3f}\n" for x, c in rows)

    def expected(scale):
        (path := tmp_path / "known.csv").write_text(table(scale))
        found = coverlife.fit(path, age="20 yr", depth_column="1", depth_unit="cm")
        return f"{found.profiles[0].surface_chloride:.4g}"

    tab = new_tab()
    tab.sees("Start from an example")
    tab.drop("quay.toml", example_text("quay-wall").encode())
    tab.lives()
    tab.drop("first.csv", table(1).encode())
    tab.sees("no profile, cover or carbonation depth was found")
    tab.box("Role of column A").select_option("depth")
    expect(tab.box("Role of column B")).to_have_value("chloride")
    tab.box("Unit of column A").select_option("cm")
    tab.box("Age").fill("20")
    tab.sees(expected(1))
    tab.drop("second.csv", table(2).encode())
    tab.sees("second has no age")
    tab.sees("Your choices for these headers are used")
    tab.box("Age").fill("20")
    tab.sees(expected(2))
    (second := tmp_path / "second.csv").write_text(table(2))
    by_layout = coverlife.fit(second, age="20 yr", layout=tab.download("Download layout"))
    assert f"{by_layout.profiles[0].surface_chloride:.4g}" == expected(2)
    tab.press("Forget them")
    tab.sees("no profile, cover or carbonation depth was found")


def test_a_weather_file_gives_the_case_its_humidity_and_rain(new_tab, tmp_path):
    tab = new_tab("Facade under carbonation")
    tab.sees("Precise answer")
    tab.drop("site.epw", synthetic_epw.write(tmp_path / "site.epw").read_bytes())
    tab.press("Use the weather")
    tab.sees("The weather is now part of the base case")
    saved = tomllib.loads(tab.download("Save").read_text("utf-8"))["carbonation"]
    assert "70" in str(saved["relative_humidity"])  # the synthetic year's mean


def test_a_doubt_about_the_weather_stays_with_the_verdict(new_tab, tmp_path):
    rows = (row for row in synthetic_epw.hours() if row[1] != 7 or row[2] > 15)
    tab = new_tab("Facade under carbonation")
    tab.sees("Precise answer")
    tab.drop("site.epw", synthetic_epw.write(tmp_path / "site.epw", rows).read_bytes())
    tab.press("Use the weather")
    tab.sees("in doubt: see the warnings on the weather")


_WATCH = """(label) => {
  window.places = new Set();
  new MutationObserver(() => {
    const button = document.querySelector(`[aria-label="${label}"]`);
    if (!button?.checkVisibility({ visibilityProperty: true })) return;
    const { x, y } = button.getBoundingClientRect();
    places.add(`${button.id} at ${x}, ${y}`);
  }).observe(document.body, { subtree: true, childList: true, attributes: true });
}"""


@pytest.mark.study
@pytest.mark.parametrize("view", ["Result", "Design"])
def test_a_button_stays_put_while_the_rest_of_the_answer_arrives(new_tab, view):
    """One that is built anew, or moves from under the pointer, loses its click."""
    tab = new_tab()
    name = f"Download {'design ' * (view == 'Design')}report as HTML"
    tab.page.evaluate(_WATCH, name)
    tab.press("Parking deck in Chicago")
    if view == "Design":
        tab.view(view)
        tab.press("Compute")
    tab.download(name)
    expect(tab.button("Cancel")).to_have_count(0)
    assert len(places := tab.page.evaluate("[...places]")) == 1, places


@pytest.mark.study
def test_asking_for_a_second_file_loses_no_first(new_tab):
    tab, names = new_tab("Quay wall in the splash zone"), []
    tab.page.on("download", lambda file: names.append(file.suggested_filename))
    with tab.page.expect_download(lambda file: file.suggested_filename.endswith(".docx")):
        tab.press("Download report as PDF")
        tab.press("Download report as Word")
    assert [name.rpartition(".")[2] for name in names] == ["pdf", "docx"]
