"""The optimum of a very small yard, by trying every move of every crane at every tick.

It reads the rules as they are written and shares nothing with the solvers.
"""

from functools import cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

from yard_env import QuayCrane
from yard_env.model.measures import quay_travel
from yard_env.model.parts import Motion


class Crane(NamedTuple):
    bay: int
    busy: int = 0
    """The ticks left of its lift or rehandle."""
    place: int | None = None
    """Where that lift's sub-tour stands in the order."""


class Berth(NamedTuple):
    """A quay crane and its trucks."""

    to_load: tuple
    """The place of the sub-tour of each load that has not begun."""
    busy: int = 0
    coming: tuple = ()
    """(place, ticks until it is at the quay) of each full truck."""
    going: tuple = ()
    """The ticks until each of the other trucks in use is free."""


def optimum(instance):
    if instance.quay is None:
        return Search(instance, instance.load_plan).makespan()
    return min(
        instance.quay.travel_weight * quay_travel(instance, order)
        + instance.quay.makespan_weight
        * Search(instance, [instance.load_plan[n - 1] for n in order]).makespan()
        for order in permutations(range(1, len(instance.load_plan) + 1))
    )


def retrieval_optimum(instance):
    """For one crane that takes named containers and may not dig ahead, by trying every rehandle."""
    motion, stacking = instance.motion or Motion(), instance.stacking
    plan = [tour.type for tour in instance.load_plan]

    @cache
    def rest(turn, bay, trolley, stacks):
        if turn == len(plan):
            return 0
        held = dict(stacks)
        there, row = next(place for place, stack in stacks if plan[turn] in stack)
        ticks = motion.bay_time * abs(there - bay) + motion.stop_time * (there != bay)
        ticks += motion.row_time * abs(row - trolley)
        top, held[there, row] = held[there, row][-1], held[there, row][:-1]
        if top == plan[turn]:
            ticks += instance.handling_time + motion.row_time * row
            return ticks + rest(turn + 1, there, 0, tuple(held.items()))
        return min(
            ticks
            + stacking.rehandle_time
            + motion.row_time * abs(to - row)
            + rest(turn, there, to, tuple((held | {(there, to): (*held[there, to], top)}).items()))
            for to in range(1, stacking.rows + 1)
            if to != row and len(held[there, to]) < stacking.tiers
        )

    given = {(stack.bay, stack.row): stack.containers for stack in instance.stacks}
    empty = {(bay, row): () for bay, _ in given for row in range(1, stacking.rows + 1)}
    return rest(0, instance.cranes[0].start, 0, tuple((empty | given).items()))


