"""Filling in a `View`. Nothing here reads when a running lift will truly end."""

from yard_agents.port.layout import DISCOUNT, MOVE_COLUMNS, MOVES_AT, View
from yard_agents.port.work import REACH, flattened, share_left, spread_work, work_between
from yard_baselines.port.board import Board
from yard_baselines.port.estimate import estimate_from, yard_work
from yard_baselines.port.moves import list_moves
from yard_baselines.port.options import is_digging, list_options, nearby, work_in
from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.sim.port import PARK, Port, is_choosing, is_working

_FAR = 64
"""In bays: where a neighbour is taken to be if there is none."""
_MOST = 4


@inner
def list_choices(yard: Port, board: Board) -> int:
    """Lay out the options of any decision. Returns how many there are."""
    return list_moves(yard, board) if is_digging(yard) else list_options(yard, board)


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
    for n in range(count):
        view.options[n] = 0
        first, columns = (MOVES_AT, MOVE_COLUMNS) if is_digging(yard) else (0, MOVES_AT)
        for column in range(columns):
            view.options[n, first + column] = min(max(board.features[n, column], -_MOST), _MOST)
        option, out = board.options[n], view.option_rows[n]
        out.one = 1
        if option.verb != NONE:
            _describe_place(yard, board, view, option.bay, out)
        if option.pile != NONE:
            _describe_lift(yard, view, option, out)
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


@inlined
def _neighbour(yard: Port, board: Board, k: int, bay: int, side: int) -> tuple[int, int]:
    """Where crane `k`'s neighbour on that side of a bay will be, and in how many ticks."""
    j = k + side
    if yard.head.drmg:
        j = 1 - k if (board.team[1 - k].spot - bay) * side >= 0 else NONE
    return (board.team[j].spot, board.team[j].busy) if 0 <= j < yard.head.cranes else (bay + side * _FAR, 0)


@inlined
def _rank(yard: Port, board: Board, k: int, bay: int) -> float:
    """The share of the cranes that would be left of crane `k` at a bay."""
    lane = int(bay > board.team[1 - k].spot) if yard.head.drmg else k
    return (lane + 0.5) / yard.head.cranes


@inner
def _describe_crane(yard: Port, board: Board, view: View, k: int) -> None:
    head, crane, member, out = yard.head, yard.cranes[k], board.team[k], view.crane_rows[k]
    bay, lift = member.spot, 1 / head.handling
    left, right = _neighbour(yard, board, k, bay, -1)[0], _neighbour(yard, board, k, bay, 1)[0]
    out.one, out.acting, out.busy = 1, k == head.acting, flattened(member.busy * lift, 2)
    out.working, out.parked, out.lifting = is_working(crane), crane.verb == PARK, crane.lifting
    out.digs_ahead = is_working(crane) and crane.pile == NONE
    out.depth = 0 if crane.pile == NONE else min(yard.piles[crane.pile].depth / 2, _MOST)
    out.room = flattened(min(bay - left, right - bay) - head.gap, 3)
    out.far_out = flattened(abs(bay - member.home) * head.cranes / head.bays, 1)
    out.lean = flattened(abs(share_left(view.current, bay) - _rank(yard, board, k, bay)) * head.cranes, 1)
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
    while reach < _FAR and view.current[min(bay + reach, head.bays)] == view.current[max(bay - reach - 1, 0)]:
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


@inner
def _describe_place(yard: Port, board: Board, view: View, bay: int, out: Record) -> None:
    head, k, lift = yard.head, yard.head.acting, 1 / yard.head.handling
    here = yard.cranes[k].bay
    side = 1 if bay > here or (bay == here and 2 * bay <= head.bays) else -1
    ahead, busy_ahead = _neighbour(yard, board, k, bay, side)
    behind, busy_behind = _neighbour(yard, board, k, bay, -side)
    out.room_ahead, out.room_behind = flattened((ahead - bay) * side, 5), flattened((bay - behind) * side, 5)
    out.busy_ahead, out.busy_behind = flattened(busy_ahead * lift, 2), flattened(busy_behind * lift, 2)
    ahead = bay + side * max((ahead - bay) * side - head.gap, 1)
    behind = bay - side * max((bay - behind) * side - head.gap, 1)
    rank = _rank(yard, board, k, bay)
    work = view.current
    out.current_here, out.current_near = work_between(work, bay, bay), work_between(work, bay - 2, bay + 2)
    out.current_ahead = work_between(work, bay + side, ahead)
    out.current_behind = work_between(work, bay - side, behind)
    out.current_lean = flattened((rank - share_left(work, bay)) * side * head.cranes, 1)
    work = view.coming
    out.coming_here, out.coming_near = work_between(work, bay, bay), work_between(work, bay - 2, bay + 2)
    out.coming_ahead = work_between(work, bay + side, ahead)
    out.coming_behind = work_between(work, bay - side, behind)
    out.coming_lean = flattened((rank - share_left(work, bay)) * side * head.cranes, 1)


@inlined
def _describe_lift(yard: Port, view: View, option: Record, out: Record) -> None:
    head, tour, crane = yard.head, yard.tours[option.place], yard.cranes[yard.head.acting]
    out.wanted, out.on_top = flattened(tour.unclaimed, 5), flattened(yard.piles[option.pile].on_top, 2)
    out.same_quay_crane = yard.tours[crane.place].quay == tour.quay
    out.critical, out.quay_bound = view.quay_rows[tour.quay].critical, view.quay_rows[tour.quay].quay_bound
    if option.place + 1 < yard.quays[tour.quay].stop:
        first, stop = nearby(yard, option.place + 1, REACH)
        distance, depth = _FAR, 0
        for p in yard.holders[first:stop]:
            if abs(yard.piles[p].bay - option.bay) < distance:
                distance, depth = abs(yard.piles[p].bay - option.bay), yard.piles[p].depth
        out.next_drive, out.next_depth = flattened(distance / head.handling, 0.3), flattened(depth, 2)
