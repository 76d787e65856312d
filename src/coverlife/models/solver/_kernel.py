"""The finite-volume kernel. Its innermost loops run across samples, so they compile to SIMD.

Nodes lie on the cells' edges. Each step is one of the second-order backward formula, which damps
what it cannot resolve. Total chloride changes only by fluxes, so it is conserved however well the
binding's iteration has converged.
"""

import numpy as np

from coverlife.arrays import Array, Indices
from coverlife.compiling import compiled, inlined, uncounted

NO_BINDING, LANGMUIR, FREUNDLICH = range(3)
_HELD = 1e40  # the volume of a node whose value is prescribed
_ITERATIONS = 2

# A node's row holds these fields, each for `_LANES` samples. With all of them at fixed distances
# in one array, the compiler can see that they do not overlap.
_LANES, _FIELDS = 32, 14
(
    _VOLUME, _CONDUCTANCE, _STORE, _KNOWN, _NOW, _BEFORE, _CONTENT, _PASSED,
    _PART, _FREE, _SLOPE, _SHARE, _TOTAL_THEN, _VALUE,
) = range(0, _FIELDS * _LANES, _LANES)  # fmt: skip
_ROW = _FIELDS * _LANES


@inlined
def _known(rows: Array, k: int, carry: float, level: float) -> float:
    """What the second row's node would hold after the step if nothing flowed."""
    now = rows[_ROW + _NOW + k]
    expected = now + carry * (now - rows[_ROW + _BEFORE + k])
    return float(level if rows[_ROW + _VOLUME + k] == _HELD else expected)


