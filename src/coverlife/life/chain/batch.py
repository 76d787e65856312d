"""Many events of one structure, as a single array problem."""

import copy
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from coverlife.arrays import Array, Indices, Number, at_rows, floats
from coverlife.errors import NoAnswerError
from coverlife.life.chain.chain import Event
from coverlife.life.chain.draw import COVER, Draw
from coverlife.quantities.inputs import moved_parameters
from coverlife.reliability import Distribution, Inputs
from coverlife.reliability.distributions.joint import Space
from coverlife.reliability.search.surface import Guided, Margin


def checked(values: ArrayLike, name: str, x: Draw, shape: tuple[int, ...]) -> Array:
    """A model's output at full shape. A NaN must never pass for a survival."""
    full = np.broadcast_to(floats(values), shape)
    broken = np.isnan(full)
    if broken.any():
        at = np.unravel_index(broken.argmax(), shape)
        where = ", ".join(
            f"{key} = {np.broadcast_to(x[key], shape)[at]:.4g}" for key in x.inputs_read
        )
        raise NoAnswerError(
            f"the {name} model has no value (NaN) at {where}. "
            "Check these inputs, or give them bounded distributions"
        )
    return full


def _column(numbers: list[float]) -> Number:
    return numbers[0] if len(set(numbers)) == 1 else floats(numbers)


class Batch:
    """`members` picks events, with repeats: one for each problem that is to be solved."""

    def __init__(self, events: Sequence[Event], *, second_order: bool = False) -> None:
        self.events, self.first, self.second_order = events, events[0], second_order
        self.dimension = len(self.first.random_keys)
        self.lives = floats([event.life for event in events])
        self.betas = floats([event.limit.target_beta for event in events])
        self._columns = {
            key: {
                name: _column([event.inputs[key].parameters[name] for event in events])
                for name in found.parameters
            }
            or {"mean": _column([event.inputs[key].mean for event in events])}
            for key, found in self.first.inputs.items()
        }

    def of_members(self, members: Indices, changes: Mapping[tuple[str, str], Array]) -> "Batch":
        """One problem for each member. `changes` holds their own parameters, or NaN for none."""
        batch = copy.copy(self)
        batch.lives, batch.betas = self.lives[members], self.betas[members]
        batch._columns = {
            key: {name: at_rows(column, members) for name, column in columns.items()}
            for key, columns in self._columns.items()
        }
        for (key, name), values in changes.items():
            if name in (columns := batch._columns.get(key, {})):
                columns[name] = np.where(np.isnan(values), columns[name], values)
        return batch

    def space(self, members: Indices, cover: Array | None = None) -> Space:
        variables: dict[str, Distribution | Number] = {}
        for key, columns in self._columns.items():
            given = {name: at_rows(column, members) for name, column in columns.items()}
            if key == COVER and cover is not None:
                given = moved_parameters(given, cover)
            like = self.first.inputs[key]
            variables[key] = like.built_from(given) if like.family else given["mean"]
        return Space(Inputs(variables, self.first.correlation))

    def margin(self, space: Space, times: Array) -> Margin:
        state, layout = self.first.state, self.first.layout

        def draw(u: Array, rows: Indices) -> Draw:
            return Draw(layout, space.values(space.correlate(u, rows), rows), space.random, rows)

        def at(u: Array, rows: Indices) -> Array:
            x = draw(u, rows)
            margin = np.array(np.broadcast_to(state.margin(x, times[rows]), u.shape[1:]))
            if np.isnan(margin).any():
                # A search may stray to where floats overflow; only a NaN short of that is a fault.
                strayed = ~(np.abs(u).max(axis=0) < 8)
                checked(np.where(strayed, 0.0, margin), self.first.name, x, margin.shape)
            return margin

        def guide(u: Array, rows: Indices) -> Array:
            found = state.guide(draw(u, rows), times[rows])
            return np.array(np.broadcast_to(np.inf if found is None else found, u.shape[1:]))

        return Guided(at, guide) if state.guided else at


def batches(events: Sequence[Event], second_order: Sequence[bool]) -> list[tuple[list[int], Batch]]:
    """Events grouped by structure and method, each group with its positions in the list."""
    groups: defaultdict[tuple[Hashable, bool], list[int]] = defaultdict(list)
    for position, event in enumerate(events):
        groups[event.structure, second_order[position]].append(position)
    return [
        (group, Batch([events[i] for i in group], second_order=curved))
        for (_, curved), group in groups.items()
    ]
