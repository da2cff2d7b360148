"""The two experiments. Every makespan is that of a checked schedule, and all fleets meet the same stock."""

from collections.abc import Sequence
from typing import NamedTuple

from yard_bench.comparison.statistics import mean_interval
from yard_bench.policies.names import PolicySource
from yard_bench.policies.solving import solve
from yard_env import RECIPES, Crane, Instance, generate
from yard_env.base.progress import tracked

PORT = RECIPES["port"]
CRANES = (2, 3, 4, 5, 6, 8)
TRUCKS = (2, 3, 4, 5, 6, 8)


class Fleet(NamedTuple):
    """A fleet's mean makespan, with half the width of its 95 % interval."""

    cranes: int
    trucks: int
    layout: str
    makespan: float
    interval: float | None


class Method(NamedTuple):
    """How each yard is solved."""

    policy: PolicySource
    time_limit: float | None
    seeds: Sequence[int]

    def score(self, layout: str, yards: Sequence[Instance]) -> Fleet:
        makespans = [solve(yard, self.policy, time_limit=self.time_limit).makespan for yard in yards]
        trucks = (yards[0].quay_cranes or ())[0].trucks or 0
        return Fleet(len(yards[0].cranes), trucks, layout, *mean_interval(makespans))


def sizing(method: Method) -> list[Fleet]:
    """The `port` recipe with each number of yard cranes, and of trucks for a quay crane."""
    fleets = [{"cranes": cranes, "trucks": trucks} for cranes in CRANES for trucks in TRUCKS]
    return [
        method.score("mixed, pooled", [generate("port", seed, **sizes) for seed in method.seeds])
        for sizes in tracked(fleets, "Sizing", len(fleets))
    ]


def pooling(method: Method) -> list[Fleet]:
    """One or two yard cranes for each quay crane: kept to its stock, or free to serve any."""
    found = []
    for each in tracked((1, 2), "Pooling", 2):
        own = [sorted_port(seed, each) for seed in method.seeds]
        free = [yard.replace(cranes=[Crane(start=crane.start) for crane in yard.cranes]) for yard in own]
        mixed = [generate("port", seed, cranes=each * PORT.quay_cranes) for seed in method.seeds]
        layouts = {"sorted, own": own, "sorted, pooled": free, "mixed, pooled": mixed}
        found += [method.score(layout, yards) for layout, yards in layouts.items()]
    return found


def sorted_port(seed: int, cranes: int) -> Instance:
    """A port where each quay crane's stock has its own share of the bays, with so many cranes kept to it."""
    count, bays = PORT.quay_cranes, PORT.bays // PORT.quay_cranes
    sizes = {"containers": PORT.containers[0], "types": PORT.types, "sub_tours": PORT.sub_tours[0]}
    shares = {name: size // count for name, size in sizes.items()}
    stacks, plan, team = [], [], []
    for q in range(count):
        part, first = (
            generate("port", seed * count + q, bays=bays, cranes=1, quay_cranes=1, **shares),
            q * bays,
        )
        for stack in part.stacks or ():
            stacks.append(
                stack.replace(bay=first + stack.bay, containers=[f"{t}{q}" for t in stack.containers])
            )
        plan += [tour.replace(type=f"{tour.type}{q}", quay_crane=q + 1) for tour in part.load_plan]
        starts = (first + (2 * k + 1) * bays // (2 * cranes) + 1 for k in range(cranes))
        team += [Crane(start=start, range=(first + 1, first + bays)) for start in starts]
    whole = {"name": f"sorted-{seed}", "cranes": team, "stacks": stacks, "load_plan": plan}
    return Instance.from_dict(PORT.settings() | whole)
