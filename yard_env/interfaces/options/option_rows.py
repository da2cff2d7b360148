"""The row of each option: the features of `priority`, and more on the work around it."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.motion import drive_time
from yard_env.engine.port.stacks import due_in, height_of, min_max, most_blocked, soonest_in, weigh
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import DIG
from yard_env.interfaces.options.bay_copy import copy_bay, put, rehandles_to_empty, take
from yard_env.interfaces.options.columns import (
    LIMIT,
    MOVE_COLUMNS,
    MOVES_AT,
    PLAN_AT,
    TRUCKS_AT,
    WINDOW,
    WINDOW_AT,
    View,
    option_row,
)
from yard_env.interfaces.options.orders import is_digging, nearby, work_in
from yard_env.interfaces.options.rows import chooses_row
from yard_env.interfaces.options.work import (
    FAR,
    REACH,
    flattened,
    neighbour,
    rank_at,
    share_left,
    work_between,
)
from yard_env.interfaces.options.workspace import ROW_COLUMNS, TRUCK_COLUMNS, Workspace


@inner
def describe_options(yard: PortState, workspace: Workspace, view: View) -> None:
    count, slack = workspace.head.count, LIMIT
    for n in range(count):
        if workspace.options[n].pile != NONE:
            row = workspace.order_features[n]
            slack = min(slack, row.drive + row.blocked + max(row.truck_wait, row.turn_wait))
    for n in range(count):
        view.options[n] = 0
        first, columns = (MOVES_AT, MOVE_COLUMNS) if is_digging(yard) else (0, MOVES_AT)
        for column in range(columns):
            view.options[n, first + column] = min(max(workspace.features[n, column], -LIMIT), LIMIT)
        for column in range(TRUCK_COLUMNS if yard.head.calls else 0):
            value = workspace.truck_values[n * TRUCK_COLUMNS + column]
            view.options[n, TRUCKS_AT + column] = min(max(value, -LIMIT), LIMIT)
        if yard.head.trolley_room and chooses_row(yard):
            values, row_columns = workspace.row_values[n * ROW_COLUMNS :], view.options[n, -ROW_COLUMNS:]
            for column in range(ROW_COLUMNS):
                row_columns[column] = min(max(values[column], -LIMIT), LIMIT)
        option, out = workspace.options[n], option_row(view, n)
        out.present = 1
        if option.verb != NONE:
            out.slack = flattened(slack, 1)
            _describe_place(yard, workspace, view, option.bay, n)
        if option.verb == DIG:
            _describe_dig(yard, workspace, option.bay, out)
        if option.pile != NONE:
            _describe_lift(yard, view, option, out)
            _describe_rest(yard, workspace, option, out)
            _describe_plan(yard, option, view.options[n])


@inner
def _describe_place(yard: PortState, workspace: Workspace, view: View, bay: int, n: int) -> None:
    head, k, lift = yard.head, yard.head.acting, 1 / yard.head.handling
    here, out = yard.cranes[k].bay, option_row(view, n)
    side = 1 if bay > here or (bay == here and 2 * bay <= head.bays) else -1
    ahead, busy_ahead = neighbour(yard, workspace, k, bay, side)
    behind, busy_behind = neighbour(yard, workspace, k, bay, -side)
    out.room_ahead, out.room_behind = flattened((ahead - bay) * side, 5), flattened((bay - behind) * side, 5)
    out.busy_ahead, out.busy_behind = flattened(busy_ahead * lift, 2), flattened(busy_behind * lift, 2)
    out.fed_ahead = work_between(workspace.current, ahead, ahead)
    out.fed_behind = work_between(workspace.current, behind, behind)
    for index in range(2 * WINDOW):
        other = bay + side * (index - WINDOW + (index >= WINDOW))
        view.options[n, WINDOW_AT + 2 * index] = work_between(workspace.current, other, other)
        view.options[n, WINDOW_AT + 2 * index + 1] = work_between(workspace.coming, other, other)
    ahead = bay + side * max((ahead - bay) * side - head.gap, 1)
    behind = bay - side * max((bay - behind) * side - head.gap, 1)
    rank = rank_at(yard, workspace, k, bay)
    work = workspace.current
    out.current_here, out.current_near = work_between(work, bay, bay), work_between(work, bay - 2, bay + 2)
    out.current_ahead = work_between(work, bay + side, ahead)
    out.current_behind = work_between(work, bay - side, behind)
    out.current_lean = flattened((rank - share_left(work, bay)) * side * head.cranes, 1)
    work = workspace.coming
    out.coming_here, out.coming_near = work_between(work, bay, bay), work_between(work, bay - 2, bay + 2)
    out.coming_ahead = work_between(work, bay + side, ahead)
    out.coming_behind = work_between(work, bay - side, behind)
    out.coming_lean = flattened((rank - share_left(work, bay)) * side * head.cranes, 1)


@inlined
def _describe_lift(yard: PortState, view: View, option: Record, out: Record) -> None:
    head, tour, crane = yard.head, yard.tours[option.place], yard.cranes[yard.head.acting]
    out.wanted, out.on_top = flattened(tour.unclaimed, 5), flattened(yard.piles[option.pile].on_top, 2)
    out.same_quay_crane = yard.tours[crane.place].quay == tour.quay
    quay_crane = view.quay_crane_rows[tour.quay]
    out.critical, out.quay_bound = quay_crane.critical, quay_crane.quay_bound
    if option.place + 1 < yard.quays[tour.quay].stop:
        first, stop = nearby(yard, option.place + 1, REACH)
        distance, depth = FAR, 0
        for p in yard.holders[first:stop]:
            if abs(yard.piles[p].bay - option.bay) < distance:
                distance, depth = abs(yard.piles[p].bay - option.bay), yard.piles[p].depth
        out.next_drive, out.next_depth = (
            flattened(drive_time(head, 0, distance) / head.handling, 0.3),
            flattened(depth, 2),
        )


@inner
def _describe_rest(yard: PortState, workspace: Workspace, option: Record, out: Record) -> None:
    """The work in the sub-tour's other piles, and how soon another crane or this one could lift at any."""
    head, total, others, own = yard.head, 0, UNLIMITED, UNLIMITED
    first, stop = nearby(yard, option.place, REACH)
    for p in yard.holders[first:stop]:
        if p != option.pile:
            pile = yard.piles[p]
            total, digging = total + work_in(head, pile), pile.depth * head.rehandle_time
            own = min(own, drive_time(head, option.bay, pile.bay) + digging)
            for j in range(head.cranes):
                if j != head.acting:
                    others = min(
                        others,
                        workspace.cranes[j].busy
                        + drive_time(head, workspace.cranes[j].spot, pile.bay)
                        + digging,
                    )
    out.elsewhere = flattened(total / head.handling, 4)
    out.elsewhere_soonest = flattened(others / head.handling, 1)
    out.elsewhere_own = flattened(own / head.handling, 0.5)


