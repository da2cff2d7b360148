"""The orders or the sub-tours to choose from, with their features. There is always at least one."""

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import can_lift_at, is_working
from yard_env.engine.port.actions import choose_action, may_dig, order_action
from yard_env.engine.port.calls import digs_ahead
from yard_env.engine.port.claims import holder_from, is_choosing, is_open, last_open_place, may_park
from yard_env.engine.port.stacks import due_in, height_of, min_max, most_blocked, soonest_in, weigh
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import DIG, LIFT, PARK
from yard_env.interfaces.options.forecast import describe_drive, mark_soon, update_forecast
from yard_env.interfaces.options.trucks import bays_to_clear, describe_for_trucks, list_trucks, own_collection
from yard_env.interfaces.options.working_ahead import last_sparing_trucks, others_keep_loading
from yard_env.interfaces.options.workspace import PLACES, REACH, Workspace, add_option

_SLACK = 0.15
"""In lifts. Digging ahead and parking are options only if every lift would lose more time than this."""
_SHUFFLES = 20
"""Beyond so many rehandles and one a container, futile digs are no option: in a full bay they never end."""
_MOST = 4
"""In lifts. Longer spans count as no more."""


@inlined
def is_digging(yard: PortState) -> bool:
    """Return whether this decision is a move at a bay, and not an order or a choice of sub-tour.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
    """
    return yard.head.at_bay > 0 and not is_choosing(yard)


@separate
def list_orders(yard: PortState, workspace: Workspace) -> int:
    """Write the acting crane's possible orders, or the sub-tours to choose from, into the workspace.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space, from `unpack_workspace`.

    Returns:
        How many options there are.
    """
    if is_choosing(yard):
        return _list_tours(yard, workspace)
    update_forecast(yard, workspace)
    mark_soon(yard, workspace, True)
    n, least_loss = _list_all_lifts(yard, workspace, True), float(UNLIMITED)
    if n == 0 and not may_park(yard):
        n = _list_all_lifts(yard, workspace, False)
    for row in workspace.order_features[:n]:
        # Working ahead does not feed a quay crane, so it is no reason to rule out waiting.
        if not (row.ahead and yard.head.has_quay_cranes):
            least_loss = min(least_loss, row.drive + row.blocked + max(row.truck_wait, row.turn_wait))
    if yard.head.calls:
        lifts, n = n, list_trucks(yard, workspace, n)
        for index in range(lifts, n):
            row, truck = workspace.order_features[index], workspace.truck_features[index]
            least_loss = min(
                least_loss, row.drive + row.blocked + truck.early + truck.digs_early + truck.buries
            )
    if least_loss > _SLACK:
        n = _list_waits(yard, workspace, n)
    if yard.head.calls:
        describe_for_trucks(yard, workspace, n)
    mark_soon(yard, workspace, False)
    return n


@inner
def _list_all_lifts(yard: PortState, workspace: Workspace, spares_trucks: bool) -> int:
    n = 0
    for q, quay in enumerate(yard.quays):
        places, last = 0, last_sparing_trucks(yard, q) if spares_trucks else last_open_place(yard.head, quay)
        for place in range(quay.front, last + 1):
            if places < PLACES and is_open(yard, place):
                listed = _list_lifts(yard, workspace, n, place)
                n, places = listed, places + (listed > n)
    return n


@inlined
def nearby(yard: PortState, place: int, reach: int) -> tuple[int, int]:
    """The range of `holders` with the acting crane's nearest piles for a place, on either side."""
    kind = yard.kinds[yard.tours[place].kind]
    middle = holder_from(yard, kind, yard.cranes[yard.head.acting].bay)
    return max(middle - reach, kind.first), min(middle + reach, kind.first + kind.piles)


@inlined
def work_in(head: Record, pile: Record) -> int:
    """About the ticks that it takes to lift a whole pile."""
    return pile.count * head.handling + pile.cover * head.rehandle_time


