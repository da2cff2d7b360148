"""A rule gives each option a cost, a weighted sum of its features, and takes the cheapest."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.playing import all_actions
from yard_env.compiled import NONE, Record, by_reference, inlined, inner, kernel, rng
from yard_env.sim import Memory, Simulation
from yard_env.sim.options import (
    MOVE_FEATURES,
    ORDER_FEATURES,
    ROW_FEATURES,
    TRUCK_FEATURES,
    Workspace,
    action_for,
    chooses_row,
    is_digging,
    list_orders,
    list_rows,
    new_workspace,
    unpack_workspace,
)
from yard_env.sim.port import PortState, bay_action, is_over, objective_so_far, take_action, unpack

_GROUPS = (ORDER_FEATURES, TRUCK_FEATURES, MOVE_FEATURES, ROW_FEATURES)
FEATURES = tuple(name for group in _GROUPS for name in group.names)
_ORDER_COLUMNS, _TRUCK_COLUMNS, _MOVE_COLUMNS, _ROW_COLUMNS = map(len, _GROUPS)
_MOVES_AT = _ORDER_COLUMNS + _TRUCK_COLUMNS
_FIRST_RUN = 16


class Rule(NamedTuple):
    """The weight of each feature, and errors in what lifts and rows cost."""

    weights: NDArray[np.float32]
    error_seeds: NDArray[np.uint64] = np.zeros(0, np.uint64)
    """Empty; or for each sub-tour 0, or the seed of an error for each pile, crane and move."""
    error: np.float32 = np.float32(0)
    """The largest."""
    futile: np.float32 = np.float32(1e12)
    """What a futile dig costs besides."""

    @classmethod
    def of(cls, weights: dict[str, float]) -> "Rule":
        return cls(np.array([weights.get(name, 0) for name in FEATURES], np.float32))


@inner
def price(yard: PortState, workspace: Workspace, rule: Rule) -> int:
    """Lay out the options with their costs. Returns how many there are."""
    if chooses_row(yard):
        return _price_rows(yard, workspace, rule)
    count = list_orders(yard, workspace)
    for n in range(count):
        option = workspace.options[n]
        cost = rule.futile if option.futile else np.float32(0)
        for column in range(_ORDER_COLUMNS):
            cost += workspace.features[n, column] * rule.weights[column]
        if yard.head.calls:
            values, weights = workspace.truck_values[n * _TRUCK_COLUMNS :], rule.weights[_ORDER_COLUMNS:]
            for column in range(_TRUCK_COLUMNS):
                cost += values[column] * weights[column]
        if len(rule.error_seeds) and option.pile != NONE:
            seed = rule.error_seeds[yard.tours[option.place].number - 1]
            cost += rule.error * (rng.error(seed, option.pile) + rng.error(seed, 2**32 + yard.head.acting))
        option.cost = cost
    return count


@inner
def _price_rows(yard: PortState, workspace: Workspace, rule: Rule) -> int:
    count, crane = list_rows(yard, workspace), yard.cranes[yard.head.acting]
    for n in range(count):
        option, cost = workspace.options[n], np.float32(0)
        for column in range(_MOVE_COLUMNS):
            cost += workspace.features[n, column] * rule.weights[_MOVES_AT + column]
        values, weights = workspace.row_values[n * _ROW_COLUMNS :], rule.weights[-_ROW_COLUMNS:]
        for column in range(_ROW_COLUMNS):
            cost += values[column] * weights[column]
        if len(rule.error_seeds) and crane.pile != NONE:
            seed = rule.error_seeds[yard.tours[crane.place].number - 1]
            cost += rule.error * rng.error(seed, 2**33 + option.action)
        option.cost = cost
    return count


@inlined
def cheapest(workspace: Workspace, count: int) -> Record:
    best = 0
    for n in range(1, count):
        best = n if workspace.options[n].cost < workspace.options[best].cost else best
    return workspace.options[best]


@inlined
def decide(yard: PortState, workspace: Workspace, rule: Rule) -> int:
    """The rule's action. Where rows do not differ, it leaves the digging to min-max."""
    if is_digging(yard) and not chooses_row(yard):
        return bay_action(yard.head, NONE, NONE)
    option = cheapest(workspace, price(yard, workspace, rule))
    return action_for(yard, option) if yard.head.chooses_rows else option.action


@kernel
def play(memory: Memory, workspace_memory: Memory, rule: Rule, actions: NDArray[np.int64]) -> int:
    """Follow the rule until the episode ends or `actions` is full. Returns how many it has written."""
    yard, workspace, costs, count = unpack(memory), unpack_workspace(workspace_memory), by_reference(rule), 0
    while count < len(actions) and not is_over(yard.head):
        actions[count] = decide(yard, workspace, costs)
        take_action(yard, actions[count])
        count += 1
    return count


def next_action(simulation: Simulation, rule: Rule) -> int:
    """The rule's action for the decision that a simulation is waiting on."""
    port, action = simulation.as_port(), np.zeros(1, np.int64)
    play(port.memory.copy(), new_workspace(port.records.head), rule, action)
    return int(action[0])


def finish(simulation: Simulation, rule: Rule) -> tuple[float, NDArray[np.int64]]:
    """The objective and the actions of the rule's play from a simulation, which is left as it is."""
    workspace_memory = new_workspace(simulation.as_port().records.head)
    return played(simulation, lambda memory, actions: play(memory, workspace_memory, rule, actions))


def played(
    simulation: Simulation, player: Callable[..., int], deadline: float = math.inf
) -> tuple[float, NDArray[np.int64]]:
    """The same for any function that plays a memory and writes down its actions, as `play` does.

    If the deadline ends the play, the objective is infinite and the actions are those so far.
    """
    memory = simulation.as_port().memory.copy()
    actions = all_actions(lambda actions: player(memory, actions), unpack(memory).head, deadline, _FIRST_RUN)
    return objective_of(memory), actions


@kernel
def objective_of(memory: Memory) -> float:
    """Infinite until the episode is over."""
    head = unpack(memory).head
    return objective_so_far(head) if is_over(head) else math.inf
