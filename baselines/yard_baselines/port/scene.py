"""What the options of a decision share: where the cranes will be, and how the quay cranes stand.

Nothing here reads when a running lift will truly end, so nothing foresees a delay.
"""

from yard_baselines.lanes import LARGE, SMALL
from yard_baselines.port.board import Board
from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.sim.port import PARK, Port, is_working, truck_back

_CLOSE = 4
"""Within so many bays, a crane crowds another."""
_MOST_LEAD = 2
"""In lifts. A rival that is later or sooner still counts as no more."""


@inlined
def set_scene(yard: Port, board: Board) -> None:
    """Fill in the board's team and outlooks."""
    head = yard.head
    for q, quay in enumerate(yard.quays):
        outlook = board.outlooks[q]
        in_hand = max(quay.free - head.tick, 0) + (quay.claimed - quay.loads) * quay.cycle
        outlook.in_hand, outlook.turn, outlook.served = in_hand, 0, 0
        outlook.finish = (
            max(in_hand, head.handling + quay.trip) + (quay.containers - quay.claimed) * quay.cycle
        )
        outlook.truck = _truck_wait(yard, q, quay.claimed)
    for k, crane in enumerate(yard.cranes):
        member, lane = board.team[k], k
        if head.drmg:
            lane = int((crane.bay, k) > (yard.cranes[1 - k].bay, 1 - k))
        member.home = 1 + (2 * lane + 1) * (head.bays - 1) // (2 * head.cranes)
        member.home = min(max(member.home, crane.first), crane.last)
        member.spot, member.busy = crane.target if crane.verb <= PARK else crane.bay, 0
        if is_working(crane):
            member.busy = _busy(yard, board, crane)


@inlined
def _truck_wait(yard: Port, q: int, lift: int) -> int:
    """About how long until there is a truck for a quay crane's lift."""
    head, quay = yard.head, yard.quays[q]
    back = truck_back(yard, q, lift)
    if back < 0:
        untimed = lift - quay.trucks - quay.loads + 1
        back = max(quay.free, head.tick + head.handling + quay.trip) + untimed * quay.cycle + quay.trip
    return max(back - head.tick, 0)


@inlined
def _busy(yard: Port, board: Board, crane: Record) -> int:
    """About how long a working crane's order will last. Its quay crane's outlook takes note."""
    head = yard.head
    length = head.rehandle_time if crane.rehandling else head.handling
    busy = max(crane.lift_start + length - head.tick, 1) if crane.lifting else abs(crane.target - crane.bay)
    if crane.pile == NONE:
        return busy if crane.lifting else busy + head.rehandle_time
    q = yard.tours[crane.place].quay
    if crane.rehandling or not crane.lifting:
        busy += yard.piles[crane.pile].depth * head.rehandle_time
        busy = max(busy, _truck_wait(yard, q, yard.quays[q].started)) + head.handling
    board.outlooks[q].served += 1
    if crane.place < yard.quays[q].front - head.lookahead:
        board.outlooks[q].turn = max(board.outlooks[q].turn, busy)
    return busy


@inlined
def mark_soon(yard: Port, board: Board, marked: bool) -> None:
    """Set the board's `soon`, or clear it again."""
    for later in (1, 0):
        for quay in yard.quays:
            if quay.claimed < quay.containers and quay.front + later < quay.stop:
                board.soon[yard.tours[quay.front + later].kind] = (1 + later) * marked


@inner
def describe_drive(yard: Port, board: Board, bay: int, out: Record) -> int:
    """Write the features of the acting crane's drive to a bay. Returns about when it could begin there."""
    head, k = yard.head, yard.head.acting
    here, lift = yard.cranes[k].bay, 1 / head.handling
    distance = arrival = abs(bay - here)
    push, room, rival = 0, UNLIMITED, UNLIMITED
    for j in range(head.cranes):
        if j != k:
            other = board.team[j]
            overlap = _overlap(yard, j, other.spot, bay)
            push, room = max(push, overlap), min(room, -overlap)
            rival = min(rival, other.busy + abs(other.spot - bay))
            if overlap > 0:
                arrival = max(arrival, other.busy + overlap)
                out.in_way = max(out.in_way, int(other.busy > 0))
    if head.drmg and k == SMALL and yard.cranes[LARGE].lifting:
        across = abs(bay - yard.cranes[LARGE].bay)
        if across + abs(here - yard.cranes[LARGE].bay) == distance:
            arrival = max(arrival, min(board.team[LARGE].busy, head.handling) + across + 1)
    home = board.team[k].home
    out.drive, out.moves, out.blocked = distance * lift, distance > 0, (arrival - distance) * lift
    out.push, out.crowd = push * lift, min(max(_CLOSE - room, 0), _CLOSE) / _CLOSE
    out.astray = (abs(bay - home) - abs(here - home)) * lift
    out.far_out = min(((bay - home) * head.cranes / head.bays) ** 2, 4)
    out.rival = min(max((arrival - rival) * lift, -_MOST_LEAD), _MOST_LEAD)
    return arrival


@inlined
def _overlap(yard: Port, j: int, spot: int, bay: int) -> int:
    """How far crane `j` must move from its spot for the acting one to work at `bay`. It may be negative."""
    head = yard.head
    if head.drmg:
        return 1 - abs(spot - bay)
    lanes = j - head.acting
    return bay + lanes * head.gap - spot if lanes > 0 else spot - bay - lanes * head.gap
