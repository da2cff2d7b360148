"""A number by which a search knows a state again."""

import numpy as np

from yard_env.compiled import inlined, inner, rng
from yard_env.sim.port import PortState


@inner
def state_hash(yard: PortState) -> np.uint64:
    """Equal for two states that will go on alike, and hardly ever else.

    The order of a bay's rows counts only if the trolley takes time.
    """
    head = yard.head
    total = _combine(_combine(np.uint64(head.tick), head.quay_travel), head.placed + head.at_bay * 2**32)
    for crane in yard.cranes:
        total = _combine(total, ((crane.pile * 2**21 + crane.point) * 4096 + crane.target) * 8 + crane.verb)
        total = _combine(total, crane.lifting * crane.lift_start + (crane.call + 1) * 2**44)
        if head.stop_time or head.row_time:
            total = _combine(total, crane.last_bay * 4096 + crane.trolley)
    for quay in yard.quays:
        total = _combine(total, quay.free * 2**20 + quay.claimed)
    for tour in yard.tours[: head.placed * head.chooses_order]:
        total = _combine(total, tour.number)
    counts = np.uint64(0)
    for pile in yard.piles:
        counts = counts * np.uint64(1_000_003) + np.uint64(pile.count)
    for index in range(head.bays * head.rows):
        base, stack = index * (head.tiers + 1), np.uint64(index if head.row_time else index // head.rows)
        for slot in yard.stacks[base + 1 : base + 1 + yard.stacks[base]]:
            stack = stack * np.uint64(1_000_003) + np.uint64(slot + 2)
        counts += rng.mix(stack)
    return rng.mix(total + counts)


@inlined
def _combine(total: np.uint64, value: int) -> np.uint64:
    return rng.mix(total ^ np.uint64(np.int64(value) & (2**63 - 1)))
