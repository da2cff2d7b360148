"""Random numbers for compiled code, which are the same in every process and with every NumPy.

The generator is SplitMix64. A stream is an array that holds one `uint64`.
"""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled.jit import inlined

Stream = NDArray[np.uint64]

_STEP = np.uint64(0x9E3779B97F4A7C15)


def new_stream(seed: int) -> Stream:
    """Return a new stream of random numbers. Call this from Python.

    Args:
        seed: Any whole number. The same seed gives the same stream.
    """
    return np.array([int(seed) % 2**64], np.uint64)


@inlined
def mix(value: np.uint64) -> np.uint64:
    """Return 64 bits that look random, and depend only on the argument.

    Args:
        value: The bits to scramble.
    """
    value = value + _STEP
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@inlined
def to_unit(bits: np.uint64) -> float:
    """Return a number from 0 up to, but not including, 1.

    Args:
        bits: The 64 random bits to make it from.
    """
    return float(np.int64(bits >> np.uint64(11))) / 2.0**53


@inlined
def next_bits(stream: Stream) -> np.uint64:
    """Return 64 random bits.

    Args:
        stream: The stream, which moves on.
    """
    bits = mix(stream[0])
    stream[0] += _STEP
    return bits


@inlined
def uniform(stream: Stream) -> float:
    """Return a random number from 0 up to, but not including, 1.

    Args:
        stream: The stream, which moves on.
    """
    return to_unit(next_bits(stream))


@inlined
def below(stream: Stream, count: int) -> int:
    """Return a random whole number from 0 to `count` - 1.

    Args:
        stream: The stream, which moves on.
        count: How many values are possible.
    """
    return int(uniform(stream) * count)


@inlined
def error(salt: np.uint64, item: int) -> float:
    """Return a number between -1 and 1 that looks random, and depends only on the arguments.

    Args:
        salt: Chooses the set of numbers. With 0 they are all 0.
        item: Chooses the number within that set.
    """
    return 2 * to_unit(mix(salt + np.uint64(np.int64(item)))) - 1 if salt else 0.0
