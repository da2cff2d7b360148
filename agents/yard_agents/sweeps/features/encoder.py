"""From a batch of observations and masks to the network's input."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from yard_agents.sweeps.features import context
from yard_agents.sweeps.features.candidates import MOST_CURRENT, shortlist
from yard_agents.sweeps.features.choices import list_choices
from yard_agents.sweeps.features.layout import SIZE, SLOTS, STAY, VERBS, coarse, features_in
from yard_agents.sweeps.features.mirrored import (
    CURRENT,
    NEXT,
    Scratch,
    index_plan,
    line_up,
    new_scratch,
    set_quotas,
)
from yard_agents.sweeps.features.outlook import describe_outlook, share_coming
from yard_agents.sweeps.features.zones import gather
from yard_env.compiled import NONE, inlined, kernel
from yard_env.sim import Shape
from yard_env.sim.plain import PARK, UNIT, Observation, compiled_view


class Encoded(NamedTuple):
    """A row for each observation."""

    features: NDArray[np.float32]
    actions: NDArray[np.int64]
    """The environment's action for each of the network's slots, or NONE."""

    @property
    def legal(self) -> NDArray[np.bool_]:
        return self.actions != NONE

    def actions_at(self, slots: NDArray[np.int64]) -> NDArray[np.int64]:
        return self.actions[np.arange(len(slots)), slots]


def encode(observations: NDArray[np.float32], masks: NDArray[np.int8], shape: Shape) -> Encoded:
    """The network's input for environments of that shape."""
    out = Encoded(np.zeros((len(masks), SIZE), np.float32), np.full((len(masks), SLOTS), NONE))
    _encode_all(observations, masks, shape.sub_tours, new_scratch(*shape[:3]), out)
    # A crane that has to work may reach only stock for later sub-tours. It then has no candidate.
    stuck = out.actions.max(axis=1) == NONE
    out.actions[stuck, STAY] = masks[stuck].argmax(axis=1)
    return out


@kernel
def _encode_all(
    observations: NDArray[np.float32], masks: NDArray[np.int8], sub_tours: int, scratch: Scratch, out: Encoded
) -> None:
    for n in range(len(masks)):
        seen = compiled_view(observations[n], len(scratch.team), sub_tours)
        _encode(seen, masks[n], scratch, out.features[n], out.actions[n])


@inlined
def _encode(
    seen: Observation,
    mask: NDArray[np.int8],
    scratch: Scratch,
    vector: NDArray[np.float32],
    actions: NDArray[np.int64],
) -> None:
    out, zones, handling = features_in(vector), scratch.zones, float(seen.overall.handling_time * UNIT)
    cranes, me, mirror = line_up(seen, scratch.team)
    team = scratch.team[:cranes]
    set_quotas(team, seen.overall.unclaimed * UNIT, handling)
    index_plan(seen.plan, scratch.ranks)
    share_coming(seen, team, mirror, scratch)
    current = gather(seen.bays, CURRENT, mirror, scratch.piles[CURRENT])
    following = gather(seen.bays, NEXT, mirror, scratch.piles[NEXT])

    context.describe_rules(out.context, seen, team, me)
    context.describe_plan(out.context, seen, scratch.ranks)
    context.describe_share(out.context, team[me], zones, me)
    describe_outlook(out.outlook, seen, cranes, scratch)
    for side, row in enumerate(out.neighbours):
        k = me - 1 + 2 * side
        if 0 <= k < cranes:
            context.describe_neighbour(row, seen, team[k], mirror, current, zones[CURRENT, k], zones[NEXT, k])

    if seen.overall.choosing:
        list_choices(seen, scratch, out.candidates, actions)
        return
    rows = out.candidates
    n, cost = shortlist(seen, mask, scratch, current, team, me, CURRENT, rows[:MOST_CURRENT], actions)
    for member in team:
        member.quota = seen.overall.next_unclaimed * UNIT / cranes
    _, next_cost = shortlist(seen, mask, scratch, following, team, me, NEXT, rows[n:], actions[n * VERBS :])
    out.context.cost, out.context.next_cost = coarse(cost), coarse(next_cost)
    stay = PARK * len(seen.bays) - int(seen.bays[0].offset * UNIT)
    if mask[stay]:
        out.context.may_park, actions[STAY] = 1, stay
