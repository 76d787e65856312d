"""The tables of a case file. A new model is registered here, and nowhere else."""

import math
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, PlainValidator

from coverlife.case.project import Project
from coverlife.life.capacity.flexure import Bending, Flexure
from coverlife.life.capacity.shear import Shear, ZhangShear
from coverlife.life.capacity.strain_compatibility import StrainCompatibility
from coverlife.life.capacity.zhang_flexure import ZhangFlexure
from coverlife.life.carbonation.fib34 import Fib34Carbonation
from coverlife.life.carbonation.square_root import SquareRoot
from coverlife.life.carbonation.stage import Carbonation
from coverlife.life.chain.combined_limits import Combined, check_members, is_combination
from coverlife.life.chain.table import OneOf, Table, whole_number
from coverlife.life.chain.target import LONGEST_YEARS, read_years
from coverlife.life.corrosion.corroding_bar import Corrosion
from coverlife.life.corrosion.first_repair import FirstRepair
from coverlife.life.corrosion.measured_loss import SURVEYED
from coverlife.life.corrosion.rates import ConstantCorrosion, LiuWeyersCorrosion, VuStewartCorrosion
from coverlife.life.costs import Costs
from coverlife.life.cracking.cover_cracking import (
    CoverCracking,
    Cracking,
    DuraCrete,
    LiuWeyersCracking,
    VidalCracking,
)
from coverlife.life.cracking.crack_width import CrackWidth, VidalWidth
from coverlife.life.deflection.first_passage import Deflection
from coverlife.life.deflection.growth import DeflectionGrowth, FittedDeflection, LiDeflection
from coverlife.life.ingress.fib34 import Fib34
from coverlife.life.ingress.fick import Fick
from coverlife.life.ingress.initiation import Ingress, Initiation
from coverlife.life.ingress.life365 import Life365
from coverlife.life.ingress.load_cracks import Eurocode2Cracks, LoadCracks, MeasuredCracks
from coverlife.life.ingress.numerical.model import Numerical
from coverlife.life.interventions.programme import Programme
from coverlife.life.observations import Observations, UpdatingOptions
from coverlife.life.structure.exposure import Exposure
from coverlife.life.structure.materials import Concrete, Steel
from coverlife.life.structure.member import Member
from coverlife.life.surface import DamagedArea, Surface
from coverlife.quantities.kinds import RATIO
from coverlife.quantities.problem import ValueProblem, shown
from coverlife.reliability.distributions.normal_points import MAX_SAMPLES

INGRESS_MODELS = [Fick, Fib34, Numerical, Life365]
FORMAT = 1
DEFAULT_HORIZON = 100
_AHEAD = 50  # years past the present age that the default horizon reaches at least
Method = Literal[
    "auto", "sampling", "importance-sampling", "subset", "form", "sorm", "path-probability"
]


def read_names(written: object) -> tuple[str, ...]:
    names = [written] if isinstance(written, str) else written
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise ValueProblem('must be a list of names, such as ["initiation"]')
    return tuple(dict.fromkeys(names))


def _read_precision(written: object) -> float:
    precision = RATIO.convert(written)
    if not 0.001 <= precision <= 0.3:
        raise ValueProblem(
            f'{shown(written)} is out of range. Give 0.001 to 0.3, such as 0.05 or "5 %"'
        )
    return precision


