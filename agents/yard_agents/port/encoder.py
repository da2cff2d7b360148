"""Filling in a `View`. Nothing here reads when a running lift will truly end."""

from yard_agents.port.layout import DISCOUNT, View
from yard_agents.port.option_rows import describe_options
from yard_agents.port.work import (
    FAR,
    REACH,
    flattened,
    neighbour,
    rank_at,
    share_left,
    spread_work,
    work_between,
)
from yard_baselines.port.board import Board
from yard_baselines.port.estimate import estimate_from, yard_work
from yard_baselines.port.moves import list_moves
from yard_baselines.port.options import is_digging, list_options, nearby, work_in
from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.sim.port import PARK, Port, is_choosing, is_working

_MOST = 4


@inner
def list_choices(yard: Port, board: Board) -> int:
    """Lay out the options of any decision. Returns how many there are."""
    return list_moves(yard, board, False) if is_digging(yard) else list_options(yard, board)


@inner
def encode(yard: Port, board: Board, count: int, view: View) -> float:
    """Describe a decision whose options are laid out. Returns the estimate of the objective."""
    head = yard.head
    work = yard_work(yard, board, False)
    latest = 0
    for outlook in board.outlooks:
        latest = max(latest, outlook.finish)
    spread_work(yard, view)
    _describe_whole(yard, work, latest, view.whole_rows[0])
    for k in range(head.cranes):
        _describe_crane(yard, board, view, k)
    for q in range(len(yard.quays)):
        view.quays[q] = 0
        _describe_quay_crane(yard, board, q, work / head.cranes, latest, view.quay_rows[q])
    describe_options(yard, board, count, view)
    return estimate_from(yard, board, work)


@inlined
def _describe_whole(yard: Port, work: float, latest: int, out: Record) -> None:
    head, quay, lift = yard.head, yard.quays[0], 1 / yard.head.handling
    out.horizon, out.ending = 1 - DISCOUNT**head.unclaimed, 1 / (1 + head.unclaimed / (2 * head.cranes))
    out.at_bay, out.choosing = is_digging(yard), is_choosing(yard)
    out.few_cranes, out.few_quay_cranes = 2 / head.cranes, 1 / len(yard.quays)
    out.pace = flattened(quay.cycle * head.cranes * lift / len(yard.quays), 1)
    out.truck_cover = flattened(
        quay.trucks * max(quay.cycle, 1) / (head.handling + 2 * quay.trip + quay.cycle), 1
    )
    out.rehandle, out.spacing = (
        flattened(head.rehandle_time * lift, 1),
        flattened(head.bays * lift / head.cranes, 1),
    )
    out.gap, out.drmg = flattened(head.gap * head.cranes / head.bays, 0.2), head.drmg
    out.lookahead = head.lookahead > 0 and quay.capacity > 0
    out.delay = flattened(head.delay_chance * head.delay_ticks * lift, 0.1)
    out.quay_bound = _lead(head, latest, work / head.cranes) if quay.cycle else 0
    out.digging = flattened(work * lift / (head.unclaimed + head.cranes) - 1, 0.5)


@inlined
def _lead(head: Record, end: float, other: float) -> float:
    """How much later one end is than another, given how much time there is to make up for it."""
    return flattened(end - other, 2 * head.handling + 0.05 * other)


@inner
def _describe_crane(yard: Port, board: Board, view: View, k: int) -> None:
    head, crane, member, out = yard.head, yard.cranes[k], board.team[k], view.crane_rows[k]
    bay, lift = member.spot, 1 / head.handling
    left, right = neighbour(yard, board, k, bay, -1)[0], neighbour(yard, board, k, bay, 1)[0]
    out.one, out.acting, out.busy = 1, k == head.acting, flattened(member.busy * lift, 2)
    out.working, out.parked, out.lifting = is_working(crane), crane.verb == PARK, crane.lifting
    out.digs_ahead = is_working(crane) and crane.pile == NONE
    out.depth = 0 if crane.pile == NONE else min(yard.piles[crane.pile].depth / 2, _MOST)
    out.room = flattened(min(bay - left, right - bay) - head.gap, 3)
    out.far_out = flattened(abs(bay - member.home) * head.cranes / head.bays, 1)
    out.lean = flattened(abs(share_left(view.current, bay) - rank_at(yard, board, k, bay)) * head.cranes, 1)
    low, high = (left + bay) // 2 + 1, (bay + right) // 2
    out.current_here, out.current_zone = (
        work_between(view.current, bay, bay),
        work_between(view.current, low, high),
    )
    out.coming_here, out.coming_zone = (
        work_between(view.coming, bay, bay),
        work_between(view.coming, low, high),
    )
    reach = 0
    while reach < FAR and view.current[min(bay + reach, head.bays)] == view.current[max(bay - reach - 1, 0)]:
        reach += 1
    out.drive = flattened(reach * lift, 0.3)


@inner
def _describe_quay_crane(yard: Port, board: Board, q: int, yard_end: float, latest: int, out: Record) -> None:
    head, quay, outlook, lift = yard.head, yard.quays[q], board.outlooks[q], 1 / yard.head.handling
    out.one, out.done, out.served = 1, quay.claimed == quay.containers, flattened(outlook.served, 2)
    out.in_hand, out.truck_wait = flattened(outlook.in_hand * lift, 3), flattened(outlook.truck * lift, 1)
    out.turn_wait = flattened(outlook.turn * lift, 1)
    if quay.cycle:
        out.critical, out.quay_bound = (
            _lead(head, outlook.finish, latest),
            _lead(head, outlook.finish, yard_end),
        )
    if out.done:
        return
    first, stop = nearby(yard, quay.front, REACH)
    total, largest, containers, soonest = 0, 0, 0, UNLIMITED
    for p in yard.holders[first:stop]:
        pile, work = yard.piles[p], work_in(head, yard.piles[p])
        total, largest, containers = total + work, max(largest, work), containers + pile.count
        for member in board.team[: head.cranes]:
            soonest = min(
                soonest, member.busy + abs(member.spot - pile.bay) + pile.depth * head.rehandle_time
            )
    out.wanted, out.piles = flattened(yard.tours[quay.front].unclaimed, 5), 2 / (1 + stop - first)
    out.work, out.largest = flattened(total * lift / containers - 1, 0.5), largest / total
    out.soonest = flattened(soonest * lift, 1)
    if quay.front + 1 < quay.stop and yard.tours[quay.front + 1].unclaimed:
        first, stop = nearby(yard, quay.front + 1, REACH)
        depth = UNLIMITED
        for p in yard.holders[first:stop]:
            depth = min(depth, yard.piles[p].depth)
        out.next_wanted, out.next_piles = (
            flattened(yard.tours[quay.front + 1].unclaimed, 5),
            2 / (1 + stop - first),
        )
        out.next_depth = flattened(depth, 2)
