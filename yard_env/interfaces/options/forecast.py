"""What the options of a decision share: where the cranes will be, and how the quay cranes stand.

Nothing here reads when a running lift will truly end, so nothing foresees a delay.
"""

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.cranes import LARGE, SMALL, has_order, is_working
from yard_env.engine.motion import drive_time, points_to, stop_at, time_left
from yard_env.engine.port.calls import digs_ahead
from yard_env.engine.port.quays import truck_back
from yard_env.engine.port.state import PortState
from yard_env.interfaces.options.workspace import Workspace

_CLOSE = 4
"""Within so many bays, a crane crowds another."""
_MOST_LEAD = 2
"""In lifts. A rival that is later or sooner still counts as no more."""


@inlined
def update_forecast(yard: PortState, workspace: Workspace) -> None:
    """Fill in the workspace's cranes and quays."""
    head = yard.head
    for q, quay in enumerate(yard.quays):
        forecast = workspace.quays[q]
        in_hand = max(quay.free - head.tick, 0) + (quay.claimed - quay.loads) * quay.cycle
        forecast.in_hand, forecast.turn, forecast.served = in_hand, 0, 0
        forecast.finish = (
            max(in_hand, head.handling + quay.trip) + (quay.containers - quay.claimed) * quay.cycle
        )
        forecast.truck = _truck_wait(yard, q, quay.claimed)
    for k, crane in enumerate(yard.cranes):
        forecast, lane = workspace.cranes[k], k
        if head.drmg:
            lane = int((crane.bay, k) > (yard.cranes[1 - k].bay, 1 - k))
        forecast.home = 1 + (2 * lane + 1) * (head.bays - 1) // (2 * head.cranes)
        forecast.home = min(max(forecast.home, crane.first), crane.last)
        forecast.spot, forecast.busy = crane.target if has_order(crane) else crane.bay, 0
        if is_working(crane):
            forecast.busy = _busy(yard, workspace, crane)


@inlined
def _truck_wait(yard: PortState, q: int, lift: int) -> int:
    """About how long until there is a truck for a quay crane's lift."""
    head, quay = yard.head, yard.quays[q]
    back = truck_back(yard, q, lift)
    if back < 0:
        untimed = lift - quay.trucks - quay.loads + 1
        back = max(quay.free, head.tick + head.handling + quay.trip) + untimed * quay.cycle + quay.trip
    return max(back - head.tick, 0)


@inlined
def _busy(yard: PortState, workspace: Workspace, crane: Record) -> int:
    """About how long a working crane's order will last. Its quay crane's forecast takes note."""
    head = yard.head
    busy = time_left(head, crane)
    if digs_ahead(crane):
        return busy if crane.lifting else busy + head.rehandle_time
    if crane.call != NONE:
        call = yard.calls[crane.call]
        if crane.lifting and not crane.rehandling:
            return busy
        return max(busy + call.depth * head.rehandle_time, call.latest - head.tick) + head.handling
    q = yard.tours[crane.place].quay
    if crane.rehandling or not crane.lifting:
        busy += yard.piles[crane.pile].depth * head.rehandle_time
        busy = max(busy, _truck_wait(yard, q, yard.quays[q].started)) + head.handling
    workspace.quays[q].served += 1
    if crane.place < yard.quays[q].front - head.lookahead:
        workspace.quays[q].turn = max(workspace.quays[q].turn, busy)
    return busy


@inlined
def mark_soon(yard: PortState, workspace: Workspace, marked: bool) -> None:
    """Set each kind's `soon`, or clear it again."""
    for later in (1, 0):
        for quay in yard.quays:
            if quay.claimed < quay.containers and quay.front + later < quay.stop:
                workspace.kinds[yard.tours[quay.front + later].kind].soon = (1 + later) * marked


@inner
def describe_drive(yard: PortState, workspace: Workspace, bay: int, out: Record) -> int:
    """Write the features of the acting crane's drive to a bay. Returns about when it could begin there."""
    head, k = yard.head, yard.head.acting
    here, lift = yard.cranes[k].bay, 1 / head.handling
    distance = arrival = points_to(head, yard.cranes[k], bay)
    stop, bay_time = stop_at(head, yard.cranes[k], bay), head.bay_time
    push, room, rival = 0, UNLIMITED, UNLIMITED
    for j in range(head.cranes):
        if j != k:
            other = workspace.cranes[j]
            overlap = _overlap(yard, j, other.spot, bay)
            push, room = max(push, overlap), min(room, -overlap)
            rival = min(rival, other.busy + drive_time(head, other.spot, bay))
            if overlap > 0:
                arrival = max(arrival, other.busy + overlap * bay_time)
                out.in_way = max(out.in_way, int(other.busy > 0))
    if head.drmg and k == SMALL and yard.cranes[LARGE].lifting:
        across = abs(bay - yard.cranes[LARGE].bay)
        if across + abs(here - yard.cranes[LARGE].bay) == abs(bay - here):
            arrival = max(arrival, min(workspace.cranes[LARGE].busy, head.handling) + (across + 1) * bay_time)
    home = workspace.cranes[k].home
    out.drive, out.moves, out.blocked = (
        (distance + stop) * lift,
        distance + stop > 0,
        (arrival - distance) * lift,
    )
    out.push, out.crowd = push * bay_time * lift, min(max(_CLOSE - room, 0), _CLOSE) / _CLOSE
    out.astray = (abs(bay - home) - abs(here - home)) * bay_time * lift
    out.far_out = min(((bay - home) * head.cranes / head.bays) ** 2, 4)
    out.rival = min(max((arrival + stop - rival) * lift, -_MOST_LEAD), _MOST_LEAD)
    return arrival


@inlined
def _overlap(yard: PortState, j: int, spot: int, bay: int) -> int:
    """How far crane `j` must move from its spot for the acting one to work at `bay`. It may be negative."""
    head = yard.head
    if head.drmg:
        return 1 - abs(spot - bay)
    lanes = j - head.acting
    return bay + lanes * head.gap - spot if lanes > 0 else spot - bay - lanes * head.gap
