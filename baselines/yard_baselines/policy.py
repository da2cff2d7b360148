"""What every baseline and agent is: something that drives an environment to the end."""

from abc import ABC, abstractmethod
from typing import Any

import yard_baselines
from yard_baselines.playing import report_claims
from yard_env import Instance, Schedule, YardEnv, generate
from yard_env.base.arguments import checked_seed
from yard_env.base.progress import showing
from yard_env.base.seeding import hiding, policy_seed
from yard_env.sim import simulation_of

_STEPS_PER_REPORT = 64


class Policy(ABC):
    """The base class of everything that can play a yard. To write your own, subclass it and write `act`.

    All built-in policies have these methods, and `compare` and `solve` take any subclass.

    Example:
        >>> from yard_baselines import Policy
        >>> from yard_env import generate
        >>> class FirstLegal(Policy):
        ...     def act(self, env):
        ...         return int(env.action_masks().argmax())
        >>> FirstLegal().solve(generate("small")).makespan
        80
    """

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:  # noqa: B027
        """Get ready for an episode. This is called once, before the first `act`.

        Args:
            env: The environment, which has just been reset.
            seed: A seed for the policy's own random choices. It tells nothing of the delays or arrivals.
            time_limit: The seconds that the policy may use for the whole episode, or None.
        """

    @abstractmethod
    def act(self, env: YardEnv) -> int:
        """Choose the next action.

        Args:
            env: The environment that is waiting for it. Read it, but do not step it.

        Returns:
            The number of the action.
        """

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        """Play a yard from start to end.

        Args:
            instance: The yard.
            seed: The seed of the delays, the arrivals and the policy's own random choices.
            time_limit: The seconds that the policy may use. It limits searches, and not plain rules.

        Returns:
            The schedule, which has passed `check`.

        Raises:
            InputError: If a built-in policy does not apply to this yard. The message names those that do.
        """
        env = YardEnv(instance=instance)
        env.reset(seed=seed)
        head, steps = simulation_of(env).records.head, 0
        with hiding(seed := checked_seed(seed)), showing("Solving", seconds=time_limit):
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
        """Compile and load whatever `solve` needs, so that a timed run does not include that."""
        self.solve(generate("small"), time_limit=0.05)


def is_built_in(policy: Policy) -> bool:
    return type(policy).__module__.startswith(("yard_baselines.", "yard_agents."))


def __getattr__(name: str) -> Any:
    """`Planner` was released in this module. It loads both families, which `Policy` does not need."""
    if name == "Planner":
        return yard_baselines.Planner
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
