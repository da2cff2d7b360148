"""The shortlist of a yard with road trucks: the best option of each kind, by a plain rule of thumb.

The options are those of the Options ids, so the memory holds a workspace. The spaces have the sizes of the
other Shortlist ids.
"""

import math

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, Record, inlined, inner, part_of, record
from yard_env.engine.port.actions import bay_action, take_action
from yard_env.engine.port.arrivals import open_bookings
from yard_env.engine.port.clock import begin, is_over
from yard_env.engine.port.state import PortState
from yard_env.engine.shape import Verbs
from yard_env.engine.verbs import COLLECT, DIG, PARK, STORE
from yard_env.interfaces.options.blockers import count_blockers
from yard_env.interfaces.options.estimate import estimate
from yard_env.interfaces.options.orders import is_digging, list_orders
from yard_env.interfaces.options.workspace import Workspace, unpack_workspace
from yard_env.interfaces.parts import Parts
from yard_env.interfaces.shortlist.choices import CHOICES, WAIT
from yard_env.interfaces.shortlist.observation import LIMIT, root

VERBS: Verbs = {verb: (n, ()) for n, verb in enumerate(("collect", "store", "other", "dig", "wait"))}
"""`other` is a lift for the ship or, if there is none, the second best truck that collects."""
CHOICE_ROW = record(
    np.float32,
    # What the choice is. One that is not on offer shows the one that it stands for.
    "collects",
    "stores",
    "loads",  # for the ship
    "digs",
    "waits",
    # Times, on the scale of `root`.
    "drive",
    "blocked",  # the wait for other cranes
    "held_up",  # the wait at the bay for a truck or for earlier sub-tours
    "digging",
    "waited",  # by the road truck
    "delays",  # how much longer other road trucks would wait
    "starve",  # how long the quay crane would stand before this container comes
    "push",  # how far another crane must give way
    "rival",  # how much sooner another crane could be there, in lifts
    "arrived",  # whether the road truck is there
    "buries",  # whether the container will lie on one that is due sooner
    "urgency",  # of the container that a dig uncovers
    "weight",  # of the road truck or the ship
)
OVERALL = record(
    np.float32,
    "waiting",  # trucks that have arrived, for each crane
    "noticed",  # trucks in the queues, for each crane
    "booked_load",  # the lifting for the trucks that could come at any moment, against the cranes' time
    "progress",
)
PARTS: Parts = ((CHOICE_ROW, (CHOICES,)), (OVERALL, ()))
_ROWS = CHOICES * len(CHOICE_ROW)
Picks = tuple[int, int, int, int, int]
"""For each choice an option, or NONE."""


@inlined
def _guess(workspace: Workspace, n: int) -> float:
    """About how many lifts of time an option loses."""
    order, truck = workspace.order_features[n], workspace.truck_features[n]
    waits = order.blocked + order.push + order.truck_wait + order.turn_wait + truck.early
    later = 0.5 * (order.depth + truck.digging + truck.may_bury + order.dig_spoils) + truck.buries
    urgency = truck.clears_soon + truck.weight + 0.1 * truck.waited + 0.3 * truck.goes_home
    return order.drive + waits + later + 0.2 * (order.in_hand + truck.onward) + 3 * order.ahead - urgency


@inner
def _best(workspace: Workspace, verb: int, but: int) -> int:
    """The option of that verb with the least guess, `but` aside; or NONE. Verb NONE is any for the ship."""
    best, least = NONE, math.inf
    for n, option in enumerate(workspace.options[: workspace.head.count]):
        is_for_ship = option.pile != NONE or option.verb == NONE
        if (is_for_ship if verb == NONE else option.verb == verb) and n != but and not option.futile:
            guess = _guess(workspace, n)
            best, least = (n, guess) if guess < least else (best, least)
    return best


@inner
def _picks(workspace: Workspace) -> Picks:
    collect, other = _best(workspace, COLLECT, NONE), _best(workspace, NONE, NONE)
    if other == NONE:
        other = _best(workspace, COLLECT, collect)
    return (
        collect,
        _best(workspace, STORE, NONE),
        other,
        _best(workspace, DIG, NONE),
        _best(workspace, PARK, NONE),
    )


