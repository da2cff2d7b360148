"""What it takes to write compiled code: numba's decorators as we set them, random numbers and records."""

from yard_env.compiled import rng
from yard_env.compiled.jit import expanded, inlined, inner, kernel
from yard_env.compiled.records import NONE, UNLIMITED, Record, Records, record

__all__ = [
    "NONE",
    "UNLIMITED",
    "Record",
    "Records",
    "expanded",
    "inlined",
    "inner",
    "kernel",
    "record",
    "rng",
]
