"""Running CP-SAT on one core, within a budget, so that Ctrl-C still works."""

import math
import time
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model


class Budget:
    """What is left to spend: seconds if there is a time limit, or else units of CP-SAT's own
    count of work, which is the same in every run."""

    def __init__(self, time_limit: float | None, work: float) -> None:
        self._deadline = None if time_limit is None else time.monotonic() + float(time_limit)
        self._work = work

    @property
    def left(self) -> float:
        return max(self._work if self._deadline is None else self._deadline - time.monotonic(), 0)

    def allows(self, seconds: float) -> bool:
        """Whether work that takes this long would end within the time limit, if there is one."""
        return self._deadline is None or seconds < self.left

    def seconds(self, share: float) -> float | None:
        """A time limit for another solver: `share` of what is left, or None if time is not limited."""
        return None if self._deadline is None else max(share * self.left, 1e-3)

    def minimise(
        self, model: cp_model.CpModel, objective: cp_model.LinearExpr, share: float = 1, **settings: Any
    ) -> tuple[float, cp_model.CpSolver | None]:
        """A proven bound (infinite if there is no solution), and the solver if it holds a solution.

        The objective must lie from 0 to 2**53: the solver's bound is a float, and 0 if it is stopped early.
        """
        model.minimize(objective)
        solver = cp_model.CpSolver()
        limit = "max_deterministic_time" if self._deadline is None else "max_time_in_seconds"
        settings |= {limit: share * self.left, "num_workers": 1, "catch_sigint_signal": False}
        for name, value in settings.items():
            setattr(solver.parameters, name, value)
        with ThreadPoolExecutor(1) as pool:  # Python sees no signal while its main thread is in C++.
            running = pool.submit(solver.solve, model)
            try:
                status = running.result()
            finally:
                while not running.done():
                    solver.stop_search()
                    wait([running], timeout=0.05)
        self._work -= solver.response_proto.deterministic_time
        if status == cp_model.MODEL_INVALID:
            raise RuntimeError(f"CP-SAT refused the model: {model.validate()}")
        if status == cp_model.INFEASIBLE:
            return math.inf, None
        return round(max(solver.best_objective_bound, 0)), None if status == cp_model.UNKNOWN else solver