@inner
def _list_lifts(yard: PortState, workspace: Workspace, n: int, place: int) -> int:
    head, q = yard.head, yard.tours[place].quay
    first, stop = nearby(yard, place, REACH)
    total = left = 0
    for h in range(first, stop):
        total += work_in(head, yard.piles[yard.holders[h]])
    for h in range(first, stop):
        pile = yard.piles[yard.holders[h]]
        work = work_in(head, pile)
        if can_lift_at(yard, head.acting, pile.bay) and not _is_listed(yard, workspace, n, pile.bay, q):
            out = add_option(workspace, n, order_action(head, LIFT, pile.bay, q), LIFT, pile.bay)
            workspace.options[n].pile, workspace.options[n].place = yard.holders[h], place
            ready = describe_drive(yard, workspace, pile.bay, out) + pile.depth * head.rehandle_time
            _describe_quay_crane(yard, workspace, place, ready, out)
            _describe_pile(yard, workspace, pile, place, out)
            out.work, out.share = min(work / head.handling / _MOST, _MOST), work / total
            is_left = pile.bay < workspace.cranes[head.acting].home
            out.beyond = (left if is_left else total - left - work) / total
            n += 1
        left += work
    return n


@inlined
def _is_listed(yard: PortState, workspace: Workspace, n: int, bay: int, q: int) -> bool:
    """Whether the same order is there for an earlier sub-tour, which it would serve."""
    for option in workspace.options[: n * (yard.head.lookahead > 0)]:
        if option.bay == bay and yard.tours[option.place].quay == q:
            return True
    return False


@inlined
def _describe_quay_crane(yard: PortState, workspace: Workspace, place: int, ready: int, out: Record) -> None:
    head, q, lift = yard.head, yard.tours[place].quay, 1 / yard.head.handling
    quay, forecast, finish = yard.quays[q], workspace.quays[q], 0
    for other in workspace.quays:
        finish += other.finish
    out.in_hand, out.no_truck = min(forecast.in_hand * lift, 4 * _MOST), forecast.truck > 0
    out.truck_wait, out.turn_wait = (
        max(forecast.truck - ready, 0) * lift,
        max(forecast.turn - ready, 0) * lift,
    )
    if quay.cycle:
        arrives = max(ready, forecast.truck, forecast.turn) + head.handling + quay.trip
        arrives += head.stop_time * (out.moves > 0)
        out.starve = max(arrives - forecast.in_hand, 0) * lift
    behind = (forecast.finish - finish / len(yard.quays)) * lift / _MOST
    out.behind, out.served, out.ahead = min(max(behind, -_MOST), _MOST), forecast.served, place > quay.front


@inlined
def _describe_pile(yard: PortState, workspace: Workspace, pile: Record, place: int, out: Record) -> None:
    head, wanted = yard.head, yard.tours[place].unclaimed
    rehandle, run = head.rehandle_time / head.handling, min(pile.count, wanted)
    out.depth, out.cover = pile.depth * rehandle, pile.cover * rehandle / pile.count
    out.run, out.last, out.ends_tour = min(run / _MOST, _MOST), pile.count == 1, wanted == 1
    out.spare = 1 - wanted / yard.kinds[pile.kind].stock
    out.spare_depth, out.spare_drive = out.spare * out.depth, out.spare * out.drive
    _describe_bay(yard, workspace, pile.bay, pile.kind, out)


@inlined
def _describe_bay(yard: PortState, workspace: Workspace, bay: int, own: int, out: Record) -> None:
    current = following = 0
    for pile in yard.piles[yard.bays[bay].pile : yard.bays[bay + 1].pile]:
        soon = workspace.kinds[pile.kind].soon * (pile.kind != own)
        current, following = current + pile.count * (soon == 1), following + pile.count * (soon == 2)
    out.with_current, out.with_next = min(current / _MOST, 1), min(following / _MOST, 1)


