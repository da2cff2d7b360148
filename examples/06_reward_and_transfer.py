"""Lesson 6: the reward decides how fast you learn, and the observation where you can use what you learn.

Three rewards rank all schedules alike, since each sums to minus the makespan, give or take a constant:

    at the end   nothing until the last step, then minus the makespan
    objective    minus the ticks that each step took
    wasted       the same, but each container that is claimed pays back some time: the Shortlist ids' own

Lesson 5's PPO is trained briefly on each, and then tried on yards of other kinds.

    python examples/06_reward_and_transfer.py [--quick]
"""

import importlib

import gymnasium as gym
import numpy as np

ppo = importlib.import_module("05_ppo")
UPDATES, YARDS = 1 if ppo.QUICK else 40, 5
LIFT = 8  # ticks. All three rewards are counted in lifts, which keeps them near 1.


class PayAtTheEnd(gym.vector.VectorWrapper):
    """Holds back every reward until the episode ends."""

    def step(self, actions):
        observations, _, ended, truncated, info = self.env.step(actions)
        makespans = info["final_info"]["makespan"] if ended.any() else 0
        return observations, -np.where(ended, makespans / LIFT, 0.0), ended, truncated, info


networks = {}
for reward, envs in {
    "at the end": PayAtTheEnd(ppo.make_envs()),
    "objective": gym.wrappers.vector.TransformReward(ppo.make_envs(reward="objective"), lambda r: r / LIFT),
    "wasted": ppo.make_envs(),
}.items():
    print(f"Reward: {reward}")
    networks[reward] = ppo.train(envs, UPDATES)

CHANGES = {
    "as in training": {},
    "twice the size": {"bays": 90, "containers": 1000},
    "handling time 30": {"handling_time": 30},
    "three cranes": {"cranes": 3},
    "DRMG": {"system": "drmg"},
    "a whole port": {"recipe": "port"},
}
print("\nMean makespan against greedy's; below 0 is better")
print(" " * 16 + "".join(f"{reward:>12}" for reward in networks))
for title, change in CHANGES.items():
    greedy = ppo.examine("greedy", YARDS, **change)
    gaps = [ppo.examine(network, YARDS, **change) / greedy - 1 for network in networks.values()]
    print(f"{title:16}" + "".join(f"{gap:+12.1%}" for gap in gaps))

# Exercises
# 1. Under "objective", a step that lifts ten containers is paid far less than one that waits. With a
#    discount, it pays to put the dear steps off. Set `ppo.GAMMA` to 1. Does the gap close?
# 2. Invent a reward that does not sum to the makespan, such as 1 for each step. What does the agent do?
# 3. Which row transfers worst? Find the columns that were always 0 in training, and train on such yards.
# 4. Each figure is one training seed on five yards. Use more of both before you believe a few points.
