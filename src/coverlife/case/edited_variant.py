"""One variant of a case that is being edited, and so may be incomplete or wrong."""

from collections.abc import Mapping
from dataclasses import dataclass

from pydantic import ValidationError

from coverlife.case.case import BASE, HEAD
from coverlife.case.expansion import Origin, expand
from coverlife.case.overrides import Data, merged
from coverlife.case.rewriting import KeyPath, at
from coverlife.quantities.problem import ValueProblem


def variant_names(data: Data) -> list[str]:
    variants = data.get("variants")
    named = variants.items() if isinstance(variants, dict) else ()
    return [BASE, *(name for name, change in named if isinstance(change, dict) and name != BASE)]


@dataclass(frozen=True)
class Layer:
    """`own` is what the variant writes itself, at `prefix` in the file.

    `whole` adds what it inherits from the base case, and `expanded` the presets too.
    """

    prefix: KeyPath
    own: Data
    inherited: Data
    whole: Data
    expanded: Data
    origins: Mapping[str, Origin]
    replaced: Mapping[str, tuple[str, ...]]

    @classmethod
    def of(cls, data: Data, variant: str) -> "Layer":
        base = {key: value for key, value in data.items() if key not in HEAD}
        prefix: KeyPath = () if variant == BASE else ("variants", variant)
        own, inherited = (at(data, prefix), base) if prefix else (base, {})
        whole = merged(base, own) if prefix else base
        try:
            expansion = expand(whole)
        except (ValidationError, ValueProblem):
            return cls(prefix, own, inherited, whole, whole, {}, {})
        return cls(
            prefix, own, inherited, whole, expansion.data, expansion.origins, expansion.replaced
        )
