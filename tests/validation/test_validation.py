"""The expected figures, and where each comes from, stand in coverlife.validation."""

import pytest
from helpers import run

from coverlife.models import corrosion
from coverlife.validation.rows import row


def test_the_command_prints_paper_ours_and_difference(tmp_path):
    done = run("validate", "sobhani", "--json", "--report", tmp_path / "page.html")
    first = done.json["papers"]["sobhani"][0]
    assert (done.status, first["published"], first["expected"]) == (0, 0.645, "agrees")
    assert first["difference"] == pytest.approx(first["ours"] / 0.645 - 1)
    assert "rescales its first column" in (tmp_path / "page.html").read_text("utf-8")


def test_a_wrong_constant_fails_the_command(monkeypatch):
    monkeypatch.setattr(corrosion, "FARADAY_RATE", 0.0121)
    done = run("validate", "sobhani")
    assert done.status == 3
    assert "NOT AS EXPECTED" in done.out


@pytest.mark.parametrize(
    ("ours", "published", "separate", "why", "holds"),
    [
        (1.01, "1.00", "-", "", True),
        (1.03, "1.00", "-", "", False),
        (1.03, "1.00", "1.03", "a misprint", True),
        (1.10, "1.00", "1.03", "a misprint", False),
        (1.00, "1.00", "1.00", "a misprint", False),
        (1.10, "1.00", "-", "a misprint", False),
        (None, "-", "1.00", "", False),
    ],
)
def test_a_row_holds_only_as_stated(ours, published, separate, why, holds):
    assert row("", ours, published, separate, why).holds is holds


def test_an_unknown_paper_gets_the_nearest():
    assert "Did you mean zhang?" in run("validate", "zang").err


def test_a_share_that_is_left_is_judged_by_its_loss():
    assert row("", 1.0, ".985").holds
    assert not row("", 1.0, ".985", whole=1).holds
    assert row("", 0.502, ".510", whole=1).holds


def test_a_number_that_is_tried_twice_counts_once():
    """Two of Yang's agree once they are swapped. Lu's nine have two rows each."""
    done = run("validate", "yang", "lu", "--json").json
    assert done["counts"] == {"as_printed": 21, "under_a_reading": 2, "not_reproduced": 9}