@inlined
def _stands_for(picks: Picks, choice: int) -> int:
    """The choice itself if it is on offer; else the first that is."""
    if picks[choice] != NONE:
        return choice
    for other in range(CHOICES):
        if picks[other] != NONE:
            return other
    return WAIT


@inner
def action_for(yard: PortState, choice: int) -> int:
    """The engine's action that a choice stands for. At a bay, every choice leaves the rest to min-max."""
    workspace = unpack_workspace(yard.workspace)
    picks = _picks(workspace)
    n = picks[_stands_for(picks, choice)]
    return bay_action(yard.head, NONE, NONE) if n == NONE else workspace.options[n].action


@inner
def prepare(yard: PortState) -> int:
    """List the options of a decision. Returns how many distinct choices they give."""
    workspace = unpack_workspace(yard.workspace)
    workspace.head.count = 0 if is_over(yard.head) or is_digging(yard) else list_orders(yard, workspace)
    count = 0
    for n in _picks(workspace):
        count += n != NONE
    return count


@inner
def rate(yard: PortState) -> None:
    workspace = unpack_workspace(yard.workspace)
    estimate(yard, workspace, count_blockers(yard, workspace) if yard.head.tours else 0.0)


@inlined
def begin_episode(yard: PortState, seed: np.int64) -> None:
    begin(yard, seed)
    prepare(yard)
    rate(yard)


@inner
def take_choice(yard: PortState, choice: int) -> None:
    """Obey a choice, and then every decision that has only one."""
    take_action(yard, action_for(yard, choice))
    while prepare(yard) <= 1 and not is_over(yard.head):
        take_action(yard, action_for(yard, 0))
    rate(yard)


@inlined
def estimated_cost(yard: PortState) -> float:
    """In lifts."""
    return unpack_workspace(yard.workspace).head.estimate / yard.head.handling


@inlined
def write_mask(yard: PortState, mask: NDArray[np.int8]) -> None:
    picks = _picks(unpack_workspace(yard.workspace))
    for choice in range(CHOICES):
        mask[_stands_for(picks, choice)] = 1


@inner
def observe(yard: PortState, observation: NDArray[np.float32]) -> None:
    """Write the observation into a vector of zeros."""
    head, workspace = yard.head, unpack_workspace(yard.workspace)
    overall, picks = part_of(observation, _ROWS, 1, OVERALL)[0], _picks(workspace)
    booked, ticks = open_bookings(yard)
    overall.waiting = np.sqrt(head.waiting / head.cranes)
    overall.noticed = np.sqrt((head.collections + head.deliveries) / head.cranes)
    overall.booked_load = booked / head.cranes / (ticks / head.handling + 2)
    overall.progress = 1 - head.unclaimed / head.containers
    for choice, row in enumerate(part_of(observation, 0, CHOICES, CHOICE_ROW)):
        n = picks[_stands_for(picks, choice)]
        if n != NONE:
            _write_choice(workspace, n, row)
    for index in range(len(observation)):
        observation[index] = min(max(observation[index], -LIMIT), LIMIT)


@inlined
def _write_choice(workspace: Workspace, n: int, out: Record) -> None:
    option, order, truck = workspace.options[n], workspace.order_features[n], workspace.truck_features[n]
    out.collects, out.stores, out.loads = truck.collects, truck.stores, truck.for_ship
    out.digs, out.waits = option.verb == DIG, option.verb == PARK
    out.drive, out.blocked, out.push = root(order.drive), root(order.blocked), root(order.push)
    out.held_up = root(max(order.truck_wait, order.turn_wait) + truck.early)
    out.digging, out.waited = root(order.depth + truck.digging), root(4 * truck.waited)
    out.delays, out.starve = root(truck.delays_collection + truck.strands_delivery), root(order.starve)
    out.rival, out.arrived = order.rival, truck.arrived
    out.buries = truck.buries + truck.may_bury / 2 + order.dig_spoils
    out.urgency, out.weight = 2 * truck.clears_soon, truck.weight + truck.ship_weight
