"""Rating a choice by playing on with a rule for a few containers, and estimating the rest."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.general.beam import STEPS, Trajectory, copy_memory, note_step
from yard_baselines.general.rule import Rule, cheapest, decide, finish, price
from yard_baselines.general.state_hash import state_hash
from yard_env.compiled import Record, Records, by_reference, inner, kernel, record
from yard_env.sim import Memory, Simulation
from yard_env.sim.options import (
    Workspace,
    action_for,
    chooses_row,
    count_blockers,
    estimate,
    is_digging,
    list_moves,
    new_workspace,
    try_digging,
    unpack_workspace,
)
from yard_env.sim.port import PortState, is_over, redraw, take_action, unpack

_MARGIN = 0.6
"""In lifts. An order that costs this much more than the cheapest is not tried."""
PICK = record(
    action=np.int64,  # one that is worth trying
    regret=np.float64,  # as in `beam.CHILD`
)


class RollOutSettings(NamedTuple):
    horizon: int
    """How many containers a roll-out claims."""
    branches: int = 3
    bay_margin: float = 0.0
    """In rehandles. With 0, a crane at its bay makes the best move; else it tries all within this of it."""
    regret: float = 0.45
    """How much of an order's extra cost by the rule counts against it."""


class RollOuts:
    """The guide of `search`."""

    def __init__(self, simulation: Simulation, rule: Rule, settings: RollOutSettings) -> None:
        self.branches, self._settings = settings.branches, settings
        self._rule = rule._replace(futile=np.float32(0))  # A search can tell when such a dig pays.
        self._scratch = (
            new_workspace(simulation.records.head),
            np.zeros(settings.branches, PICK),
            simulation.memory.copy(),
        )

    def expand(self, parents: Memory, rows: NDArray[np.int64], states: Memory, children: Records) -> int:
        return _expand(parents, rows, states, children, self._rule, self._settings, *self._scratch)

    def finish(self, start: Simulation) -> Trajectory:
        objective, actions = finish(start, self._rule)
        return Trajectory(objective, actions.tolist())

    def best_action(self, simulation: Simulation, seeds: NDArray[np.int64]) -> int:
        """The action that does best on average over the futures that these seeds draw. It sees no others."""
        return _best_action(simulation.memory.copy(), seeds, self._rule, self._settings, *self._scratch)


@kernel
def _expand(
    parents: Memory,
    rows: NDArray[np.int64],
    states: Memory,
    children: Records,
    rule: Rule,
    settings: RollOutSettings,
    workspace_memory: Memory,
    picks: Records,
    scratch: Memory,
) -> int:
    workspace, costs, count = unpack_workspace(workspace_memory), by_reference(rule), 0
    stop = unpack(parents[rows[0]]).head.unclaimed
    for row in rows:
        stop = min(stop, unpack(parents[row]).head.unclaimed)
    for row in rows:
        for pick in picks[: shortlist(unpack(parents[row]), workspace, costs, settings, picks)]:
            copy_memory(parents[row], states[count])
            yard, child = unpack(states[count]), children[count]
            child.parent, child.regret, child.steps, action = row, pick.regret, 0, pick.action
            while action >= 0:
                note_step(child, action)
                take_action(yard, action)
                action = _forced_move(yard, workspace, costs, settings) if child.steps < STEPS else -1
            child.unclaimed, child.over = yard.head.unclaimed, is_over(yard.head)
            copy_memory(states[count], scratch)
            ahead = unpack(scratch)
            child.value = _roll_out(ahead, workspace, costs, settings, stop - settings.horizon)
            child.key = state_hash(yard) if is_over(ahead.head) else state_hash(ahead)
            count += 1
    return count


@kernel
def _best_action(
    memory: Memory,
    seeds: NDArray[np.int64],
    rule: Rule,
    settings: RollOutSettings,
    workspace_memory: Memory,
    picks: Records,
    scratch: Memory,
) -> int:
    yard, workspace, costs = unpack(memory), unpack_workspace(workspace_memory), by_reference(rule)
    count, stop = shortlist(yard, workspace, costs, settings, picks), yard.head.unclaimed - settings.horizon
    best, least = picks[0].action, math.inf
    for pick in picks[: count * (count > 1)]:
        total = pick.regret * len(seeds)
        for seed in seeds:
            copy_memory(memory, scratch)
            ahead = unpack(scratch)
            redraw(ahead, seed)
            take_action(ahead, pick.action)
            total += _roll_out(ahead, workspace, costs, settings, stop)
        if total < least:
            best, least = pick.action, total
    return best


@inner
def shortlist(
    yard: PortState, workspace: Workspace, rule: Rule, settings: RollOutSettings, picks: Records
) -> int:
    """Write the actions that are worth trying, the cheapest first. Returns how many there are."""
    head, at_bay = yard.head, is_digging(yard) and not chooses_row(yard)
    count = list_moves(yard, workspace, settings.bay_margin > 0) if at_bay else price(yard, workspace, rule)
    least = cheapest(workspace, count).cost
    most = least + (settings.bay_margin if at_bay else _MARGIN)
    for n in range(settings.branches):
        option = cheapest(workspace, count)
        if option.cost > most or (n and option.cost == most):
            return n
        picks[n].action = action_for(yard, option)
        picks[n].regret = 0 if at_bay else (option.cost - least) * settings.regret * _worth_of_lift(head)
        option.cost = math.inf
    return settings.branches


@inner
def _worth_of_lift(head: Record) -> float:
    return head.handling * (1.0 if head.calls else head.makespan_weight)


@inner
def _forced_move(yard: PortState, workspace: Workspace, rule: Rule, settings: RollOutSettings) -> int:
    """The action of a crane at its bay, unless that is a choice to branch on; else -1."""
    crane = yard.cranes[yard.head.acting]
    if is_over(yard.head) or not is_digging(yard):
        return -1
    if settings.bay_margin and (crane.pile < 0 or yard.piles[crane.pile].depth):
        return -1
    if chooses_row(yard):
        return decide(yard, workspace, rule)
    return cheapest(workspace, list_moves(yard, workspace, False)).action


@inner
def _roll_out(
    yard: PortState, workspace: Workspace, rule: Rule, settings: RollOutSettings, stop: int
) -> float:
    """Play on until only `stop` containers are unclaimed. Returns the objective that is then promised."""
    while settings.horizon and not is_over(yard.head) and (yard.head.unclaimed > stop or stop <= 0):
        take_action(yard, decide(yard, workspace, rule))
    rehandles = try_digging(yard, workspace) if settings.bay_margin > 0 else count_blockers(yard, workspace)
    return estimate(yard, workspace, rehandles)
