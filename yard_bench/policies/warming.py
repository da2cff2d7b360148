"""Compiling for the kind of yard at hand, and for no other, before any clock starts."""

from __future__ import annotations

import inspect
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Any

from yard_bench.policies.names import BUILT_IN, is_ours, load_policy
from yard_env import RECIPES, Delay, InputError, Instance, Motion, Quay, Recipe, generate
from yard_env.base.compiling import Job
from yard_env.base.seeding import seeded

if TYPE_CHECKING:
    from yard_baselines.policy import Policy

_PLAIN = RECIPES["small"]


def kind_of(instance: Instance) -> Recipe:
    """A recipe of tiny yards that need the same code as this one. All of the thesis's problems share one."""
    from yard_baselines.coverage import hides_arrivals, is_retrieval

    if not (instance.stacking or instance.quay_cranes or instance.motion):
        return _PLAIN
    if is_retrieval(instance):
        return RECIPES["retrieval"].replace(bays=1, rows=3, tiers=3)
    calls = {"calls": 4, "day": 40, "window": 20 if hides_arrivals(instance) else 1, "stored": 4}
    return _PLAIN.replace(
        **calls if instance.gate else {},
        containers=4,
        rows=2 if instance.stacking else 0,
        quay_cranes=2 if instance.quay_cranes else 0,
        quay=instance.quay and Quay(),
        delay=instance.delay and Delay(probability=0.5, ticks=1),
        motion=instance.motion and Motion(),
    )


def warm_up(policy: Policy, kind: Recipe) -> None:
    """Compile what a policy needs. A user's policy plays no extra episode unless its `warm_up` says so."""
    if not is_ours(type(policy)):
        warm_up_engine(kind)
    if not is_ours(type(policy).warm_up):
        with seeded(0):
            policy.warm_up()
        return
    built_in: Any = next(filter(is_ours, type(policy).__mro__))
    if inspect.isabstract(built_in):
        return
    if kind.is_port or kind.motion:
        # At its usual effort, and with no time limit, which compiling would use up half-way.
        with suppress(InputError):  # It will refuse the yard itself, by name.
            built_in().solve(_yard_of(kind))
    else:
        (policy if built_in is type(policy) else built_in()).warm_up()


def warm_up_engine(kind: Recipe) -> None:
    """Compile the environment, by playing a tiny yard."""
    load_policy(lambda env: env.action_masks().argmax()).solve(_yard_of(kind))


def warm_ups(uses: Iterable[tuple[str | bytes, Recipe]]) -> list[Job]:
    """Jobs that compile for these policies on these kinds of yard. Of a user's policy, only the engine.

    The last comes first, as the process that they help begins with the first.
    """
    named = ((str(source) if source in BUILT_IN else None, kind) for source, kind in uses)
    return [partial(_warm_up_by_name, *use) for use in reversed(dict.fromkeys(named))]


def _warm_up_by_name(name: str | None, kind: Recipe) -> None:
    if name:
        warm_up(load_policy(name), kind)
    warm_up_engine(kind)


def _yard_of(kind: Recipe) -> Instance:
    return generate("small", **dict(kind))
