# %% [markdown]
# # Lesson 1: Train a policy and compare it
#
# Two cranes fetch containers from a yard for a ship. The yard is a line of *bays*, and the cranes share one
# rail, so they cannot pass each other. Whenever a crane is free, your agent sends it to one of four nearby
# bays that have work, or tells it to wait.
#
# The aim is a short *makespan*: the time at which the last container has been lifted. Time is counted in
# *ticks*, and a crane drives one bay in a tick.
#
# In this lesson you train an agent with a library's PPO, and find out how good it is. The later lessons look
# inside both the environment and the algorithm.

# %%
import sys
import tempfile
from pathlib import Path

import torch
from stable_baselines3 import PPO
from tqdm import trange

from yard_bench import compare
from yard_env import YardVecEnv

QUICK = "--quick" in sys.argv  # A very short run, only to see that everything works.
torch.set_num_threads(1)  # The network is too small to gain from more threads.

# %% [markdown]
# ## Train
#
# `YardVecEnv` plays 64 yards side by side, which is much faster than playing one at a time. Every episode is
# a new random yard, so the agent cannot learn one schedule by heart.
#
# PPO plays 32 steps in each yard, learns from those 2,048 steps, and repeats. We train for about 100,000
# steps, in ten rounds so that the progress bar moves. The very first run also compiles the simulator.

# %%
envs = YardVecEnv("YardCrane/RailShortlist-v0", num_envs=64)
settings = {"n_steps": 32, "batch_size": 512, "n_epochs": 4, "learning_rate": 3e-3}
model = PPO("MlpPolicy", envs, **settings, seed=0, device="cpu")
for _ in trange(1 if QUICK else 10, desc="Training", file=sys.stdout):
    model.learn(2048 if QUICK else 10_000, reset_num_timesteps=False)

file = Path(tempfile.mkdtemp(prefix="yard-lesson-1-")) / "mine.zip"
model.save(file)
print("The model is saved in", file)

# %% [markdown]
# ## Compare
#
# A makespan means little on its own, so we set the model beside two hand-written rules. `greedy` is a simple
# rule from the literature, and `sweep` is the best rule that we know. All three play the benchmark set
# `rail`, whose 30 yards the model has never seen.

# %%
policies = {"greedy": "greedy", "mine": file, "sweep": "sweep"}
results = compare("rail", policies, first=2 if QUICK else 30, progress=True)
print(results)

# %% [markdown]
# Lower is better. The column "vs greedy" gives the mean difference from `greedy` on the same yards, with its
# 95 % confidence interval. If that interval leaves out zero, the difference is unlikely to be luck. "Wins"
# counts the yards on which a policy beat `greedy`, and "% over best" compares it with the best schedules that
# are known.
#
# ## Exercises
#
# 1. Try the model on other kinds of yard, with `compare(["drmg", "terminal"], policies)`. Does it still beat
#    `greedy`?
# 2. Train with seeds 100 and 200 as well, and give `compare` a list of the three files as `"mine"`. The
#    interval changes. What does it tell you now that it did not before?
# 3. Replace `"MlpPolicy"` by `yard_agents.CandidatePolicy`, which scores every choice with the same weights.
#    How many steps does each of the two need to beat `greedy`?
# 4. Train on `"YardCrane/Rail-v0"`, where a crane may be sent to any bay. Lesson 6 explains part of the
#    result.
