"""Deciding a port's every order anew, by roll-outs in futures that are drawn for the purpose."""

import math
import time

import numpy as np

from yard_baselines.general.elimination import Elimination
from yard_baselines.general.rollouts import RollOuts, RollOutSettings
from yard_baselines.general.weights import tuned_rule
from yard_baselines.settings import SearchSettings
from yard_env.sim import Simulation

_ROLL_OUTS = RollOutSettings(horizon=12)
_USUAL_FUTURES, _USUAL_AT_THE_GATE, _MOST_FUTURES = 24, 96, 400


class Replanning:
    """Plays one episode. The limit on iterations, which are roll-outs, and the deadline are for all of it."""

    def __init__(
        self,
        simulation: Simulation,
        settings: SearchSettings,
        seed: int,
        deadline: float,
        guide: Elimination | None = None,
    ) -> None:
        instance, rule = simulation.instance, tuned_rule(simulation.instance)
        self._guide = guide or (
            Elimination(simulation, rule) if instance.gate else RollOuts(simulation, rule, _ROLL_OUTS)
        )
        self._rng, self._deadline = np.random.default_rng(seed), deadline
        usual = _USUAL_AT_THE_GATE if instance.gate else _USUAL_FUTURES
        self._most = usual if deadline == math.inf else _MOST_FUTURES
        if (rollouts := settings.iterations) is not None:
            self._most = min(rollouts // (self._guide.branches * instance.lifts), _MOST_FUTURES)
        self._began, self._spent = time.perf_counter(), 0.0
        self._unclaimed = instance.lifts
        self._futures = min(self._most, 8) if deadline < math.inf else self._most

    def act(self, simulation: Simulation) -> int:
        unclaimed = int(simulation.records.head.unclaimed)
        self._spent += max(self._futures, 1) * (self._unclaimed - unclaimed)
        self._unclaimed = unclaimed
        if self._deadline < math.inf and self._spent:
            now = time.perf_counter()
            pace = (now - self._began) / self._spent
            self._futures = int(min(max(self._deadline - now, 0) / (pace * (unclaimed + 2)), self._most))
        return self._guide.best_action(simulation, self._rng.integers(2**62, size=self._futures))
