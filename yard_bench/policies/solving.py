"""One policy on one yard, with the result checked."""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import TYPE_CHECKING

from yard_bench.policies.names import BUILT_IN, PolicySource, is_ours, load_policy
from yard_bench.policies.warming import kind_of, warm_up
from yard_env import RECIPES, InputError, Instance, Schedule, check
from yard_env.base.arguments import checked_seconds, checked_seed
from yard_env.base.files import StrPath
from yard_env.base.progress import showing
from yard_env.base.seeding import policy_seed, seeded, unless_hidden
from yard_env.model.instance import as_instance

if TYPE_CHECKING:
    from yard_baselines.policy import Policy


def solve(
    instance: Instance | StrPath,
    policy: PolicySource = "search",
    *,
    seed: int = 0,
    time_limit: float | None = None,
    trust: bool = False,
    progress: bool = True,
) -> Schedule:
    """Play one yard with one policy. This is `yard solve` for Python.

    Args:
        instance: The yard, or its file.
        policy: A built-in policy's name, such as "greedy" or "ppo", or anything else that `load_policy`
            takes.
        seed: The seed of the delays, the arrivals and the policy's random choices. Without a time limit, the
            same seed gives the same schedule. That holds even for a policy that uses the global random
            generators, which are put back afterwards.
        time_limit: The seconds that the policy may use, not counting compilation.
        trust: Whether a model's .zip file may be unpickled, which runs code from it.
        progress: Whether to show the progress of a long wait in a terminal or a notebook.

    Returns:
        The schedule, which has passed `check`.

    Raises:
        InputError: If the yard or the policy cannot be loaded, or the policy does not apply to the yard.
        MissingExtraError: If the policy needs an extra that is not installed.
        RuleViolationError: If a policy of your own returns an invalid schedule.

    Example:
        >>> from yard_bench import solve
        >>> solve("examples/yards/table-4-1.json", "greedy").makespan
        545
    """
    seed, time_limit = checked_seed(seed), checked_seconds("time limit", time_limit)
    if isinstance(instance, str) and instance in RECIPES and not os.path.lexists(instance):
        raise InputError(
            f"{instance}: is a kind of yard, not a file; "
            f"draw one with generate({instance!r}), or play a whole set with compare"
        )
    instance = as_instance(instance)
    seed = unless_hidden(seed) if instance.is_stochastic else seed  # A policy may call this to rehearse.
    with showing("Starting", show=progress):
        solver = prepared(policy, [instance] if time_limit else [], trust=trust)
    with showing("Solving", show=progress, seconds=time_limit):
        return verified(instance, played(solver, instance, seed, time_limit), seed)


def prepared(source: PolicySource, timed: Iterable[Instance] = (), *, trust: bool = False) -> Policy:
    """The policy of `source`, the same each time, with what it needs for the `timed` yards compiled."""
    with nullcontext() if isinstance(source, str) and source in BUILT_IN else seeded(0):
        policy = load_policy(source, trust=trust)
    for kind in dict.fromkeys(map(kind_of, timed)):
        warm_up(policy, kind)
    return policy


def played(policy: Policy, instance: Instance, seed: int, time_limit: float | None) -> Schedule:
    """The policy's schedule, still to be checked."""
    # A generator tells its seed, and so the delays and the arrivals.
    own_seed = policy_seed(seed) if instance.is_stochastic else seed
    with nullcontext() if is_ours(type(policy)) else seeded(own_seed):  # Ours draw from no global generator.
        schedule = policy.solve(instance, seed=seed, time_limit=time_limit)
    if not isinstance(schedule, Schedule):
        raise TypeError(f"the policy returned a {type(schedule).__name__}, not a Schedule")
    return schedule


def verified(instance: Instance, schedule: Schedule, seed: int) -> Schedule:
    """What a policy returned, once it is known to obey the rules with `seed`'s delays and arrivals."""
    if instance.is_stochastic:
        schedule = schedule.replace(seed=int(seed))
    check(instance, schedule)
    return schedule.labelled_for(instance)
