"""Lesson 6: the reward decides how fast you learn, and the network where you can use what you have learnt.

Three rewards rank all schedules alike, since each sums to minus the makespan, give or take a constant:

    at the end   nothing until the last step, then minus the makespan
    objective    minus the ticks that each step took
    wasted       the same, but time spent handling is free, as no policy can avoid it

Lesson 4's PPO is trained briefly on each, and then tried on yards of other shapes.

    python examples/06_reward_and_transfer.py [--quick]
"""

import importlib

import gymnasium as gym
import numpy as np

ppo = importlib.import_module("04_ppo")
UPDATES = 1 if ppo.QUICK else 60


class PayAtTheEnd(gym.vector.VectorWrapper):
    """Holds back every reward until the episode ends."""

    def step(self, actions):
        observations, _, ended, truncated, info = self.env.step(actions)
        makespans = info["final_info"]["makespan"] if ended.any() else 0
        return observations, -np.where(ended, makespans, 0.0), ended, truncated, info


networks = {}
for reward, envs in {
    "at the end": PayAtTheEnd(ppo.make_envs()),
    "objective": ppo.make_envs("objective"),
    "wasted": ppo.make_envs("wasted"),
}.items():
    print(f"Reward: {reward}")
    networks[reward] = ppo.train(envs, UPDATES)

CHANGES = {
    "as in training": {},
    "twice the size": {"bays": 40, "containers": (160, 240)},
    "handling time 30": {"handling_time": 30},
    "three cranes": {"cranes": 3},
    "DRMG": {"system": "drmg"},
}
print("\nMean makespan against greedy's; below 0 is better")
print(" " * 16 + "".join(f"{reward:>12}" for reward in networks))
for title, change in CHANGES.items():
    sizes = ppo.SIZES | change
    greedy = ppo.baseline("greedy", sizes)
    gaps = [ppo.examine(network, sizes) / greedy - 1 for network in networks.values()]
    print(f"{title:16}" + "".join(f"{gap:+12.1%}" for gap in gaps))

# Exercises
# 1. Under "objective", a step that lifts ten containers is paid far less than one that parks. That is fair
#    only if the value network knows how much work is left. Give it that number. Does the gap close?
# 2. Invent a reward that does not sum to the makespan, such as minus the bays driven. What does the agent do?
# 3. Which row transfers worst? Find what lesson 4's features cannot see there, and add it.
# 4. Each column is one training seed. Run three more before you believe a difference of one or two points.