@inner
def _list_waits(yard: PortState, workspace: Workspace, n: int) -> int:
    """Digging ahead here or at the nearest stock for coming sub-tours, and parking here or by that stock.

    With road trucks, also digging where their containers are blocked, and parking at home or for the next.
    """
    head, here = yard.head, yard.cranes[yard.head.acting].bay
    first, left, right = n, -UNLIMITED, UNLIMITED
    n = _list_dig(yard, workspace, first, n, here)
    for quay in yard.quays:
        for place in range(quay.front + 1, min(quay.front + 2 + (len(yard.quays) == 1), quay.stop)):
            low, high = nearby(yard, place, 1 + (len(yard.quays) == 1))
            for h in range(low, high):
                pile = yard.piles[yard.holders[h]]
                if pile.cover:
                    n = _list_dig(yard, workspace, first, n, pile.bay)
                if place == quay.front + 1 and can_lift_at(yard, head.acting, pile.bay):
                    left = max(left, pile.bay) if pile.bay < here else left
                    right = min(right, pile.bay) if pile.bay > here else right
    home = next_truck = UNLIMITED
    if head.calls:
        for bay in bays_to_clear(yard):
            n = n if bay == NONE else _list_dig(yard, workspace, first, n, bay)
        home, c = workspace.cranes[head.acting].home, own_collection(yard, workspace, NONE)
        next_truck = UNLIMITED if c == NONE else yard.calls[c].bay
    if may_park(yard) and (first == 0 or others_keep_loading(yard)):
        first_park = n
        for bay in (here, left, right, home, next_truck):
            if abs(bay) != UNLIMITED and not _has_bay(workspace, first_park, n, bay):
                out = add_option(workspace, n, order_action(head, PARK, bay, 0), PARK, bay)
                describe_drive(yard, workspace, bay, out)
                _describe_bay(yard, workspace, bay, NONE, out)
                out.stays, out.nears, n = bay == here, bay != here, n + 1
    return n


@inlined
def _has_bay(workspace: Workspace, first: int, stop: int, bay: int) -> bool:
    found = False
    for option in workspace.options[first:stop]:
        found |= option.bay == bay
    return found


@inner
def _list_dig(yard: PortState, workspace: Workspace, first: int, n: int, bay: int) -> int:
    head = yard.head
    if _has_bay(workspace, first, n, bay):
        return n
    for crane in yard.cranes:
        if is_working(crane) and digs_ahead(crane) and crane.target == bay:
            return n  # A second crane could undo its move, and both would be sent again.
    if not may_dig(yard, bay):
        return n
    weigh(yard, bay, NONE)
    row = most_blocked(yard, bay)
    to_row = NONE if row == NONE else min_max(yard, bay, row)
    if to_row == NONE:
        return n
    height = height_of(yard, bay, row)
    due = soonest_in(yard, bay, row, height - 1)
    covered = soonest_in(yard, bay, to_row, height_of(yard, bay, to_row))
    if covered <= due and head.rehandles > _SHUFFLES + head.containers - head.unclaimed:
        return n
    out = add_option(workspace, n, order_action(head, DIG, bay, 0), DIG, bay)
    describe_drive(yard, workspace, bay, out)
    _describe_bay(yard, workspace, bay, NONE, out)
    workspace.options[n].futile, workspace.options[n].due = covered <= due, due
    out.digs, out.dig_due = 1, min(due // head.pace * len(yard.quays) / head.cranes / _MOST, _MOST)
    out.dig_spoils = covered < due_in(yard, bay, row, height)
    return n + 1


@inner
def _list_tours(yard: PortState, workspace: Workspace) -> int:
    """The first sub-tour that waits, and the nearest on either side of the quay crane."""
    head, tours = yard.head, yard.tours
    left = right = first = head.placed
    for place in range(head.placed, head.tours):
        if _rank(head, tours[place], -1) < _rank(head, tours[left], -1):
            left = place
        if _rank(head, tours[place], 1) < _rank(head, tours[right], 1):
            right = place
    n, scale = 0, head.travel_weight / (max(head.travel_weight, head.makespan_weight, 1e-9) * head.handling)
    for index, place in enumerate((first, left, right)):
        if index == 0 or (place != first and (index == 1 or right != left)):
            out = add_option(workspace, n, choose_action(head, tours[place].number), NONE, NONE)
            offset, furthest = tours[place].ship_bay - head.ship_bay, 0
            for other in tours[head.placed :]:
                furthest = max(
                    furthest, (other.ship_bay - head.ship_bay) * (int(offset > 0) - int(offset < 0))
                )
            out.travel, out.travel_beyond, out.in_order = abs(offset) * scale, furthest * scale, index == 0
            n += 1
    return n


@inlined
def _rank(head: Record, tour: Record, side: int) -> int:
    offset = (tour.ship_bay - head.ship_bay) * side
    return offset if offset >= 0 else UNLIMITED
