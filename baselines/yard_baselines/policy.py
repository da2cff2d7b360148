"""What every baseline and agent is: something that drives an environment to the end."""

from abc import ABC, abstractmethod
from typing import Any

import yard_baselines
from yard_baselines.playing import report_claims
from yard_env import Instance, Schedule, YardEnv, generate
from yard_env.base.arguments import checked_seed
from yard_env.base.seeding import hiding, policy_seed
from yard_env.sim import simulation_of

_STEPS_PER_REPORT = 64


class Policy(ABC):
    """Chooses an action at each step of an episode. Subclass it and write `act`."""

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:  # noqa: B027
        """Get ready for the episode that `env` has just begun.

        `seed` is for the policy's own chances, and tells nothing of the future. `time_limit` is in seconds.
        """

    @abstractmethod
    def act(self, env: YardEnv) -> int:
        """The action for the decision that `env` is waiting on."""

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        """A checked schedule. `seed` sets the policy's own chances, the delays and the arrivals."""
        env = YardEnv(instance=instance)
        env.reset(seed=seed)
        head, steps = simulation_of(env).records.head, 0
        with hiding(seed := checked_seed(seed)):
            self.reset(env, seed=self._own_seed(env.instance, seed), time_limit=time_limit)
            while not env.done:
                env.step(self.act(env))
                if (steps := steps + 1) % _STEPS_PER_REPORT == 0:
                    report_claims(head)
        schedule, illegal = env.schedule(), int(head.illegal)
        return schedule.replace(illegal_actions=illegal) if illegal else schedule

    def _own_seed(self, instance: Instance, seed: int) -> int:
        """The episode's seed would give its future away. The built-in policies never draw one from it."""
        return policy_seed(seed) if instance.is_stochastic and not is_built_in(self) else seed

    def warm_up(self) -> None:
        """Compile and load whatever `solve` needs, so that a timed run holds no start-up."""
        self.solve(generate("small"), time_limit=0.05)


def is_built_in(policy: Policy) -> bool:
    return type(policy).__module__.startswith(("yard_baselines.", "yard_agents."))


def __getattr__(name: str) -> Any:
    """`Planner` was released in this module. It loads both families, which `Policy` does not need."""
    if name == "Planner":
        return yard_baselines.Planner
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
