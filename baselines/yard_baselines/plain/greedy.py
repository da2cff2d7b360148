"""The thesis's greedy heuristic for each of its problems, compiled over the engine's state."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.nearest import Assignments, Bays, assign_drmg, assign_rail
from yard_baselines.playing import Actions, all_actions
from yard_env.base.limits import MAX_SUB_TOURS
from yard_env.compiled import NONE, Records, expanded, inlined, kernel
from yard_env.sim import Memory, Simulation, weighed
from yard_env.sim.plain import (
    CHOOSE,
    LIFT,
    PARK,
    WORK,
    PlainState,
    action_of,
    is_choosing,
    is_working,
    take_action,
    unpack,
)

GIVEN_ORDER = np.arange(1, MAX_SUB_TOURS + 1, dtype=np.int64)


class Workspace(NamedTuple):
    """The loading order to follow with a quay, and scratch space. Nothing on it outlasts a decision."""

    order: NDArray[np.int64]
    bays: Bays
    plan: Assignments


def new_workspace(simulation: Simulation, order: NDArray[np.int64] = GIVEN_ORDER) -> Workspace:
    assignments = Assignments(*np.zeros((len(Assignments._fields), simulation.shape.cranes), np.int64))
    return Workspace(order, np.zeros(simulation.shape.bays + 1, np.int64), assignments)


def greedy_action(simulation: Simulation, order: NDArray[np.int64] = GIVEN_ORDER) -> int:
    """The rule's action for the decision that a simulation is waiting on."""
    action = np.zeros(1, np.int64)
    play(simulation.memory.copy(), new_workspace(simulation, order), MAX_SUB_TOURS, action)
    return int(action[0])


def greedy_trajectory(start: Simulation, order: NDArray[np.int64] = GIVEN_ORDER) -> tuple[float, Actions]:
    """The objective and the actions of the rule's episode from `start`, which is left as it is."""
    memory = start.memory.copy()
    head = unpack(memory).head
    actions = all_actions(partial(play, memory, new_workspace(start, order), MAX_SUB_TOURS), head)
    return float(weighed(head, head.tick, head.quay_travel)), actions


@kernel
def play(memory: Memory, workspace: Workspace, stop: int, actions: Actions) -> int:
    """Follow the rule until `stop` sub-tours or all have ended, or `actions` is full. Returns how many."""
    yard, steps = unpack(memory), 0
    head = yard.head
    while steps < len(actions) and head.current < min(stop, head.tours):
        if is_choosing(head):
            verb, argument = CHOOSE, workspace.order[head.placed]
        else:
            verb, argument = _order(yard, workspace)
        actions[steps] = action_of(head, verb, argument)
        take_action(yard, actions[steps])
        steps += 1
    return steps


@expanded
def _order(yard: PlainState, workspace: Workspace) -> tuple[int, int]:
    """The verb and the bay for the crane that awaits an order."""
    head, taken = yard.head, workspace.plan.taken
    for k in range(len(yard.cranes)):
        taken[k] = yard.cranes[k].target * is_working(yard.cranes[k])
    lookahead = head.lookahead if head.capacity else 0
    place, last = head.front, min(head.current + lookahead, head.tours - 1)
    while not taken[head.acting] and place <= (last if head.ahead < head.capacity else min(last, head.front)):
        _assign(yard, workspace, place)
        place += 1
    if not taken[head.acting]:
        return PARK, yard.cranes[head.acting].bay  # Rule 5.
    return LIFT if lookahead else WORK, taken[head.acting]


@inlined
def _assign(yard: PlainState, workspace: Workspace, place: int) -> None:
    """Add the bays that idle cranes get for one sub-tour to those that are taken."""
    head, plan, kind = yard.head, workspace.plan, yard.kinds[yard.tours[place].kind]
    if kind.place != place:  # It has all it needs, or an earlier one wants the same type.
        return
    count, p = 0, kind.pile
    while p != NONE:
        pile = yard.piles[p]
        workspace.bays[count], count, p = pile.bay, count + (pile.count > 0), pile.sibling
    plan.chosen[:] = 0
    if head.drmg:
        assign_drmg(yard.cranes, workspace.bays[:count], plan)
    else:
        assign_rail(yard.cranes, workspace.bays[:count], plan, head.gap)
    for _ in range(min(yard.tours[place].unclaimed, len(yard.cranes))):
        k = _closest(yard.cranes, plan.chosen, head.drmg)  # As in rule 2, if too few are wanted.
        if k == NONE:
            break
        plan.taken[k], plan.chosen[k] = plan.chosen[k], 0


@inlined
def _closest(cranes: Records, chosen: Bays, drmg: bool) -> int:
    """The crane that is closest to its chosen bay, or NONE. Of equals, the left one or the small gantry."""
    best, least = NONE, 0
    for k in range(len(cranes)):
        distance = abs(chosen[k] - cranes[k].bay)
        if chosen[k] and (best == NONE or distance < least + drmg):
            best, least = k, distance
    return best
