"""Expected values are by hand: a foot is 0.3048 m, and a pound 0.45359237 kg."""

import pytest
from every_key import plain

import coverlife
from coverlife.doubt import Doubt
from coverlife.report.views import view_of

FT2, YD3 = 0.3048**2, 0.9144**3


def assessed(costs, **more):
    changes = {"costs": {"repair": 0, **costs}, "member.thickness": "200 mm", **more}
    return coverlife.assess(plain(changes)).variants["base"]


@pytest.mark.parametrize(
    ("costs", "expected"),
    [
        ({"construction": 30}, 30),
        *(
            ({"construction": written}, 3.2 / FT2)
            for written in ("3.20 USD/ft2", "$3.20/ft²", "3.2 $ per sq ft", "USD 3.20 / SF")
        ),
        ({"cover": 0.1}, 5),
        ({"cover": "150 USD/yd3"}, 150 / YD3 * 0.05),
        ({"cover": "0.5 USD/ft2/in"}, 0.5 / FT2 * 50 / 25.4),
        ({"construction": "2 USD/ft2", "area": "1000 ft2"}, 2000),
        ({"concrete": "150 USD/yd3", "additions": "10 USD/m3"}, (150 / YD3 + 10) * 0.2),
        ({"steel": "900 USD/t", "steel_ratio": "1 %"}, 0.9 * 78.5 * 0.2),
        ({"steel": "$1000/short ton", "steel_ratio": 0.01}, 0.5 / 0.45359237 * 78.5 * 0.2),
        ({"steel": "0.5 USD/lb", "steel_ratio": 0.01}, 0.5 / 0.45359237 * 78.5 * 0.2),
    ],
)
def test_a_price_with_its_unit(costs, expected):
    assert assessed(costs).cost.mean == pytest.approx(expected)


def test_an_inhibitor_is_priced_by_its_dose():
    found = assessed({"inhibitor": "6 USD/gal"}, concrete={"calcium_nitrite": "4 gal/yd3"})
    assert (found.cost.mean, found.cost.currency) == (pytest.approx(24 / YD3 * 0.2), "USD")


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        ({"construction": "3 EUR/m2", "currency": "USD"}, "one currency"),
        ({"construction": "3 EUR/m2", "protection": "$3/m2"}, "one currency"),
        ({"construction": "150 USD/yd3"}, "is not a price for an area"),
        ({"construction": "150 USD"}, "is not a price for an area"),
        ({"concrete": 150}, "has no unit"),
        ({"steel": "900 USD/ton"}, "USD/tonne"),
        ({"construction": {"dist": "normal", "mean": "3 USD/ft2", "std": 1}}, "only some"),
    ],
)
def test_a_price_that_could_be_misread_is_refused(costs, cause):
    with pytest.raises(coverlife.InputError, match=cause):
        assessed(costs)


@pytest.mark.parametrize("sign", [{"project.units": "us"}, {"member.cover": "2 in"}])
def test_a_plain_number_among_us_units_is_in_doubt(sign):
    warnings = assessed({"construction": 3.2}, **sign).warnings
    assert any(isinstance(text, Doubt) and "per square metre" in text for text in warnings)


@pytest.mark.parametrize(
    ("change", "price"),
    [
        ({"steel": {"type": "stainless-316"}}, {"protection": 5}),
        ({"concrete": {"silica_fume": "8 %"}}, {"additions": "30 USD/m3"}),
        ({"member": {"cover": "70 mm"}}, {"cover": 0.1}),
    ],
)
def test_an_option_that_would_count_as_free_is_in_doubt(change, price):
    variants = {"free": change, "priced": change | {"costs": price}}
    case = plain({"costs.construction": 30, "member.thickness": "200 mm", "variants": variants})
    found = coverlife.assess(case).variants
    assert [name for name in found if "counts as free" in " ".join(found[name].warnings)] == [
        "free"
    ]


@pytest.mark.parametrize("written", ["1-1/2 in", "1 1/2 in", '1.5"', '1 1/2"', "3/2 inch"])
def test_inches_as_drawings_write_them(written):
    assert assessed({"cover": 1}, **{"member.cover": written}).cost.mean == pytest.approx(38.1)


def test_an_unusual_price_is_quoted_in_the_units_on_show():
    case = plain({"costs.protection": "$0.05/sf", "project.units": "us"})
    assert any("is 0.05 per ft²" in text for text in view_of(coverlife.assess(case)).warnings)


@pytest.mark.parametrize(
    ("price", "told"), [(1.1, "such as costs.steel"), (0.9, "less than for the base"), (1.5, "")]
)
def test_better_bars_that_cost_no_more_than_black_ones_are_in_doubt(price, told):
    costs = {"repair": 0, "steel": "1.1 USD/kg", "steel_ratio": "1 %"}
    epoxy = {"steel": {"type": "epoxy"}, "costs": {"steel": f"{price} USD/kg"}}
    case = plain({"costs": costs, "member.thickness": "200 mm", "variants.epoxy": epoxy})
    found = coverlife.assess(case).variants["epoxy"].warnings
    doubts = [text for text in found if isinstance(text, Doubt) and text.about == "costs.steel"]
    assert [told in text for text in doubts] == [True] * bool(told)
