"""What the bounds need to know of an instance."""

from collections.abc import Iterator, Sequence

from yard_env import Instance
from yard_env.model.parts import Motion


def tours_by_quay_crane(instance: Instance) -> list[list[int]]:
    """Each quay crane's sub-tours, as indices from 0. A yard without quay cranes has one such list."""
    found: list[list[int]] = [[] for _ in instance.quay_cranes or [None]]
    for index, tour in enumerate(instance.load_plan):
        found[(tour.quay_crane or 1) - 1].append(index)
    return found


class BestCase:
    """An instance at its kindest: every lift is as short as a lift can be."""

    def __init__(self, instance: Instance) -> None:
        delay, capacity = instance.delay, instance.buffer_capacity
        motion, stacking = instance.motion or Motion(), instance.stacking
        self.has_motion = instance.motion is not None
        self.bay_time, self.stop_time = motion.bay_time, motion.stop_time
        self.row_time = motion.row_time if stacking else 0
        certain_delay = delay.least if delay and delay.probability == 1 else 0
        self.handling = instance.handling_time + certain_delay + self.row_time
        """With the trolley's way from the first row to the lane."""
        self.bays, self.tours, self.reach = instance.bays, instance.load_plan, instance.reach
        self.starts = [crane.start for crane in instance.cranes]
        self.on_rail = instance.system == "rail"
        self.width = instance.gap
        """Two lifts at once are at least this many bays apart."""
        self.any_order = instance.quay is not None
        self.has_twins = not self.on_rail and self.reach[0] == self.reach[1]
        """Whether the cranes are two gantries that differ only in where they start."""
        self.lookahead = 0 if capacity == 0 else min(instance.lookahead, len(self.tours) - 1)
        self.quay_cranes = instance.quay_cranes or ()
        self.sequences = tours_by_quay_crane(instance)
        self.has_one_sequence = sum(map(bool, self.sequences)) == 1
        self.takes_turns = self.has_one_sequence and not self.lookahead
        """Whether no two sub-tours overlap."""
        self.tail = min(
            (
                crane.trip_time + crane.cycle_time
                for crane, tours in zip(self.quay_cranes, self.sequences, strict=False)
                if tours
            ),
            default=0,
        )
        """The fewest ticks from the end of a lift to the end of its load."""
        self.rehandle = stacking.rehandle_time if stacking else 0
        self.rows, self.tiers = (stacking.rows, stacking.tiers) if stacking else (0, 0)
        self.stacks = instance.stacks or ()
        self.piles: dict[str, dict[int, int]] = {kind: {} for kind in instance.types}
        """For each type, the count in each bay that some crane can reach, from left to right."""
        for (bay, kind), count in instance.reachable_stock().items():
            self.piles[kind][bay] = count
        self.counts: dict[str, list[int]] = {kind: [] for kind in self.piles}
        """Of each type's sub-tours."""
        for tour in self.tours:
            self.counts[tour.type].append(tour.count)
        self.surplus = {kind: sum(own.values()) - sum(self.counts[kind]) for kind, own in self.piles.items()}
        self.needed = {
            kind: {bay: count - spare for bay, count in self.piles[kind].items() if count > spare}
            for kind, spare in self.surplus.items()
        }
        """The part of each pile that every schedule takes."""

    def bays_of(self, kind: str, crane: int) -> list[int]:
        """The bays where `crane` can lift a type, from left to right."""
        first, last = self.reach[crane]
        return [bay for bay in self.piles[kind] if first <= bay <= last]

    def nearest(self, kind: str) -> int:
        """The earliest tick at which a type can be lifted."""
        return self.bay_time * min(
            abs(bay - start) for crane, start in enumerate(self.starts) for bay in self.bays_of(kind, crane)
        )

    def teams(self) -> Iterator[tuple[Sequence[int], set[int]]]:
        """All cranes together and each by itself, with the bays that no other can reach."""
        cranes = range(len(self.starts))
        for team in (cranes, *(cranes[crane : crane + 1] for crane in cranes)):
            others = (range(first, last + 1) for k, (first, last) in enumerate(self.reach) if k not in team)
            yield team, set(range(1, self.bays + 1)).difference(*others)

    def longest(self, tour: int) -> int:
        """Enough time for a crane to drive to its sweep, lift the whole sub-tour, and drive away."""
        return (self.handling + self.stop_time) * self.tours[tour].count + 3 * self.bay_time * self.bays

    def crowds(self, bays: list[int]) -> Iterator[tuple[int, ...]]:
        """The largest groups of these sorted bays in which only one crane can lift at a time."""
        end = 0
        for index, bay in enumerate(bays):
            known = end
            while end < len(bays) and bays[end] < bay + self.width:
                end += 1
            if end > known:
                yield tuple(bays[index:end])