@inlined
def _describe_plan(yard: PortState, option: Record, out: NDArray[np.float32]) -> None:
    stop = yard.quays[yard.tours[option.place].quay].stop
    for index, tour in enumerate(yard.tours[option.place + 1 : min(option.place + 1 + WINDOW, stop)]):
        out[PLAN_AT + 2 * index] = flattened(tour.unclaimed, 5)
        for pile in yard.piles[yard.bays[option.bay].pile : yard.bays[option.bay + 1].pile]:
            if pile.kind == tour.kind:
                out[PLAN_AT + 2 * index + 1] = flattened(pile.count, 3)


@inner
def _describe_dig(yard: PortState, workspace: Workspace, bay: int, out: Record) -> None:
    """How deep the blocked container lies, and how many rehandles the move adds to those of its bay."""
    weigh(yard, bay, NONE)
    row = most_blocked(yard, bay)
    height, depth = height_of(yard, bay, row), 1
    while depth < height and due_in(yard, bay, row, height - depth) > soonest_in(yard, bay, row, height - 1):
        depth += 1
    copy_bay(yard, bay, workspace.bay_copy)
    before = rehandles_to_empty(workspace.bay_copy)
    copy_bay(yard, bay, workspace.bay_copy)
    put(workspace.bay_copy, min_max(yard, bay, row), take(workspace.bay_copy, row))
    out.dig_depth, out.dig_waste = (
        flattened(depth, 2),
        flattened(1 + rehandles_to_empty(workspace.bay_copy) - before, 2),
    )
