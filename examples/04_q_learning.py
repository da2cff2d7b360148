# %% [markdown]
# # Lesson 4: Q-learning
#
# Q(state, action) is the total reward still to come if we take that action and then act as well as possible.
# The tiny yard of lesson 2 has so few states that a dictionary can hold a Q-value for all of them. In this
# lesson, tabular Q-learning finds that yard's best schedule, and even proves that it is the best.

# %%
import math
import random
import sys

import gymnasium as gym

from yard_bench import solve

QUICK = "--quick" in sys.argv  # A very short run, only to see that everything works.
ROUND = 3 if QUICK else 1000  # The number of episodes between two reports.
EXPLORATION = 0.02  # Epsilon, the chance of a random action.
RATE = 1.0  # The learning rate. Nothing in this yard is random, so there is no need to average.

# %% [markdown]
# ## The reward
#
# The lifts themselves take the same time in every schedule, so the agent can learn nothing from them. The
# reward `"wasted"` charges only for the rest, which is driving and waiting. To turn a return back into a
# makespan, we add the time for the lifts again.

# %%
env = gym.make("YardCrane/Tiny-v0", reward="wasted")
yard = env.unwrapped.instance
handling = yard.containers * yard.handling_time / len(yard.cranes)

# %% [markdown]
# ## The table
#
# `env.unwrapped.state` can be a dictionary's key. Every Q-value starts at 0. No return is above 0, so these
# are *optimistic initial values*: an action that has not been tried looks best, and the agent explores.

# %%
rng = random.Random(0)
table = {}


def values(info):
    """The Q-value of each legal action in the current state."""
    state = env.unwrapped.state
    if state not in table:
        table[state] = dict.fromkeys(info["action_mask"].nonzero()[0].tolist(), 0.0)
    return table[state]


# %% [markdown]
# ## The update
#
# The agent acts *epsilon-greedily*: usually it takes the action with the highest Q-value, and now and then a
# random one. Each step then moves a Q-value by the learning rate times the temporal-difference error, or *TD
# error*:
#
# ```text
# TD error = reward + max Q(next state, any action) - Q(state, action)
# ```
#
# There is no discount, because every episode ends. We make the updates after the episode, last step first,
# so that what happened at the end reaches the first state at once.


# %%
def episode(exploration):
    """Play once, learn from it, and return the makespan."""
    _, info = env.reset(seed=0)
    q, steps, terminated = values(info), [], False
    while not terminated:
        action = rng.choice(list(q)) if rng.random() < exploration else max(q, key=q.get)
        _, reward, terminated, _, info = env.step(action)
        next_q = {} if terminated else values(info)
        steps.append((q, action, reward, next_q))
        q = next_q
    for q, action, reward, next_q in reversed(steps):
        td_error = reward + max(next_q.values(), default=0) - q[action]
        q[action] += RATE * td_error
    return info["makespan"]


# %% [markdown]
# ## Learn
#
# The Q-values start too high, and in a yard without chance they never fall below the truth. So the makespan
# that the agent expects is a lower bound, which rises as it learns. Once the agent achieves what it expects,
# no better schedule exists.

# %%
print("episodes  states  expects  best seen")
best = math.inf
for played in range(ROUND, 50 * ROUND + 1, ROUND):
    best = min(best, *(episode(EXPLORATION) for _ in range(ROUND)))
    expected = handling - max(values(env.reset(seed=0)[1]).values())
    makespan = episode(exploration=0)
    print(f"{played:8}{len(table):8}{expected:9.1f}{best:11}")
    if makespan == expected:
        break

print("\nQ-learning:", makespan, "(optimal)" if makespan == expected else "(not proved optimal)")
print("Greedy:    ", solve(yard, "greedy").makespan)

# %% [markdown]
# ## Exercises
#
# 1. Set `EXPLORATION` to 0. Why does the agent still find the optimum? Now start the Q-values at -100.
# 2. Leave out `reward="wasted"`, and set `handling` to 0. The best policy is the same. Why is it found so
#    much later?
# 3. Pass `delay={"probability": 0.3, "ticks": 4}` to `gym.make`, and leave out the seed of each `reset`.
#    Lifts are now late at random. Which `RATE` works best?
# 4. Pass `instance=yard_env.generate("small")` to `gym.make`, and then give `generate` `containers=20`. How
#    fast does the table grow?
