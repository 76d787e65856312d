"""Argument checks shared by the model functions."""

from numpy.typing import ArrayLike

from coverlife.arrays import Array, floats
from coverlife.errors import InputError


def non_negative(**arguments: ArrayLike) -> list[Array]:
    """The arguments as arrays, in the order given. NaN passes, and comes out as NaN."""
    arrays = [floats(value) for value in arguments.values()]
    for name, array in zip(arguments, arrays, strict=True):
        if (array < 0).any():
            raise InputError(f"{name} cannot be negative")
    return arrays
