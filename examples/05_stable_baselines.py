"""Lesson 5: the same algorithm from a library, MaskablePPO of sb3-contrib.

The library's usual network is a plain MLP over the whole observation. It knows nothing of bays, so it is
slow to learn about yards in general; but it can learn one yard by heart, and that is what it does here.

    python examples/05_stable_baselines.py [--quick]
"""

import sys

import gymnasium as gym
import torch
from sb3_contrib import MaskablePPO
from stable_baselines3.common.vec_env import VecMonitor, VecNormalize

from yard_bench import solve
from yard_env import YardVecEnv, generate

ROUNDS, STEPS_A_ROUND = (1, 2048) if "--quick" in sys.argv else (8, 20_480)
torch.set_num_threads(1)

sizes = {"bays": 12, "containers": 40, "types": 2, "sub_tours": 4}
yard = generate("large", seed=0, **sizes)

# YardVecEnv steps 32 copies in one compiled call, and MaskablePPO finds their masks by itself.
envs = YardVecEnv("YardCrane/Rail-v0", 32, instance=yard, reward="wasted")
envs = VecNormalize(VecMonitor(envs), norm_obs=False, gamma=1.0)
# With gamma=1 the return is the makespan. A discount would favour short steps over short schedules.
model = MaskablePPO(
    "MlpPolicy",
    envs,
    gamma=1.0,
    n_steps=64,
    batch_size=256,
    n_epochs=4,
    learning_rate=1e-3,
    seed=0,
    device="cpu",
)


def play(model):
    """The last info of an episode of the likeliest actions. `predict` must be given the mask too."""
    env = gym.make("YardCrane/Rail-v0", instance=yard)
    observation, info = env.reset(seed=0)
    terminated = False
    while not terminated:
        action, _ = model.predict(observation, action_masks=info["action_mask"], deterministic=True)
        observation, _, terminated, _, info = env.step(action)
    return info


print(f"  untrained: makespan {play(model)['makespan']}")
for _ in range(ROUNDS):
    model.learn(STEPS_A_ROUND, reset_num_timesteps=False)
    print(f"{model.num_timesteps:9,} steps: makespan {play(model)['makespan']}")
print(", ".join(f"{name} {solve(yard, name).makespan}" for name in ("random", "greedy", "search")))

# Exercises
# 1. Play the trained model on `generate("large", seed=1, **sizes)`. What has it learnt?
# 2. Train on a new yard each episode: replace `instance=yard` by `**sizes`. Compare with lesson 4.
# 3. Swap in `stable_baselines3.PPO`, which has no masks, and watch info["illegal_actions"].
# 4. `yard train` is MaskablePPO with a network that is shared across bays. Run it, and compare it with
#    greedy: `yard compare rail --policies greedy,FOLDER`.
