"""Planning a retrieval yard one bay at a time.

The order fixes every drive, and the trolley is back at the lane after every lift. So what is done in one bay
has no effect on another, and each gets a beam search of its own. Its state is that bay alone, which is small
enough to be emptied by a rule a hundred times as quickly as the engine would.
"""

import math
import time
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.general.beam import BeamWidth, Trajectory, beam_search, copy_memory
from yard_baselines.general.rule import played
from yard_env.base.progress import report
from yard_env.compiled import (
    NONE,
    Record,
    Records,
    by_reference,
    expanded,
    inlined,
    kernel,
    part_of,
    record,
    rng,
)
from yard_env.sim import Memory, Simulation
from yard_env.sim.port import PICK, bay_action, is_over, least_buried, order_action, take_action, unpack

_OUTWARD, _GAP, _SPOILS, _OVERHANG = 1.4, 1.1, 0.73, 1.4
"""The roll-outs' rule: what a row from the lane costs in rows, and the other three in rehandles."""
_HEAD = record(
    np.int64,
    "rows",
    "tiers",
    "wanted",  # containers, which are numbered from 0 in their order; all others have this number
    "turn",  # the number of the next to leave
    "rehandle_time",
    "row_time",
    "ticks",  # so far, of rehandles and of the trolley
)
_HEAD_BYTES = _HEAD.itemsize
_ROW = record(np.int16, "height", "soonest")
_SLOT = record(np.int16, "container", "soonest_below")


class _Bay(NamedTuple):
    head: Record
    rows: Records
    slots: Records
    row_of: NDArray[np.int16]
    """For each container."""


@expanded
def _unpack(memory: Memory) -> _Bay:
    head = part_of(memory, 0, 1, _HEAD)[0]
    slots_at = _HEAD_BYTES + 4 * head.rows
    views = _Bay(
        head,
        part_of(memory, _HEAD_BYTES, head.rows, _ROW),
        part_of(memory, slots_at, head.rows * head.tiers, _SLOT),
        part_of(memory, slots_at + 4 * head.rows * head.tiers, head.wanted + 1, np.int16),
    )
    return by_reference(views)


def plan_bays(start: Simulation, states: float, deadline: float) -> Trajectory:
    """The best plan that about so many states of the beams find, for a yard that `is_retrieval`."""
    bays = _bays_of(start)
    plans: list[list[int]] = [[] for _ in range(start.instance.bays + 1)]
    efforts = {bay: _unpack(memory).head.wanted ** 2 for bay, memory in bays.items()}
    left = total = sum(efforts.values())
    for bay, memory in bays.items():
        now, guide = time.perf_counter(), _RollOuts(memory)
        own_deadline = now + (deadline - now) * efforts[bay] / left
        best, begun = beam_search(memory, guide, BeamWidth(states / start.instance.containers, own_deadline))
        plans[bay] = (best if begun is None else min(best, guide.finish_after(begun))).actions
        left -= efforts[bay]
        report(1 - left / total)
    rows, cursors = np.fromiter(chain(*plans), np.int64), np.cumsum([0, *map(len, plans)])
    objective, actions = played(start, lambda memory, actions: _follow(memory, rows, cursors, actions))
    return Trajectory(objective, actions.tolist())


