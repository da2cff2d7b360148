"""One policy on one yard, with the result checked."""

from __future__ import annotations

import random
import sys
from typing import TYPE_CHECKING

from yard_bench.policies.names import PolicySource, load_policy
from yard_env import Instance, Schedule, check
from yard_env.base.arguments import checked_seconds, checked_seed
from yard_env.base.files import StrPath
from yard_env.model.instance import as_instance

if TYPE_CHECKING:
    from yard_baselines.policy import Policy


def solve(
    instance: Instance | StrPath,
    policy: PolicySource = "search",
    *,
    seed: int = 0,
    time_limit: float | None = None,
) -> Schedule:
    """A checked schedule for an instance or an instance file.

    `time_limit` is in seconds and excludes compilation. Without it, the same seed gives the same schedule.
    """
    checked_seed(seed)
    checked_seconds("time limit", time_limit)
    instance = as_instance(instance)
    solver = load_policy(policy)
    if time_limit is not None:
        warm_up(solver)
    return verified(instance, solver.solve(instance, seed=int(seed), time_limit=time_limit), seed)


def verified(instance: Instance, schedule: object, seed: int) -> Schedule:
    """What a policy returned, once it is known to obey the rules and to have met the delays of `seed`."""
    if not isinstance(schedule, Schedule):
        raise TypeError(f"the policy returned a {type(schedule).__name__}, not a Schedule")
    if instance.delay:
        schedule = schedule.replace(seed=int(seed))
    check(instance, schedule)
    return schedule


def warm_up(policy: Policy) -> None:
    """Compile what a policy needs. A user's policy plays no extra episode unless its `warm_up` says so."""
    from yard_baselines.policy import Policy

    own = not type(policy).__module__.startswith(("yard_baselines.", "yard_agents."))
    if own and type(policy).warm_up is Policy.warm_up:
        warm_up_engine()
    else:
        policy.warm_up()


def warm_up_engine() -> None:
    """Compile the environment, by playing a small yard."""
    load_policy(lambda env: env.action_masks().argmax()).warm_up()


def seed_globals(seed: int) -> None:
    """Seed the process-wide generators, for policies that draw from them."""
    import numpy as np

    random.seed(seed)
    np.random.seed(seed % 2**32)
    if torch := sys.modules.get("torch"):
        torch.manual_seed(seed)
