# %% [markdown]
# # Lesson 5: PPO from scratch
#
# When every episode is a new yard, no table can hold all the states, and a network has to generalise. In this
# lesson you build proximal policy optimisation (PPO), the algorithm that lesson 1 took from a library. It
# repeats three steps:
#
# 1. Play a batch of steps with the current policy.
# 2. Estimate each action's *advantage*: how much better it turned out than expected.
# 3. Make the actions with a high advantage more likely, but only by a little.

# %%
import sys
from statistics import mean

import gymnasium as gym
import torch
from torch import nn
from tqdm import tqdm, trange

from yard_bench import solve
from yard_env import generate
from yard_env.sim import Shortlist

QUICK = "--quick" in sys.argv  # A very short run, only to see that everything works.
ENVS, STEPS = 64, 32  # A batch is this many yards, each played for this many steps.
EPOCHS, MINIBATCH = 3, 256  # We go over a batch this many times, in pieces of this size.
RATE = 3e-3  # The learning rate at the start. It falls to 0.
GAMMA, LAMBDA = 0.99, 0.9  # The discount, and GAE's lambda.
CLIP, ENTROPY = 0.2, 0.01  # The clip range, and the weight of the entropy bonus.

# %% [markdown]
# ## The network
#
# An observation has a row of numbers for each of the five choices, followed by a few numbers about the whole
# yard. The *actor* gives each row a score, and a softmax turns the scores into probabilities. It reads every
# row with the same weights, so whatever it learns about one choice holds for all five. The *critic*,
# `value`, predicts the return.


# %%
class Network(nn.Module):
    def __init__(self, observation_space, action_space, width=32):
        super().__init__()
        self.observation_space, self.action_space = observation_space, action_space
        self.rows, self.columns, overall = Shortlist.layout(observation_space, action_space)
        self.row = nn.Sequential(nn.Linear(self.columns, width), nn.ReLU(), nn.Linear(width, width))
        self.context, self.score = nn.Linear(width + overall, width), nn.Linear(width, 1)
        self.value = nn.Sequential(nn.Linear(*observation_space.shape, width), nn.ReLU(), nn.Linear(width, 1))

    def forward(self, observations):
        """The distribution over the actions, and the value, for a batch of observations."""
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


# %% [markdown]
# ## Step 1: play
#
# We play all the yards side by side. When an episode ends, a new yard takes its place in the same step. We
# store the probability that each action had, because step 3 needs to know how far the policy has moved since.


# %%
def make_envs(**arguments):
    return gym.make_vec("YardCrane/RailShortlist-v0", ENVS, autoreset_mode="SameStep", **arguments)


@torch.no_grad()
def play(network, envs, observations):
    """Return a batch of steps, the observations after it, and the makespans of the episodes that ended."""
    steps, makespans = [], []
    for _ in range(STEPS):
        seen = torch.tensor(observations)
        policy, value = network(seen)
        action = policy.sample()
        observations, reward, ended, _, info = envs.step(action.numpy())
        reward = torch.tensor(reward, dtype=torch.float32)
        steps.append((seen, action, policy.log_prob(action), value, reward, torch.tensor(ended)))
        if ended.any():
            makespans += info["final_info"]["makespan"][ended].tolist()
    return [torch.stack(part) for part in zip(*steps, strict=True)], observations, makespans


# %% [markdown]
# ## Step 2: estimate the advantages
#
# The *TD error* of lesson 4 says how much better one step went than the critic expected. *Generalised
# advantage estimation* (GAE) adds the TD errors of the later steps, with weights that shrink:
#
# ```text
# TD error[t]  = reward[t] + GAMMA * value[t + 1] - value[t]
# advantage[t] = TD error[t] + GAMMA * LAMBDA * advantage[t + 1]
# ```
#
# With `LAMBDA` at 0 the estimate relies on the critic, which may be wrong. At 1 it relies on the actual
# rewards, which are noisy. Nothing is carried over the end of an episode.


