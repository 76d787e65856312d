"""How the sensitivity of beta is shown."""

from collections.abc import Iterator

import numpy as np

from coverlife.analysis.basis import basis_of
from coverlife.analysis.methods.sensitivity import Sensitivity
from coverlife.report.document.blocks import Block, Cell, Grid, Heading, Paragraph, Picture
from coverlife.report.document.numbers import figure
from coverlife.report.document.units import shown_unit
from coverlife.report.sections.lives import Variants, each_limit

_HOW = (
    "By FORM. The omission factor is what beta would be multiplied by if the input were fixed at "
    "its median: near 1, its scatter can be ignored. The slopes are those of beta to the input's "
    "mean and standard deviation."
)
_SOBOL = (
    "Shares of the variance of whether the limit is reached by its target life, with 95 % "
    "intervals. The first order is what knowing the input would remove. The total adds what it "
    "does together with others: near 0, its scatter can be ignored."
)


def _grid(found: Sensitivity, life: float, labels: dict[str, str]) -> Grid:
    at = int(np.searchsorted(found.time_yr, life))
    ranked = sorted(
        found.inputs.items(), key=lambda x: -abs(np.nan_to_num(x[1].to_mean[at]) * x[1].std)
    )
    rows: list[list[str | Cell]] = [
        [
            labels[key],
            figure(own.omission_factor[at]),
            *(
                figure(
                    round(slope[at] * own.std, 4) / own.std * shown_unit(own.unit).factor + 0.0, 3
                )
                for slope in (own.to_mean, own.to_std)
            ),
            shown_unit(own.unit).written,
        ]
        for key, own in ranked
    ]
    header = [f"At {life:g} yr", "Omission factor", "Slope to mean", "Slope to std", "Per"]
    return Grid(header, rows, "lrrrl")


def sensitivity_blocks(variants: Variants, *, figures: bool) -> Iterator[Block]:
    shown = [entry for entry in each_limit(variants) if entry[-1].sensitivity]
    if shown:
        yield Heading("Sensitivity of beta")
        yield Paragraph(_HOW)
    for name, variant, key, limit in shown:
        assert limit.sensitivity
        basis = basis_of(variant)
        labels = {
            input_key: basis.inputs[input_key].label for input_key in limit.sensitivity.inputs
        }
        yield Heading(basis.limits[key].title + f" ({name})" * (len(variants) > 1), 3)
        if figures and len(labels) > 1:
            from coverlife.report.figures import sensitivity

            yield Picture(
                sensitivity.over_time(limit.sensitivity, labels),
                "The inputs that matter most. Each slope is multiplied by its input's standard "
                "deviation, so that they can be compared.",
            )
        yield _grid(limit.sensitivity, limit.target_life_yr, labels)


def _share(value: float, interval: tuple[float, float]) -> Cell:
    return Cell(f"{value:.3f}", f"{interval[0]:.3f} to {interval[1]:.3f}")


def sobol_blocks(variants: Variants) -> Iterator[Block]:
    shown = [entry for entry in each_limit(variants) if entry[-1].sobol_indices]
    if shown:
        yield Heading("Sobol indices")
        yield Paragraph(_SOBOL)
    for name, variant, key, limit in shown:
        found, basis = limit.sobol_indices, basis_of(variant)
        assert found
        rows: list[list[str | Cell]] = [
            [
                basis.inputs[own].label,
                _share(found.first_order[own], found.first_order_intervals[own]),
                _share(found.total[own], found.total_intervals[own]),
            ]
            for own in sorted(found.total, key=found.total.__getitem__, reverse=True)
        ]
        yield Heading(basis.limits[key].title + f" ({name})" * (len(variants) > 1), 3)
        yield Grid([f"At {limit.target_life_yr:g} yr", "First order", "Total"], rows, "lrr")
