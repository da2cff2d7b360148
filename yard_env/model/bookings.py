"""Why a gate's calls may not fit each other or the block. Each refusal names the call."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from yard_env.base import limits
from yard_env.base.errors import suggest
from yard_env.model.parts import Call, Gate, Stack


def check_weights(gate: Gate) -> None:
    """Raise `ValueError` if the objective could outgrow 64 bits."""
    total = gate.ship_weight + sum(call.weight for call in gate.calls)
    if total > limits.MAX_GATE_WEIGHTS:
        raise ValueError(
            f"gate: ship_weight and the calls' weights add up to {total:,}, over the limit; "
            f"scale them down to at most {limits.MAX_GATE_WEIGHTS:,}"
        )


def check_names(
    calls: Sequence[Call], stacks: Sequence[Stack], wanted: Collection[str], reachable: Collection[int]
) -> None:
    """Raise `ValueError` unless each call names one container, which is there in time and within reach."""
    bays_of = defaultdict(list)
    for stack in stacks:
        for name in stack.containers:
            bays_of[name].append(stack.bay)
    bringers: dict[str, int] = {}
    collectors: dict[str, int] = {}
    for number, call in enumerate(calls, 1):
        first = (bringers if call.brings else collectors).setdefault(call.container, number)
        if first != number:
            raise _refusal(number, call, f"as call {first} does; give each container a name of its own")
        if call.container in wanted:
            raise _refusal(number, call, "which the load plan wants; give the road's container another name")
        if call.brings and call.container in bays_of:
            raise _refusal(
                number, call, f"but bay {bays_of[call.container][0]} has one of that name; rename one of them"
            )
    for name, number in collectors.items():
        call, bays = calls[number - 1], bays_of.get(name, [])
        if name in bringers:
            _check_follows(number, call, bringers[name], calls[bringers[name] - 1])
        elif not bays:
            known = sorted({*bays_of, *bringers}.difference(wanted))
            cure = suggest(name, known) if known else "add it to a stack"
            raise _refusal(number, call, f"which is in no stack, and which no call brings; {cure}")
        elif len(bays) > 1:
            raise _refusal(number, call, f"but {len(bays)} containers have that name; give it one of its own")
        elif bays[0] not in reachable:
            raise _refusal(
                number, call, f"but no crane can reach its bay {bays[0]}; move it, or widen a crane's range"
            )


def check_room(calls: Sequence[Call], places: int, free: int, loaded: int) -> None:
    """Raise `ValueError` if the block could be left with no room for what is brought.

    A truck follows the crane, so all bays that some crane reaches count as one store, whatever the ranges.
    A yard that passes has these two properties, for any arrivals within the windows:

    1. If calls are served in order of arrival, collections first within a tick, each delivery finds a
       free place. That holds even if the ship has taken nothing yet.
    2. No order of service, and no choice of stacks, leads to a dead end. Whenever the store is full and a
       delivery is still to be served, it holds a container that the ship takes or a call collects. That
       call's truck may be yet to come.

    It is not promised that a delivery finds room when it is served out of turn, nor that the room is within
    a given crane's range. The delivery then has to wait, or be left to another crane.

    Args:
        calls: Calls that have passed `check_names`.
        places: How many containers the bays within the cranes' reach may hold.
        free: How many of those places are free at the start.
        loaded: How many containers the load plan takes.
    """

    def worst_arrival(number: int) -> tuple[int, bool]:
        """Every delivery is early and every collection late. At one tick the collections are served first."""
        call = calls[number - 1]
        return (call.window[0], True) if call.brings else (call.window[1], False)

    cure = "add bays, rows or tiers"
    for number in sorted(range(1, len(calls) + 1), key=worst_arrival):
        call = calls[number - 1]
        free += -1 if call.brings else 1
        if free < 0:
            raise _refusal(
                number,
                call,
                f"but at tick {call.window[0]:,} the block may have no room, as the bays that the cranes "
                f"reach hold at most {places:,}; {cure}, or book collections earlier",
            )
    if free + loaded > 0:
        return
    # The containers that stay for good fill the block, and a policy may store them all before any other.
    collected = {call.collects for call in calls}
    for number, call in enumerate(calls, 1):
        if call.brings and call.brings in collected:
            raise _refusal(
                number,
                call,
                f"but the block has no room if those that are never collected are stored first; {cure}",
            )


def _check_follows(number: int, call: Call, bringer: int, delivery: Call) -> None:
    if call.window[0] <= delivery.window[1]:
        raise _refusal(
            number,
            call,
            f"from tick {call.window[0]:,}, but call {bringer} may bring it as late as tick "
            f"{delivery.window[1]:,}; begin this window after that",
        )


def _refusal(number: int, call: Call, problem: str) -> ValueError:
    return ValueError(f"gate, calls, item {number}: call {number} {call.errand}, {problem}")
