"""Sampling whole episodes of a small port in compiled code, with all that the network saw in them.

A batched environment would not do: every odd port has other sizes, and is shown with its times rescaled.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.options.columns import USUAL_COLUMNS
from yard_agents.options.inference import Layers
from yard_agents.options.playing import Buffers, score_options
from yard_baselines.general.rule import objective_of
from yard_env.compiled import by_reference, inner, kernel
from yard_env.compiled.products import Floats
from yard_env.sim import Memory, Simulation
from yard_env.sim.options import action_for, compiled_view, unpack_workspace
from yard_env.sim.port import is_over, take_action, unpack

MOST_DECISIONS, MOST_ROWS = 1000, 80
"""An episode with more decisions is cut off. No set of an odd port's observation has more rows."""


class Episode(NamedTuple):
    rows: tuple[Floats, ...]
    """For each key of `USUAL_COLUMNS`, the rows of all the decisions."""
    counts: NDArray[np.int64]
    """For each decision, how many rows it has of each key."""
    actions: NDArray[np.int64]


_ROOM = Episode(
    tuple(np.zeros((MOST_DECISIONS * MOST_ROWS, columns), np.float32) for columns in USUAL_COLUMNS.values()),
    np.zeros((MOST_DECISIONS, len(USUAL_COLUMNS)), np.int64),
    np.zeros(MOST_DECISIONS, np.int64),
)


def sample(start: Simulation, layers: Layers, rng: np.random.Generator) -> tuple[float, Episode]:
    """One episode by the network's probabilities, and its objective, which is infinite if it was cut off."""
    memory, used = start.memory.copy(), np.zeros(len(USUAL_COLUMNS), np.int64)
    taken = _sample(memory, layers, Buffers.of(start, layers), rng.random(MOST_DECISIONS), _ROOM, used)
    rows = tuple(matrix[:count].copy() for matrix, count in zip(_ROOM.rows, used, strict=True))
    return objective_of(memory), Episode(rows, _ROOM.counts[:taken].copy(), _ROOM.actions[:taken].copy())


@kernel
def _sample(
    memory: Memory, layers: Layers, buffers: Buffers, uniforms: NDArray, episode: Episode, used: NDArray
) -> int:
    """Plays as `ppo` does, but draws each option. Returns how many decisions had a choice."""
    yard, network, taken = unpack(memory), by_reference(layers), 0
    workspace, view = unpack_workspace(buffers.workspace), compiled_view(buffers.observation, yard.head)
    out = by_reference(buffers.activations)
    while taken < len(uniforms) and not is_over(yard.head):
        count, choice = score_options(yard, workspace, view, network, out), 0
        if count > 1:
            choice = episode.actions[taken] = _drawn(out.log_probs[:count], uniforms[taken])
            seen = view.options[:count], view.cranes, view.quay_cranes, view.overall.reshape((1, -1))
            for key in range(len(seen)):
                _copy(seen[key], episode.rows[key][used[key] :])
                episode.counts[taken, key] = len(seen[key])
                used[key] += len(seen[key])
            taken += 1
        take_action(yard, action_for(yard, workspace.options[choice]))
    return taken


@inner
def _drawn(log_probs: Floats, uniform: float) -> int:
    for choice in range(len(log_probs) - 1):
        uniform -= math.exp(log_probs[choice])
        if uniform <= 0:
            return choice
    return len(log_probs) - 1


@inner
def _copy(source: Floats, target: Floats) -> None:
    for row in range(len(source)):
        for column in range(source.shape[1]):
            target[row, column] = source[row, column]
