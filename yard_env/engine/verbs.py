"""The verbs of the engine's actions, and how compiled code finds an action's number."""

from enum import IntEnum

from yard_env.compiled import Record, inlined


class Verb(IntEnum):
    """What an action tells a crane or the quay crane to do. A crane keeps the verb of its order."""

    WORK = 0
    LIFT = 1
    PARK = 2
    CHOOSE = 3
    FREE = 4
    """Not an action: the crane awaits an order, because its last one has ended."""
    WOKEN = 5
    """Not an action: the crane awaits an order, because it was parked and another crane's order changed."""
    PICK = 6
    """A crane keeps this and DIG as LIFT, with `by_hand` set."""
    DIG = 7
    TAKE = 8
    MOVE = 9
    AUTO = 10
    PUT = 11
    COLLECT = 12
    """A crane keeps this and the next three as LIFT too, with its `call` set."""
    COLLECT_BY_HAND = 13
    STORE = 14
    STORE_BY_HAND = 15


# Compiled code is quicker to build with plain numbers.
WORK, LIFT, PARK, CHOOSE, FREE, WOKEN, PICK, DIG, TAKE, MOVE, AUTO, *_GATE_VERBS = map(int, Verb)
"""The number of a verb, as a crane's `verb` holds it and as the functions that make actions take it."""
PUT, COLLECT, COLLECT_BY_HAND, STORE, STORE_BY_HAND = _GATE_VERBS

ACTION_ORDER = (WORK, LIFT, PARK, PICK, DIG, TAKE, MOVE, AUTO, CHOOSE, *_GATE_VERBS)
"""Each verb has a range of action numbers, and these follow each other so. `Shape` says how long they are."""


@inlined
def verb_of(head: Record, action: int) -> int:
    """The verb in whose range an action lies."""
    if action < head.first_action[PICK]:  # These are the most usual by far.
        lift_or_work = LIFT if action >= head.first_action[LIFT] else WORK
        return PARK if action >= head.first_action[PARK] else lift_or_work
    found = PICK
    for verb in ACTION_ORDER:
        if action >= head.first_action[verb]:
            found = verb
    return found


@inlined
def claims_a_container(verb: int) -> bool:
    return verb in (WORK, LIFT, PICK)


@inlined
def collects(verb: int) -> bool:
    return verb in (COLLECT, COLLECT_BY_HAND)


@inlined
def stores(verb: int) -> bool:
    return verb in (STORE, STORE_BY_HAND)


@inlined
def asks_at_bay(verb: int) -> bool:
    return verb in (PICK, DIG, COLLECT_BY_HAND, STORE_BY_HAND)
