"""The `random` policy: the floor that every other should clear."""

import random

from yard_baselines.coverage import require_known
from yard_baselines.policy import Policy
from yard_env import YardEnv
from yard_env.sim import simulation_of


class Random(Policy):
    """The policy `random`, which takes any legal action, all with the same chance.

    The same seed gives the same schedule in any process.
    """

    def __init__(self) -> None:
        self._rng = random.Random(0)

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        require_known("random", simulation_of(env, shortlist=True).instance)
        self._rng.seed(int(seed))

    def act(self, env: YardEnv) -> int:
        legal = simulation_of(env, shortlist=True).action_masks().nonzero()[0]
        # Of Python's draws, only `random` is promised to stay the same from version to version.
        return int(legal[int(self._rng.random() * len(legal))])
