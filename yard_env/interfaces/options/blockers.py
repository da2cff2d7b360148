"""How many rehandles the ship still needs. A *blocker* lies above a container that is due sooner."""

from yard_env.compiled import NONE, UNLIMITED, inlined, inner
from yard_env.compiled.jit import separate
from yard_env.engine.cranes import is_working
from yard_env.engine.port.claims import wanted_at
from yard_env.engine.port.stacks import NEVER, stack_at, weigh
from yard_env.engine.port.state import PortState
from yard_env.interfaces.options.bay_copy import blockers, copy_bay, rehandles_to_empty
from yard_env.interfaces.options.workspace import Workspace


@inner
def try_digging(yard: PortState, workspace: Workspace) -> float:
    """Estimate the rehandles that are left, by digging out a copy of each bay.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space, from `unpack_workspace`.

    Returns:
        The mean of the rehandles that are certain and those that the min-max rule would make.
    """
    total = 0
    for bay in range(1, yard.head.bays + 1):
        if yard.bays[bay].buried:
            weigh(yard, bay, NONE)
            for pile in yard.piles[yard.bays[bay].pile : yard.bays[bay + 1].pile]:
                pile.due -= pile.held > pile.count  # A claimed container goes before those due next.
            copy_bay(yard, bay, workspace.bay_copy)
            total += blockers(workspace.bay_copy)
            total += rehandles_to_empty(workspace.bay_copy)
    return total / 2


@inner
def count_blockers(yard: PortState, workspace: Workspace) -> float:
    """Return how many containers lie above one that the ship wants sooner, in all bays.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space, from `unpack_workspace`.
    """
    total = 0
    if yard.head.rows:
        _find_dues(yard, workspace)
        for bay in range(1, yard.head.bays + 1):
            total += _blockers_in(yard, workspace, bay)
    return float(total)


@separate
def track_blockers(yard: PortState, workspace: Workspace) -> float:
    """Return the same number as `count_blockers`, but count only the bays that may have changed.

    A bay's count depends on its stacks, on the claims there, and on the order in which its kinds are due.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: A workspace that has been used for this episode alone.
    """
    total = 0
    if yard.head.rows:
        _find_dues(yard, workspace)
        if workspace.head.has_counted:
            _mark_broken_ties(yard, workspace)
        _sort_and_mark(yard, workspace)
        workspace.head.has_counted = True
        for crane in yard.cranes:
            if is_working(crane):
                workspace.bays[crane.target].changes = NONE
        for bay in range(1, yard.head.bays + 1):
            counted = workspace.bays[bay]
            if counted.changes != yard.bays[bay].changes:
                counted.blockers, counted.changes = _blockers_in(yard, workspace, bay), yard.bays[bay].changes
            total += counted.blockers
    return float(total)


@inner
def _find_dues(yard: PortState, workspace: Workspace) -> None:
    for index, kind in enumerate(workspace.kinds):
        kind.due = NEVER
        for q, quay in enumerate(yard.quays):
            place = wanted_at(yard, index, q)
            if place != UNLIMITED:
                kind.due = min(kind.due, max(yard.tours[place].before - quay.claimed, 0))


@inlined
def _blockers_in(yard: PortState, workspace: Workspace, bay: int) -> int:
    if yard.bays[bay].buried == 0:
        return 0
    piles, stacks, count = yard.piles[yard.bays[bay].pile : yard.bays[bay + 1].pile], yard.stacks, 0
    for pile in piles:
        pile.due = 0 if pile.held > pile.count else workspace.kinds[pile.kind].due
    for row in range(yard.head.rows):
        base, soonest = stack_at(yard.head, bay, row), NEVER
        for slot in stacks[base + 1 : base + 1 + stacks[base]]:
            due = NEVER if slot < 0 else piles[slot].due
            count, soonest = count + (due > soonest), min(due, soonest)
    return count


@inlined
def _mark_broken_ties(yard: PortState, workspace: Workspace) -> None:
    """Mark the bays of two kinds that were due alike, and are no longer."""
    kinds, by_due = workspace.kinds, workspace.by_due
    for rank, index in enumerate(by_due):
        kind, earlier = kinds[index], rank - 1
        if kind.counted_due == NEVER:
            return
        while earlier >= 0 and kinds[by_due[earlier]].counted_due == kind.counted_due:
            if kinds[by_due[earlier]].due != kind.due:
                _mark_bays_of_both(yard, workspace, index, by_due[earlier])
            earlier -= 1


@inlined
def _sort_and_mark(yard: PortState, workspace: Workspace) -> None:
    """Sort the kinds anew by insertion, and mark the bays of each two of which the later has caught up."""
    kinds, by_due = workspace.kinds, workspace.by_due
    for first_rank in range(len(by_due)):
        index, rank = by_due[first_rank], first_rank
        kind = kinds[index]
        if kind.due == NEVER and kind.counted_due != NEVER:  # It now ties with what was never wanted.
            _mark_bays_of_both(yard, workspace, index, index)
        while kind.due != NEVER and rank > 0 and kinds[by_due[rank - 1]].due >= kind.due:
            other = by_due[rank - 1]
            if kinds[other].due != NEVER and kinds[other].counted_due != kind.counted_due:
                _mark_bays_of_both(yard, workspace, index, other)
            by_due[rank], rank = other, rank - 1
        by_due[rank] = index
    for kind in kinds:
        kind.counted_due = kind.due


@inner
def _mark_bays_of_both(yard: PortState, workspace: Workspace, one: int, other: int) -> None:
    """Have the bays that hold both kinds counted again. The piles of each are sorted by bay."""
    h, stop = yard.kinds[other].first, yard.kinds[other].first + yard.kinds[other].piles
    for p in yard.holders[yard.kinds[one].first : yard.kinds[one].first + yard.kinds[one].piles]:
        bay = yard.piles[p].bay
        while h < stop and yard.piles[yard.holders[h]].bay < bay:
            h += 1
        if h < stop and yard.piles[yard.holders[h]].bay == bay:
            workspace.bays[bay].changes = NONE
