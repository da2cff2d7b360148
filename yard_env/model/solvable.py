"""Why an instance whose values are each within their limits may still have no schedule."""

from collections import Counter
from typing import TYPE_CHECKING

from yard_env.base import limits
from yard_env.base.errors import suggest
from yard_env.model.bookings import check_names, check_room, check_weights
from yard_env.model.parts import Gate, Motion, Stack, Stacking

if TYPE_CHECKING:
    from yard_env.model.instance import Instance


def require_solvable(yard: "Instance") -> None:
    """Raise `ValueError`, with the place and the cure, unless the parts of the yard fit together."""
    _check_keys(yard)
    _check_cranes(yard)
    _check_stock(yard)
    require_points(yard.bays, yard.motion)
    if yard.stacking:
        require_slots(yard.bays, yard.stacking)
        _check_stacks(yard.stacks or (), yard.bays, yard.stacking)
    _check_quay_cranes(yard)
    _check_load_plan(yard)
    if yard.gate and yard.stacking:
        _check_gate(yard, yard.gate, yard.stacking)


def require_slots(bays: int, stacking: Stacking) -> None:
    """Raise `ValueError` if so many bays of such stacks are over the limit."""
    if (slots := bays * stacking.rows * stacking.tiers) > limits.MAX_SLOTS:
        raise ValueError(
            f"stacking: bays x rows x tiers is {slots:,}, over the limit; use at most {limits.MAX_SLOTS:,}"
        )


def require_points(bays: int, motion: Motion | None) -> None:
    """Raise `ValueError` if a row of so many bays takes too long to drive along."""
    if motion and bays * motion.bay_time > limits.MAX_POINTS:
        raise ValueError(
            f"motion, bay_time: bays x bay_time is over the limit of {limits.MAX_POINTS:,}; "
            f"use at most {limits.MAX_POINTS // bays:,} with {bays:,} bays"
        )


def _check_keys(yard: "Instance") -> None:
    if yard.gate and yard.quay:
        raise ValueError("gate: not allowed with quay, as each has its own objective; remove one of the two")
    if yard.gate and not yard.stacking:
        raise ValueError("stacking: missing; a gate's calls name containers, so give stacking and stacks")
    if not (yard.load_plan or yard.gate):
        is_given = "load_plan" in yard.model_fields_set
        raise ValueError(
            f"load_plan: {'has too few items; give at least 1' if is_given else 'missing; add it'}"
        )
    if yard.stacking:
        if yard.stock:
            raise ValueError("stock: not allowed with stacking; list the containers in stacks instead")
        if yard.stacks is None:
            raise ValueError("stacks: missing; with stacking, list the containers of each bay and row")
    elif yard.stacks is not None:
        raise ValueError("stacking: missing; with stacks, give its rows, tiers and rehandle_time")
    elif "stock" not in yard.model_fields_set:
        raise ValueError("stock: missing; add it")
    if yard.quay and yard.quay_cranes:
        raise ValueError(
            "quay_cranes: not allowed with quay, as they load in the file's order; remove one of the two"
        )


def _check_cranes(yard: "Instance") -> None:
    if yard.system == "drmg" and len(yard.cranes) != 2:
        raise ValueError(f"cranes: found {len(yard.cranes)}; a DRMG has two gantries, large then small")
    for number, crane in enumerate(yard.cranes, 1):
        place = f"cranes, item {number}"
        first, last = crane.range or (1, yard.bays)
        if not first <= last <= yard.bays:
            raise ValueError(f"{place}, range: give a first and a last bay from 1 to {yard.bays}")
        if not first <= crane.start <= last:
            raise ValueError(f"{place}, start: bay {crane.start} is out of range; use {first} to {last}")
        if yard.system == "rail" and number > 1:
            leftmost = yard.cranes[number - 2].start + yard.gap
            if crane.start < leftmost:
                raise ValueError(
                    f"{place}, start: bay {crane.start} is too close to crane {number - 1} or left of "
                    f"it; list rail cranes left to right and start this one at bay {leftmost} or beyond"
                )


