"""The quay wall over years 1 to 100, beside OpenTURNS. Answers must agree before they are timed."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import peer
from commands import BARE, bare_import, python
from numpy.testing import assert_allclose
from timing import Line, faster, peak_megabytes, seconds, times_as_long

import coverlife

MILLION = 10**6
_PF_AT_10 = 0.02951146  # by quadrature
_EXAMPLE = coverlife.load_example("quay-wall").replace({"member.cover.cov": 0.14}).to_dict()
QUAY = coverlife.Case({key: table for key, table in _EXAMPLE.items() if key != "variants"})


def _initiation(case, **options):
    return coverlife.assess(case, **options).variants["base"].limits["initiation"]


def _form_curve() -> Line:
    assert_allclose(_initiation(QUAY, method="form").beta, peer.form_curve(), atol=1e-3)
    times = seconds(lambda: coverlife.assess(QUAY, method="form"), peer.form_curve)
    return faster("FORM curve by `assess`, with its check, against OpenTURNS", *times, 25)


def _sampled_curve() -> Iterator[Line]:
    case = QUAY.replace({"analysis.samples": MILLION})
    pf, four_errors = _initiation(case).pf, 4 * 0.5 / MILLION**0.5
    assert_allclose(pf, peer.pf_from_one_draw(MILLION), atol=four_errors)
    yearly = []
    (slow,) = seconds(lambda: yearly.append(peer.pf_year_by_year(MILLION)), fewest=1)
    assert_allclose(pf, yearly[0], atol=four_errors)
    ours, once = seconds(lambda: coverlife.assess(case), lambda: peer.pf_from_one_draw(MILLION))
    yield faster("Pf curve from a million samples, against OpenTURNS year by year", ours, slow, 100)
    yield faster("The same, against OpenTURNS drawing the initiation time once", ours, once, 6)


def _cover() -> Line:
    def ours():
        return coverlife.design(QUAY, method="form").variants["base"].cover_mm

    assert_allclose(ours(), peer.cover_for(1.3, 50), atol=0.01)
    work = f"Cover for beta 1.3 at 50 years ({ours():.2f} mm), against OpenTURNS"
    return faster(work, *seconds(ours, lambda: peer.cover_for(1.3, 50)), 3)


def _variance() -> Line:
    variances = []
    for sampler in ("sobol", "monte-carlo"):
        case = QUAY.replace({"analysis.samples": 2**16, "analysis.sampler": sampler})
        pf = [_initiation(case.replace({"analysis.seed": seed})).pf[9] for seed in range(400)]
        assert_allclose(np.mean(pf), _PF_AT_10, atol=4 * np.std(pf) / len(pf) ** 0.5)
        variances.append(np.var(pf, ddof=1))
    ours, plain = variances
    return Line(
        "Variance of Pf at year 10 from 65,536 samples, over 400 seeds, against plain Monte Carlo",
        f"{ours:.2g}",
        f"{plain:.2g}",
        f"{plain / ours:.1f} times lower",
        "5",
        plain >= 5 * ours,
    )


def _command() -> Line:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "quay.toml")).write_text(QUAY.to_toml(), encoding="utf-8")
        command = python("-m", "coverlife", "assess", path, "--json")
        times = seconds(command, bare_import, fewest=9)
    return times_as_long(f"`coverlife assess --json`, against {BARE}", *times, 5)


def _scaling() -> Iterator[Line]:
    many, few = (QUAY.replace({"analysis.samples": count * MILLION}) for count in (20, 2))
    long, short = seconds(lambda: coverlife.assess(many), lambda: coverlife.assess(few))
    yield times_as_long("20 million samples, against 2 million", long, short, 11)
    more, less = (
        peak_megabytes(f"import coverlife; coverlife.assess(coverlife.Case({case.to_dict()}))")
        for case in (many, few)
    )
    sizes = f"{more:.0f} MB", f"{less:.0f} MB", f"{more / less:.2f} times as much"
    yield Line("The same, peak memory", *sizes, "within 5 %", more <= 1.05 * less)


def lines() -> Iterator[Line]:
    yield _form_curve()
    yield from _sampled_curve()
    yield _cover()
    yield _variance()
    yield _command()
    yield from _scaling()
