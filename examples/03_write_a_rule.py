# %% [markdown]
# # Lesson 3: Write a rule
#
# A policy need not be a network. Any function that takes the environment and returns an action will do. In
# this lesson you write three such rules, each a small change to the last, and find out which changes help.
#
# Writing rules shows you what makes the problem hard. It also gives you an honest baseline: a learned policy
# is only interesting if it beats what you can write in ten lines.

# %%
import sys

from yard_bench import compare

QUICK = "--quick" in sys.argv  # A very short run, only to see that everything works.

# %% [markdown]
# ## Go to the nearest bay
#
# `env.state` describes the yard in plain terms. `state.crane` is the number of the crane that is waiting for
# its action, 1 or 2, and `state.cranes` says where both are and what they are doing.
#
# The obvious rule sends the crane to the nearest bay that has work.


# %%
def open_bays(env):
    """The bays at which the crane may work now."""
    mask = env.action_masks()
    return [bay for bay in range(1, env.instance.bays + 1) if mask[env.action("work", bay)]]


def nearest(env):
    """Work at the nearest bay, or wait if there is none."""
    state = env.state
    here = state.cranes[state.crane - 1].bay
    if bays := open_bays(env):
        return env.action("work", min(bays, key=lambda bay: abs(bay - here)))
    return env.action("park", here)


# %% [markdown]
# ## Keep to your own side
#
# That rule sounds right, but both cranes soon choose the same bay, and then they can only take turns. The
# next rule keeps each crane on its own side of the bay where the other one works.


# %%
def own_side(env):
    """Work at the nearest bay on this side of the other crane's work, or else wait."""
    state = env.state
    me, other = state.cranes if state.crane == 1 else state.cranes[::-1]
    bays = open_bays(env)
    if other.verb == "work":
        bays = [bay for bay in bays if (bay < other.target if state.crane == 1 else bay > other.target)]
    if bays:
        return env.action("work", min(bays, key=lambda bay: abs(bay - me.bay)))
    return env.action("park", me.bay)


# %% [markdown]
# ## Work from the outside in
#
# A crane that always takes the nearest bay may leave containers behind it, and have to drive back for them.
# The third rule starts each crane at its own end of the yard, so that the two meet in the middle.


# %%
def outside_in(env):
    """Like `own_side`, but take the bay that is nearest to this crane's end of the yard."""
    verb, bay = env.describe(own_side(env))
    if verb == "work":
        bay = min(open_bays(env)) if env.state.crane == 1 else max(open_bays(env))
    return env.action(verb, bay)


# %% [markdown]
# ## Compare them
#
# Yards differ from each other far more than good rules do. So `compare` plays every rule on the same yards,
# and takes the differences yard by yard. This is called a *paired* comparison.

# %%
if __name__ == "__main__":
    rules = [nearest, own_side, outside_in, "greedy", "sweep"]
    results = compare("rail", rules, first=2 if QUICK else 30, progress=True)
    print(results)

# %% [markdown]
# ## Exercises
#
# 1. Which differences from `greedy` have an interval that leaves out zero? Which still do with `first=3`?
# 2. See what goes wrong with `nearest`. Make a yard with `yard_env.generate("large")`, solve it with
#    `yard_bench.solve(yard, nearest)`, and draw the schedule as in lesson 2.
# 3. A crane with nothing to do stays where it is. Park it at its first bay of the next sub-tour instead.
#    `state.order`, `state.current` and `state.stock` tell you where that is.
# 4. You have now tuned a rule on the same yards that you test it on. Why does that make it look better than
#    it is? Tune it on `[yard_env.generate("large", seed) for seed in range(30)]` instead.
