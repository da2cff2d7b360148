"""Copies of one model are one training run. Counted as several, they would narrow the interval."""

import sys
from collections.abc import Iterable

from yard_bench.comparison.policy_specs import PolicySpec
from yard_bench.comparison.records import Outcome


def find_copies(outcomes: Iterable[tuple[PolicySpec, Outcome]]) -> dict[PolicySpec, PolicySpec]:
    """For each training run that repeats an earlier one of its row, that earlier one.

    Files are told apart by their weights, since a model that is saved twice gives two different files.
    """
    weights: dict[PolicySpec, set[str]] = {}
    for spec, outcome in outcomes:
        weights.setdefault(spec, set()).update(filter(None, [outcome.weights]))
    originals: dict[tuple[str, frozenset[str]], PolicySpec] = {}
    copies = {}
    for spec, digests in weights.items():
        original = originals.setdefault((spec.label, frozenset(digests or [spec.digest])), spec)
        if original is not spec:
            copies[spec] = original
            print(
                f"Leaving out {spec.training_run}: it is a copy of {original.training_run}",
                file=sys.stderr,
            )
    return copies
