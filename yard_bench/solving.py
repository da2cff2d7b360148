"""One policy on one yard, with the result checked."""

from __future__ import annotations

import math
import numbers
import random
import sys
from typing import TYPE_CHECKING

from yard_bench.policies import PolicySource, load_policy
from yard_env import InputError, Instance, Schedule, check
from yard_env.files import StrPath
from yard_env.instance import as_instance
from yard_env.limits import MAX_SEED

if TYPE_CHECKING:
    from yard_baselines.policy import Policy

MAX_SECONDS = 10**6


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
    check_seed(seed)
    check_seconds("time limit", time_limit)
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


def check_seed(seed: int, count: int = 1) -> None:
    """Fail unless `seed` and those after it, `count` in all, are valid seeds."""
    if not isinstance(seed, numbers.Integral) or not 0 <= seed <= MAX_SEED - count + 1:
        raise InputError(f"seed: found {seed!r}; give a whole number from 0 to {MAX_SEED - count + 1}")


def check_seconds(what: str, seconds: float | None) -> None:
    """Fail unless `seconds` is None or a usable length of time."""
    if seconds is None:
        return
    if not isinstance(seconds, numbers.Real) or math.isnan(seconds) or not 0 < seconds <= MAX_SECONDS:
        raise InputError(f"{what}: found {seconds!r}; give seconds above 0 and at most {MAX_SECONDS:,}")
