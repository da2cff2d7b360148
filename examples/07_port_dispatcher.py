"""Lesson 7: a dispatcher of your own for the whole port, which beats our best rule.

An Options id shows three sets: the orders that the free crane could be given, the yard cranes and the quay
cranes. The network pools each set, so it fits a port of any size. PPO is lesson 5's, but for the discount.

    python examples/07_port_dispatcher.py [--quick]
"""

import sys

import gymnasium as gym
import numpy as np
import torch
from torch import nn

from yard_bench import OptionsPolicy, compare
from yard_env.sim.options import OPTION_ROW

QUICK = "--quick" in sys.argv
ENVS, STEPS, UPDATES = 512, 16, 400  # Each update learns from so many yards, played for so many steps.
RATE, CLIP, GAMMA, LAMBDA, ENTROPY, VALUE_WEIGHT = 4e-3, 0.2, 0.99, 0.92, 0.05, 0.25
STAGGERED_UPDATES = 40  # About as long as an episode.
PRESENT = OPTION_ROW.names.index("present")


def layer(inputs, outputs, gain=1.2):
    linear = nn.Linear(inputs, outputs)
    nn.init.orthogonal_(linear.weight, gain)
    nn.init.zeros_(linear.bias)
    return linear


def mean_of_present(embed, rows):
    """The mean embedding of a set of cranes. Their first column is `present`."""
    present = rows[:, :, :1]
    return (embed(rows).relu() * present).sum(1) / present.sum(1)


class Network(nn.Module):
    """Embeds each row, pools each set into a summary, and scores each option given that summary."""

    def __init__(self, space, width=64):
        super().__init__()
        columns, half = {key: box.shape[-1] for key, box in space.items()}, width // 2
        self.option = layer(columns["options"], width)
        self.crane, self.quay_crane = layer(columns["cranes"], half), layer(columns["quay_cranes"], half)
        self.summary = layer(width + 2 * half + columns["overall"], 2 * width)
        self.own, self.context = layer(width, half), layer(2 * width, half)
        self.score, self.skip = layer(half, 1, gain=0.01), layer(columns["options"], 1, gain=0.01)
        self.critic = nn.Sequential(layer(2 * width, half), nn.ReLU(), layer(half, 1, gain=0.01))

    def forward(self, observation):
        """The distribution over the rows of "options", and the value, for a batch of observations."""
        # Most rows are padding. Those in use are put in one matrix, and `owner` tells whose each is.
        present = observation["options"][:, :, PRESENT]
        owner, row = present.nonzero(as_tuple=True)
        options = observation["options"][owner, row]
        embedded = self.option(options).relu()
        total = embedded.new_zeros(len(present), embedded.shape[1]).index_add(0, owner, embedded)
        pooled = [
            total / present.sum(1, keepdim=True),
            mean_of_present(self.crane, observation["cranes"]),
            mean_of_present(self.quay_crane, observation["quay_cranes"]),
        ]
        summary = self.summary(torch.cat([*pooled, observation["overall"]], 1)).relu()
        hidden = (self.own(embedded) + self.context(summary).index_select(0, owner)).relu()
        scores = (self.score(hidden) + self.skip(options))[:, 0]
        logits = torch.full((len(present), int(row.max()) + 1), -1e9).index_put((owner, row), scores)
        return torch.distributions.Categorical(logits=logits, validate_args=False), self.critic(summary)[:, 0]


def tensors(observation):
    return {key: torch.from_numpy(rows) for key, rows in observation.items()}


def train(updates=UPDATES, seed=0):
    """A network trained on generated ports, of which none is in the benchmark set."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    envs = gym.make_vec("YardCrane/PortOptions-v0", ENVS, autoreset_mode="SameStep")
    network = Network(envs.single_observation_space)
    optimiser = torch.optim.Adam(network.parameters(), RATE, betas=(0.9, 0.99), fused=True)
    observation, _ = envs.reset(seed=seed * ENVS)
    makespans = []
    for update in range(updates):
        remaining = 1 - update / updates
        optimiser.param_groups[0]["lr"] = RATE * remaining
        if (
            update < STAGGERED_UPDATES
        ):  # Restart a few yards, so that each batch holds every stage of an episode.
            observation, _ = envs.reset(options={"reset_mask": np.arange(ENVS) % STAGGERED_UPDATES == update})

        # Collect a rollout.
        observations, steps = [], []
        with torch.no_grad():
            for _ in range(STEPS):
                observations.append(tensors(observation))
                policy, value = network(observations[-1])
                action = policy.sample()
                observation, reward, ended, _, info = envs.step(action.numpy())
                outcome = torch.tensor(
                    np.array([reward, info["measures"]["claimed"], ended]), dtype=value.dtype
                )
                steps.append((action, policy.log_prob(action), value, *outcome))
                makespans += info["final_info"]["makespan"][ended].tolist() if ended.any() else []
            _, next_value = network(tensors(observation))
        actions, old_log_probs, values, rewards, claimed, ended = map(torch.stack, zip(*steps, strict=True))

        # Discount for each container that is claimed, not for each step, or idle steps would put costs off.
        # Without the mean reward for a container, the critic need only learn what differs between states.
        discounts = GAMMA**claimed * (1 - ended)
        rewards = rewards - claimed * rewards.sum() / claimed.sum()

        # Generalised advantage estimation (GAE).
        advantages, advantage = torch.zeros_like(values), 0
        for t in reversed(range(STEPS)):
            td_error = rewards[t] + discounts[t] * next_value - values[t]
            advantages[t] = advantage = td_error + discounts[t] * LAMBDA * advantage
            next_value = values[t]
        returns = values + advantages
        advantages = (advantages - advantages.mean()) / (advantages.std() + 1e-8)

        # One epoch on the clipped objective. A minibatch is one step of all the yards.
        for t in torch.randperm(STEPS):
            policy, value = network(observations[t])
            ratio = (policy.log_prob(actions[t]) - old_log_probs[t]).exp()
            objective = torch.min(ratio * advantages[t], ratio.clamp(1 - CLIP, 1 + CLIP) * advantages[t])
            value_loss = (value - returns[t]) ** 2
            loss = (VALUE_WEIGHT * value_loss - objective - ENTROPY * remaining * policy.entropy()).mean()
            optimiser.zero_grad()
            loss.backward()
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
        if makespans and (update + 1) % 25 == 0:
            print(f"{(update + 1) * STEPS * ENVS:9,} steps: makespan {np.mean(makespans):.0f}", flush=True)
            makespans = []
    return network


if __name__ == "__main__":
    network = train(updates=10 if QUICK else UPDATES)
    policies = {"greedy": "greedy", "priority": "priority", "mine": OptionsPolicy(network)}
    results = compare("port", policies, first=2 if QUICK else None)
    print(results)

# Exercises
# 1. Discount by GAMMA at every step, whatever it claims. Which options does the network then come to like?
# 2. Train with `reward="objective"`, divided by 13, in place of the estimate. How much slower does it learn?
# 3. Compare it on `generate("port", cranes=8)`. Then train with `cranes=(2, 8)`. What does each port gain?
# 4. Replace the means by attention from each option to the cranes. Is it better for the same processor time?
