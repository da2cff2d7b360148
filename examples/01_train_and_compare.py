"""Lesson 1: train a dispatcher, and find out how good it is.

Two cranes fetch containers for a ship. Whenever one falls free, an agent sends it to one of the nearest bays
that have work, or tells it to wait. The aim is a short makespan, the tick at which the last lift ends.
A library's PPO learns this with all its settings left alone; the later lessons look inside.

    python examples/01_train_and_compare.py [--quick]
"""

import sys
import tempfile
from pathlib import Path

import torch
from stable_baselines3 import PPO

from yard_bench import compare  # Importing it also registers the environments.

QUICK = "--quick" in sys.argv
torch.set_num_threads(1)  # The network is too small to gain from more.

# Each episode is a new random yard.
model = PPO("MlpPolicy", "YardCrane/RailShortlist-v0", seed=0, device="cpu")
file = Path(tempfile.mkdtemp(prefix="yard-lesson-1-")) / "mine.zip"
model.learn(1 if QUICK else 100_000).save(file)

# The set `rail` holds 30 yards that training has not seen. `greedy` is the textbook's rule, `sweep` our best.
results = compare("rail", {"greedy": "greedy", "mine": file, "sweep": "sweep"}, first=2 if QUICK else 30)
print(f"{results}\n\nThe model is in {file}")

# Exercises
# 1. Try the file on yards of other kinds: `yard compare drmg terminal --policies greedy,FILE`.
# 2. Train with seeds 1 and 2 as well, and give `compare` a list of the three files. What happens to the
#    interval, and what does it now say that it did not before?
# 3. Replace "MlpPolicy" by `yard_agents.CandidatePolicy`. How many steps does each need to pass greedy?
# 4. Train on "YardCrane/Rail-v0", where a crane may be sent to any bay. Lesson 6 explains part of the result.
