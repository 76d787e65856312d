"""Files that an earlier release wrote, brought to what this one would write."""

from coverlife.case.overrides import Data, lookup, merged
from coverlife.life.ingress.ageing import APPARENT
from coverlife.life.ingress.fick import FROM_CORES, INCLUDES

_BY_FIT = "# Part of a case. Name it after the case"


def upgraded_part(part: Data, text: str) -> Data:
    """Release 0.1's `fit` did not say what its diffusivity includes; its first line tells it."""
    fitted = any(lookup(part, f"ingress.{kind}") for kind in ("diffusivity", APPARENT))
    if _BY_FIT in text and fitted and lookup(part, INCLUDES) is None:
        part = merged(part, {"ingress": {"diffusivity_includes": list(FROM_CORES)}})
    return part
