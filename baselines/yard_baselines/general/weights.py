"""The rules that we have: the thesis's greedy carried over to the port, and one tuned for each problem."""

import json
from functools import cache
from pathlib import Path

from yard_baselines.general.rule import Rule
from yard_env import Instance

TUNED = Path(__file__).with_name("weights.json")
"""For each problem, what each feature costs, in lifts. `benchmarks/tune_priority.py` writes it."""
_NEVER = 1e9


def greedy_rule(instance: Instance) -> Rule:
    """The nearest bay, with the quay crane's work in hand and any obstacle counted as bays too."""
    return Rule.of(_greedy_costs(instance))


def _greedy_costs(instance: Instance) -> dict[str, float]:
    lift, obstacle = instance.handling_time, 100 * instance.bay_time
    costs = {"drive": lift, "in_hand": lift / 5, "in_way": obstacle, "no_truck": obstacle, "in_order": -1}
    if instance.quay_cranes:  # As in section 5.4, a crane works ahead only if it has nothing current to do.
        costs["ahead"] = 3 * obstacle
    tie_break = (
        0.1 * lift / instance.stacking.rehandle_time / instance.stacking.tiers if instance.stacking else 0
    )
    costs |= {"depth": tie_break, "stays": _NEVER, "digs": 2 * _NEVER, "nears": 2 * _NEVER}
    if stacking := instance.stacking:
        # Where rows differ, it is the min-max rule, but for the ticks that the trolley would lose.
        costs |= dict.fromkeys(("left", "gap", "overhang", "carry"), stacking.rehandle_time)
        costs["outward"] = 2 * stacking.rehandle_time
    return costs | _soonest_truck(instance) if instance.gate else costs


def _soonest_truck(instance: Instance) -> dict[str, float]:
    """The ticks until a lift could begin, and those that it takes from other cranes or from later lifts."""
    lift, rehandle = instance.handling_time, instance.stacking.rehandle_time if instance.stacking else 0
    waits = {"blocked": lift, "push": lift, "in_way": 0, "early": lift, "digging": lift}
    if instance.quay_cranes:  # A container for the ship counts the ticks that it would wait at the quay.
        waits |= {"in_hand": lift, "for_ship": -lift - instance.quay_cranes[0].trip_time}
    return waits | {
        "buries": 2 * rehandle,
        "may_bury": rehandle,
        "buries_soon": rehandle,
        "fit": rehandle / 2,
    }


def fcfs_rule(instance: Instance) -> Rule:
    """Greedy, but for the road truck that came first. A crane that would be in the way leaves it to another.

    Each of these costs outweighs all that greedy counts.
    """
    waiting = {"goes_home": -1e5, "stays": 2e5, "nears": 2e5, "trespass": 4e5, "after_first": 1e12}
    return Rule.of(_greedy_costs(instance) | waiting | {"crowd": instance.handling_time / 3})


def problem_of(instance: Instance) -> str:
    """Which of "plain", "stacks", "ship", "port", "gate" and "port-gate" a yard is most like."""
    if instance.gate:
        return "port-gate" if instance.load_plan else "gate"
    return ("plain", "stacks", "ship", "port")[bool(instance.stacking) + 2 * bool(instance.quay_cranes)]


def tuned_rule(instance: Instance) -> Rule:
    """The weights for a yard's orders, which differ if its cranes lose time by stopping, and for its rows."""
    stops = instance.motion is not None and instance.motion.stop_time > 0
    return _tuned(problem_of(instance) + " with stops" * stops)


@cache
def _tuned(problem: str) -> Rule:
    tuned = json.loads(TUNED.read_text("utf-8"))
    return Rule.of(tuned[problem] | tuned["rows"])
