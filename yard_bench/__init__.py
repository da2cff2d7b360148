"""Benchmark sets, solving and comparing by policy name, and the `yard` command."""

from typing import TYPE_CHECKING

from yard_bench.comparison.entry import Entry
from yard_bench.comparison.results import Results
from yard_bench.comparison.running import compare
from yard_bench.comparison.verifying import VerificationError, verify
from yard_bench.policies.names import load_policy
from yard_bench.policies.solving import solve
from yard_bench.sets import SET_NAMES, Case, load_set
from yard_env.base.exports import lazy_exports as _lazy_exports

if TYPE_CHECKING:
    from yard_bench.policies.options import OptionsPolicy

__all__ = [
    "SET_NAMES",
    "Case",
    "Entry",
    "OptionsPolicy",
    "Results",
    "VerificationError",
    "compare",
    "load_policy",
    "load_set",
    "solve",
    "verify",
]

# It loads numba, which `yard --help` does not need.
__getattr__, __dir__ = _lazy_exports(__name__, {"OptionsPolicy": "policies.options"})
