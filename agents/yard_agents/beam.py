"""A beam search that the dispatcher's policy and value lead."""

import math
import time
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from yard_agents.dispatcher import Dispatcher
from yard_agents.network import Network
from yard_agents.rollouts import Rollouts, judge, reward_unit
from yard_baselines.decoder.budget import deadline_for, whole
from yard_baselines.policy import Planner
from yard_env import Instance, Schedule
from yard_env.engine.record import schedule_of
from yard_env.engine.source import Source
from yard_env.files import StrPath

_TEMPERATURE = 0.06
"""The cost, in the network's unit, that weighs as much as a factor of e in an action's chance."""
_LEAST_LOG_CHANCE = -12
_MOST_BYTES = 2**26

Width = Callable[[float], int]
"""Gives the beam's next width from the share of containers that its slowest episode has yet to claim."""


class DispatcherSearch(Planner):
    """Plays many episodes side by side, and goes on with those that promise most. Never worse than one pass.

    `folder` is as for `Dispatcher`. Without a time limit it judges about `states` states, the same each time.
    """

    def __init__(self, folder: StrPath | None = None, *, states: int = 30_000) -> None:
        self._dispatcher, self._states = Dispatcher(folder), whole("states", states, 1)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        deadline = deadline_for(instance, time_limit)
        network, source = self._dispatcher.network_for(instance), Source.from_instance(instance)
        best = _beam(network, source, lambda _: 1)
        steps = len(best[1])
        width = _paced(deadline, steps) if time_limit else lambda _: max(self._states // steps, 1)
        return schedule_of(instance, source, 0, min(best, _beam(network, source, width))[1])


def _beam(network: Network, source: Source, width: Width) -> tuple[float, list[int]]:
    """The least wasted time found, and the actions that lead to it. A width of 0 stops the search."""
    rollouts, unit = Rollouts(source, [0]), reward_unit(source.yards)
    best: tuple[float, list[int]] = (math.inf, [])
    widest = max(_MOST_BYTES // (rollouts.memories.nbytes + rollouts.batch.observations.nbytes), 1)
    while len(
        rows := _distinct(rollouts, np.flatnonzero(~rollouts.batch.ended & (rollouts.wasted < best[0])))
    ):
        heads, encoded = rollouts.heads[rows], rollouts.encoded(rows)
        log_chances, values = judge(network, encoded)
        promise = log_chances + ((values - rollouts.wasted[rows] / unit) / _TEMPERATURE)[:, None]
        parents, slots = np.nonzero(log_chances > _LEAST_LOG_CHANCE)
        count = min(width(heads["unclaimed"].max() / heads["containers"][0]), widest)
        kept = np.argsort(-promise[parents, slots], kind="stable")[:count]
        rollouts.branch(rows[parents[kept]], encoded.actions[parents[kept], slots[kept]])
        for row in np.flatnonzero(rollouts.batch.ended):
            if rollouts.wasted[row] < best[0]:
                best = (rollouts.wasted[row], rollouts.actions(row))
    return best


def _distinct(rollouts: Rollouts, rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """Of the rows that show the same observation, the one that has wasted least."""
    observations = rollouts.batch.observations
    worst_first = rows[np.argsort(-rollouts.wasted[rows], kind="stable")]
    return np.fromiter({observations[row].tobytes(): row for row in worst_first.tolist()}.values(), np.int64)


def _paced(deadline: float, steps: int) -> Width:
    """Widens or narrows the beam so that an episode of about `steps` decisions ends by the deadline."""
    size, last = 64.0, time.perf_counter()

    def width(share_left: float) -> int:
        nonlocal size, last
        now = time.perf_counter()
        allowed = (deadline - now) / (1.2 * steps * share_left + 12)
        size, last = min(max(size * min(allowed / max(now - last, 1e-6), 1.5), 1), 2**16), now
        return int(size) if now < deadline else 0

    return width
