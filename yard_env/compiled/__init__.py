"""What it takes to write compiled code: numba's decorators as we set them, random numbers and records."""

from yard_env.compiled import rng
from yard_env.compiled.jit import expanded, inlined, inner, kernel
from yard_env.compiled.records import NONE, UNLIMITED, Record, Records, record
from yard_env.compiled.references import by_reference, part_of

__all__ = [
    "NONE",
    "UNLIMITED",
    "Record",
    "Records",
    "by_reference",
    "expanded",
    "inlined",
    "inner",
    "kernel",
    "part_of",
    "record",
    "rng",
]
