"""A search that the dispatcher's policy and value lead.

The episode is cut into stretches. From the best episode's state at the start of a stretch, a random beam led
by the probabilities and the value explores that stretch; then the likeliest actions finish each of its
episodes. The value alone would overlook what a choice costs many sub-tours later.
"""

import math
import time
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.sweeps.inference import encode_rows, evaluate, reward_unit
from yard_agents.sweeps.network import SweepsNetwork
from yard_env.sim import Simulation, Simulations

_STRETCHES = 6
_TEMPERATURE = 0.1
"""The cost, in the network's unit, that weighs as much as the noise."""
_TRUST = 0.5
"""The weight of an action's log-probability against the noise."""
_LEAST_LOG_PROB = -30
_MOST_BYTES = 2**26


class _Episode(NamedTuple):
    wasted: float
    actions: list[int]


def best_episode(
    network: SweepsNetwork, root: Simulation, seed: int, states: int | None, deadline: float, is_small: bool
) -> list[int]:
    """As `Player.search`. A small yard's first pass is made whatever the deadline."""
    beam = _Beam(network, root, np.random.default_rng(seed))
    best = beam.run([], 0, 1, math.inf if is_small else deadline)
    if math.isinf(best.wasted):
        return best.actions
    steps = len(best.actions)
    starts = sorted({steps * n // _STRETCHES for n in range(_STRETCHES)})
    work = sum(steps - start for start in starts)
    width = states / work if states else 32.0
    for start, end in zip(starts, [*starts[1:], steps], strict=True):
        began = time.perf_counter()
        best = min(best, beam.run(best.actions[:start], end - start + 2, max(int(width), 2), deadline))
        work -= steps - start
        if not states and work:
            pace = (time.perf_counter() - began) / (steps - start)
            width *= min(max(0.9 * (deadline - time.perf_counter()) / (work * pace), 0), 4)
    return best.actions


class _Beam:
    def __init__(self, network: SweepsNetwork, root: Simulation, rng: np.random.Generator) -> None:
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
            log_probs, values = evaluate(self._network, encoded)
            parents, slots = np.arange(len(rows)), log_probs.argmax(axis=1)
            if explore > 0:
                parents, slots = self._draw(log_probs, values - rollouts.wasted[rows] / self._unit, width)
            rollouts.branch(rows[parents], encoded.actions[parents, slots])
            explore -= 1
        return best if best.actions or width > 1 else _Episode(math.inf, rollouts.actions(0))

    def _draw(self, log_probs: NDArray, returns: NDArray, count: int) -> tuple[NDArray, NDArray]:
        """Up to `count` different pairs of a row and a slot, the promising ones more likely."""
        parents, slots = np.nonzero(log_probs > _LEAST_LOG_PROB)
        promise = _TRUST * log_probs[parents, slots] + returns[parents] / _TEMPERATURE
        kept = np.argsort(-promise - self._rng.gumbel(size=len(slots)))[:count]
        return parents[kept], slots[kept]


def _distinct(rollouts: Simulations, rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """Of the rows that show the same observation, the one that has wasted least."""
    observations = rollouts.observations
    worst_first = rows[np.argsort(-rollouts.wasted[rows], kind="stable")]
    return np.fromiter({observations[row].tobytes(): row for row in worst_first.tolist()}.values(), np.int64)
