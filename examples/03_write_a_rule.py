"""Lesson 3: write a dispatching rule, and find out whether it is any good.

A policy is a function from the environment to an action. Three rules follow, each a change to the last.
They are compared on the same yards, so that a difference is the rules' doing and not the luck of the draw.

    python examples/03_write_a_rule.py [--quick]
"""

import sys

from yard_bench import compare


def open_bays(env):
    """The bays at which the crane may work now."""
    mask = env.action_masks()
    return [bay for bay in range(1, env.instance.bays + 1) if mask[env.action("work", bay)]]


def nearest(env):
    """Work at the nearest bay. It sounds right, but both cranes end up taking turns at the same one."""
    state = env.state
    here = state.cranes[state.crane - 1].bay
    if bays := open_bays(env):
        return env.action("work", min(bays, key=lambda bay: abs(bay - here)))
    return env.action("park", here)


def own_side(env):
    """Work at the nearest bay on this side of the other crane's work, or else keep out of its way."""
    state = env.state
    me, other = state.cranes if state.crane == 1 else state.cranes[::-1]
    bays = open_bays(env)
    if other.verb == "work":
        bays = [bay for bay in bays if (bay < other.target if state.crane == 1 else bay > other.target)]
    if bays:
        return env.action("work", min(bays, key=lambda bay: abs(bay - me.bay)))
    return env.action("park", me.bay)


def outside_in(env):
    """As `own_side`, but begin at this crane's end of the yard, so that no bay is left behind it."""
    verb, bay = env.describe(own_side(env))
    if verb == "work":
        bay = min(open_bays(env)) if env.state.crane == 1 else max(open_bays(env))
    return env.action(verb, bay)


if __name__ == "__main__":
    yards = 2 if "--quick" in sys.argv else 30
    results = compare("rail", [nearest, own_side, outside_in, "greedy", "sweep"], first=yards)
    print(results.to_text())

# Exercises
# 1. Which differences from greedy have an interval that leaves out zero? Which still do on 3 yards?
# 2. Look at what goes wrong: make a yard with `yard generate`, solve it with
#    `--policy examples/03_write_a_rule.py:nearest`, and draw the result with `yard render`.
# 3. An idle crane stays where it is. Park it at its first bay of the next sub-tour instead; `state.order`,
#    `state.current` and `state.stock` tell you where that is.
# 4. You have now tuned a rule on the yards that judge it. Why does that flatter it? Tune on
#    `[yard_env.generate("large", seed) for seed in range(30)]` instead.
