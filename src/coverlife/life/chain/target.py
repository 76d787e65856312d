"""What every limit's table holds: how long the member must last, and how surely."""

from typing import Annotated, Any

from pydantic import Field, PlainValidator
from scipy import special

from coverlife.life.chain.table import Table, Usual
from coverlife.quantities.kinds import RATIO, TIME
from coverlife.quantities.problem import ValueProblem, shown

LONGEST_YEARS = 1000
SHORTEST_YEARS = 0.01
_LARGEST_BETA = 8.0


def read_years(written: object) -> float:
    years = float(f"{TIME.convert(written):.12g}")
    if not SHORTEST_YEARS <= years <= LONGEST_YEARS:
        raise ValueProblem(
            f"{shown(written)} is out of range. Give a time from 0.01 to 1,000 years"
        )
    return years


def _read_beta(written: object) -> float:
    beta, unit = RATIO.read(written)
    if unit.written or abs(beta) > _LARGEST_BETA:
        raise ValueProblem(
            f"{shown(written)} is not a reliability index. Give a number from -8 to 8, "
            "such as 1.5, or give pf instead"
        )
    return beta


def _read_pf(written: object) -> float:
    pf = RATIO.convert(written)
    if not abs(special.ndtri(pf)) <= _LARGEST_BETA:
        raise ValueProblem(
            f"{shown(written)} is not a usable probability. Give a number strictly between "
            '0 and 1, such as 0.1 or "10 %"'
        )
    return pf


def _read_factors(written: Any, prefix: str = "") -> dict[str, float]:
    """Keys may be quoted ("member.cover") or not, in which case TOML nests them."""
    if not isinstance(written, dict):
        raise ValueProblem("must be a table, with a line for each input: member.cover = 1.42")
    factors: dict[str, float] = {}
    for name, value in written.items():
        key = prefix + name
        if isinstance(value, dict):
            found = _read_factors(value, key + ".")
        elif isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < 1e9:
            raise ValueProblem(
                f"{shown(value)} is not a partial factor. Give one such as 1.42", key
            )
        else:
            found = {key: float(value)}
        for twice in found.keys() & factors.keys():
            raise ValueProblem("given twice. Keep one", twice)
        factors |= found
    return factors


class Target(Table):
    life: Annotated[float, PlainValidator(read_years)] = Field(
        description='The target service life, from the start of exposure: `"50 yr"`.'
    )
    beta: Annotated[float | None, PlainValidator(_read_beta)] = Field(
        default=None, description="The reliability index required at that life. Give this or `pf`."
    )
    pf: Annotated[float | None, PlainValidator(_read_pf)] = Field(
        default=None, description="The accepted probability of reaching the limit by then."
    )
    partial_factors: Annotated[dict[str, float] | None, PlainValidator(_read_factors)] = Field(
        default=None, description="A factor for each random input, read only by `design --verify`."
    )

    usual = (
        Usual("life", (1, 300), "yr"),
        Usual("partial_factors", (0.3, 10), "", "the least", lambda factors: min(factors.values())),
        Usual(
            "partial_factors", (0.3, 10), "", "the largest", lambda factors: max(factors.values())
        ),
    )

    def _check(self) -> None:
        if (self.beta is None) == (self.pf is None):
            raise ValueProblem("give the target as either beta (such as 1.5) or pf (such as 0.1)")

    @property
    def target_beta(self) -> float:
        return self.beta if self.beta is not None else float(0.0 - special.ndtri(self.target_pf))

    @property
    def target_pf(self) -> float:
        return self.pf if self.pf is not None else float(special.ndtr(-self.target_beta))

    def options(self) -> dict[str, Any]:
        return {n: v for n, v in super().options().items() if n not in Target.model_fields}
