"""Lesson 5: lesson 1's algorithm, PPO, whole and in one file.

Each episode is a new yard, so no table will do. One small network scores every choice of the shortlist.
PPO plays a batch of steps, then shifts the scores towards the actions that did better than expected.

    python examples/05_ppo.py [--quick]
"""

import sys
from statistics import mean

import gymnasium as gym
import torch
from torch import nn

from yard_bench import solve
from yard_env import generate
from yard_env.sim import Shortlist

QUICK = "--quick" in sys.argv
ENVS, STEPS = 64, 32  # A batch is this many yards, each played for this many steps.
EPOCHS, MINIBATCH, RATE, CLIP, GAMMA, LAMBDA, ENTROPY = 3, 256, 3e-3, 0.2, 0.99, 0.9, 0.01


class Network(nn.Module):
    """An observation has a row for each choice, then a few overall figures. One MLP reads every row."""

    def __init__(self, observation_space, action_space, width=32):
        super().__init__()
        self.observation_space, self.action_space = observation_space, action_space
        self.rows, self.columns, overall = Shortlist.layout(observation_space, action_space)
        self.row = nn.Sequential(nn.Linear(self.columns, width), nn.ReLU(), nn.Linear(width, width))
        self.context, self.score = nn.Linear(width + overall, width), nn.Linear(width, 1)
        self.value = nn.Sequential(nn.Linear(*observation_space.shape, width), nn.ReLU(), nn.Linear(width, 1))

    def forward(self, observations):
        rows, overall = observations.tensor_split([self.rows * self.columns], dim=1)
        rows = self.row(rows.unflatten(1, (self.rows, self.columns)))
        context = self.context(torch.cat([rows.relu().mean(1), overall], 1))
        logits = self.score((rows + context[:, None]).relu()).squeeze(2)
        return torch.distributions.Categorical(logits=logits), self.value(observations).squeeze(1)

    @torch.no_grad()
    def predict(self, observation):
        """The likeliest action. With this method and the two spaces, `solve` and `compare` can play it."""
        policy, _ = self(torch.tensor(observation[None]))
        return policy.logits.argmax()


def train(envs, updates, seed=0):
    """A network trained on a vector environment that resets in the step in which an episode ends."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # The network is too small to gain from more.
    network = Network(envs.single_observation_space, envs.single_action_space)
    optimiser = torch.optim.Adam(network.parameters(), RATE)
    observations, _ = envs.reset(seed=seed)
    for update in range(updates):
        optimiser.param_groups[0]["lr"] = RATE * (1 - update / updates)

        # Play.
        steps, makespans = [], []
        with torch.no_grad():
            for _ in range(STEPS):
                seen = torch.tensor(observations)
                policy, value = network(seen)
                action = policy.sample()
                observations, reward, ended, _, info = envs.step(action.numpy())
                reward = torch.tensor(reward, dtype=torch.float32)
                steps.append((seen, action, policy.log_prob(action), value, reward, torch.tensor(ended)))
                makespans += info["final_info"]["makespan"][ended].tolist() if ended.any() else []
            _, next_value = network(torch.tensor(observations))
        inputs, actions, old_log_probs, values, rewards, ended = map(torch.stack, zip(*steps, strict=True))

        # Generalised advantage estimation (GAE): how much better things went than the value predicted.
        advantages, advantage = torch.zeros_like(values), 0
        for t in reversed(range(STEPS)):
            td_error = rewards[t] + ~ended[t] * GAMMA * next_value - values[t]
            advantages[t] = advantage = td_error + ~ended[t] * GAMMA * LAMBDA * advantage
            next_value = values[t]
        returns = values + advantages
        advantages = (advantages - advantages.mean()) / (advantages.std() + 1e-8)

        # Learn. The clipped objective gains nothing from moving a probability far from where it was.
        batch = [part.flatten(0, 1) for part in (inputs, actions, old_log_probs, advantages, returns)]
        for _ in range(EPOCHS):
            for rows in torch.randperm(len(batch[0])).split(MINIBATCH):
                seen, action, old_log_prob, advantage, target = (part[rows] for part in batch)
                policy, value = network(seen)
                ratio = (policy.log_prob(action) - old_log_prob).exp()
                objective = torch.min(ratio * advantage, ratio.clamp(1 - CLIP, 1 + CLIP) * advantage)
                loss = (0.5 * (value - target) ** 2 - objective - ENTROPY * policy.entropy()).mean()
                optimiser.zero_grad()
                loss.backward()
                optimiser.step()
        if makespans and (update + 1) % 20 == 0:
            print(f"{(update + 1) * STEPS * envs.num_envs:9,} steps: makespan {mean(makespans):.0f}")
    return network


def examine(policy, yards=30, recipe="large", **sizes):
    """The mean makespan of a network or a built-in policy, on yards that training has not seen."""
    if QUICK:
        yards, sizes = 2, sizes | {"containers": 40}
    return mean(solve(generate(recipe, 1000 + n, **sizes), policy).makespan for n in range(yards))


def make_envs(**arguments):
    return gym.make_vec("YardCrane/RailShortlist-v0", ENVS, autoreset_mode="SameStep", **arguments)


if __name__ == "__main__":
    network = train(make_envs(), updates=3 if QUICK else 100)
    makespans = {name: examine(name) for name in ("random", "greedy", "sweep")} | {"ours": examine(network)}
    print(
        "\nMean makespan on new yards:", ", ".join(f"{name} {value:.0f}" for name, value in makespans.items())
    )

# Exercises
# 1. Replace the actor by a plain MLP from the observation to the scores. How many more steps does it need?
# 2. Where a shortlist is short, a choice stands twice. Give the repeats a score of -1e9, from
#    info["action_mask"]. What else must then be stored with each step?
# 3. Set CLIP to 100 and EPOCHS to 20. What goes wrong?
# 4. Train with seeds 0, 100 and 200, and give `compare` the list. Is the lead over greedy beyond doubt?
