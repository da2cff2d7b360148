"""An estimate of the objective that an episode will end with. After the end it is exact."""

import math

from yard_env.compiled import NONE, Record, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import is_working
from yard_env.engine.memory import NOT_KNOWN
from yard_env.engine.motion import drive_time
from yard_env.engine.order import weighed
from yard_env.engine.port.calls import collections
from yard_env.engine.port.claims import unclaimed_for_ship
from yard_env.engine.port.clock import is_over
from yard_env.engine.port.state import PortState
from yard_env.interfaces.options.forecast import update_forecast
from yard_env.interfaces.options.workspace import Workspace

_PILE = 0.08
"""In lifts: the driving that a pile will cost."""
_QUAY_SHARE = 0.4
"""How much the quay cranes' end counts, beside the yard cranes'."""
_BLUR = 0.02
"""A quay crane that ends within this share of the time left is nearly as critical as the last."""
_BLOCKER = 0.5
"""In rehandles: the turn time that a container costs which lies on one for a road truck."""
_SERVICE = 1.3
"""In lifts: how long a truck holds up the one behind it."""


@separate
def estimate(yard: PortState, workspace: Workspace, rehandles: float) -> float:
    """Estimate the final objective, supposing that the cranes share the remaining work evenly.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space. It keeps the estimate, with the work and the forecast behind it.
        rehandles: How many rehandles are left, such as `count_blockers` gives.

    Returns:
        The estimate.
    """
    head, left = yard.head, 0.0
    if not is_over(head):
        update_forecast(yard, workspace)
        workspace.head.work = _lifting_work(yard, workspace) + head.rehandle_time * rehandles
        if head.row_time:
            workspace.head.work += 2 * head.row_time * _rows_to_lane(yard)
        left = workspace.head.work / head.cranes
        if yard.quays[0].cycle:
            left += yard.quays[0].trip + yard.quays[0].cycle
            left += _QUAY_SHARE * (_quay_end(workspace, 1 + _BLUR * left) - left)
    makespan = head.ship_end if head.ship_end != NOT_KNOWN else head.tick + left
    workspace.head.estimate = weighed(head, makespan, head.quay_travel + _travel_left(yard))
    if head.calls:
        workspace.head.estimate += head.weighted_turn_time + _turn_time_left(yard, workspace)
    return workspace.head.estimate


@inlined
def unit_of(head: Record) -> float:
    """Return how much of the objective a reward of 1 stands for: the cost if one crane loses two lifts.

    Args:
        head: The state's `head`.
    """
    unit = 2 * head.handling * max(head.makespan_weight, head.travel_weight, 1e-9) / head.cranes
    return max(unit, 2 * head.handling) if head.calls else unit


@inner
def _turn_time_left(yard: PortState, workspace: Workspace) -> float:
    """A lift for every truck, more for those that are being served or wait for a crane, and the digging."""
    head, free = yard.head, math.inf
    if is_over(head):
        return 0.0
    left = head.unclaimed_weight * head.handling + _BLOCKER * head.rehandle_time * head.road_blockers
    queueing, queueing_weight = head.waiting, head.waiting_weight
    for k, crane in enumerate(yard.cranes):
        free = min(free, workspace.cranes[k].busy)
        if crane.call != NONE:
            call = yard.calls[crane.call]
            left += call.weight * (workspace.cranes[k].busy - max(call.latest - head.tick, 0))
            if call.latest <= head.tick:
                queueing, queueing_weight = queueing - 1, queueing_weight - call.weight
    for c in collections(yard):
        call = yard.calls[c]
        ready = free + call.depth * head.rehandle_time
        left += call.weight * max(ready - max(call.latest - head.tick, free), 0)
    return left + queueing_weight * (free + _SERVICE * head.handling * (queueing - 1) / (2 * head.cranes))


@inlined
def _lifting_work(yard: PortState, workspace: Workspace) -> float:
    """About the ticks of work that the yard cranes have left in all, but for rehandles yet to begin."""
    head = yard.head
    work = float(unclaimed_for_ship(head) * head.handling)
    for kind in yard.kinds:
        work += (_PILE * head.handling + head.stop_time) * kind.piles * (kind.demand > 0)
    if head.chooses_rows:
        work += _known_driving(yard)
    for k, crane in enumerate(yard.cranes):
        work += workspace.cranes[k].busy
        if is_working(crane) and crane.pile != NONE and (crane.rehandling or not crane.lifting):
            work -= yard.piles[crane.pile].depth * head.rehandle_time  # Its bay counts these.
    return work


@inlined
def _rows_to_lane(yard: PortState) -> int:
    total = 0
    for bay in yard.bays:
        total += bay.rows_to_lane
    return total


@inner
def _known_driving(yard: PortState) -> int:
    """With one crane, the drives between the sub-tours that lie in one bay each, less a stop for each."""
    head, ticks = yard.head, 0
    bay = yard.cranes[0].target if head.cranes == 1 and head.quays == 1 else NONE
    for tour in yard.tours[yard.quays[0].front : head.placed * (bay != NONE)]:
        kind = yard.kinds[tour.kind]
        if kind.piles == 1 and tour.unclaimed:
            origin, bay = bay, yard.piles[yard.holders[kind.first]].bay
            ticks += drive_time(head, origin, bay) - head.stop_time
    return ticks


@inlined
def _quay_end(workspace: Workspace, blur: float) -> float:
    latest, total = 0, 0.0
    for forecast in workspace.quays:
        latest = max(latest, forecast.finish)
    for forecast in workspace.quays:
        total += math.exp((forecast.finish - latest) / blur)
    return latest + blur * math.log(total / len(workspace.quays))


@inlined
def _travel_left(yard: PortState) -> int:
    """To the nearer end of the waiting ship-bays, and then to the other."""
    head = yard.head
    low = high = head.ship_bay
    for tour in yard.tours[head.placed :]:
        low, high = min(low, tour.ship_bay), max(high, tour.ship_bay)
    return high - low + min(head.ship_bay - low, high - head.ship_bay)
