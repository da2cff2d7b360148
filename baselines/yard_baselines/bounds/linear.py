"""Linear programmes, solved for the prices of their rows."""

import math
import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import OptimizeWarning, linprog
from scipy.sparse import csc_array

_MOST_ITERATIONS = 200

Entries = list[tuple[int, int]]
"""A column's (row, factor) pairs."""


class Duals(NamedTuple):
    """A price for each row, and the bound that these prices prove."""

    prices: NDArray[np.float64]
    bound: float


class LinearProgramme:
    """Minimises the cost of columns that each lie between 0 and a finite limit."""

    def __init__(self) -> None:
        self._rows: list[tuple[float, bool]] = []
        self._columns: list[tuple[float, float]] = []
        self._entries: Entries = []
        self._ends = [0]
        """Where each column's entries end."""

    def at_most(self, total: float) -> int:
        """A new row whose sum may not exceed `total`."""
        self._rows.append((total, False))
        return len(self._rows) - 1

    def exactly(self, total: float) -> int:
        """A new row whose sum must be `total`."""
        self._rows.append((total, True))
        return len(self._rows) - 1

    def column(self, entries: Entries, limit: float = 1, cost: float = 0) -> None:
        """A new variable, with its factor in each row that it enters."""
        self._entries += entries
        self._ends.append(len(self._entries))
        self._columns.append((limit, cost))

    def solve(self, seconds: float | None) -> Duals | None:
        """None if time runs out. The bound comes from the prices, so it holds however rough they are."""
        totals, kinds = np.array(self._rows, dtype=float).T
        limits, costs = np.array(self._columns, dtype=float).T
        rows, factors = np.array(self._entries).T
        matrix = csc_array((factors, rows, self._ends), shape=(len(totals), len(costs)), dtype=float).tocsr()
        equal = kinds.astype(bool)
        stop = {"ipm_optimality_tolerance": 1e-5, "maxiter": _MOST_ITERATIONS, "time_limit": seconds}
        # Prices from the middle of the optimal face guide better than those of a corner, so no crossover.
        # No presolve either: if that outlasts the time limit, HiGHS goes on without one.
        options = {"run_crossover": "off", "presolve": False, **stop}
        with warnings.catch_warnings(action="ignore", category=OptimizeWarning):
            result = linprog(
                costs,
                A_ub=matrix[~equal],
                b_ub=totals[~equal],
                A_eq=matrix[equal],
                b_eq=totals[equal],
                bounds=np.column_stack([np.zeros_like(limits), limits]),
                method="highs-ipm",
                options=options,
            )
        if not result.success:
            return None
        prices = np.zeros_like(totals)
        prices[equal], prices[~equal] = result.eqlin.marginals, np.minimum(result.ineqlin.marginals, 0)
        bound = math.fsum([*prices * totals, *np.minimum(costs - matrix.T @ prices, 0) * limits])
        # A column's sum rounds once for each entry, and by no more than a share of its terms' size.
        size = abs(prices) @ abs(totals) + (abs(costs) + abs(matrix.T) @ abs(prices)) @ limits
        roundings = np.diff(self._ends).max() + 3
        return Duals(prices, float(bound - roundings * np.finfo(float).eps * size))
