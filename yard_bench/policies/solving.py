"""One policy on one yard, with the result checked."""

from __future__ import annotations

from contextlib import nullcontext
from typing import TYPE_CHECKING

from yard_bench.policies.names import BUILT_IN, PolicySource, load_policy
from yard_env import Instance, Schedule, check
from yard_env.base.arguments import checked_seconds, checked_seed
from yard_env.base.files import StrPath
from yard_env.base.seeding import seeded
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

    `time_limit` is in seconds and excludes compilation. Without it, the same seed gives the same schedule,
    even from a policy that draws from the global generators; they are put back afterwards.
    """
    checked_seed(seed)
    checked_seconds("time limit", time_limit)
    instance = as_instance(instance)
    solver = prepared(policy, warm=time_limit is not None)
    return verified(instance, played(solver, instance, int(seed), time_limit), seed)


def prepared(source: PolicySource, *, warm: bool) -> Policy:
    """The policy of `source`, the same each time. If `warm`, what it needs is compiled."""
    with nullcontext() if isinstance(source, str) and source in BUILT_IN else seeded(0):
        policy = load_policy(source)
        if warm:
            _warm_up(policy)
    return policy


def played(policy: Policy, instance: Instance, seed: int, time_limit: float | None) -> Schedule:
    """The policy's schedule, still to be checked."""
    with seeded(seed) if _is_own(policy) else nullcontext():  # Ours draw from no global generator.
        schedule = policy.solve(instance, seed=seed, time_limit=time_limit)
    if not isinstance(schedule, Schedule):
        raise TypeError(f"the policy returned a {type(schedule).__name__}, not a Schedule")
    return schedule


def verified(instance: Instance, schedule: Schedule, seed: int) -> Schedule:
    """What a policy returned, once it is known to obey the rules and to have met the delays of `seed`."""
    if instance.delay:
        schedule = schedule.replace(seed=int(seed))
    check(instance, schedule)
    return schedule.labelled_for(instance)


def _is_own(policy: Policy) -> bool:
    return not type(policy).__module__.startswith(("yard_baselines.", "yard_agents."))


def _warm_up(policy: Policy) -> None:
    """Compile what a policy needs. A user's policy plays no extra episode unless its `warm_up` says so."""
    from yard_baselines.policy import Policy

    if _is_own(policy) and type(policy).warm_up is Policy.warm_up:
        warm_up_engine()
    else:
        policy.warm_up()


def warm_up_engine() -> None:
    """Compile the environment, by playing a small yard."""
    load_policy(lambda env: env.action_masks().argmax()).warm_up()
