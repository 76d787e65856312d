"""Structural reliability for any vectorised limit state. Failure is a margin at or below 0."""

from coverlife.reliability._form import (
    DesignPoint,
    FormBatchResult,
    FormResult,
    InverseFormResult,
    form,
    form_batch,
    inverse_form,
)
from coverlife.reliability._probability import ProbabilityResult, failure_probability
from coverlife.reliability._sorm import SormResult, sorm
from coverlife.reliability._systems import parallel, series
from coverlife.reliability.distributions.derived import Empirical, Truncated
from coverlife.reliability.distributions.families import (
    Beta,
    Distribution,
    Exponential,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
)
from coverlife.reliability.distributions.joint import Inputs
from coverlife.reliability.upcrossing import first_passage
from coverlife.reliability.variance_shares import SobolResult, sobol_indices

__all__ = [
    "Beta",
    "DesignPoint",
    "Distribution",
    "Empirical",
    "Exponential",
    "FormBatchResult",
    "FormResult",
    "Gamma",
    "Gumbel",
    "Inputs",
    "InverseFormResult",
    "Lognormal",
    "Normal",
    "ProbabilityResult",
    "SobolResult",
    "SormResult",
    "Truncated",
    "Uniform",
    "Weibull",
    "failure_probability",
    "first_passage",
    "form",
    "form_batch",
    "inverse_form",
    "parallel",
    "series",
    "sobol_indices",
    "sorm",
]