def _bays_of(start: Simulation) -> dict[int, Memory]:
    """The state of each bay that holds a container to retrieve."""
    instance, head = start.instance, start.records.head
    turns = {tour.type: turn for turn, tour in enumerate(instance.load_plan)}
    reachable = instance.reachable_bays()
    bays: dict[int, NDArray[np.int64]] = {}
    for stack in instance.stacks or ():
        if stack.bay in reachable:
            stacks = bays.setdefault(stack.bay, np.full((head.rows, head.tiers), NONE))
            stacks[stack.row - 1, : len(stack.containers)] = [
                turns.get(name, len(turns)) for name in stack.containers
            ]
    memories = {}
    for bay, stacks in bays.items():
        own_turns = np.unique(stacks[(stacks != NONE) & (stacks < len(turns))])
        if wanted := len(own_turns):
            size = _HEAD_BYTES + 4 * head.rows * (head.tiers + 1) + 2 * (wanted + 1)
            memories[bay] = memory = np.zeros(-(-size // 8) * 8, np.uint8)
            sizes = (head.rows, head.tiers, wanted, 0, head.rehandle_time, head.row_time, 0)
            memory[:_HEAD_BYTES].view(_HEAD)[0] = sizes
            _fill(memory, np.where(stacks == NONE, NONE, np.searchsorted(own_turns, stacks)))
    return memories


class _RollOuts:
    """The beam's guide. A child is one rehandle on, and its value is what the rule makes of the rest."""

    branches = 4

    def __init__(self, root: Memory) -> None:
        self._root, self._scratch = root, root.copy()

    def expand(self, parents: Memory, rows: NDArray[np.int64], states: Memory, children: Records) -> int:
        return _expand(parents, rows, states, children, self.branches, self._scratch)

    def finish_after(self, rows: list[int]) -> Trajectory:
        head = _unpack(self._root).head
        plan = np.full(head.wanted * head.tiers, NONE)
        plan[: len(rows)] = rows
        return Trajectory(_finish(self._root.copy(), plan), plan[plan != NONE].tolist())


@kernel
def _fill(memory: Memory, stacks: NDArray[np.int64]) -> None:
    bay = _unpack(memory)
    for row in range(bay.head.rows):
        bay.rows[row].soonest = bay.head.wanted
        for container in stacks[row]:
            if container != NONE:
                _put(bay, row, container)
    _lift_all_on_top(bay)


@kernel
def _expand(
    parents: Memory,
    rows: NDArray[np.int64],
    states: Memory,
    children: Records,
    branches: int,
    scratch: Memory,
) -> int:
    count = 0
    for parent in rows:
        least_cost = -math.inf
        for _ in range(branches):
            copy_memory(parents[parent], states[count])
            bay, child = _unpack(states[count]), children[count]
            child.parent, child.regret, child.steps = parent, 0, 0
            if not _is_empty(bay):
                to_row, least_cost = _cheapest_row(bay, least_cost)
                if to_row == NONE:
                    break
                child.actions[0], child.steps = to_row, 1
                _rehandle(bay, to_row)
            child.unclaimed, child.over, child.key = (
                bay.head.wanted - bay.head.turn,
                _is_empty(bay),
                _hash(bay),
            )
            copy_memory(states[count], scratch)
            ahead = _unpack(scratch)
            while not _is_empty(ahead):
                _rehandle(ahead, _cheapest_row(ahead, -math.inf)[0])
            child.value, count = ahead.head.ticks, count + 1
    return count


@kernel
def _finish(memory: Memory, plan: NDArray[np.int64]) -> float:
    """Follow a plan, and where it has NONE write in the rule's choice. Returns the ticks."""
    bay, step = _unpack(memory), 0
    while not _is_empty(bay):
        if plan[step] == NONE:
            plan[step] = _cheapest_row(bay, -math.inf)[0]
        _rehandle(bay, plan[step])
        step += 1
    return float(bay.head.ticks)


@inlined
def _is_empty(bay: _Bay) -> bool:
    return bay.head.turn == bay.head.wanted


@inlined
def _cheapest_row(bay: _Bay, over: float) -> tuple[int, float]:
    """The rule's row for the container in the way, of those that cost more than `over`; and its cost."""
    head, source = bay.head, bay.row_of[bay.head.turn]
    container = bay.slots[source * head.tiers + bay.rows[source].height - 1].container
    share, best, least = head.rehandle_time / (head.wanted - head.turn), NONE, math.inf
    for row, stack in enumerate(bay.rows):
        gap = stack.soonest - container
        cost = _GAP * share * gap if gap >= 0 else _SPOILS * head.rehandle_time - _OVERHANG * share * gap
        cost += head.row_time * (2 * abs(row - source) + _OUTWARD * row)
        if (over < cost) & (cost < least) & (row != source) & (stack.height < head.tiers):
            best, least = row, cost
    return best, least


@inlined
def _rehandle(bay: _Bay, to_row: int) -> None:
    source = bay.row_of[bay.head.turn]
    _put(bay, to_row, _take(bay, source))
    bay.head.ticks += bay.head.rehandle_time + 2 * bay.head.row_time * abs(to_row - source)
    _lift_all_on_top(bay)


@inlined
def _lift_all_on_top(bay: _Bay) -> None:
    head = bay.head
    while not _is_empty(bay):
        row = bay.row_of[head.turn]
        if bay.slots[row * head.tiers + bay.rows[row].height - 1].container != head.turn:
            return
        _take(bay, row)
        head.turn, head.ticks = head.turn + 1, head.ticks + 2 * head.row_time * (row + 1)


@inlined
def _put(bay: _Bay, row: int, container: int) -> None:
    stack = bay.rows[row]
    slot = bay.slots[row * bay.head.tiers + stack.height]
    slot.container, slot.soonest_below, bay.row_of[container] = container, stack.soonest, row
    stack.height, stack.soonest = stack.height + 1, min(stack.soonest, container)


@inlined
def _take(bay: _Bay, row: int) -> int:
    stack = bay.rows[row]
    slot = bay.slots[row * bay.head.tiers + stack.height - 1]
    stack.height, stack.soonest = stack.height - 1, slot.soonest_below
    return slot.container


@inlined
def _hash(bay: _Bay) -> np.uint64:
    total = np.uint64(0)
    for row, stack in enumerate(bay.rows):
        own = np.uint64(row + 1)
        for tier in range(stack.height):
            own = own * np.uint64(1_000_003) + np.uint64(bay.slots[row * bay.head.tiers + tier].container)
        total += rng.mix(own)
    return total


@kernel
def _follow(
    memory: Memory, rows: NDArray[np.int64], cursors: NDArray[np.int64], actions: NDArray[np.int64]
) -> int:
    """Play the bays' plans in the engine, as `rule.play` does. `cursors` are their places in `rows`."""
    yard, count = unpack(memory), 0
    head, crane = yard.head, yard.cranes[0]
    while count < len(actions) and not is_over(head):
        if not head.at_bay:
            kind = yard.kinds[yard.tours[yard.quays[0].front].kind]
            actions[count] = order_action(head, PICK, yard.piles[yard.holders[kind.first]].bay, 0)
        elif yard.piles[crane.pile].depth:
            row = least_buried(yard, crane.bay, crane.pile)
            actions[count] = bay_action(head, row, rows[cursors[crane.bay]])
            cursors[crane.bay] += 1
        else:
            actions[count] = bay_action(head, NONE, NONE)
        take_action(yard, actions[count])
        count += 1
    return count
