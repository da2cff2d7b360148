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
    lift, obstacle = instance.handling_time, 100
    costs = {"drive": lift, "in_hand": lift / 5, "in_way": obstacle, "no_truck": obstacle, "in_order": -1}
    if instance.quay_cranes:  # As in section 5.4, a crane works ahead only if it has nothing current to do.
        costs["ahead"] = 3 * obstacle
    tie_break = (
        0.1 * lift / instance.stacking.rehandle_time / instance.stacking.tiers if instance.stacking else 0
    )
    return Rule.of(costs | {"depth": tie_break, "stays": _NEVER, "digs": 2 * _NEVER, "nears": 2 * _NEVER})


def problem_of(instance: Instance) -> str:
    """Which of "plain", "stacks", "ship" and "port" a yard is most like."""
    return ("plain", "stacks", "ship", "port")[bool(instance.stacking) + 2 * bool(instance.quay_cranes)]


def tuned_rule(instance: Instance) -> Rule:
    return _tuned()[problem_of(instance)]


@cache
def _tuned() -> dict[str, Rule]:
    return {problem: Rule.of(weights) for problem, weights in json.loads(TUNED.read_text("utf-8")).items()}