class Search:
    """A state is the cranes, each bay's sorted stacks, the lifts begun of each sub-tour, and the berths."""

    def __init__(self, instance, plan):
        self.yard, self.plan, self.quay_cranes = instance, plan, instance.quay_cranes or [QuayCrane()]
        self.owner = [(tour.quay_crane or 1) - 1 for tour in plan]
        self.places = [
            [n for n, owner in enumerate(self.owner) if owner == q] for q in range(len(self.quay_cranes))
        ]
        self.moves, self.jobs, self.berths_later = (
            cache(self.moves),
            cache(self.jobs),
            cache(self.berths_later),
        )

    def makespan(self):
        cranes = tuple(Crane(crane.start) for crane in self.yard.cranes)
        berths = tuple(Berth(tuple(n for n in own for _ in range(self.plan[n].count))) for own in self.places)
        start = cranes, tuple(map(self.stacks_in, range(self.yard.bays + 1))), (0,) * len(self.plan), berths
        states, seen, tick = {start}, {start}, 0
        while all(any(berth.to_load or berth.busy for berth in state[3]) for state in states):
            states = {
                (moved, bays, begun, self.berths_later(berths))
                for state in states
                for cranes, bays, begun, berths in self.starts(*state)
                for moved in self.moves(cranes)
            } - seen
            assert states
            seen |= states
            tick += 1
        return tick

    def stacks_in(self, bay):
        """Without stacking, each container is a stack by itself."""
        stacks = [stack.containers for stack in self.yard.stacks or () if stack.bay == bay]
        stacks += [()] * (self.yard.stacking.rows - len(stacks) if self.yard.stacking else 0)
        stacks += [(pile.type,) for pile in self.yard.stock if pile.bay == bay for _ in range(pile.count)]
        return tuple(sorted(stacks))

    def jobs(self, stacks):
        """Each lift and rehandle in a bay, as (place or None, ticks, the stacks afterwards)."""
        found, stacking = set(), self.yard.stacking
        for row, stack in enumerate(stacks):
            rest = [*stacks[:row], *stacks[row + 1 :]]
            for place, tour in enumerate(self.plan):
                if stack[-1:] == (tour.type,):
                    found.add((place, self.yard.handling_time, tuple(sorted([*rest, stack[:-1]]))))
            for to, onto in enumerate(rest if stacking and stack else ()):
                if len(onto) < stacking.tiers:
                    after = [*rest[:to], *rest[to + 1 :], onto + stack[-1:], stack[:-1]]
                    found.add((None, stacking.rehandle_time, tuple(sorted(after))))
        return found

    def starts(self, cranes, bays, begun, berths):
        """Every way in which the free cranes can start jobs now, or not."""
        running = {crane.place for crane in cranes}
        ended = [begun[n] == tour.count and n not in running for n, tour in enumerate(self.plan)]
        for jobs in product(*([None] if c.busy else [None, *self.jobs(bays[c.bay])] for c in cranes)):
            working, left, started, served = list(cranes), list(bays), list(begun), list(berths)
            for k, job in enumerate(jobs):
                if job:
                    place, ticks, left[cranes[k].bay] = job
                    working[k] = Crane(cranes[k].bay, ticks, place)
                    if place is not None:
                        started[place] += 1
                        q = self.owner[place]
                        truck = place, ticks + self.quay_cranes[q].trip_time
                        served[q] = served[q]._replace(coming=tuple(sorted([*served[q].coming, truck])))
            shared = self.yard.system == "drmg" and working[0].busy and working[0].bay == working[1].bay
            if not shared and (not any(jobs) or self.allowed(started, ended, served)):
                yield tuple(working), tuple(left), tuple(started), tuple(served)

    def allowed(self, started, ended, berths):
        for places, quay_crane, berth in zip(self.places, self.quay_cranes, berths, strict=True):
            current = next((n for n, place in enumerate(places) if not ended[place]), len(places))
            ahead = [started[place] for place in places[current + 1 :]]
            if any(ahead[self.yard.lookahead :]):
                return False
            if self.yard.buffer_capacity is not None and sum(ahead) > self.yard.buffer_capacity:
                return False
            if quay_crane.trucks and len(berth.coming) + len(berth.going) > quay_crane.trucks:
                return False
        return all(n <= tour.count for n, tour in zip(started, self.plan, strict=True))

    def berths_later(self, berths):
        """The berths one tick later, with every load begun that can begin."""
        later = []
        for quay_crane, (to_load, busy, coming, going) in zip(self.quay_cranes, berths, strict=True):
            busy, going = max(busy - 1, 0), [ticks - 1 for ticks in going]
            coming = [(place, max(ticks - 1, 0)) for place, ticks in coming]
            while not busy and to_load and (to_load[0], 0) in coming:
                coming.remove((to_load[0], 0))
                to_load, busy = to_load[1:], quay_crane.cycle_time
                going.append(busy + quay_crane.trip_time)
            going = filter(None, going) if quay_crane.trucks else ()
            later.append(Berth(to_load, busy, tuple(coming), tuple(going)))
        return tuple(later)

    def moves(self, cranes):
        """Where the cranes can be one tick later."""
        options = []
        for crane, given in zip(cranes, self.yard.cranes, strict=True):
            first, last = given.range or (1, self.yard.bays)
            if crane.busy:
                options.append([crane._replace(busy=crane.busy - 1) if crane.busy > 1 else Crane(crane.bay)])
            else:
                options.append(
                    [Crane(bay) for bay in range(crane.bay - 1, crane.bay + 2) if first <= bay <= last]
                )
        if self.yard.system == "drmg":
            return [
                moved for moved in product(*options) if not (cranes[0].busy and moved[0].bay == moved[1].bay)
            ]
        gap = 1 + self.yard.clearance
        return [moved for moved in product(*options) if all(b.bay - a.bay >= gap for a, b in pairwise(moved))]
