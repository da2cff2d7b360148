"""Keeping a yard's times within the range that the shipped networks were trained on.

The observation gives times in lifts, and cuts them off at four. Where a rehandle takes as long as fifty
lifts, one container in the way looks the same as five, and the network digs blindly. So such a yard is
described to it as if lifts took longer. Only the description changes: the yard is played with its true times.
"""

from yard_env import Instance

_MOST_LIFTS = 2
"""In the training yards, other steps seldom take longer than this."""


def usual_lift(instance: Instance) -> int:
    """The ticks of a lift that would be usual beside the yard's other times, if its own are fewer."""
    # Road trucks may bring work to any bay.
    bays_with_work = instance.bays if instance.gate else len({bay for bay, _ in instance.piles()})
    times = [instance.bays * instance.bay_time // bays_with_work]  # The drive from one of those to the next.
    if instance.stacking:
        times.append(instance.stacking.rehandle_time)
    for quay_crane in instance.quay_cranes or ():
        times += [quay_crane.cycle_time, quay_crane.trip_time]
    return max(instance.handling_time, max(times) // _MOST_LIFTS)