def _check_stock(yard: "Instance") -> None:
    for number, row in enumerate(yard.stock, 1):
        if row.bay > yard.bays:
            raise ValueError(f"stock, item {number}, bay: found {row.bay}; use 1 to {yard.bays}")
    _check_size("stock", sum(row.count for row in yard.stock))


def _check_size(place: str, count: int) -> None:
    if count > limits.MAX_CONTAINERS:
        raise ValueError(
            f"{place}: {count:,} containers are over the limit; use at most {limits.MAX_CONTAINERS:,}"
        )


def _check_stacks(stacks: tuple[Stack, ...], bays: int, stacking: Stacking) -> None:
    items: dict[tuple[int, int], int] = {}
    held: Counter[int] = Counter()
    for number, stack in enumerate(stacks, 1):
        place, height = f"stacks, item {number}", len(stack.containers)
        if stack.bay > bays:
            raise ValueError(f"{place}, bay: found {stack.bay}; use 1 to {bays}")
        if stack.row > stacking.rows:
            raise ValueError(f"{place}, row: found {stack.row}; use 1 to {stacking.rows}")
        if (first := items.setdefault((stack.bay, stack.row), number)) != number:
            raise ValueError(
                f"{place}: bay {stack.bay}, row {stack.row} is given twice, first as item {first}; "
                "list each stack once"
            )
        if height > stacking.tiers:
            raise ValueError(
                f"{place}, containers: bay {stack.bay}, row {stack.row} is {height} high; "
                f"stack at most {stacking.tiers}, or raise tiers"
            )
        held[stack.bay] += height
    for bay, count in held.items():
        if count > stacking.capacity:
            raise ValueError(
                f"stacks: bay {bay} holds {count} containers, too many to dig; keep at most "
                f"(rows - 1) x tiers + 1 = {stacking.capacity} there, or raise rows or tiers"
            )
    _check_size("stacks", held.total())


def _check_quay_cranes(yard: "Instance") -> None:
    count = len(yard.quay_cranes or ())
    for number, tour in enumerate(yard.load_plan, 1):
        if tour.quay_crane and tour.quay_crane > count:
            cure = (
                f"use 1 to {count}, or add it to quay_cranes" if count else "add quay_cranes, or leave it out"
            )
            raise ValueError(
                f"load_plan, item {number}, quay_crane: there is no quay crane {tour.quay_crane}; {cure}"
            )


def _check_load_plan(yard: "Instance") -> None:
    stocked = {kind for _, kind in yard.piles()}
    left: Counter[str] = Counter()
    for (_, kind), count in yard.reachable_stock().items():
        left[kind] += count
    for number, tour in enumerate(yard.load_plan, 1):
        place = f"load_plan, item {number}"
        if yard.quay and tour.ship_bay is None:
            raise ValueError(f"{place}, ship_bay: missing; with quay, every sub-tour needs one")
        if stocked and tour.type not in stocked:
            raise ValueError(
                f"{place}, type: no stock of {tour.type!r}; {suggest(tour.type, sorted(stocked))}"
            )
        if left[tour.type] < tour.count:
            raise ValueError(
                f"{place}: needs {tour.count} containers of type {tour.type!r}, but only "
                f"{left[tour.type]} are left within the cranes' reach; add stock, lower the count, "
                "or widen a crane's range"
            )
        left[tour.type] -= tour.count


def _check_gate(yard: "Instance", gate: Gate, stacking: Stacking) -> None:
    stacks, reachable = yard.stacks or (), yard.reachable_bays()
    check_weights(gate)
    check_names(gate.calls, stacks, set(yard.types), reachable)
    places = len(reachable) * stacking.capacity
    held = sum(len(stack.containers) for stack in stacks if stack.bay in reachable)
    check_room(gate.calls, places, places - held, yard.containers)
