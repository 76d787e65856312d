"""Expected values are those that the synthetic file was made from."""

import pytest
import synthetic_epw as epw
from helpers import assessed, example, run

import coverlife
from coverlife.doubt import Doubt


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return epw.write(tmp_path_factory.mktemp("weather") / "site.epw")


def with_field(index, value, where=lambda row: True):
    return [[*r[:index], value, *r[index + 1 :]] if where(r) else r for r in epw.hours()]


def test_the_months_the_humidity_and_the_wet_days(whole):
    found = run("weather", whole, "--json").json
    assert found["monthly_temperature_c"] == pytest.approx(epw.CELSIUS)
    assert found["relative_humidity"] == pytest.approx(0.7)
    assert found["time_of_wetness"] == pytest.approx(60 / 365)
    assert found["place"] == "Testville, ST, XYZ"
    assert not any("missing" in text for text in found["warnings"])


def test_a_leap_year_and_several_years_are_whole(tmp_path):
    for rows in (epw.hours(2004), [*epw.hours(2001), *epw.hours(2002)]):
        found = coverlife.weather(epw.write(tmp_path / "a.epw", rows))
        assert found.monthly_temperature_c == pytest.approx(epw.CELSIUS)
        assert not any("missing" in text for text in found.warnings)


def test_missing_hours_are_counted_and_left_out(tmp_path):
    rows = with_field(6, 99.9, lambda row: row[1:3] == [3, 9])
    found = coverlife.weather(epw.write(tmp_path / "a.epw", [r for r in rows if r[1:3] != [5, 9]]))
    assert found.monthly_temperature_c == pytest.approx(epw.CELSIUS)
    assert "temperature is missing in 48 of" in found.warnings[0]
    assert "humidity is missing in 24 of" in found.warnings[1]
    assert not any(isinstance(text, Doubt) for text in found.warnings)


def test_half_a_month_is_in_doubt_and_none_is_refused(tmp_path):
    thin = epw.write(tmp_path / "a.epw", (r for r in epw.hours() if r[1] != 7 or r[2] > 15))
    assert "in doubt" in run("weather", thin).out
    ended = run("weather", epw.write(thin, (r for r in epw.hours() if r[1] < 11)))
    assert ended.status == 2
    assert "November and December" in ended.err


@pytest.mark.parametrize(
    ("rows", "lacking", "told"),
    [
        (lambda: with_field(33, 999, lambda row: row[3] > 2), "time_of_wetness", "in 8,030 of"),
        (lambda: with_field(33, 0), "time_of_wetness", "0 in every hour"),
        (lambda: [row[:22] for row in epw.hours()], "time_of_wetness", "in 8,760 of"),
        (lambda: with_field(8, 999), "relative_humidity", "humidity is missing"),
        (lambda: with_field(8, 0.7), "relative_humidity", "cannot be in %"),
    ],
)
def test_a_field_that_is_missing_gives_nothing_and_says_so(tmp_path, rows, lacking, told):
    found = coverlife.weather(epw.write(tmp_path / "a.epw", rows()))
    assert getattr(found, lacking) is None
    assert lacking not in found.to_case()
    assert any(told in text for text in found.warnings)


@pytest.mark.parametrize("text", ["", "a,b\n1,2\n", "\n".join(epw.HEADER)])
def test_what_is_no_weather_file_is_refused(tmp_path, text):
    (path := tmp_path / "a.epw").write_text(text)
    assert run("weather", path).status == 2


@pytest.mark.parametrize(
    ("name", "by_hand"),
    [
        ("marine-pier", {"ingress.monthly_temperature": [f"{t} degC" for t in epw.CELSIUS]}),
        ("facade", {"carbonation": {"relative_humidity": "70 %", "time_of_wetness": 0.164}}),
    ],
)
def test_a_case_takes_its_share_of_the_part(tmp_path, whole, name, by_hand):
    case = example(name, {"analysis.samples": 4096})
    (path := tmp_path / "case.toml").write_text(case.to_toml())
    run("weather", whole, "--out", part := tmp_path / "weather.toml")
    lives = [assessed(c).beta_at_life for c in (coverlife.load(path, part), case.replace(by_hand))]
    assert lives[0] == lives[1] != assessed(case).beta_at_life


def test_a_model_without_a_temperature_refuses_the_part(tmp_path, whole):
    run("example", "quay-wall", "--out", case := tmp_path / "case.toml")
    run("weather", whole, "--out", part := tmp_path / "weather.toml")
    assert "has no temperature" in run("assess", case, part).err
    assert "was not written by weather" in run("weather", whole, "--out", case).err


@pytest.mark.parametrize(
    "pasted",
    [
        "-4\t-2\t3\t9\t15\t21\t24\t22\t18\t11\t5\t-3.5 degC",
        "-4,0\n-2,0\n3\n9\n15\n21\n24\n22\n18\n11\n5\n−3,5 °C",
        "-4, -2, 3, 9, 15, 21, 24, 22, 18, 11, 5, -3.5 degC",
        "-4,-2,3,9,15,21,24,22,18,11,5,-3.5 degC",
        "24.8; 28.4; 37.4; 48.2; 59; 69.8; 75.2; 71.6; 64.4; 51.8; 41; 25.7 degF",
        [-4, -2, 3, 9, 15, 21, 24, 22, 18, 11, 5, "-3.5 degC"],
        [-4, -2, 3, 9, 15, 21, 24, 22, 18, 11, 5, -3.5, "degC"],
    ],
)
def test_twelve_values_can_be_pasted_with_one_unit(pasted):
    from coverlife.life.ingress.temperature import read_months

    assert read_months(pasted) == pytest.approx([*epw.CELSIUS[:11], -3.5])


@pytest.mark.parametrize("pasted", ["1 2 3 degC", " ".join("123456789123"), "1 " * 13 + "degC", 5])
def test_months_without_a_unit_or_of_another_count_are_refused(pasted):
    with pytest.raises(coverlife.InputError, match=r"twelve|needs a unit"):
        example("marine-pier", {"ingress.monthly_temperature": pasted})


@pytest.mark.parametrize("change", [lambda r: r[:5] + r[6:], lambda r: [*r[:5], 0, *r[5:]]])
def test_shifted_fields_are_refused(tmp_path, change):
    rows = [change(row) if row[1] == 2 else row for row in with_field(9, 99_500)]
    with pytest.raises(coverlife.InputError, match="lost or gained a field"):
        coverlife.weather(epw.write(tmp_path / "site.epw", rows))


@pytest.mark.parametrize(
    ("value", "where", "cause"),
    [(0, lambda row: row[1] == 7, "mean of July"), (99.9, lambda row: row[3] < 7, "day and night")],
)
def test_a_gap_that_would_bias_the_temperature_is_refused(tmp_path, value, where, cause):
    with pytest.raises(coverlife.InputError, match=cause):
        coverlife.weather(epw.write(tmp_path / "site.epw", with_field(6, value, where)))
