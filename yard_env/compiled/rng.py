"""SplitMix64 for compiled code: the same numbers in every process and with every NumPy.

A stream is an array that holds one `uint64`.
"""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled.jit import inlined

Stream = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)


def new_stream(seed: int) -> Stream:
    """The stream that `seed` stands for."""
    return np.array([int(seed) % 2**64], np.uint64)


@inlined
def mix(value: np.uint64) -> np.uint64:
    """Scramble 64 bits."""
    value = value + _STEP
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@inlined
def to_unit(bits: np.uint64) -> float:
    """Random bits as a number in [0, 1)."""
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@inlined
def next_bits(stream: Stream) -> np.uint64:
    """The stream's next 64 bits."""
    bits = mix(stream[0])
    stream[0] += _STEP
    return bits


@inlined
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    return to_unit(next_bits(stream))


@inlined
def below(stream: Stream, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return int(uniform(stream) * count)


@inlined
def error(salt: np.uint64, item: int) -> float:
    """A number between -1 and 1 that depends only on the arguments; 0 if the salt is."""
    return 2 * to_unit(mix(salt + np.uint64(np.int64(item)))) - 1 if salt else 0.0
