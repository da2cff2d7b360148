"""The options of a crane that is at its bay: which container to move, and where to."""

import math

from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.engine.port.actions import bay_action
from yard_env.engine.port.calls import depth_for, digs_ahead, is_storing
from yard_env.engine.port.stacks import (
    NEVER,
    call_in,
    due_for,
    due_in,
    height_of,
    is_uncertain,
    least_buried,
    most_blocked,
    pile_in,
    soonest_in,
    weigh,
)
from yard_env.engine.port.state import PortState
from yard_env.interfaces.options.bay_copy import (
    blockers,
    copy_bay,
    put,
    regret_of,
    rehandles_to_empty,
    stack_due,
    take,
)
from yard_env.interfaces.options.workspace import MOVES, Workspace, add_option

_TARGETS = 3
"""How many stacks are tried for a container that is in the way."""
_NEEDLESS, _NOT_BY_RULE = 0.3, 0.01
"""What they add to a move's cost, in rehandles."""


@inner
def list_moves(yard: PortState, workspace: Workspace, all_moves: bool) -> int:
    """Write the possible moves at a bay into the workspace, for a decision at which `is_digging` holds.

    Each option's `cost` is the number of rehandles that it leaves.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space, from `unpack_workspace`.
        all_moves: Whether to list every needless move. If not, such a move must leave fewer rehandles and
            bury the order's container no deeper, so that any choice of moves comes to an end.

    Returns:
        How many options there are.
    """
    head, crane = yard.head, yard.cranes[yard.head.acting]
    bay, own = crane.bay, crane.pile
    weigh(yard, bay, own)
    if is_storing(yard, crane):
        n = _list_targets(yard, workspace, 0, NONE, True, False)
        compare_moves(workspace, n)
        return n
    if digs_ahead(crane):
        first, depth = most_blocked(yard, bay), NONE
    else:
        first = yard.calls[crane.call].row if own == NONE else least_buried(yard, bay, own)
        depth = depth_for(yard, crane)
    if own != NONE and (yard.piles[own].held == 1 or yard.piles[own].due == 0):
        yard.piles[own].due = -1  # It goes before those that other cranes are coming for.
    n = 0
    for index in range(head.rows if first != NONE and (head.allowance or depth <= 0) else 0):
        row = (first + index) % head.rows
        height = height_of(yard, bay, row)
        has_own = own != NONE and depth < height and pile_in(yard, bay, row, height - depth) == own
        uncovers = index == 0 or has_own
        if uncovers and depth == 0:
            n = _list_move(yard, workspace, n, row, NONE, index == 0, False)
        elif height and depth != 0 and (uncovers or not digs_ahead(crane)):
            n = _list_targets(yard, workspace, n, row, index == 0, not uncovers)
    if n == 0:
        add_option(workspace, 0, bay_action(head, NONE, NONE), NONE, bay)
        return 1
    if n > 1 and not all_moves:
        n = _drop_futile(yard, workspace, n, first)
    compare_moves(workspace, n)
    return n


@inner
def _list_targets(
    yard: PortState, workspace: Workspace, n: int, row: int, is_first: bool, needless: bool
) -> int:
    """The best stacks by min-max, no two of them due alike. For the container on the truck, `row` is NONE.

    Only the first may block a container, unless the move is needed now. Else digging ahead could go round in
    circles, as the crane would be sent again for what it had blocked.
    """
    crane = yard.cranes[yard.head.acting]
    bay, may_wait = crane.bay, needless or digs_ahead(crane)
    due, c = moved_from(yard, row)
    due, tried = due + is_uncertain(yard, c), -2
    for rank in range(2 if needless else _TARGETS):
        target, least = NONE, 2**62
        for other in range(yard.head.rows):
            if other != row and height_of(yard, bay, other) < yard.head.tiers:
                regret = regret_of(soonest_in(yard, bay, other, height_of(yard, bay, other)), due)
                target, least = (other, regret) if tried < regret < least else (target, least)
        if target == NONE or (may_wait and rank and least > UNLIMITED):
            break
        n, tried = _list_move(yard, workspace, n, row, target, is_first and rank == 0, needless), least
    return n


@inlined
def moved_from(yard: PortState, row: int) -> tuple[int, int]:
    """When the container that the acting crane moves from a row is due, and the call that collects it."""
    crane = yard.cranes[yard.head.acting]
    if row == NONE:
        c = yard.calls[crane.call].collector
        return due_for(yard, c), c
    height = height_of(yard, crane.bay, row)
    return due_in(yard, crane.bay, row, height), call_in(yard, crane.bay, row, height)


@inner
def _list_move(
    yard: PortState, workspace: Workspace, n: int, row: int, to_row: int, by_rule: bool, needless: bool
) -> int:
    if n == MOVES:
        return n
    copy_bay(yard, yard.cranes[yard.head.acting].bay, workspace.bay_copy)
    due, out = moved_from(yard, row)[0], workspace.move_features[n]
    add_move(yard, workspace, n, row, to_row, due)
    out.by_rule, out.needless = by_rule, needless
    if row != NONE:
        take(workspace.bay_copy, row)
    if to_row != NONE:
        put(workspace.bay_copy, to_row, due)
    out.blockers = blockers(workspace.bay_copy)
    out.left = rehandles_to_empty(workspace.bay_copy)
    return n + 1


@inner
def add_move(yard: PortState, workspace: Workspace, n: int, row: int, to_row: int, due: int) -> None:
    """Begin option `n`, for a container that is due then. The workspace must hold a copy of the bay."""
    head, bay = yard.head, yard.cranes[yard.head.acting].bay
    add_option(workspace, n, bay_action(head, row, to_row), NONE, bay)
    out, workspace.options[n].to_row = workspace.move_features[n], to_row
    out.takes, out.empties = NONE in (row, to_row), row != NONE and height_of(yard, bay, row) == 1
    if to_row != NONE:
        height, stack = height_of(yard, bay, to_row), stack_due(workspace.bay_copy, to_row)
        out.spoils, out.due, out.leeway = stack < due, _span(head, due), _span(head, stack) - _span(head, due)
        out.to_empty, out.to_height = height == 0, (height + 1) / head.tiers


@inner
def _drop_futile(yard: PortState, workspace: Workspace, count: int, first: int) -> int:
    copy_bay(yard, yard.cranes[yard.head.acting].bay, workspace.bay_copy)
    left, n = rehandles_to_empty(workspace.bay_copy), 0
    for index, out in enumerate(workspace.move_features[:count]):
        if not out.needless or (out.left < left and workspace.options[index].to_row != first):
            workspace.options[n], workspace.order_features[n] = (
                workspace.options[index],
                workspace.order_features[index],
            )
            n += 1
    return n


@inlined
def _span(head: Record, due: int) -> float:
    return 2.0 if due >= NEVER else min(math.log2(due / head.pace + 2) / 6, 2.0)


@inlined
def compare_moves(workspace: Workspace, n: int) -> None:
    left, certain = math.inf, math.inf
    for out in workspace.move_features[:n]:
        left, certain = min(left, out.left), min(certain, out.blockers)
    for index, out in enumerate(workspace.move_features[:n]):
        out.left, out.blockers = out.left - left, out.blockers - certain
        workspace.options[index].cost = out.left + _NEEDLESS * out.needless + _NOT_BY_RULE * (1 - out.by_rule)
