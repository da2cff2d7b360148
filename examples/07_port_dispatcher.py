# %% [markdown]
# # Lesson 7: A dispatcher for the whole port
#
# The port is the hardest of the loading problems. Four yard cranes feed four quay cranes, trucks are scarce,
# and containers lie in stacks, so that a crane often has to dig for the one that it needs. In this lesson
# you train a network from random weights until it beats `priority`, our best hand-written rule. That takes
# about four minutes.
#
# Five choices are too few for this, so we use an *Options* environment. Its observation holds three sets of
# rows: the options that the free crane has, the yard cranes, and the quay cranes. An action is the number of
# an option.

# %%
import sys

import gymnasium as gym
import numpy as np
import torch
from torch import nn
from tqdm import tqdm, trange

from yard_bench import OptionsPolicy, compare
from yard_env.sim.options import OPTION_ROW

QUICK = "--quick" in sys.argv  # A very short run, only to see that everything works.
ENVS, STEPS, UPDATES = 512, 16, 400  # Each update learns from 512 yards, each played for 16 steps.
RATE = 4e-3  # The learning rate at the start. It falls to 0.
GAMMA, LAMBDA = 0.99, 0.92  # The discount for each container, and GAE's lambda.
CLIP, ENTROPY, VALUE_WEIGHT = 0.2, 0.05, 0.25  # The clip range, and two weights in the loss.
STAGGERED_UPDATES = 40  # An episode lasts about this many updates.
PRESENT = OPTION_ROW.names.index("present")  # The column that tells a real option from padding.

# %% [markdown]
# ## A network over sets
#
# The number of options changes from step to step, and the number of cranes from port to port. So the network
# treats each as a set:
#
# 1. It embeds every row of a set with the same weights.
# 2. It takes the mean of each set's embeddings, and combines the means into one summary of the port.
# 3. It scores each option from that option's embedding and the summary. The critic reads only the summary.
#
# No weight depends on the size of a set, so the same network fits a port of any size.


# %%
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
        # Most rows are padding. We gather the real ones in one matrix; `owner` says which yard each is from.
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


# %% [markdown]
# ## Training
#
# This is lesson 5's PPO, with its TD errors, GAE and clipped objective. Three things are new.
#
# - **The discount counts containers, not steps.** A step *claims* a container when it sends a crane to fetch
#   one. If every step were discounted, the agent could make its costs look smaller by taking useless steps
#   before them.
# - **The rewards are centred.** We subtract the mean reward for a container, so the critic only has to learn
#   how states differ from each other.
# - **The episodes are staggered.** If all the yards began together, a batch would hold only beginnings, or
#   only endings. So during the first updates we restart a few yards at a time.


# %%
def tensors(observation):
    return {key: torch.from_numpy(rows) for key, rows in observation.items()}


def train(updates=UPDATES, seed=0):
    """Return a network that is trained on random ports. None of them is in the benchmark set."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    envs = gym.make_vec("YardCrane/PortOptions-v0", ENVS, autoreset_mode="SameStep")
    network = Network(envs.single_observation_space)
    optimiser = torch.optim.Adam(network.parameters(), RATE, betas=(0.9, 0.99), fused=True)
    observation, _ = envs.reset(seed=seed * ENVS)
    makespans = []
    for update in trange(updates, desc="Training", file=sys.stdout):
        remaining = 1 - update / updates
        optimiser.param_groups[0]["lr"] = RATE * remaining
        if update < STAGGERED_UPDATES:
            observation, _ = envs.reset(options={"reset_mask": np.arange(ENVS) % STAGGERED_UPDATES == update})

        # Play a batch of steps.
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

        # Discount by the containers that are claimed, and centre the rewards.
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

        # Learn for one epoch. A minibatch is one step of all the yards.
        for t in torch.randperm(STEPS):
            policy, value = network(observations[t])
            ratio = (policy.log_prob(actions[t]) - old_log_probs[t]).exp()
            advantage = advantages[t]
            clipped_objective = torch.min(ratio * advantage, ratio.clamp(1 - CLIP, 1 + CLIP) * advantage)
            value_loss = (value - returns[t]) ** 2
            entropy_bonus = ENTROPY * remaining * policy.entropy()
            loss = (VALUE_WEIGHT * value_loss - clipped_objective - entropy_bonus).mean()
            optimiser.zero_grad()
            loss.backward()
            nn.utils.clip_grad_norm_(network.parameters(), 1.0)
            optimiser.step()
        if makespans and (update + 1) % 25 == 0:
            tqdm.write(f"{(update + 1) * STEPS * ENVS:9,} steps: makespan {np.mean(makespans):.0f}")
            makespans = []
    return network


# %%
if __name__ == "__main__":
    network = train(updates=10 if QUICK else UPDATES)

# %% [markdown]
# ## Compare
#
# `OptionsPolicy` turns a network that scores options into a policy, which takes the option with the highest
# score. We test it on the 30 ports of the benchmark set.

# %%
if __name__ == "__main__":
    policies = {"greedy": "greedy", "priority": "priority", "mine": OptionsPolicy(network)}
    results = compare("port", policies, first=2 if QUICK else None, progress=True)
    print(results)

# %% [markdown]
# ## Exercises
#
# 1. Discount by `GAMMA` at every step, however many containers it claims. Which options does the network then
#    come to prefer?
# 2. Train with `reward="objective"`, divided by 13, in place of the shaped reward. How much more slowly does
#    it learn?
# 3. Test the network on `yard_env.generate("port", cranes=8)`. Then pass `cranes=(2, 8)` to `make_vec`, and
#    train again. How does that change the results with four cranes, and with eight?
# 4. Replace the means by attention from each option to the cranes. Is that better, given the same time to
#    train?
