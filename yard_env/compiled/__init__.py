"""What it takes to write compiled code: numba's decorators as we set them, random numbers and records."""

from yard_env.compiled import primitives, rng
from yard_env.compiled.jit import expanded, inlined, inner, kernel, primitive
from yard_env.compiled.records import NONE, UNLIMITED, Record, Records, record

by_reference = primitive(primitives.by_reference)
part_of = primitive(primitives.part_of)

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
