"""A yard with a ship and three road trucks that can be checked by hand, and policies that need no engine."""

from yard_baselines import Policy
from yard_env import Instance, Schedule
from yard_env.model.checker import _draw
from yards import CASES

YARD = Instance.load(CASES / "by-hand" / "gate.json")
PLAN = Schedule.load(CASES / "by-hand" / "gate.schedule.json")


def arrivals_of(seed, yard=YARD):
    windows = enumerate(call.window for call in yard.calls)
    return [first + int(_draw(seed, 2**63 + n) * (last - first + 1)) for n, (first, last) in windows]


def late_schedule(arrivals):
    """It serves the trucks when all windows have ended: call 2 by tick 110, 1 by 131 and 3 by 144."""
    (crane,) = PLAN.cranes
    ship, *trucks = crane.lifts
    lifts = [lift.replace(start=end - 10, end=end) for lift, end in zip(trucks, (110, 131, 144), strict=True)]
    path = [(0, 1), (4, 5), (110, 5), (113, 2), (131, 2), (134, 5)]
    dig = crane.rehandles[0].replace(start=113, end=121)
    return PLAN.replace(
        arrivals=arrivals, cranes=[{"path": path, "lifts": [ship, *lifts], "rehandles": [dig]}]
    )


class Late(Policy):
    def act(self, env):
        raise NotImplementedError

    def solve(self, instance, *, seed=0, time_limit=None):
        return late_schedule(arrivals_of(seed, instance))


class Cheats(Late):
    """It claims the arrivals of seed 0, whatever the seed."""

    def solve(self, instance, *, seed=0, time_limit=None):
        return super().solve(instance).replace(seed=0)
