# %% [markdown]
# # Lesson 6: Rewards and transfer
#
# This lesson asks two questions. How much does the choice of reward matter? And does a policy still work on
# kinds of yard that it has never seen?
#
# It uses the PPO of lesson 5, so the script `05_ppo.py` must be in the same folder. On a cloud machine,
# upload that file first.

# %%
import importlib

import gymnasium as gym
import numpy as np

ppo = importlib.import_module("05_ppo")  # An `import` statement cannot name a file that starts with a digit.
UPDATES = 1 if ppo.QUICK else 40
YARDS = 5  # The number of yards in each test.
LIFT = 8  # The ticks that a lift takes. We count all rewards in lifts, which keeps them near 1.

# %% [markdown]
# ## Three rewards
#
# Over an episode, each of these rewards adds up to minus the makespan, apart from a constant. So they agree
# on which policy is best. They differ only in *when* they pay.
#
# | Reward | What a step pays |
# |---|---|
# | at the end | Nothing, until the last step pays minus the makespan. This is a *sparse* reward. |
# | objective | Minus the time that the step took |
# | wasted | The same, plus a credit for the work that the step got done. This is a *shaped* reward. |
#
# Lessons 1 and 5 used "wasted", which is the default on the Shortlist environments. We train briefly on each.


# %%
class PayAtTheEnd(gym.vector.VectorWrapper):
    """Holds back every reward until the episode ends."""

    def step(self, actions):
        observations, _, ended, truncated, info = self.env.step(actions)
        makespans = info["final_info"]["makespan"] if ended.any() else 0
        return observations, -np.where(ended, makespans / LIFT, 0.0), ended, truncated, info


environments = {
    "at the end": PayAtTheEnd(ppo.make_envs()),
    "objective": gym.wrappers.vector.TransformReward(ppo.make_envs(reward="objective"), lambda r: r / LIFT),
    "wasted": ppo.make_envs(),
}
networks = {}
for reward, envs in environments.items():
    print(f"Reward: {reward}")
    networks[reward] = ppo.train(envs, UPDATES)

# %% [markdown]
# ## Other kinds of yard
#
# The observation describes five choices, and not the whole yard. It has the same size on every yard, so we
# can try the networks on larger yards, with other cranes, and even on a whole port.

# %%
CHANGES = {
    "as in training": {},
    "twice the size": {"bays": 90, "containers": 1000},
    "handling time 30": {"handling_time": 30},
    "three cranes": {"cranes": 3},
    "DRMG": {"system": "drmg"},
    "a whole port": {"recipe": "port"},
}
print("Mean makespan against greedy's; below 0 is better")
print(" " * 16 + "".join(f"{reward:>12}" for reward in networks))
for title, change in CHANGES.items():
    greedy = ppo.examine("greedy", YARDS, **change)
    gaps = [ppo.examine(network, YARDS, **change) / greedy - 1 for network in networks.values()]
    print(f"{title:16}" + "".join(f"{gap:+12.1%}" for gap in gaps))

# %% [markdown]
# Read the first row to compare the rewards. In so short a training, only the shaped reward beats `greedy`,
# although all three have the same best policy. Then read down the last column to see how well that network
# transfers.
#
# ## Exercises
#
# 1. Under "objective", a step that lifts ten containers is paid far less than a step that waits. With a
#    discount, it therefore pays to put the work off. Set `ppo.GAMMA` to 1. Does the gap close?
# 2. Invent a reward that does not add up to minus the makespan, such as 1 for each step. What does the agent
#    learn to do?
# 3. To which kind of yard does the network transfer worst? Find the parts of the observation that were always
#    0 in training, and train on yards where they are not.
# 4. Each figure comes from one training seed and five yards. Use more of both. Which differences remain?
