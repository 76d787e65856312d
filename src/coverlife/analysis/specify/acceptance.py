"""From a required mean to what a supplier is held to."""

from scipy import special

from coverlife.analysis.design.result import Required
from coverlife.analysis.methods.plan import Plan
from coverlife.analysis.specify.search import Found
from coverlife.arrays import floats
from coverlife.reliability import Distribution

_ON_THE_BAD_SIDE = 0.10  # the share of results that may pass the acceptance value
_BY_RECORDS = "the batch records"
_TESTS = {
    "ingress.migration_coefficient": "NT Build 492",
    "ingress.instantaneous_diffusivity": "bulk diffusion, ASTM C1556",
    "carbonation.inverse_resistance": "fib 34's accelerated test, 28 days at 2 % CO2",
    "carbonation.test_depth": "fib 34's accelerated test, 28 days at 2 % CO2",
    "concrete.compressive_strength": "cylinders, EN 12390-3 or ASTM C39",
    "concrete.splitting_strength": "split cylinders, EN 12390-6 or ASTM C496",
    "member.cover": "a covermeter survey",
    **dict.fromkeys(
        (
            f"concrete.{name}"
            for name in (
                *("water_binder_ratio", "binder_content", "calcium_nitrite"),
                *("fly_ash", "slag", "silica_fume"),
            )
        ),
        _BY_RECORDS,
    ),
}


def required(plan: Plan, key: str, found: Found) -> Required:
    """`plan` is at the value that was found. Chloride is put on the case's basis."""
    chain, layout = plan.chain, plan.chain.layout
    given = (chain.given | chain.inputs)[key]
    unit = layout.chloride_basis if key in layout.chloride_bases else layout.unit_of(key, given)
    bound = "at least" if found.more_is_better else "at most"
    if found.status == "unreachable":
        return Required(key=key, mean=None, unit=unit, bound=bound)
    fractile, acceptance = None, found.value
    if isinstance(given.value, Distribution) and key in chain.inputs:  # a preset reads only a mean
        fractile = _ON_THE_BAD_SIDE if found.more_is_better else 1 - _ON_THE_BAD_SIDE
        acceptance = float(given.value.from_normal(special.ndtri(fractile)))
    mean, acceptance = chain.at_means({key: floats([found.value, acceptance])})[key].tolist()
    return Required(
        key=key,
        mean=mean,
        unit=unit,
        bound=bound,
        acceptance=acceptance,
        fractile=fractile,
        test_method=_TESTS.get(key),
    )
