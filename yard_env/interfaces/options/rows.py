"""The options at a bay whose rows differ: the container that must be moved, to every stack that has room.

Rows differ if the trolley takes time, or if `dig_ahead` is false and so a poor place cannot be mended early.
No feature here tries anything out, so a decision stays quick however wide the bay is.
"""

from yard_env.compiled import NONE, Record, Records, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.port.actions import bay_action
from yard_env.engine.port.calls import depth_for, digs_ahead, holds_claim, is_storing
from yard_env.engine.port.stacks import height_of, is_uncertain, min_max, row_to_store, weigh
from yard_env.engine.port.state import PortState
from yard_env.interfaces.options.bay_copy import BayCopy, copy_bay, due_at, stack_due
from yard_env.interfaces.options.moves import add_move, compare_moves, moved_from
from yard_env.interfaces.options.orders import is_digging
from yard_env.interfaces.options.work import flattened
from yard_env.interfaces.options.workspace import MOVES, ROW_COLUMNS, Workspace, add_option


@inlined
def chooses_row(yard: PortState) -> bool:
    """Return whether this decision is a choice of row, whose options come from `list_rows`.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
    """
    return yard.head.chooses_rows != 0 and is_digging(yard) and not digs_ahead(yard.cranes[yard.head.acting])


@separate
def list_rows(yard: PortState, workspace: Workspace) -> int:
    """Write the options into the workspace, for a decision at which `chooses_row` holds.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space, from `unpack_workspace`.

    Returns:
        How many options there are.
    """
    head, crane, n = yard.head, yard.cranes[yard.head.acting], 0
    weigh(yard, crane.bay, crane.pile)
    copy_bay(yard, crane.bay, workspace.bay_copy)
    depth = depth_for(yard, crane)
    if is_storing(yard, crane):
        n = _list_places(yard, workspace, n, NONE)
    for row in range(head.rows if head.allowance or depth == 0 else 0):
        if n < MOVES and holds_claim(yard, crane, row):
            n = _list_places(yard, workspace, n, row) if depth else _list_take(yard, workspace, n, row)
    if n == 0:
        add_option(workspace, 0, bay_action(head, NONE, NONE), NONE, crane.bay)
        workspace.row_values[:ROW_COLUMNS] = 0
        return 1
    compare_moves(workspace, n)
    return n


@inlined
def _list_take(yard: PortState, workspace: Workspace, n: int, row: int) -> int:
    _add(yard, workspace, n, row, NONE, 0)
    workspace.move_features[n].by_rule = n == 0
    return n + 1


@inlined
def _add(yard: PortState, workspace: Workspace, n: int, row: int, to_row: int, due: int) -> Record:
    """Begin option `n`. NONE for a row is the truck lane, which is also where it lies."""
    add_move(yard, workspace, n, row, to_row, due)
    workspace.row_values[n * ROW_COLUMNS : (n + 1) * ROW_COLUMNS] = 0
    out, row_time = workspace.row_features[n], yard.head.row_time / yard.head.rehandle_time
    out.carry, out.outward = abs(to_row - row) * row_time, max(to_row - row, 0) * row_time
    return out


@inner
def _list_places(yard: PortState, workspace: Workspace, n: int, row: int) -> int:
    """The moves of a row's top container, or with NONE the truck's. If not all have room, the nearest."""
    head, crane, copy = yard.head, yard.cranes[yard.head.acting], workspace.bay_copy
    bay, (due, c) = crane.bay, moved_from(yard, row)
    by_rule = row_to_store(yard, bay, c) if row == NONE else min_max(yard, bay, row)
    blocking = workspace.blocking[: _find_blockers(yard, workspace, row, due)]
    first, held, depth = n, yard.bays[bay].held + 1, depth_for(yard, crane)
    next_due = due_at(copy, row, height_of(yard, bay, row) - 1)[0] if depth > 1 else NONE
    rank, fitting = _due_before(yard, copy, bay, due) / held, _stacks_that_fit(yard, copy, row, due)
    for step in range(1, 2 * head.rows + 1):
        to_row = row + (step + 1) // 2 * (-1 if step % 2 else 1)
        if n == MOVES or not 0 <= to_row < head.rows or height_of(yard, bay, to_row) == head.tiers:
            continue
        out, stack = _add(yard, workspace, n, row, to_row, due), stack_due(copy, to_row)
        room, move = head.tiers - 1 - height_of(yard, bay, to_row), workspace.move_features[n]
        move.by_rule = to_row == by_rule
        move.left = move.blockers = stack < due + is_uncertain(yard, c)
        out.rank, out.stack_rank = rank, _due_before(yard, copy, bay, stack) / held
        out.gap, out.overhang = max(out.stack_rank - rank, 0), max(rank - out.stack_rank, 0)
        out.from_lane, out.fills = (to_row + 1) / head.rows, room == 0
        out.next_fits = NONE < next_due <= min(due, stack) and room > 0
        out.next_crowded_out = NONE < next_due <= stack and not out.next_fits
        _describe_crowding(blocking, due, stack, room, out)
        n += 1
    for out in workspace.row_features[first:n]:
        out.fitting, out.to_dig = fitting / head.rows, max(depth - 1, 0) / head.tiers
        out.bay_load = held / (head.rows * head.tiers)
    return n


@inner
def _find_blockers(yard: PortState, workspace: Workspace, source: int, due: int) -> int:
    """Note the other blockers of the bay that must be moved before something is due. Returns how many."""
    bay, count = yard.cranes[yard.head.acting].bay, 0
    for row in range(yard.head.rows):
        for tier in range(2, height_of(yard, bay, row) + (row != source)):
            own, below = due_at(workspace.bay_copy, row, tier)
            if below < min(own, due):
                blocker = workspace.blocking[count]
                blocker.due, blocker.fits = (
                    own,
                    1 / max(_stacks_that_fit(yard, workspace.bay_copy, row, own), 1),
                )
                count += 1
    return count


@inlined
def _stacks_that_fit(yard: PortState, copy: BayCopy, source: int, due: int) -> int:
    bay, count = yard.cranes[yard.head.acting].bay, 0
    for row in range(yard.head.rows):
        count += (
            (row != source) & (stack_due(copy, row) >= due) & (height_of(yard, bay, row) < yard.head.tiers)
        )
    return count


@inner
def _due_before(yard: PortState, copy: BayCopy, bay: int, due: int) -> int:
    count = 0
    for row in range(yard.head.rows):
        for tier in range(1, height_of(yard, bay, row) + 1):
            count += due_at(copy, row, tier)[0] < due
    return count


@inlined
def _describe_crowding(blocking: Records, due: int, stack: int, room: int, out: Record) -> None:
    crowded, stranded, still_fitting = 0, 0.0, 0.0
    for blocker in blocking:
        if due < blocker.due <= stack:
            crowded, stranded = crowded + 1, stranded + blocker.fits
        elif blocker.due <= stack:
            still_fitting += blocker.fits
    out.crowds_out, out.strands = flattened(crowded, 8), flattened(stranded, 3)
    out.shuts_out = flattened(still_fitting, 3) / (room + 1)
