"""The optimum of a very small yard, by trying every move of every crane at every tick.

It reads the rules as they are written and shares nothing with the solvers.
"""

from collections import Counter
from itertools import pairwise, permutations, product
from typing import NamedTuple

from yard_env.model.measures import quay_travel


class Crane(NamedTuple):
    bay: int
    busy: int = 0
    """The ticks left of its lift."""
    place: int = 0
    """Where that lift's sub-tour stands in the order."""


def optimum(instance):
    if instance.quay is None:
        return _makespan(instance, instance.load_plan)
    return min(
        instance.quay.travel_weight * quay_travel(instance, order)
        + instance.quay.makespan_weight * _makespan(instance, [instance.load_plan[n - 1] for n in order])
        for order in permutations(range(1, len(instance.load_plan) + 1))
    )


def _makespan(instance, plan):
    stock = Counter()
    for row in instance.stock:
        stock[row.bay, row.type] += row.count
    start = tuple(Crane(crane.start) for crane in instance.cranes), frozenset(stock.items()), (0,) * len(plan)
    states, seen, tick = {start}, {start}, 0
    everything = tuple(tour.count for tour in plan)
    while not any(begun == everything and not any(c.busy for c in cranes) for cranes, _, begun in states):
        states = {
            (moved, stock, begun)
            for state in states
            for cranes, stock, begun in _lifts(instance, plan, *state)
            for moved in _moves(instance, cranes)
        } - seen
        assert states
        seen |= states
        tick += 1
    return tick


def _lifts(instance, plan, cranes, stock, begun):
    """Every way in which the free cranes can start lifts now, or not."""
    busy = [crane.place for crane in cranes if crane.busy]
    current = min(busy + [place for place, tour in enumerate(plan) if begun[place] < tour.count])
    allowed = range(current, min(current + instance.lookahead + 1, len(plan)))
    for places in product(*([None] if crane.busy else [None, *allowed] for crane in cranes)):
        left, started, lifting = Counter(dict(stock)), list(begun), list(cranes)
        for k, place in enumerate(places):
            if place is not None:
                left[cranes[k].bay, plan[place].type] -= 1
                started[place] += 1
                lifting[k] = Crane(cranes[k].bay, instance.handling_time, place)
        if min(left.values()) < 0 or any(n > tour.count for n, tour in zip(started, plan, strict=True)):
            continue
        if instance.buffer_capacity is not None and sum(started[current + 1 :]) > instance.buffer_capacity:
            continue
        if not (instance.system == "drmg" and lifting[0].busy and lifting[0].bay == lifting[1].bay):
            yield lifting, frozenset(left.items()), tuple(started)


def _moves(instance, cranes):
    """Where the cranes can be one tick later."""
    options = []
    for crane, given in zip(cranes, instance.cranes, strict=True):
        first, last = given.range or (1, instance.bays)
        if crane.busy:
            options.append([crane._replace(busy=crane.busy - 1) if crane.busy > 1 else Crane(crane.bay)])
        else:
            options.append(
                [Crane(bay) for bay in range(crane.bay - 1, crane.bay + 2) if first <= bay <= last]
            )
    for moved in product(*options):
        if instance.system == "drmg":
            if not (cranes[0].busy and moved[0].bay == moved[1].bay):
                yield moved
        elif all(right.bay - left.bay > instance.clearance for left, right in pairwise(moved)):
            yield moved