class Limits(Table):
    """Each limit has a life, and the reliability index (beta) or probability (Pf) for it."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Combined] = Field(init=False)

    initiation: Initiation | None = None
    first_repair: FirstRepair | None = None
    cracking: CoverCracking | None = None
    crack_width: CrackWidth | None = None
    deflection: Deflection | None = None
    shear: Shear | None = None
    flexure: Flexure | None = None
    damaged_area: DamagedArea | None = None

    @classmethod
    def knows(cls, key: str, written: object) -> bool:
        return is_combination(key, written, cls.model_fields) or super().knows(key, written)

    def _check(self) -> None:
        if not self.model_fields_set:
            raise ValueProblem(
                'no limit is given. Add one, such as [limits.initiation] with life = "50 yr" '
                "and beta = 1.3"
            )
        check_members({name: limit for name, limit in self if limit})


class Analysis(Table):
    """How the case is computed. The table is optional."""

    method: Method = Field(
        default="auto",
        description='`"auto"` (the default), `"sampling"`, `"importance-sampling"`, '
        '`"subset"`, `"form"`, `"sorm"` or `"path-probability"`. `--method` '
        "overrides it.",
    )
    precision: Annotated[float, PlainValidator(_read_precision)] = Field(
        default=0.05,
        description="Half the 95 % interval of a sampled Pf, over that Pf, at the target life "
        "and at the service life. Default: 0.05.",
    )
    horizon: Annotated[float | None, PlainValidator(read_years)] = Field(
        default=None,
        description="How far the curves run. Default: 100 yr, or enough for the target "
        "lives, the costs, and 50 yr past the age.",
    )
    samples: Annotated[int | None, whole_number(1, MAX_SAMPLES)] = Field(
        default=None,
        description="Fixes the size of the plain sample. Default: 262,144 (32,768 for a "
        "slow model of ingress), or more if `precision` needs it.",
    )
    sampler: Literal["sobol", "monte-carlo"] = Field(
        default="sobol", description='`"sobol"` (the default, scrambled) or `"monte-carlo"`.'
    )
    seed: Annotated[int, whole_number(0, 2**63 - 1)] = Field(
        default=0, description="Default: 0. The same case and seed give the same numbers."
    )
    fit: Annotated[tuple[str, ...], PlainValidator(read_names)] = Field(
        default=(),
        description='What to fit distributions to: a limit\'s event time, `"cracking"`; its '
        "time "
        'after initiation, `"cracking.propagation"`; or a quantity such as `"critical_rust"`.',
    )
    sensitivity: bool = Field(
        default=False, description="`true` adds omission factors and the slopes of beta, by FORM."
    )
    sobol_indices: bool = Field(
        default=False,
        description="`true` adds the Sobol indices of reaching each limit in its life.",
    )
    form_check: bool = Field(
        default=True, description="`false` leaves out the sample that checks FORM and SORM."
    )


def _read_pair(written: object) -> tuple[str, str]:
    match written:
        case [str(first), str(second)] if first != second:
            return first, second
    raise ValueProblem('must name two different inputs: ["member.cover", "ingress.diffusivity"]')


def _read_pearson(written: object) -> float:
    if isinstance(written, bool) or not isinstance(written, int | float) or not -1 < written < 1:
        raise ValueProblem(f"{shown(written)} must be a number strictly between -1 and 1")
    return float(written)


class CorrelatedPair(Table):
    """One such table for each pair of correlated inputs. Other pairs are independent."""

    between: Annotated[tuple[str, str], PlainValidator(_read_pair)] = Field(
        description='The two inputs: `["member.cover", "ingress.diffusivity"]`.'
    )
    pearson: Annotated[float, PlainValidator(_read_pearson)] = Field(
        description="The correlation of the inputs themselves, between -1 and 1."
    )


class Tables(Table):
    """One variant: a case without its `format`, `title` and `variants`."""

    project: Project = Field(default_factory=Project.model_construct)
    member: Member = Field(default_factory=Member.model_construct)
    concrete: Concrete = Field(default_factory=Concrete.model_construct)
    steel: Steel = Field(default_factory=Steel.model_construct)
    exposure: Exposure = Field(default_factory=Exposure.model_construct)
    ingress: Annotated[Ingress | None, OneOf(INGRESS_MODELS)] = None
    carbonation: Annotated[Carbonation | None, OneOf((Fib34Carbonation, SquareRoot))] = None
    load_cracks: Annotated[LoadCracks | None, OneOf((MeasuredCracks, Eurocode2Cracks))] = None
    corrosion: Annotated[
        Corrosion | None, OneOf((ConstantCorrosion, LiuWeyersCorrosion, VuStewartCorrosion))
    ] = None
    cracking: Annotated[Cracking | None, OneOf((DuraCrete, LiuWeyersCracking, VidalCracking))] = (
        None
    )
    crack_width: Annotated[VidalWidth, OneOf((VidalWidth,))] = Field(
        default_factory=VidalWidth.model_construct
    )
    deflection: Annotated[DeflectionGrowth | None, OneOf((LiDeflection, FittedDeflection))] = None
    shear: Annotated[ZhangShear | None, OneOf((ZhangShear,))] = None
    flexure: Annotated[Bending | None, OneOf((StrainCompatibility, ZhangFlexure))] = None
    surface: Surface | None = None
    limits: Limits = Field(default={}, validate_default=True)
    costs: Costs | None = None
    observations: Observations | None = None
    updating: UpdatingOptions = Field(default_factory=UpdatingOptions.model_construct)
    interventions: Programme | None = None
    correlation: list[CorrelatedPair] = Field(default_factory=list)
    analysis: Analysis = Field(default_factory=Analysis.model_construct)

    @property
    def horizon(self) -> float:
        longest = max(limit.life for _, limit in self.limits if limit)
        longest = max(longest, self.age + _AHEAD if self.age else 0.0, self._end_of_costs)
        return self.analysis.horizon or float(
            min(max(DEFAULT_HORIZON, math.ceil(longest)), LONGEST_YEARS)
        )

    @property
    def _end_of_costs(self) -> float:
        return (self.now or 0.0) + self.costs.period if self.costs else 0.0

    @property
    def age(self) -> float | None:
        return self.member.age or max(self._surveys.values(), default=None)

    @property
    def _surveys(self) -> dict[str, float]:
        """The ages at which something was seen, by their keys."""
        ages = {f"observations.{name}.age": seen.age for name, seen in self.observations or ()}
        loss = self.corrosion.measured_loss if self.corrosion else None
        return ages | ({SURVEYED: loss.age.mean} if loss and loss.age else {})

    @property
    def starts_at_a_profile(self) -> bool:
        return isinstance(self.ingress, Numerical) and bool(self.ingress.initial_profile)

    @property
    def now(self) -> float | None:
        return 0.0 if self.starts_at_a_profile and self.member.age else self.age

    def _check(self) -> None:
        for name, limit in self.limits:
            if limit and self.analysis.horizon and limit.life > self.analysis.horizon:
                raise ValueProblem(
                    f"{self.analysis.horizon:g} yr ends before limits.{name}.life "
                    f"({limit.life:g} yr). Lengthen it, or leave it out",
                    "analysis.horizon",
                )
        for key, age in self._surveys.items():
            if age > (self.age or 0.0) * (1 + 1e-4):
                raise ValueProblem("lies after member.age. Correct one of them", key)
            if self.interventions and age > self.interventions.first_age * (1 + 1e-4):
                raise ValueProblem(
                    "lies after an intervention. Only what was seen before the first can count; "
                    "check the ages",
                    key,
                )
        if self.now and self.now >= self.horizon:
            raise ValueProblem(
                f"must reach past the member's age, {self.age:g} yr", "analysis.horizon"
            )
        if self._end_of_costs > self.horizon:
            raise ValueProblem(
                f"ends at an age of {self._end_of_costs:g} yr, after analysis.horizon. Shorten it, "
                "or lengthen the horizon",
                "costs.period",
            )
        across = {"round": self.member.diameter, "square": self.member.width}
        size, cover = across.get(getattr(self.ingress, "shape", "")), self.member.cover
        if size and cover and cover.mean >= size.mean / 2:
            raise ValueProblem(
                "reaches the column's centre. Check it, and the size", "member.cover"
            )
        pairs = [frozenset(pair.between) for pair in self.correlation]
        if len(set(pairs)) < len(pairs):
            raise ValueProblem("a pair of inputs is listed twice. Keep one", "correlation")
