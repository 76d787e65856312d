"""Synthetic surveys, in the shapes that firms deliver. The expected values are those written."""

import pytest

import coverlife
from coverlife import InputError

READINGS = [-120, -360, -210, -410, -150, -351]


def mapped(tmp_path, text, **options):
    (path := tmp_path / "survey.csv").write_text(text, "utf-8")
    return coverlife.corrosion_map(potentials=path, **{"electrode": "copper-sulphate"} | options)


@pytest.mark.parametrize(
    ("text", "x", "y"),
    [
        ("-120,-360,-210\n-410,-150,-351", None, None),
        ("Deck 4\n\n,A,B,C\n2,-120,-360,-210\n4,-410,-150,-351", None, None),
        (",1,2,3\nA,-120,-360,-210\nB,-410,-150,-351", None, None),
        ("[m],0,0.5,1.5\n10,-120,-360,-210\n11,-410,-150,-351", [0, 0.5, 1.5], [10, 11]),
        (
            "m,-1,0,1,Min\n-0.5,-120,-360,-210,-360\n0.5,-410,-150,-351,-410",
            [-1, 0, 1],
            [-0.5, 0.5],
        ),
        ("y [m] / x [cm],0,50,100\n0,-120,-360,-210\n1\n2,-410,-150,-351", [0, 0.5, 1], [0, 2]),
        ("m,0+100,0+105,1+000\n0,-120,-360,-210\n1,-410,-150,-351", [100, 105, 1000], [0, 1]),
        (
            "Offset [m],Chainage [m],mV\n"
            + "\n".join(f"{i // 3},{i % 3},{value}" for i, value in enumerate(READINGS)),
            [0, 1, 2],
            [0, 1],
        ),
        ("m,0,1,2\n\n0,-120,-360,-210\n1,-410,-150,-351", [0, 1, 2], [0, 1]),
        ("cm;0;50;100\n0;-0,120;-0,36;-0,21\n25;-0,41;-0,15;-0,351", [0, 0.5, 1], [0, 0.25]),
        (
            ",A,B,C,Mean\n1,-120,-360,-210,-230\n2,-410,-150,-351,-304\nMin,-410,-360,-351",
            None,
            None,
        ),
        (
            "No,x [m],y [m],Potential [mV]\n"
            + "\n".join(f"{i},{i % 3},{i // 3},{value}" for i, value in enumerate(READINGS)),
            [0, 1, 2],
            [0, 1],
        ),
    ],
)
def test_each_shape_gives_the_same_readings(tmp_path, text, x, y):
    (found,) = mapped(tmp_path, text).maps
    assert found.potential_mv.tolist() == READINGS
    assert (found.corroding, found.passive, found.is_to_scale) == (3, 2, x is not None)
    assert found.x.tolist() == 2 * (x or [0, 1, 2])
    assert found.y[::3].tolist() == (y or [0, 1])


def test_a_gap_keeps_its_place_and_a_word_is_told_of(tmp_path):
    result = mapped(tmp_path, "-120,,-210,-9\n-410,drain,-351,n/a", spacing="1 m, 2 m")
    (found,) = result.maps
    assert (found.x.tolist(), found.y.tolist()) == ([0, 2, 3, 0, 2], [0, 0, 0, 2, 2])
    assert "B2 (drain)" in result.warnings[0]


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ({"electrode": "silver-chloride"}, (3, 0)),  # -231 and -81 mV
        ({"electrode": "calomel"}, (3, 1)),  # -275 and -125 mV
        ({"thresholds": "-0.13 V, -360 mV"}, (1, 1)),
    ],
)
def test_the_electrode_moves_the_thresholds(tmp_path, options, counts):
    (found,) = mapped(tmp_path, "-120,-360,-210\n-410,-150,-351", **options).maps
    assert (found.corroding, found.passive) == counts


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("120,360,210\n410,150,351", {}, "without their sign"),
        ("-1,-20\n-30,-40\n\n-50,-60\n-70,-80", {}, "a sheet of its own"),
        ("x,y,E [mV]\n0,0,-100", {}, "need their unit"),
        ("x [m],y [m],E [mV]\n0,0,-100\n0,0,-300", {}, "same position"),
        ("x [m],y [m],2019 [mV],2024 [mV]\n0,0,-100,-300", {}, "one column to read"),
        ("-120,-360\n-410,-150", {"electrode": None}, "--electrode: missing"),
        ("-120,-360\n-410,-150", {"thresholds": "-350,-200"}, "two potentials"),
        ("-120,-360\n-410,-150", {"age": "50 yr"}, "needs a case"),
        ("Along,Across,Potential\n0,0,-400\n1,0,-400\n2,0,-400", {}, "seems to head a list"),
        ("m,0,1\n0,-90,-90\n1,-90,-90\n10,-90,-90\n3,-90,-90", {}, "not numbers in order"),
        ("Nothing here", {}, "no readings"),
    ],
)
def test_what_cannot_be_known_is_refused(tmp_path, text, options, said):
    with pytest.raises(InputError, match=said):
        mapped(tmp_path, text, **options)


def test_covers_need_their_unit(tmp_path):
    (path := tmp_path / "covers.csv").write_text("2.5,2,2.25\n1.5,3,2")
    with pytest.raises(InputError, match="need their unit"):
        coverlife.corrosion_map(covers=path)
    path.write_text("Cover (in)\n" + path.read_text())
    assert coverlife.corrosion_map(covers=path).maps[0].cover_mm[:2] == pytest.approx([63.5, 50.8])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Against Ag/AgCl\n-260,-300\n-280,-320", "names silver-chloride"),
        ("-100,-150,-250\n-120,-211,-360\n-90,-180,-300\n-103,-180,-303", "row of A4 seems to sum"),
        ("-100,-150,-150\n-220,-211,-220\n-90,-180,-180", "column of C1 seems to sum"),
        ("Change since 2019 [mV]\n-26,-30\n-48,-32", "another quantity"),
        ("-260,-300,-90\n-280,0,-0.36", "B2 (0 mV), C2 (-0.36 mV)"),
    ],
)
def test_what_looks_wrong_is_told_of(tmp_path, text, said):
    assert said in mapped(tmp_path, text).warnings[0]
