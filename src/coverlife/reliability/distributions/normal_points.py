"""Standard normal points in chunks: scrambled Sobol, or plain Monte Carlo.

A point depends on the seed, its position and the input's stream number, and on nothing else. So
chunks can be drawn in any order, and two problems share the numbers of the inputs they share.
SciPy's Sobol engine offers neither: it runs in sequence, and scrambles all dimensions together.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from importlib.resources import files
from numbers import Integral
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray
from scipy import special

from coverlife.arrays import Array, floats
from coverlife.errors import InputError

Sampler: TypeAlias = Literal["sobol", "monte-carlo"]
MAX_SAMPLES = 10**9

_BITS = 32
CHUNK = 2**15
_CELL_BITS, _TAIL_CELLS = 15, 256


def check_sampling(samples: int, seed: int, sampler: Sampler) -> None:
    if not isinstance(samples, Integral) or not 1 <= samples <= MAX_SAMPLES:
        raise InputError(f"samples must be a whole number from 1 to 10**9, not {samples!r}")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, not {seed!r}")
    if sampler not in get_args(Sampler):
        raise InputError(f'sampler must be "sobol" or "monte-carlo", not {sampler!r}')


@cache
def _direction_table() -> list[str]:
    text = files(__package__).joinpath("sobol_directions.txt").read_text("ascii")
    return [line for line in text.splitlines() if not line.startswith("#")]


def direction_numbers(stream: int) -> list[int]:
    """Sobol's recurrence for one dimension, as 32-bit binary fractions."""
    if stream == 0:
        m = [1] * _BITS
    else:
        polynomial, *m = map(int, _direction_table()[stream - 1].split())
        degree = len(m)
        while len(m) < _BITS:
            following = m[-degree]
            for back in range(1, degree + 1):
                if polynomial >> (degree - back) & 1:
                    following ^= m[-back] << back
            m.append(following)
    return [value << (_BITS - 1 - k) for k, value in enumerate(m)]


@cache
def _normal_lines() -> tuple[Array, Array]:
    """The normal quantile of a 32-bit fraction, as a straight line in each cell; NaN in the tails.

    It is within 1e-6 of the exact one, and several times faster.
    """
    width = 2 ** (_BITS - _CELL_BITS)
    edges = np.arange(2**_CELL_BITS + 1.0) * width
    z = special.ndtri(edges * 2.0**-_BITS)
    z[:_TAIL_CELLS] = z[-_TAIL_CELLS:] = np.nan
    slope = np.diff(z) / width
    return z[:-1] - slope * (edges[:-1] - 0.5), slope


def _exactly(bits: NDArray[np.int64]) -> Array:
    return floats(special.ndtri((bits + 0.5) * 2.0**-_BITS))


def fill_with_normals(bits: NDArray[np.int64], out: Array) -> None:
    (intercept, slope), cells = _normal_lines(), bits >> _BITS - _CELL_BITS
    slope.take(cells, out=out, mode="wrap")
    out *= bits
    out += intercept.take(cells, mode="wrap")
    tails = np.flatnonzero(np.isnan(out))
    out[tails] = _exactly(bits[tails])


@lru_cache(maxsize=512)
def _scrambled(seed: int, stream: int) -> tuple[int, list[int]]:
    """A digital shift, and the direction numbers under a random linear scramble."""
    noise = np.random.SeedSequence(seed, spawn_key=(stream,)).generate_state(_BITS + 1)
    digits = np.uint32(1) << np.arange(_BITS, dtype=np.uint32)
    # Each digit flips itself and a random choice of the finer digits.
    flips = digits | (noise[:_BITS] & (digits - 1))
    plain = np.array(direction_numbers(stream), dtype=np.uint32)
    mixed = np.bitwise_xor.reduce(np.where(plain[:, None] & digits, flips, np.uint32(0)), axis=1)
    return int(noise[_BITS]), mixed.tolist()


class _SobolStream:
    """One dimension. Every chunk is the first one with some of its bits flipped."""

    def __init__(self, seed: int, stream: int, width: int) -> None:
        shift, self._directions = _scrambled(seed, stream)
        doublings = (int(width) - 1).bit_length()
        self._first = np.full(2**doublings, shift, dtype=np.int64)
        for k in range(doublings):
            self._first[2**k : 2 ** (k + 1)] = self._first[: 2**k] ^ self._directions[k]

    def _offset(self, start: int) -> int:
        offset = 0
        for bit in range(start.bit_length()):
            if start >> bit & 1:
                offset ^= self._directions[bit]
        return offset

    def bits(self, start: int, count: int) -> NDArray[np.int64]:
        return self._first[:count] ^ self._offset(start)

    def fill(self, start: int, out: Array) -> None:
        fill_with_normals(self.bits(start, len(out)), out)


class _CompiledSobolStream(_SobolStream):
    def fill(self, start: int, out: Array) -> None:
        from coverlife.reliability._kernels import along_lines

        offset, tails = self._offset(start), np.empty(len(out), dtype=np.intp)
        count = along_lines(self._first, offset, _BITS - _CELL_BITS, *_normal_lines(), out, tails)
        out[tails[:count]] = _exactly(self._first[tails[:count]] ^ offset)


class _RandomStream:
    def __init__(self, seed: int, stream: int) -> None:
        self._seed, self._stream = seed, stream

    def fill(self, start: int, out: Array) -> None:
        for at in range(0, len(out), CHUNK):
            state = np.random.SeedSequence(
                self._seed, spawn_key=(self._stream, (start + at) // CHUNK)
            )
            np.random.default_rng(state).standard_normal(out=out[at : at + CHUNK])


@cache
def _keep_freed_memory() -> None:
    """Once glibc has freed a large block, it keeps each chunk's memory for the next."""
    np.empty(24 * 2**20, dtype=np.uint8)


class Points:
    """`samples` points, one coordinate for each stream number.

    `width` is the size of a chunk: `CHUNK` times a power of two. It does not change the points.
    """

    def __init__(
        self,
        streams: Sequence[int],
        samples: int,
        seed: int,
        sampler: Sampler = "sobol",
        width: int = CHUNK,
        *,
        compiled: bool = False,
    ) -> None:
        _keep_freed_memory()
        self.samples, self._width = samples, width
        self.chunks = -(-samples // width)
        self._streams = [
            (_CompiledSobolStream if compiled else _SobolStream)(seed, stream, min(samples, width))
            if sampler == "sobol" and stream <= len(_direction_table())
            else _RandomStream(seed, stream)
            for stream in streams
        ]

    def chunk(self, index: int) -> Array:
        start = index * self._width
        u = np.empty((len(self._streams), min(self._width, self.samples - start)))
        for stream, row in zip(self._streams, u, strict=True):
            stream.fill(start, row)
        return u

    def shares(self, index: int, coordinate: int) -> Array | None:
        """A coordinate of a chunk as probabilities, if that is how it is made."""
        stream, start = self._streams[coordinate], index * self._width
        if not isinstance(stream, _SobolStream):
            return None
        return (stream.bits(start, min(self._width, self.samples - start)) + 0.5) * 2.0**-_BITS
