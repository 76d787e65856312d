"""Warnings about a chain's inputs and targets, whichever method is then used on it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from coverlife.case.warnings.unusual_values import slips
from coverlife.doubt import Doubt
from coverlife.life.chain.chain import Chain
from coverlife.life.chain.draw import Draw
from coverlife.life.chain.table import Model
from coverlife.reliability import Distribution
from coverlife.reliability.distributions.normal_points import Points

_NOTABLE_SHARE = 0.001
_SURVEY_SAMPLES = 8192
_TELLING = 0.1  # of the accepted Pf: a share of draws that could turn a verdict
_LEAST_BETA = 0.5  # a lower one, but for 0, is likely a probability


class Caution(NamedTuple):
    """`topic` and `weight` let a sweep keep only the worst of each kind."""

    text: str
    topic: str
    weight: float = 0.0


def input_cautions(chain: Chain, sought: str = "") -> list[Caution]:
    """`sought` is an input whose mean was searched for."""
    checks = (_unphysical_draws, _cut_tails, _models_out_of_range, _idle_correlations, _lax_targets)
    return [
        *(Caution(text, without_figures(text)) for text in doubts_at_the_means(chain, sought)),
        *(caution for check in checks for caution in check(chain)),
    ]


def input_warnings(chain: Chain, sought: str = "") -> list[str]:
    return [caution.text for caution in input_cautions(chain, sought)]


def without_figures(text: str) -> str:
    """Two warnings that differ only in their figures are of one kind."""
    return re.sub(r"-?\d[\d.,e+-]*", "", text)


def doubts_at_the_means(chain: Chain, sought: str = "") -> list[str]:
    """The checks that need no sample."""
    x, read = chain.at_means(), chain.read
    with np.errstate(all="ignore"):
        of_tables = [d for table in chain.tables_in_use().values() for d in table.doubts(x, read)]
    found = list(slips(chain, sought))
    told = {slip.about for slip in found}
    return [*found, *dict.fromkeys(d for d in of_tables if getattr(d, "about", "") not in told)]


def _unphysical_draws(chain: Chain) -> Iterator[Caution]:
    for key, found in chain.inputs.items():
        if not isinstance(found.value, Distribution):
            continue
        low, high = chain.layout.specs[key].physical
        below, above = float(found.value.cdf(low)), float(1 - found.value.cdf(high))
        if below + above > _NOTABLE_SHARE:
            sides = [(below, "below", low), (above, "above", high)]
            where = " or ".join(f"{word} {bound:g}" for share, word, bound in sides if share > 1e-5)
            bounded = "lognormal or beta" if high == np.inf else "beta or uniform"
            text = (
                f"{key}: {_percent(below + above)} of draws fall {where} and are moved to "
                f"that bound. A bounded distribution ({bounded}) avoids this."
            )
            yield Caution(text, f"unphysical {key}", below + above)


def _cut_tails(chain: Chain) -> Iterator[Caution]:
    for key, found in chain.inputs.items():
        targets = [e.limit.target_pf for e in chain.events.values() if key in e.inputs]
        if found.values and len(found.values) * min(targets, default=1.0) < 1:
            text = (
                f"{key} never lies beyond its {len(found.values)} values, which say little about a "
                f"chance of {_percent(min(targets))}. A fitted distribution has the tails that "
                "they lack."
            )
            yield Caution(Doubt(text, key), f"cut tails {key}")


def _models_out_of_range(chain: Chain) -> Iterator[Caution]:
    space = chain.space
    u = Points(range(space.dimension), _SURVEY_SAMPLES, seed=0).chunk(0)
    x = Draw(chain.layout, space.values(space.correlate(u)), space.random)
    for path, table in chain.tables.items():
        targets = [e.limit.target_pf for e in chain.events.values() if path in e.tables]
        with np.errstate(all="ignore"):
            ranges = list(table.outside_range(x)) if isinstance(table, Model) else []
        for outside, text in ranges:
            share = float(np.mean(outside))
            if share > _NOTABLE_SHARE:
                extent = "all" if share == 1 else f"about {_percent(share)} of"
                warning = f"{text}. This concerns {extent} draws."
                telling = share > _TELLING * min(targets, default=np.inf)
                yield Caution(Doubt(warning) if telling else warning, text, share)


def _idle_correlations(chain: Chain) -> Iterator[Caution]:
    for first, second in chain.idle_pairs():
        text = (
            f"The correlation of {first} and {second} has no effect: one of them is fixed, "
            "or no limit reads it."
        )
        yield Caution(text, text)


def _lax_targets(chain: Chain) -> Iterator[Caution]:
    for name, event in chain.events.items():
        if event.limit.target_pf > 0.5 or 0 < (event.limit.beta or 0) < _LEAST_BETA:
            text = (
                f"limits.{name} accepts that {_percent(event.limit.target_pf)} of members reach "
                "the limit. Check the target: pf is the chance of failing, and beta is usually "
                "above 1."
            )
            yield Caution(Doubt(text, f"limits.{name}"), f"lax {name}", event.limit.target_pf)


def _percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}'):g} %"
