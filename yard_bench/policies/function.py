"""A plain function as a policy."""

from collections.abc import Callable

from yard_baselines.policy import Policy
from yard_env import YardEnv


class FunctionPolicy(Policy):
    """Asks a function of the env for each action."""

    def __init__(self, function: Callable[[YardEnv], int]) -> None:
        self.function = function

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        env.action_space.seed(int(seed))

    def act(self, env: YardEnv) -> int:
        try:
            return self.function(getattr(env, "unwrapped", env))
        except TypeError as error:
            if "'YardEnv' object" not in str(error):
                raise
            cure = "it is given the env; for the observation, use env.simulation.observation()"
            raise TypeError(f"{error}; {cure}").with_traceback(error.__traceback__) from None