@uncounted
def _linear_step(
    work: Array, first: int, nodes: int, cells: int, given: Array, next_carry: float
) -> None:
    """Thomas's sweeps, from the node `first`, in a form that the thinnest cells do not harm.

    `given` holds, for each segment, the gains, the surface's levels and the cracks' gains. The time
    goes in fetching rows, so few fields are touched: `_STORE` is the share of a node's value that
    is its own, and `_KNOWN` is left ready for the next step.
    """
    for i in range(first, nodes):
        rows = work[i * _ROW : (i + 2) * _ROW]
        own, above = given[i // cells], given[max(i - 1, 0) // cells]
        for k in range(_LANES):
            volume, level, expected = (
                rows[_ROW + _VOLUME + k],
                own[_LANES + k],
                rows[_ROW + _KNOWN + k],
            )
            inflow = rows[_CONDUCTANCE + k] * above[k]
            store = volume + inflow * rows[_STORE + k]
            content = volume * (level if volume == _HELD else expected) + inflow * rows[_KNOWN + k]
            inverse = 1 / (store + rows[_ROW + _CONDUCTANCE + k] * own[k])
            rows[_ROW + _STORE + k], rows[_ROW + _KNOWN + k] = store * inverse, content * inverse
    for i in range(nodes, first, -1):
        rows = work[i * _ROW : (i + 2) * _ROW]
        for k in range(_LANES):
            now = rows[_KNOWN + k] + (1 - rows[_STORE + k]) * rows[_ROW + _NOW + k]
            rows[_KNOWN + k] = now + next_carry * (now - rows[_NOW + k])
            rows[_NOW + k] = now


@inlined
def _langmuir(total: float, bound: float, reference: float) -> tuple[float, float]:
    """The free chloride, and the slope of the total to it."""
    gap = reference + bound - total
    root = np.sqrt(gap * gap + 4 * reference * total)
    free = 2 * reference * total / (root + gap) if gap > 0 else (root - gap) / 2
    return free, 1 + bound * reference / (reference + free) ** 2


@uncounted
def _freundlich(
    total: float, bound: float, reference: float, exponent: float, guess: float
) -> tuple[float, float, float]:
    """The same, and the bound share, by Newton's method from a guess at that share."""
    if total < 1e-12 * bound:
        return 0.0, 1e12, 0.0
    share = min(guess, total / bound) if guess > 0 else total / bound
    for _ in range(100):
        free = reference * share ** (1 / exponent)
        rise = free / (exponent * share)
        move = (total - free - bound * share) / (rise + bound)
        if abs(move) < 1e-4 * share:
            break
        share += move
        if free > 2 * total:
            share = min(share, (total / reference) ** exponent)
    # The last move is taken to the second order, which spares a power.
    bend = rise * (1 / exponent - 1) / share
    move -= bend * move * move / (2 * (rise + bound))
    free += move * (rise + bend * move / 2)
    return free, min(1 + bound / (rise + bend * move), 1e12), share + move


@uncounted
def _split(row: Array, binding: int, isotherm: Array) -> None:
    """A node's free chloride and slope, at its present total."""
    for k in range(_LANES):
        row[_NOW + k] = max(row[_NOW + k], 0.0)
    if binding == LANGMUIR:
        for k in range(_LANES):
            free, slope = _langmuir(row[_NOW + k], isotherm[k], isotherm[_LANES + k])
            row[_FREE + k], row[_SLOPE + k] = free, slope
        return
    for k in range(_LANES):
        total, bound = row[_NOW + k], isotherm[k]
        taken_up = (total - row[_TOTAL_THEN + k]) * (1 - 1 / max(row[_SLOPE + k], 1.0))
        guess, row[_TOTAL_THEN + k] = row[_SHARE + k] + taken_up / bound, total
        row[_FREE + k], row[_SLOPE + k], row[_SHARE + k] = _freundlich(
            total, bound, isotherm[_LANES + k], isotherm[2 * _LANES + k], guess
        )


@inlined
def _eliminate_bound(rows: Array, k: int, sound: float, cracks: float) -> None:
    """The sweep on the second of three rows, with its total taken as linear in the free chloride.

    The sound concrete passes free chloride, and the cracks the total, so that binding does not
    slow them. `_STORE` and `_CONTENT` hold what a row hands on to the next.
    """
    here, after = _ROW + k, 2 * _ROW + k
    volume, conductance = rows[here + _VOLUME], rows[here + _CONDUCTANCE]
    slope, next_slope = rows[here + _SLOPE], rows[after + _SLOPE]
    offset = rows[here + _NOW] - slope * rows[here + _FREE]
    next_offset = rows[after + _NOW] - next_slope * rows[after + _FREE]
    onward = conductance * (sound + cracks * slope)
    back = conductance * (sound + cracks * next_slope)
    steady = conductance * cracks * (offset - next_offset)
    store = volume * slope + rows[k + _STORE]
    content = volume * (rows[here + _KNOWN] - offset) + rows[k + _CONTENT]
    inverse = 1 / (store + onward)
    rows[here + _PASSED], rows[here + _PART] = back * inverse, (content - steady) * inverse
    rows[here + _STORE] = back * store * inverse
    rows[here + _CONTENT] = (onward * content + store * steady) * inverse


@uncounted
def _bound_step(
    work: Array, nodes: int, cells: int, given: Array, carry: float, binding: int, isotherm: Array
) -> None:
    """Newton's method on the free chloride, from where the last step points."""
    for i in range(nodes):
        rows, own = work[i * _ROW : (i + 2) * _ROW], given[i // cells]
        for k in range(_LANES):
            now, level = rows[_ROW + _NOW + k], own[_LANES + k]
            rows[_ROW + _KNOWN + k] = _known(rows, k, carry, level)
            rows[_ROW + _NOW + k] = _known(rows, k, 3 * carry, level)
            rows[_ROW + _BEFORE + k] = now
    for _ in range(_ITERATIONS):
        for i in range(nodes):
            _split(work[(i + 1) * _ROW : (i + 2) * _ROW], binding, isotherm)
        for i in range(nodes):
            rows, own = work[i * _ROW : (i + 3) * _ROW], given[i // cells]
            for k in range(_LANES):
                _eliminate_bound(rows, k, own[k], own[2 * _LANES + k])
        for i in range(nodes, 0, -1):
            rows = work[i * _ROW : (i + 2) * _ROW]
            for k in range(_LANES):
                value = rows[_PART + k] + rows[_PASSED + k] * rows[_ROW + _VALUE + k]
                rows[_VALUE + k] = value
                rows[_NOW + k] += rows[_SLOPE + k] * (value - rows[_FREE + k])


@compiled
def march(
    volumes: Array,
    conductances: Array,
    materials: Indices,
    surface_nodes: Indices,
    gains: Array,
    crack_gains: Array,
    carry: Array,
    surface: Array,
    sealed: Array,
    repair_step: int,
    kept: Array,
    fresh: Array,
    binding: int,
    isotherms: Array,
    bar: Indices,
    enough: Array,
    profile: Array,
    at_bar: Array,
) -> None:
    """Advance `profile`, and note the chloride `at_bar` after each step.

    The last axis of every array but `carry` runs over the samples. `materials` (by segment) and
    `surface_nodes` hold the state before and after the repair. `gains` holds each material's
    exposure in each step; with binding, that through its cracks is in `crack_gains` instead.
    `carry` is the share of the last change that a step takes over. At the repair each node keeps
    the share `kept`, and is filled up with `fresh`. Samples that have all reached `enough` at the
    bar stop early. `sealed`, unless it is empty, marks the steps in which nothing passes the face.
    """
    nodes, samples = profile.shape
    segments = materials.shape[1]
    cells = (nodes - 1) // segments
    given, isotherm = np.zeros((segments + 1, 3 * _LANES)), np.empty(3 * _LANES)
    # An empty row stands before the nodes, and one after. All start on a line of the cache.
    room = np.empty((nodes + 2) * _ROW + 8)
    work = room[-np.int64(room.ctypes.data) % 64 // 8 :][: (nodes + 2) * _ROW]
    rows = work.reshape(nodes + 2, _ROW)[1:]
    for first in range(0, samples, _LANES):
        work[:] = 0.0
        # Spare lanes repeat the last sample.
        own = np.minimum(np.arange(first, first + _LANES), samples - 1)
        reached = np.zeros(_LANES, dtype=np.bool_)
        for k, sample in enumerate(own):
            isotherm[k::_LANES] = isotherms[:, sample]
            rows[:nodes, _NOW + k] = profile[:, sample]
            rows[: nodes - 1, _CONDUCTANCE + k] = conductances[:, sample]
        first_node = 0
        for step in range(len(carry)):
            phase = int(step >= repair_step)
            if step in (0, repair_step):
                for k, sample in enumerate(own):
                    for i in range(nodes):
                        held = i <= surface_nodes[phase, sample]
                        rows[i, _VOLUME + k] = _HELD if held else volumes[i, sample]
                        replaced = phase * (1 - kept[i, sample])
                        rows[i, _NOW + k] += replaced * (fresh[sample] - rows[i, _NOW + k])
                        rows[i, _KNOWN + k] = rows[i, _NOW + k]
                # Nodes before the surface hold its level, and need no solving.
                first_node = min(surface_nodes[phase][own].min(), bar[own].min())
                first_node *= binding == NO_BINDING
            else:
                for segment in range(segments + 1):
                    for k, sample in enumerate(own):
                        material = materials[phase, min(segment, segments - 1), sample]
                        given[segment, k] = gains[material, step, sample]
                        given[segment, _LANES + k] = surface[step, sample]
                        if binding != NO_BINDING:
                            given[segment, 2 * _LANES + k] = crack_gains[material, step, sample]
                if len(sealed):
                    for k, sample in enumerate(own):
                        rows[0, _VOLUME + k] = volumes[0, sample] if sealed[step, sample] else _HELD
                if binding == NO_BINDING:
                    next_carry = carry[min(step + 1, len(carry) - 1)]
                    _linear_step(work, first_node, nodes, cells, given, next_carry)
                else:
                    _bound_step(work, nodes, cells, given, carry[step], binding, isotherm)
            for k, sample in enumerate(own):
                at_bar[step, sample] = rows[bar[sample], _NOW + k]
                reached[k] |= step > 0 and at_bar[step, sample] >= enough[sample]
            if reached.all():
                for sample in own:
                    at_bar[step:, sample] = at_bar[step, sample]
                break
        for k, sample in enumerate(own):
            profile[:, sample] = rows[:nodes, _NOW + k]
            profile[:first_node, sample] = rows[first_node, _NOW + k]
