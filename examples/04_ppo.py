"""Lesson 4: PPO with action masks, whole, in one file.

Each episode is now a new yard, so no table will do. One small network scores every bay by its features.
PPO plays a batch of steps, then shifts the scores towards the actions that did better than expected.

    python examples/04_ppo.py [--quick]
"""

import sys
from statistics import mean

import gymnasium as gym
import numpy as np
import torch
from torch import nn

from yard_bench import solve
from yard_env import YardEnv, generate

QUICK = "--quick" in sys.argv
SIZES = {"bays": 20, "containers": (80, 120), "types": 3, "sub_tours": 5}
TEST_SEEDS = range(1000, 1002 if QUICK else 1050)
ENVS, STEPS = 64, 32  # A batch is this many yards, each played for this many steps.
EPOCHS, MINIBATCH, RATE, CLIP, LAMBDA, ENTROPY = 3, 512, 3e-3, 0.2, 0.9, 0.01
REWARD_SCALE = 50  # Values of about 1 are the easiest to learn.


def look(view, masks):
    """What the network gets: ten features for each bay of each yard, the allowed actions, the progress."""
    bays, cranes = view.bays, view.cranes
    others = (cranes.acting == 0)[:, None, :]
    side = np.sign(np.arange(cranes.shape[1]) - cranes.acting.argmax(1)[:, None])[:, None, :]
    # How far each bay is on our own side of the other cranes' targets; below 0, one must be pushed aside.
    room = np.where(others, side * (cranes.target[:, None, :] - bays.offset[:, :, None]), 2).min(2)
    inwards = np.sign(side.sum(2)) * bays.offset
    busy = (cranes.claim * others[:, 0]).max(1, keepdims=True)
    columns = (
        abs(bays.offset),
        inwards,
        room,
        room > 0,
        bays.current,
        bays.current > 0,
        bays.next,
        bays.claimed,
    )
    features = np.stack(np.broadcast_arrays(*columns, view.overall.unclaimed[:, None], busy), axis=2)
    # Of the verbs work, lift and park, leave out lift, and park only here or at the next sub-tour's bays.
    allowed = masks.reshape(len(masks), 3, -1).astype(bool)
    allowed[:, 1] = False
    allowed[:, 2] &= (bays.offset == 0) | (bays.next > 0)
    progress = torch.tensor(view.overall.progress.copy())
    return torch.tensor(features, dtype=torch.float32), torch.tensor(allowed).flatten(1), progress


class Network(nn.Module):
    """The same weights read every bay, so the number of bays does not matter."""

    def __init__(self, width=32):
        super().__init__()
        self.bay = nn.Sequential(nn.Linear(10, width), nn.ReLU(), nn.Linear(width, width))
        self.context = nn.Linear(width, width)
        self.scores = nn.Linear(width, 3)
        self.value = nn.Sequential(nn.Linear(width + 1, width), nn.ReLU(), nn.Linear(width, 1))

    def forward(self, features, allowed, progress):
        bays = self.bay(features)
        yard = bays.relu().mean(1)
        logits = self.scores((bays + self.context(yard)[:, None]).relu()).transpose(1, 2).flatten(1)
        # Masking: a forbidden action gets probability 0, and so no gradient.
        policy = torch.distributions.Categorical(logits=logits.masked_fill(~allowed, -1e9))
        return policy, self.value(torch.cat([yard, progress[:, None]], 1)).squeeze(1)


def train(envs, updates, seed=0):
    """A network trained on a vector environment that resets in the step in which an episode ends."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # The network is too small to gain from more.
    network = Network()
    optimiser = torch.optim.Adam(network.parameters(), RATE)
    observations, info = envs.reset(seed=seed)
    for update in range(updates):
        optimiser.param_groups[0]["lr"] = RATE * (1 - update / updates)

        # Play.
        steps, makespans = [], []
        with torch.no_grad():
            for _ in range(STEPS):
                inputs = look(envs.unwrapped.view(observations), info["action_mask"])
                policy, value = network(*inputs)
                action = policy.sample()
                observations, reward, ended, _, info = envs.step(action.numpy())
                reward = torch.tensor(reward / REWARD_SCALE, dtype=torch.float32)
                steps.append((*inputs, action, policy.log_prob(action), value, reward, torch.tensor(ended)))
                makespans += info["final_info"]["makespan"][ended].tolist() if ended.any() else []
            _, next_value = network(*look(envs.unwrapped.view(observations), info["action_mask"]))
        *inputs, actions, old_log_probs, values, rewards, ended = map(torch.stack, zip(*steps, strict=True))

        # Judge: an action's advantage is how much better things went than the value foretold. No discount.
        advantages, later = torch.zeros_like(values), 0
        for t in reversed(range(STEPS)):
            surprise = rewards[t] + ~ended[t] * next_value - values[t]
            advantages[t] = later = surprise + ~ended[t] * LAMBDA * later
            next_value = values[t]
        returns = values + advantages
        advantages = (advantages - advantages.mean()) / (advantages.std() + 1e-8)

        # Learn. The clip takes away the gain from moving a probability far from where it was in play.
        batch = [part.flatten(0, 1) for part in (*inputs, actions, old_log_probs, advantages, returns)]
        for _ in range(EPOCHS):
            for rows in torch.randperm(len(batch[0])).split(MINIBATCH):
                *seen, action, old_log_prob, advantage, target = (part[rows] for part in batch)
                policy, value = network(*seen)
                ratio = (policy.log_prob(action) - old_log_prob).exp()
                gain = torch.min(ratio * advantage, ratio.clamp(1 - CLIP, 1 + CLIP) * advantage)
                loss = (0.5 * (value - target) ** 2 - gain - ENTROPY * policy.entropy()).mean()
                optimiser.zero_grad()
                loss.backward()
                nn.utils.clip_grad_norm_(network.parameters(), 0.5)
                optimiser.step()
        if makespans and (update + 1) % 20 == 0:
            print(f"{(update + 1) * STEPS * envs.num_envs:9,} steps: makespan {mean(makespans):.0f}")
    return network


@torch.no_grad()
def examine(network, sizes):
    """The mean makespan of the network's likeliest actions, on yards that training has not seen."""
    env, makespans = YardEnv(**sizes), []
    for seed in TEST_SEEDS:
        observation, info = env.reset(seed=seed)
        while not env.done:
            policy, _ = network(*look(env.view(observation[None]), info["action_mask"][None]))
            observation, _, _, _, info = env.step(policy.logits.argmax().item())
        makespans.append(env.schedule().makespan)
    return mean(makespans)


def baseline(name, sizes):
    """The mean makespan of a built-in policy on the same yards."""
    return mean(solve(generate("large", seed, **sizes), name).makespan for seed in TEST_SEEDS)


def make_envs(reward="wasted"):
    return gym.make_vec("YardCrane/Rail-v0", ENVS, autoreset_mode="SameStep", reward=reward, **SIZES)


if __name__ == "__main__":
    network = train(make_envs(), updates=3 if QUICK else 160)
    makespans = {name: baseline(name, SIZES) for name in ("random", "greedy", "sweep")}
    makespans["ours"] = examine(network, SIZES)
    print(
        "\nMean makespan on new yards:", ", ".join(f"{name} {value:.0f}" for name, value in makespans.items())
    )

# Exercises
# 1. Allow everything in `look`, with only the environment's mask. Does it learn more, or only more slowly?
# 2. Remove the mask altogether. The environment then takes the nearest legal action; what does that cost?
# 3. Remove the features `room` and `room > 0`. What can the network no longer know?
# 4. Train with seeds 0 to 4. Is the lead over greedy larger than the spread between seeds?
