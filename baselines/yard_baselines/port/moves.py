"""The options of a crane that is at its bay: which container to take, or which to move where."""

import math

from yard_baselines.port.board import MOVES, Board, add_option
from yard_baselines.port.sketch import blockers, draw_sketch, empty_sketch, put, regret_of, take
from yard_env.compiled import NONE, UNLIMITED, Record, inlined, inner
from yard_env.sim.port import (
    LIFT,
    NEVER,
    PICK,
    Port,
    bay_action,
    can_move,
    due_in,
    height_of,
    least_buried,
    most_blocked,
    order_action,
    pile_in,
    soonest_in,
    weigh,
)

_TARGETS = 3
"""How many stacks are tried for a container that is in the way."""
_NEEDLESS, _NOT_BY_RULE = 0.3, 0.01
"""What they add to a move's cost, in rehandles."""


@inlined
def by_hand(yard: Port, option: Record) -> int:
    """An option's action; but for a lift that leaves a choice at the bay, the order that asks there."""
    if option.verb != LIFT or yard.head.allowance == 0:
        return option.action
    pile = yard.piles[option.pile]
    if pile.held == pile.on_top:
        return option.action
    return order_action(yard.head, PICK, option.bay, yard.tours[option.place].quay)


@inner
def list_moves(yard: Port, board: Board, all_moves: bool) -> int:
    """Lay out the options, each at the cost of the rehandles that it leaves. Returns how many there are.

    Without `all_moves`, a needless move must leave fewer rehandles, and bury the order's container no deeper.
    Then any choice of moves comes to an end.
    """
    head, crane = yard.head, yard.cranes[yard.head.acting]
    bay, own = crane.bay, crane.pile
    weigh(yard, bay, own)
    first = most_blocked(yard, bay) if own == NONE else least_buried(yard, bay, own)
    depth = NONE if own == NONE else yard.piles[own].depth
    if own != NONE and (yard.piles[own].held == 1 or yard.piles[own].weight == 0):
        yard.piles[own].weight = -1  # It goes before those that other cranes are coming for.
    n = 0
    for index in range(head.rows if first != NONE and (head.allowance or depth <= 0) else 0):
        row = (first + index) % head.rows
        height = height_of(yard, bay, row)
        uncovers = index == 0 or (0 <= depth < height and pile_in(yard, bay, row, height - depth) == own)
        if uncovers and depth == 0:
            n = _list_move(yard, board, n, row, NONE, index == 0, False)
        elif height and depth != 0 and (uncovers or own != NONE):
            n = _list_targets(yard, board, n, row, index == 0, not uncovers)
    if n == 0:
        add_option(board, 0, bay_action(head, NONE, NONE), NONE, bay)
        return 1
    if n > 1 and not all_moves:
        n = _drop_futile(yard, board, n, first)
    _compare(board, n)
    return n


@inner
def _list_targets(yard: Port, board: Board, n: int, row: int, is_first: bool, needless: bool) -> int:
    """The best stacks by min-max, no two of them due alike.

    Only the first may block a container, unless the move is needed now. Else digging ahead could go round in
    circles, as the crane would be sent again for what it had blocked.
    """
    crane = yard.cranes[yard.head.acting]
    bay, may_wait = crane.bay, needless or crane.pile == NONE
    due, tried = due_in(yard, bay, row, height_of(yard, bay, row)), -2
    for rank in range(2 if needless else _TARGETS):
        target, least = NONE, 2**62
        for other in range(yard.head.rows):
            if can_move(yard, bay, row, other):
                regret = regret_of(soonest_in(yard, bay, other, height_of(yard, bay, other)), due)
                target, least = (other, regret) if tried < regret < least else (target, least)
        if target == NONE or (may_wait and rank and least > UNLIMITED):
            break
        n, tried = _list_move(yard, board, n, row, target, is_first and rank == 0, needless), least
    return n


@inner
def _list_move(yard: Port, board: Board, n: int, row: int, to_row: int, by_rule: bool, needless: bool) -> int:
    if n == MOVES:
        return n
    head, bay = yard.head, yard.cranes[yard.head.acting].bay
    add_option(board, n, bay_action(head, row, to_row), NONE, bay)
    out, board.options[n].to_row = board.move_rows[n], to_row
    out.takes, out.by_rule, out.needless = to_row == NONE, by_rule, needless
    draw_sketch(yard, bay, board.sketch)
    due = take(board.sketch, row)
    out.empties = height_of(yard, bay, row) == 1
    if to_row != NONE:
        height = height_of(yard, bay, to_row)
        stack = soonest_in(yard, bay, to_row, height)
        out.spoils, out.due, out.leeway = stack < due, _span(due), _span(stack) - _span(due)
        out.to_empty, out.to_height = height == 0, (height + 1) / head.tiers
        put(board.sketch, to_row, due)
    out.blockers = blockers(board.sketch)
    out.left = empty_sketch(board.sketch)
    return n + 1


@inner
def _drop_futile(yard: Port, board: Board, count: int, first: int) -> int:
    draw_sketch(yard, yard.cranes[yard.head.acting].bay, board.sketch)
    left, n = empty_sketch(board.sketch), 0
    for index, out in enumerate(board.move_rows[:count]):
        if not out.needless or (out.left < left and board.options[index].to_row != first):
            board.options[n], board.rows[n] = board.options[index], board.rows[index]
            n += 1
    return n


@inlined
def _span(due: int) -> float:
    return 2.0 if due >= NEVER else min(math.log2(due + 2) / 6, 2.0)


@inlined
def _compare(board: Board, n: int) -> None:
    left, certain = math.inf, math.inf
    for out in board.move_rows[:n]:
        left, certain = min(left, out.left), min(certain, out.blockers)
    for index, out in enumerate(board.move_rows[:n]):
        out.left, out.blockers = out.left - left, out.blockers - certain
        board.options[index].cost = out.left + _NEEDLESS * out.needless + _NOT_BY_RULE * (1 - out.by_rule)
