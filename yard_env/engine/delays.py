"""How long a lift lasts (rule 10)."""

import numpy as np

from yard_env.compiled import NONE, Record, inlined, inner, rng
from yard_env.engine.memory import AnyState


@inlined
def begin_lift(yard: AnyState, crane: Record) -> None:
    """Set the crane lifting, and settle when it will end."""
    head = yard.head
    crane.lifting, crane.lift_start, crane.lift_end = True, head.tick, head.tick + head.handling
    if head.delay_chance > 0:
        crane.lift_end += _delay(head, crane.bay, yard.bays[crane.bay].lifts)
        yard.bays[crane.bay].lifts += 1
    head.lifts += 1


@inlined
def _delay(head: Record, bay: int, earlier_lifts: int) -> int:
    bits = rng.mix(rng.mix(np.uint64(head.seed)) + np.uint64(bay * 2**32) + np.uint64(earlier_lifts))
    return head.delay_ticks if rng.to_unit(bits) < head.delay_chance else 0


def fork_action(seed: int) -> int:
    """What stands for a fork among an episode's actions. With the episode's own seed it draws anew too."""
    return NONE - 1 - int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) // 4


@inner
def redraw(yard: AnyState, seed: int) -> None:
    """Draw anew every delay that has not been seen, those of running lifts that have not overrun included."""
    head = yard.head
    head.seed = seed
    for k, crane in enumerate(yard.cranes):
        on_time = crane.lift_start + head.handling
        if head.delay_chance > 0 and crane.lifting and not crane.rehandling and head.tick < on_time:
            crane.lift_end = on_time + _delay(head, crane.bay, yard.bays[crane.bay].lifts - 1)
            for event in yard.log:
                if event.number and event.crane == k and event.tick == crane.lift_start:
                    event.end = crane.lift_end
