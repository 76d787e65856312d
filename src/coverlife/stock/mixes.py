"""What another w/c does to a case's presets, found without building that case."""

from coverlife.case.expansion import presets_and_notes
from coverlife.case.overrides import merged, nested
from coverlife.case.scenario import Scenario
from coverlife.life.chain.table import Preset
from coverlife.life.structure.choices import Choices
from coverlife.life.structure.materials import WATER
from coverlife.quantities.inputs import CUTS
from coverlife.quantities.problem import ValueProblem


class Mixes:
    """`key` is the w/c, or its mean."""

    def __init__(self, scenario: Scenario, key: str) -> None:
        self._scenario, self._key, choices = scenario, key, Choices.of(scenario.data)
        self.moved = [
            name
            for name, origin in scenario.origins.items()
            if WATER in origin.chosen_by and not choices.places(name)
        ]
        self._rest = self._split(presets_and_notes(scenario.data, choices))[1]

    def _split(self, offered: list[Preset | str]) -> tuple[dict[str, object], list[Preset | str]]:
        """The means that follow the w/c, and all else."""
        means, rest = {}, list[Preset | str]()
        for item in offered:
            if isinstance(item, Preset) and item.key in self.moved:
                whole = item.written if isinstance(item.written, dict) else {"mean": item.written}
                means[item.key] = whole["mean"]
                rest.append(item._replace(written=whole | {"mean": None}))
            else:
                rest.append(item)
        return means, rest

    def means_at(self, ratio: float) -> dict[str, float] | None:
        """None if more than those would change, or a warning or an error might be due."""
        chain = self._scenario.chain
        if any(cut in chain.given[name].parameters for name in self.moved for cut in CUTS):
            return None
        (change,) = nested({self._key: ratio})
        data = merged(self._scenario.data, change)
        try:
            written, rest = self._split(presets_and_notes(data, Choices.of(data)))
        except (ValueProblem, ValueError):
            return None
        specs = chain.layout.specs
        means = {name: specs[name].kind.convert(mean) for name, mean in written.items()}
        odd = any(specs[n].is_unusual(mean, specs[n].kind.inside) for n, mean in means.items())
        return means if rest == self._rest and not odd else None
