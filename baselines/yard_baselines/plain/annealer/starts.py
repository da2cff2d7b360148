"""Plans for the annealer to start from."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from yard_baselines.plain.decoder.plan import Plan, empty_plan
from yard_baselines.plain.decoder.tables import Tables, can_lift
from yard_env import Instance, Schedule
from yard_env.model.measures import quay_travel


class _VisitRow(NamedTuple):
    """The fields of `plan.VISIT`."""

    start: int
    crane: int
    pile: int
    bay: int
    containers: int
    ahead: int = 0
    side: int = 0


def zoned_plan(instance: Instance, yard: Tables) -> Plan:
    """Cut each type's stock into a zone for each crane; each sub-tour takes evenly from all the zones."""
    order = _shortest_order(instance)
    tours, bays = yard.tours[order], yard.piles["bay"].tolist()
    cranes = np.argsort(yard.cranes["start"], kind="stable").tolist()
    middles = (np.arange(len(cranes)) + 0.5) * yard.bays / len(cranes)
    headings = np.where(yard.cranes["start"][cranes] <= middles, 1, -1).tolist()
    stages: list[list[_VisitRow]] = [[] for _ in order]
    for kind in range(len(instance.types)):
        places = np.flatnonzero(tours["kind"] == kind).tolist()
        piles = tours[places[0]]["first_pile"] + np.arange(tours[places[0]]["piles"])
        stock = np.repeat(piles, yard.piles["stock"][piles]).tolist()
        needs = [
            ((2 * box + 1) * len(cranes) // (2 * count), place)
            for place, count in zip(places, tours["count"][places].tolist(), strict=True)
            for box in range(count)
        ]
        needs.sort(key=lambda need: (need[0], need[1] * headings[need[0]]))
        takes = Counter((*need, stock[box * len(stock) // len(needs)]) for box, need in enumerate(needs))
        busy: Counter[tuple[int, int]] = Counter()
        for (zone, place, pile), count in sorted(takes.items(), key=lambda t: t[0][2] * headings[t[0][0]]):
            crane = _able_crane(yard, cranes[zone], bays[pile])
            stages[place].append(_VisitRow(busy[place, crane], crane, pile, bays[pile], count))
            busy[place, crane] += count * yard.handling
    return _plan_of(yard, order, [sorted(stage) for stage in stages])


def plan_of_schedule(instance: Instance, yard: Tables, schedule: Schedule) -> Plan:
    """The lifts of a valid schedule, in order of start."""
    order = [tour - 1 for tour in schedule.order]
    places = {tour: place for place, tour in enumerate(schedule.order)}
    kinds = {name: kind for kind, name in enumerate(instance.types)}
    stock = sorted(instance.reachable_stock(), key=lambda pile: kinds[pile[1]])
    piles = {pile: index for index, pile in enumerate(stock)}
    lifts = [(lift.start, crane, lift) for crane, own in enumerate(schedule.cranes) for lift in own.lifts]
    stages: list[list[_VisitRow]] = [[] for _ in order]
    stage = len(order)  # A lift is in the stage of the earliest sub-tour that has a lift yet to start.
    for start, crane, lift in sorted(lifts, reverse=True):
        stage = min(stage, places[lift.tour])
        pile = piles[lift.bay, instance.load_plan[lift.tour - 1].type]
        stages[stage].append(_VisitRow(start, crane, pile, lift.bay, 1, places[lift.tour] - stage))
    return _plan_of(yard, order, [_joined(stage[::-1], yard.handling) for stage in stages])


def _joined(lifts: list[_VisitRow], handling: int) -> list[_VisitRow]:
    """Lifts that follow each other without a break, as one visit."""
    visits: list[_VisitRow] = []
    latest: dict[int, int] = {}
    for lift in lifts:
        if lift.crane in latest:
            visit = visits[latest[lift.crane]]
            end = visit.start + visit.containers * handling
            if (visit.pile, visit.ahead, end) == (lift.pile, lift.ahead, lift.start):
                visits[latest[lift.crane]] = visit._replace(containers=visit.containers + 1)
                continue
        latest[lift.crane] = len(visits)
        visits.append(lift)
    return visits


def _plan_of(yard: Tables, order: list[int], stages: list[list[_VisitRow]]) -> Plan:
    """A plan with room in each stage for the visits that the search may add."""
    usual = np.minimum(yard.tours["count"], 2 * (yard.tours["piles"] + len(yard.cranes)))[order]
    plan = empty_plan(
        [
            max(len(stage), int(usual[place : place + 1 + min(yard.lookahead, 8)].sum()))
            for place, stage in enumerate(stages)
        ]
    )
    plan.stages["tour"], plan.stages["used"] = order, [len(stage) for stage in stages]
    for first, stage in zip(plan.stages["first"], stages, strict=True):
        plan.visits[first : first + len(stage)] = [tuple(visit) for visit in stage]
    return plan


def _able_crane(yard: Tables, preferred: int, bay: int) -> int:
    if can_lift(yard, preferred, bay):
        return preferred
    cranes = sorted(range(len(yard.cranes)), key=lambda crane: abs(crane - preferred))
    return next(crane for crane in cranes if can_lift(yard, crane, bay))


def _shortest_order(instance: Instance) -> list[int]:
    """The load order with the least quay travel, which is one sweep along the ship."""
    given = list(range(len(instance.load_plan)))
    if instance.quay is None:
        return given
    sweep = sorted(given, key=lambda tour: instance.load_plan[tour].ship_bay or 0)
    return min(sweep, sweep[::-1], key=lambda order: quay_travel(instance, tuple(tour + 1 for tour in order)))