# %%
def gae(rewards, values, ended, next_value):
    """The advantage of each step. `next_value` is the critic's value after the last step."""
    advantages, advantage = torch.zeros_like(values), 0
    for t in reversed(range(STEPS)):
        td_error = rewards[t] + ~ended[t] * GAMMA * next_value - values[t]
        advantages[t] = advantage = td_error + ~ended[t] * GAMMA * LAMBDA * advantage
        next_value = values[t]
    return advantages


# %% [markdown]
# ## Step 3: learn
#
# `ratio` is an action's probability now, divided by its probability when it was played. Raising
# `ratio * advantage` improves the policy, but only while the policy stays near the one that collected the
# batch. So PPO maximises the *clipped objective*, which gains nothing once the ratio has moved by more than
# `CLIP`.
#
# The loss has two more terms. One is the critic's squared error. The other is an *entropy bonus*, which keeps
# the policy exploring.


# %%
def learn(network, optimiser, batch):
    for _ in range(EPOCHS):
        for rows in torch.randperm(len(batch[0])).split(MINIBATCH):
            seen, action, old_log_prob, advantage, target = (part[rows] for part in batch)
            policy, value = network(seen)
            ratio = (policy.log_prob(action) - old_log_prob).exp()
            clipped_objective = torch.min(ratio * advantage, ratio.clamp(1 - CLIP, 1 + CLIP) * advantage)
            loss = (0.5 * (value - target) ** 2 - clipped_objective - ENTROPY * policy.entropy()).mean()
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()


# %% [markdown]
# ## Put it together


# %%
def train(envs, updates, seed=0):
    """Return a network that has learned from so many batches."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # The network is too small to gain from more threads.
    network = Network(envs.single_observation_space, envs.single_action_space)
    optimiser = torch.optim.Adam(network.parameters(), RATE)
    observations, _ = envs.reset(seed=seed)
    for update in trange(updates, desc="Training", file=sys.stdout):
        optimiser.param_groups[0]["lr"] = RATE * (1 - update / updates)
        steps, observations, makespans = play(network, envs, observations)
        inputs, actions, old_log_probs, values, rewards, ended = steps

        _, next_value = network(torch.tensor(observations))
        advantages = gae(rewards, values, ended, next_value.detach())
        returns = values + advantages  # The critic's targets.
        advantages = (advantages - advantages.mean()) / (advantages.std() + 1e-8)

        batch = [part.flatten(0, 1) for part in (inputs, actions, old_log_probs, advantages, returns)]
        learn(network, optimiser, batch)
        if makespans and (update + 1) % 5 == 0:
            tqdm.write(f"{(update + 1) * STEPS * envs.num_envs:9,} steps: makespan {mean(makespans):.0f}")
    return network


def examine(policy, yards=30, recipe="large", **sizes):
    """The mean makespan of a network or a built-in policy, on yards that training has not seen."""
    if QUICK:
        yards, sizes = 2, sizes | {"containers": 40}
    return mean(solve(generate(recipe, 1000 + n, **sizes), policy).makespan for n in range(yards))


# %% [markdown]
# Most of the learning happens early. After that, the printed makespans go up and down, because each is the
# mean over a few random yards. So we then test the network and three baselines on the same 30 new yards.

# %%
if __name__ == "__main__":
    network = train(make_envs(), updates=3 if QUICK else 100)
    policies = {"random": "random", "greedy": "greedy", "sweep": "sweep", "ours": network}
    makespans = {name: examine(policies[name]) for name in tqdm(policies, desc="Testing", file=sys.stdout)}
    for name, makespan in makespans.items():
        print(f"{name:8} mean makespan {makespan:.0f}")

# %% [markdown]
# ## Exercises
#
# 1. Replace the actor by a plain MLP from the whole observation to the five scores. How many more steps does
#    it need?
# 2. When fewer than five choices are on offer, the first is repeated. Use `info["action_mask"]` to give the
#    repeats a score of -1e9. What else must you then store with each step?
# 3. Set `CLIP` to 100 and `EPOCHS` to 20. What goes wrong?
# 4. Set `LAMBDA` to 0, and then to 1. Which does more harm?
# 5. Train with seeds 0, 100 and 200, and give `compare` the three networks in a list. Is the lead over
#    `greedy` beyond doubt?
