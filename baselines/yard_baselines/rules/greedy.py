"""The `greedy` policy: the thesis's heuristic for each of its problems."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.coverage import require_known
from yard_baselines.playing import Actions, all_actions
from yard_baselines.policy import Policy
from yard_baselines.port.rule import finish, next_action
from yard_baselines.port.weights import greedy_rule
from yard_baselines.rules.nearest import Assignments, Bays, assign_drmg, assign_rail
from yard_env import Instance, Schedule, YardEnv
from yard_env.base.limits import MAX_SUB_TOURS
from yard_env.compiled import NONE, Records, expanded, inlined, kernel
from yard_env.sim import Memory, Simulation, simulation_of, weighed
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


class Greedy(Policy):
    """Each crane takes the nearest bay that the loading sequence allows, and stays still if there is none.

    Rail cranes follow section 4.4.1 and DRMG gantries section 6.4.1. With look-ahead, cranes choose anew
    after every container, and work ahead only when nothing current is in their working range (section 5.4).
    With a quay, the load plan keeps its order.

    In a port a bay counts as further away if its quay crane has work in hand or no truck, or a neighbour is
    in the way.
    """

    _loading_order = GIVEN_ORDER

    def act(self, env: YardEnv) -> int:
        simulation, action = simulation_of(env), np.zeros(1, np.int64)
        require_known("greedy", simulation.instance)
        if simulation.shape.quay_cranes:
            return next_action(simulation, greedy_rule(simulation.instance))
        play(simulation.memory.copy(), new_slate(simulation, self._loading_order), MAX_SUB_TOURS, action)
        return int(action[0])

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        if type(self).act is not Greedy.act:  # A subclass has a rule of its own.
            return super().solve(instance, seed=seed, time_limit=time_limit)
        require_known("greedy", instance)
        env = YardEnv(instance=instance)
        env.reset(seed=seed)
        self.reset(env, seed=seed, time_limit=time_limit)
        simulation = simulation_of(env)
        return simulation.run(greedy_course(simulation, self._loading_order)[1]).schedule()


class Slate(NamedTuple):
    """The loading order to follow with a quay, and scratch space. Nothing on it outlasts a decision."""

    order: NDArray[np.int64]
    bays: Bays
    plan: Assignments


def new_slate(simulation: Simulation, order: NDArray[np.int64] = GIVEN_ORDER) -> Slate:
    assignments = Assignments(*np.zeros((len(Assignments._fields), simulation.shape.cranes), np.int64))
    return Slate(order, np.zeros(simulation.shape.bays + 1, np.int64), assignments)


def greedy_course(start: Simulation, order: NDArray[np.int64] = GIVEN_ORDER) -> tuple[float, Actions]:
    """The objective and the actions of the rule's episode from `start`, which is left as it is."""
    if start.shape.quay_cranes:
        return finish(start, greedy_rule(start.instance))
    memory = start.memory.copy()
    head = unpack(memory).head
    actions = all_actions(partial(play, memory, new_slate(start, order), MAX_SUB_TOURS), head)
    return float(weighed(head, head.tick, head.quay_travel)), actions


@kernel
def play(memory: Memory, slate: Slate, stop: int, actions: Actions) -> int:
    """Follow the rule until `stop` sub-tours or all have ended, or `actions` is full. Returns how many."""
    yard, steps = unpack(memory), 0
    head = yard.head
    while steps < len(actions) and head.current < min(stop, head.tours):
        if is_choosing(head):
            verb, argument = CHOOSE, slate.order[head.placed]
        else:
            verb, argument = _order(yard, slate)
        actions[steps] = action_of(head, verb, argument)
        take_action(yard, actions[steps])
        steps += 1
    return steps


@expanded
def _order(yard: PlainState, slate: Slate) -> tuple[int, int]:
    """The verb and the bay for the crane that awaits an order."""
    head, taken = yard.head, slate.plan.taken
    for k in range(len(yard.cranes)):
        taken[k] = yard.cranes[k].target * is_working(yard.cranes[k])
    lookahead = head.lookahead if head.capacity else 0
    place, last = head.front, min(head.current + lookahead, head.tours - 1)
    while not taken[head.acting] and place <= (last if head.ahead < head.capacity else min(last, head.front)):
        _assign(yard, slate, place)
        place += 1
    if not taken[head.acting]:
        return PARK, yard.cranes[head.acting].bay  # Rule 5.
    return LIFT if lookahead else WORK, taken[head.acting]


@inlined
def _assign(yard: PlainState, slate: Slate, place: int) -> None:
    """Add the bays that idle cranes get for one sub-tour to those that are taken."""
    head, plan, kind = yard.head, slate.plan, yard.kinds[yard.tours[place].kind]
    if kind.place != place:  # It has all it needs, or an earlier one wants the same type.
        return
    count, p = 0, kind.pile
    while p != NONE:
        pile = yard.piles[p]
        slate.bays[count], count, p = pile.bay, count + (pile.count > 0), pile.sibling
    plan.chosen[:] = 0
    if head.drmg:
        assign_drmg(yard.cranes, slate.bays[:count], plan)
    else:
        assign_rail(yard.cranes, slate.bays[:count], plan, head.gap)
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
