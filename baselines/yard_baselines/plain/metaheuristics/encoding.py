"""The thesis's solution strings (sections 3.4.1, 4.4.2.1 and 7.4.1.1), and how they are drawn.

A string has a *section* for each sub-tour: the bays that each crane visits, in order, and how many containers
it takes at each. Here a string is a `Plan`, and a section is one of its stages.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_baselines.plain.decoder.plan import (
    VISIT,
    Plan,
    copy_stage,
    empty_plan,
    insert_sweep,
    objective,
    schedule_of,
    swap_stages,
)
from yard_baselines.plain.decoder.tables import Tables, can_lift, tables_of
from yard_baselines.plain.decoder.timing import Timing, decode, new_timing
from yard_env import Instance, Schedule
from yard_env.compiled import Record, Records, inlined, inner, kernel, record
from yard_env.compiled.rng import Stream, below, new_stream, uniform

_PARTIAL_CHANCE = 0.25
_UNEVEN_CHANCE = 0.25

_TALLY = record(
    left=np.int32,  # what earlier sections leave of a pile
    taken=np.int32,  # what the section being drawn takes from it
)


class Pool(NamedTuple):
    """Numbered strings with their costs, and what it takes to make more."""

    yard: Tables
    timing: Timing
    stream: Stream
    stages: Records
    visits: Records
    costs: NDArray[np.float64]
    tallies: Records
    """One for each pile."""
    sweep: Records
    """Room for one crane's visits in one section."""


def new_pool(instance: Instance, size: int, seed: int) -> Pool:
    """A pool of `size` strings in the given load order. The first is drawn; the others are still empty."""
    yard = tables_of(instance)
    rooms = np.minimum(yard.tours["count"], yard.tours["piles"] + len(yard.cranes) - 1).tolist()
    plan = empty_plan(rooms)
    pool = Pool(
        yard=yard,
        timing=new_timing(yard, plan),
        stream=new_stream(seed),
        stages=np.tile(plan.stages, (size, 1)),
        visits=np.zeros((size, len(plan.visits)), VISIT),
        costs=np.full(size, np.inf),
        tallies=np.zeros(len(yard.piles), _TALLY),
        sweep=np.zeros(max(rooms), VISIT),
    )
    regenerate(pool, 0, 0)
    evaluate(pool, 0)
    return pool


def best_schedule(instance: Instance, pool: Pool) -> Schedule:
    """The schedule of the pool's cheapest string."""
    best = pool.costs.argmin()
    return schedule_of(instance, Plan(pool.stages[best], pool.visits[best]))


@inlined
def string(pool: Pool, member: int) -> Plan:
    return Plan(pool.stages[member], pool.visits[member])


@kernel
def evaluate(pool: Pool, member: int) -> None:
    """Time a string and note its cost."""
    plan = string(pool, member)
    pool.costs[member] = objective(pool.yard, plan, decode(pool.yard, pool.timing, plan))


@inner
def copy_string(pool: Pool, source: int, target: int) -> None:
    for place in range(len(pool.yard.tours)):
        copy_stage(string(pool, source), place, string(pool, target), place)
    pool.costs[target] = pool.costs[source]


@kernel
def draw_neighbour(pool: Pool, source: int, target: int, cut: int) -> None:
    """Section 3.4.2: keep the sections before `cut` and draw the rest again.

    With a quay, every other neighbour also has a new order behind the cut.
    """
    copy_string(pool, source, target)
    if pool.yard.has_quay and below(pool.stream, 2):
        reorder(pool, target, cut)
    regenerate(pool, target, cut)
    evaluate(pool, target)


@kernel
def reorder(pool: Pool, member: int, cut: int) -> None:
    """Shuffle the sections from `cut` on."""
    for last in range(len(pool.yard.tours) - 1, cut, -1):
        swap_stages(string(pool, member), last, cut + below(pool.stream, last - cut + 1))


@kernel
def regenerate(pool: Pool, member: int, cut: int) -> None:
    """Draw the sections from `cut` on, out of the stock that the earlier ones leave."""
    plan = string(pool, member)
    for pile in range(len(pool.tallies)):
        pool.tallies[pile].left = pool.yard.piles[pile].stock
    for place in range(cut):
        stage = plan.stages[place]
        for slot in range(stage.first, stage.first + stage.used):
            pool.tallies[plan.visits[slot].pile].left -= plan.visits[slot].count
    for place in range(cut, len(plan.stages)):
        _draw_containers(pool, pool.yard.tours[plan.stages[place].tour])
        _deal_to_cranes(pool, plan, place)


@inlined
def _draw_containers(pool: Pool, tour: Record) -> None:
    """Take from random piles until the sub-tour has its count: all that a pile has, or a random part."""
    wanted = tour.count
    while wanted:
        index = below(pool.stream, tour.piles)
        while pool.tallies[tour.first_pile + index].left == 0:
            index = index + 1 if index + 1 < tour.piles else 0
        tally = pool.tallies[tour.first_pile + index]
        count = min(tally.left, wanted)
        if uniform(pool.stream) < _PARTIAL_CHANCE:
            count = 1 + below(pool.stream, count)
        tally.left -= count
        tally.taken += count
        wanted -= count


@inlined
def _deal_to_cranes(pool: Pool, plan: Plan, place: int) -> None:
    """Share the drawn containers out from left to right. Each crane sweeps its share in either direction."""
    yard, stage = pool.yard, plan.stages[place]
    tour, cranes = yard.tours[stage.tour], len(yard.cranes)
    mirrored = yard.drmg and yard.cranes[0].start > yard.cranes[1].start
    stage.used = 0
    wanted = tour.count
    for rank in range(cranes):
        crane = cranes - 1 - rank if mirrored else rank
        share, size = _draw_share(pool.stream, wanted, cranes - rank), 0
        for pile in range(tour.first_pile, tour.first_pile + tour.piles):
            tally, bay = pool.tallies[pile], yard.piles[pile].bay
            if tally.taken == 0 or not can_lift(yard, crane, bay):
                continue
            last_chance = rank == cranes - 1 or not can_lift(yard, crane - 1 if mirrored else crane + 1, bay)
            count = tally.taken if last_chance else min(tally.taken, share)
            if count > 0:
                visit = pool.sweep[size]
                visit.crane, visit.pile, visit.bay, visit.count = crane, pile, bay, count
                tally.taken -= count
                share, wanted, size = share - count, wanted - count, size + 1
        insert_sweep(plan, place, pool.sweep[:size], uniform(pool.stream) < 0.5, 0, yard.handling)


@inlined
def _draw_share(stream: Stream, containers: int, cranes: int) -> int:
    """One crane's share: mostly an even one, otherwise anything up to twice that."""
    share = containers / cranes
    if uniform(stream) < _UNEVEN_CHANCE:
        share *= uniform(stream) + uniform(stream)
    return int(share + uniform(stream))
