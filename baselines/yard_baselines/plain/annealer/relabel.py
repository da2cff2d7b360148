"""Making a schedule with look-ahead one that an environment can follow."""

from collections import defaultdict

from yard_env import Instance, Lift, Schedule


def in_turn(instance: Instance, schedule: Schedule) -> Schedule:
    """The same lifts, with each container going to the first sub-tour that still wants its type.

    An environment knows no other way. It holds up no later sub-tour, so the schedule stays valid.
    """
    wanted: defaultdict[str, list[int]] = defaultdict(list)
    for number in reversed(schedule.order):
        tour = instance.load_plan[number - 1]
        wanted[tour.type] += [number] * tour.count
    lifts: list[list[Lift]] = [[] for _ in schedule.cranes]
    timed = ((lift.start, k, lift) for k, crane in enumerate(schedule.cranes) for lift in crane.lifts)
    for _, k, lift in sorted(timed):
        number = wanted[instance.load_plan[lift.tour - 1].type].pop()
        lifts[k].append(lift if number == lift.sub_tour else lift.replace(sub_tour=number))
    cranes = [crane.replace(lifts=own) for crane, own in zip(schedule.cranes, lifts, strict=True)]
    return schedule.replace(cranes=cranes)
