"""A search that the dispatcher's policy and value lead.

The episode is cut into stretches. From the best episode's state at the start of a stretch, a random beam led
by the chances and the value explores that stretch; then the likeliest actions finish each of its episodes.
The value alone would overlook what a choice costs many sub-tours later.
"""

import math
import time
from functools import partial
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.dispatcher import Dispatcher
from yard_agents.network import Network
from yard_agents.port.guide import network_passes
from yard_agents.port.judge import Layers
from yard_agents.port.playing import next_action
from yard_agents.rollouts import encode_rows, judge, reward_unit
from yard_baselines.budget import deadline_for
from yard_baselines.coverage import require_known
from yard_baselines.general.planning import improve
from yard_baselines.planner import Planner
from yard_baselines.rules.greedy import Greedy, greedy_trajectory
from yard_env import Instance, Schedule
from yard_env.base.arguments import whole
from yard_env.base.files import StrPath
from yard_env.sim import Simulation, Simulations

_STRETCHES = 6
_TEMPERATURE = 0.1
"""The cost, in the network's unit, that weighs as much as the noise."""
_TRUST = 0.5
"""The weight of an action's log-chance against the noise."""
_LEAST_LOG_CHANCE = -30
_MOST_BYTES = 2**26
_QUICK_PASS = 2_000
"""Up to this many containers, the first pass is made whatever the time limit."""
_QUICK_SECONDS = 0.5
"""In a port, that holds only for so long, since a pass through very wide bays takes a minute."""


class _Episode(NamedTuple):
    wasted: float
    actions: list[int]


class DispatcherSearch(Planner):
    """Plays many episodes side by side, and goes on with those that promise most. Never worse than one pass.

    `folder` is as for `Dispatcher`. Without a time limit it judges about `states` states.
    If a time limit is too short for one pass of a very large yard, `Greedy` finishes it; `status` says so.
    """

    def __init__(self, folder: StrPath | None = None, *, states: int = 20_000) -> None:
        self._dispatcher, self._states = Dispatcher(folder), whole("states", states, 1)

    def digest_for(self, instance: Instance) -> str:
        """The SHA-256 of the weights file that plays this yard."""
        return self._dispatcher.digest_for(instance)

    def plan(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        require_known("ppo-search", instance)
        deadline, root = deadline_for(instance, time_limit), Simulation(instance)
        network = self._dispatcher.network_for(instance)
        is_small = instance.containers <= _QUICK_PASS
        if isinstance(network, Layers):
            next_action(root, network)  # This compiles, if need be, before the first pass is timed.
            first_deadline = max(deadline, time.perf_counter() + _QUICK_SECONDS) if is_small else deadline
            states = self._states if time_limit is None else 100 * instance.containers**2
            opening = partial(network_passes, weights=network, deadline=first_deadline)
            return _finished(root.run(improve(root.as_port(), opening, states, deadline).actions))
        beam = _Beam(network, root, np.random.default_rng(seed))
        best = beam.run([], 0, 1, math.inf if is_small else deadline)
        if math.isinf(best.wasted):
            return _finished(root.run(best.actions))
        steps = len(best.actions)
        starts = sorted({steps * n // _STRETCHES for n in range(_STRETCHES)})
        work = sum(steps - start for start in starts)
        width = 32.0 if time_limit else self._states / work
        for start, end in zip(starts, [*starts[1:], steps], strict=True):
            began = time.perf_counter()
            best = min(best, beam.run(best.actions[:start], end - start + 2, max(int(width), 2), deadline))
            work -= steps - start
            if time_limit and work:
                pace = (time.perf_counter() - began) / (steps - start)
                width *= min(max(0.9 * (deadline - time.perf_counter()) / (work * pace), 0), 4)
        return root.run(best.actions).schedule()

    def warm_up(self) -> None:
        super().warm_up()
        Greedy().warm_up()


def _finished(simulation: Simulation) -> Schedule:
    if simulation.done:
        return simulation.schedule()
    schedule = simulation.run(greedy_trajectory(simulation)[1]).schedule()
    return schedule.replace(status="the time limit ended the first pass, and greedy finished it")


class _Beam:
    def __init__(self, network: Network, root: Simulation, rng: np.random.Generator) -> None:
        self._network, self._root, self._rng = network, root, rng
        self._unit = reward_unit(root.instance)

    def run(self, prefix: list[int], explore: int, width: int, deadline: float) -> _Episode:
        """The best episode that begins with `prefix` and then branches for `explore` steps.

        If none ends in time its waste is infinite, and a single one has its actions so far.
        """
        rollouts, best = Simulations([self._root]), _Episode(math.inf, [])
        for action in takewhile(lambda _: time.perf_counter() < deadline, prefix):
            rollouts.step([action])
        width = min(width, 1 + _MOST_BYTES // (rollouts.memories.nbytes + rollouts.observations.nbytes))
        while time.perf_counter() < deadline:
            for row in np.flatnonzero(rollouts.done & (rollouts.wasted < best.wasted)):
                best = min(best, _Episode(rollouts.wasted[row], rollouts.actions(int(row))))
            rows = _distinct(rollouts, np.flatnonzero(~rollouts.done))
            if not len(rows):
                break
            encoded = encode_rows(rollouts, rows)
            log_chances, values = judge(self._network, encoded)
            parents, slots = np.arange(len(rows)), log_chances.argmax(axis=1)
            if explore > 0:
                parents, slots = self._draw(log_chances, values - rollouts.wasted[rows] / self._unit, width)
            rollouts.branch(rows[parents], encoded.actions[parents, slots])
            explore -= 1
        return best if best.actions or width > 1 else _Episode(math.inf, rollouts.actions(0))

    def _draw(self, log_chances: NDArray, returns: NDArray, count: int) -> tuple[NDArray, NDArray]:
        """Up to `count` different pairs of a row and a slot, the promising ones more likely."""
        parents, slots = np.nonzero(log_chances > _LEAST_LOG_CHANCE)
        promise = _TRUST * log_chances[parents, slots] + returns[parents] / _TEMPERATURE
        kept = np.argsort(-promise - self._rng.gumbel(size=len(slots)))[:count]
        return parents[kept], slots[kept]


def _distinct(rollouts: Simulations, rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """Of the rows that show the same observation, the one that has wasted least."""
    observations = rollouts.observations
    worst_first = rows[np.argsort(-rollouts.wasted[rows], kind="stable")]
    return np.fromiter({observations[row].tobytes(): row for row in worst_first.tolist()}.values(), np.int64)
