"""Which container each lift and rehandle of a schedule takes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from yard_env.model.instance import Instance
from yard_env.model.schedule import Lift, Rehandle, Schedule
from yard_env.terminal.record import Terminal, YardBox

_MOST_IN_A_BAY = 100  # of real ones; beyond that the choice is not worth the time


class ContainerMove(NamedTuple):
    """A crane, from 1, takes a box from where it then stands. A rehandle leaves it as `moved`."""

    crane: int
    work: Lift | Rehandle
    box: YardBox
    moved: YardBox | None = None


def container_moves(instance: Instance, schedule: Schedule, terminal: Terminal) -> list[ContainerMove]:
    """The work of a checked schedule, crane by crane and earliest first."""
    work = [(number, each) for number, crane in enumerate(schedule.cranes, 1) for each in crane.work()]
    work.sort(key=lambda pair: pair[1].start)
    found = (_from_stacks if instance.stacking else _from_piles)(instance, terminal, work)
    return sorted(found, key=lambda handling: handling.crane)


def places(instance: Instance, terminal: Terminal) -> list[tuple[int, int]]:
    """The bay and row in which each box starts. Without stacks the row is 0."""
    if instance.stacks:
        return [(stack.bay, stack.row) for stack in instance.stacks for _ in stack.containers]
    return [(bay, 0) for (bay, _), boxes in _piles(instance, terminal).items() for _ in boxes]


def default_terminal(instance: Instance) -> Terminal:
    """A record for a yard that was not imported, in the instance's own numbers."""
    stacking = instance.stacking
    boxes = [
        YardBox(type=pile.type, bay=str(pile.bay), count=pile.count) for pile in instance.stock if pile.count
    ]
    boxes += [
        YardBox(type=kind, bay=str(stack.bay), row=str(stack.row), tier=str(tier))
        for stack in instance.stacks or ()
        for tier, kind in enumerate(stack.containers, 1)
    ]
    rows, tiers = (
        [str(n + 1) for n in range(size)]
        for size in ((stacking.rows, stacking.tiers) if stacking else (0, 0))
    )
    return Terminal.describing(instance, boxes=boxes, rows=rows, tiers=tiers)


def _from_stacks(
    instance: Instance, terminal: Terminal, work: list[tuple[int, Lift | Rehandle]]
) -> Iterator[ContainerMove]:
    stacks: dict[tuple[int, int | None], list[YardBox]] = defaultdict(list)
    for place, box in zip(places(instance, terminal), terminal.boxes, strict=True):
        stacks[place].append(box)
    for crane, each in work:
        box, moved = stacks[each.bay, each.row].pop(), None
        if isinstance(each, Rehandle):
            onto = stacks[each.bay, each.to_row]
            onto.append(
                moved := box.replace(row=terminal.rows[each.to_row - 1], tier=terminal.tiers[len(onto)])
            )
        yield ContainerMove(crane, each, box, moved)


def _piles(instance: Instance, terminal: Terminal) -> dict[tuple[int, str], list[YardBox]]:
    piles: dict[tuple[int, str], list[YardBox]] = defaultdict(list)
    boxes = iter(terminal.boxes)
    for pile in instance.stock:
        left = pile.count
        while left > 0:
            piles[pile.bay, pile.type].append(box := next(boxes))
            left -= box.count
    return piles


def _from_piles(
    instance: Instance, terminal: Terminal, work: list[tuple[int, Lift | Rehandle]]
) -> Iterator[ContainerMove]:
    """Any box of the pile will do. Take one that no other of them is on, if it can be the sub-tour's own."""
    piles = {
        key: [
            box
            for box in sorted(boxes, key=lambda box: box.tier.zfill(3), reverse=True)
            for _ in range(box.count)
        ]
        for key, boxes in _piles(instance, terminal).items()
    }
    for crane, lift in work:
        assert isinstance(lift, Lift)
        pile = piles[lift.bay, instance.load_plan[lift.tour - 1].type]
        tops: dict[object, int] = {}
        for n, box in enumerate(islice(pile, _MOST_IN_A_BAY)):
            tops.setdefault((box.bay, box.row) if box.tier else n, n)
        yield ContainerMove(
            crane, lift, pile.pop(next((n for n in tops.values() if pile[n].sub_tour == lift.sub_tour), 0))
        )
