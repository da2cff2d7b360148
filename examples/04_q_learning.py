"""Lesson 4: Q-learning finds the best schedule of a tiny yard.

Q(state, action) is the total reward still to come if we take that action and then do our best. The tiny yard
has so few states that a dictionary can hold them all.

    python examples/04_q_learning.py [--quick]
"""

import math
import random
import sys

import gymnasium as gym

from yard_bench import solve

ROUND = 3 if "--quick" in sys.argv else 1000  # episodes between two reports
EXPLORATION = 0.02  # the chance of a random action
RATE = 1.0  # Nothing in this yard is left to chance, so the latest experience can replace the estimate.

# Handling takes the same time in every schedule, so charge only for the rest: driving and waiting.
env = gym.make("YardCrane/Tiny-v0", reward="wasted")
yard = env.unwrapped.instance
handling = yard.containers * yard.handling_time / len(yard.cranes)
rng = random.Random(0)
table = {}


def values(info):
    """The legal actions here, each with its Q. They start at a hopeful 0, so the untried look best."""
    state = env.unwrapped.state
    if state not in table:
        table[state] = dict.fromkeys(info["action_mask"].nonzero()[0].tolist(), 0.0)
    return table[state]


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
    for q, action, reward, next_q in reversed(steps):  # Last first, so that late news reaches the start.
        q[action] += RATE * (reward + max(next_q.values(), default=0) - q[action])
    return info["makespan"]


# The estimates are never too gloomy, so what the agent expects is a lower bound that rises as it learns.
# Once it achieves what it expects, nothing better exists.
print("episodes  states  expects  best seen")
best = math.inf
for played in range(ROUND, 50 * ROUND + 1, ROUND):
    best = min(best, *(episode(EXPLORATION) for _ in range(ROUND)))
    expected = handling - max(values(env.reset(seed=0)[1]).values())
    makespan = episode(exploration=0)
    print(f"{played:8}{len(table):8}{expected:9.1f}{best:11}")
    if makespan == expected:
        break

print(f"\nQ-learning: {makespan}" + ", which is optimal" * (makespan == expected))
print("Greedy:    ", solve(yard, "greedy").makespan)

# Exercises
# 1. Set EXPLORATION to 0. Why does it still find the optimum? Now start the values at -100.
# 2. Use the usual reward, with `handling` at 0. The best policy is the same; why is it found so much later?
# 3. Pass delay={"probability": 0.3, "ticks": 4} to gym.make and drop the seed of each reset. Now tune RATE.
# 4. Pass instance=yard_env.generate("small"), then containers=20. How fast does the table grow?
