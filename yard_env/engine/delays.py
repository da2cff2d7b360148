"""How long a lift lasts (rule 10)."""

import numpy as np

from yard_env.compiled import NONE, Record, inlined, inner, rng
from yard_env.engine.memory import AnyState


@inlined
def begin_lift(yard: AnyState, crane: Record, motion_time: int) -> None:
    """Set the crane lifting, and settle when it will end. `motion_time` is what rule 14 adds."""
    head = yard.head
    crane.lifting, crane.lift_start = True, head.tick
    crane.lift_end = crane.on_time = head.tick + head.handling + motion_time
    if head.delay_chance > 0:
        crane.lift_end += _delay(head, _chance(head, crane.bay, yard.bays[crane.bay].lifts))
        yard.bays[crane.bay].lifts += 1
    head.lifts += 1


@inlined
def _chance(head: Record, bay: int, earlier_lifts: int) -> float:
    """The number from 0 to 1 that settles a lift's delay."""
    bits = rng.mix(rng.mix(np.uint64(head.seed)) + np.uint64(bay * 2**32) + np.uint64(earlier_lifts))
    return rng.to_unit(bits)


@inlined
def _delay(head: Record, chance: float) -> int:
    if chance >= head.delay_chance:
        return 0
    return _at_least(head, head.least_delay, chance / head.delay_chance)


@inlined
def _at_least(head: Record, least: int, chance: float) -> int:
    """One of the delays from `least` to the longest, each as likely as any other."""
    return least + int(chance * (head.most_delay - least + 1))


def fork_action(seed: int) -> int:
    """What stands for a fork among an episode's actions. With the episode's own seed it draws anew too."""
    return NONE - 1 - int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]) // 4


@inner
def redraw(yard: AnyState, seed: int) -> None:
    """Draw anew every delay that has not been seen. A lift that has overrun lasts at least a tick longer."""
    head = yard.head
    head.seed = seed
    for k, crane in enumerate(yard.cranes):
        if head.delay_chance > 0 and crane.lifting and not crane.rehandling:
            chance, overrun = (
                _chance(head, crane.bay, yard.bays[crane.bay].lifts - 1),
                head.tick - crane.on_time,
            )
            if overrun < 0:
                crane.lift_end = crane.on_time + _delay(head, chance)
            else:
                crane.lift_end = crane.on_time + _at_least(head, max(head.least_delay, overrun + 1), chance)
            for event in yard.log:
                if event.number and event.crane == k and event.tick == crane.lift_start:
                    event.end = crane.lift_end
