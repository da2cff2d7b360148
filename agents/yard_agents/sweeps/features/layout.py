"""The network's input, by name. Trained weights depend on it: a change needs a new dispatcher format.

The yard is mirrored so that the acting crane is in its left half. `x` is bays from that crane, so *inner* is
to the right, where the other cranes are, and *outer* to the left. A crane's *zone* is its stretch of a
sub-tour's stock when all is shared out so that the cranes finish together; its *quota* is how many containers
it would lift if all worked on from now. Figures that end in `_fine` are squashed to tell small values apart.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, expanded, inlined, record

CONTEXT = record(
    np.float32,
    *("choosing", "handling", "cranes", "drmg", "large", "clearance", "lookahead", "buffer_room", "delay"),
    *("may_park", "opens_in", "unclaimed", "unclaimed_fine", "spare", "spare_fine", "repeat_rank"),
    *("last_tour", "quota", "quota_fine", "zone", "zone_fine", "zone_outer", "zone_inner", "waste", "cost"),
    *("next_unclaimed", "next_spare", "next_is_same", "next_outer", "next_inner", "next_waste", "next_cost"),
    *("third_outer", "third_inner", "third_waste"),
)
NEIGHBOUR = record(
    np.float32,
    *("present", "x", "target", "claim", "repeats", "parked", "rank", "ready", "ready_fine"),
    *("pile", "pile_beyond_zone", "quota_beyond_pile", "zone_near", "zone_far", "next_near", "next_far"),
)
OUTLOOK = record(
    np.float32,
    *("tours", "uneven", "spans", "loose_waste", "fixed_waste", "mean_links", "longest_links"),
    *("delays", "quay_travel"),
)
"""Sums over the rest of the plan. Only the value head sees them, as they grow with the yard."""
CANDIDATE = record(
    np.float32,
    # A pile of the current or the next sub-tour's type.
    *("is_current", "is_next", "workable", "also_next", "claimed"),
    *("x", "distance", "distance_log", "distance_in_lifts", "here", "gap_outer", "gap_inner"),
    *("count", "count_fine", "beyond_demand", "beyond_quota", "mine", "mine_fine", "theirs_fine"),
    *("before", "before_fine", "after", "after_fine", "detour"),
    *("to_later_outer", "to_later_inner", "past_inner_crane", "past_outer_crane"),
    *("sweep_heading", "sweep_drive", "sweep_onward", "sweep_others", "sweep_waste", "sweep_links"),
    *("other_drive", "other_cost", "regret", "regret_fine", "from_before_repeat", "to_after_repeat"),
    # Or a sub-tour to choose.
    *("is_tour", "ship_distance", "ship_detour", "same_type", "share", "odd"),
    *("shift_ends", "shift_middle", "span"),
)

CANDIDATES = 10
VERBS = 3
"""Work, lift and park for each candidate. A sub-tour is chosen in the slot of work."""
STAY = CANDIDATES * VERBS
SLOTS = STAY + 1

CONTEXT_END = len(CONTEXT) + 2 * len(NEIGHBOUR)
OUTLOOK_END = CONTEXT_END + len(OUTLOOK)
SIZE = OUTLOOK_END + CANDIDATES * len(CANDIDATE)
_CONTEXT = len(CONTEXT)


class Features(NamedTuple):
    """Views of one input vector."""

    context: Record
    neighbours: Records
    """The outer crane, then the inner one."""
    outlook: Record
    candidates: Records


@expanded
def features_in(vector: NDArray[np.float32]) -> Features:
    return Features(
        vector[:_CONTEXT].view(CONTEXT)[0],
        vector[_CONTEXT:CONTEXT_END].view(NEIGHBOUR),
        vector[CONTEXT_END:OUTLOOK_END].view(OUTLOOK)[0],
        vector[OUTLOOK_END:].view(CANDIDATE),
    )


@inlined
def coarse(value: float) -> float:
    """Nearly linear for the sizes of a usual yard, and bounded for any."""
    return 4.0 * value / np.sqrt(value * value + 64.0**2)


@inlined
def fine(value: float) -> float:
    """Steep around 0, and flat beyond a handful."""
    return 1.5 * value / (abs(value) + 2.0)
