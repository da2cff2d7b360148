"""Copies of one model are one training run. Counted as several, they would narrow the interval."""

import sys
from collections.abc import Iterable

from yard_bench.comparison.entrants import Entrant
from yard_bench.comparison.records import Outcome


def find_copies(outcomes: Iterable[tuple[Entrant, Outcome]]) -> dict[Entrant, Entrant]:
    """For each training run that repeats an earlier one of its row, that earlier one.

    Files are told apart by their weights, since a model that is saved twice gives two different files.
    """
    weights: dict[Entrant, set[str]] = {}
    for entrant, outcome in outcomes:
        weights.setdefault(entrant, set()).update(filter(None, [outcome.weights]))
    originals: dict[tuple[str, frozenset[str]], Entrant] = {}
    copies = {}
    for entrant, digests in weights.items():
        original = originals.setdefault((entrant.label, frozenset(digests or [entrant.digest])), entrant)
        if original is not entrant:
            copies[entrant] = original
            print(
                f"Leaving out {entrant.training_run}: it is a copy of {original.training_run}",
                file=sys.stderr,
            )
    return copies
