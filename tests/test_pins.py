"""What the released ids draw, show and pay, and what the built-in policies score, as they were released.

A failure here means that a user's results would change. Run this file to print today's values; add those of
a new id or policy to compat/pins.json. Edit only those of `ppo` and `ppo-search`, and only with new weights.
"""

import hashlib
import json
import random
from functools import partial
from pathlib import Path

import gymnasium as gym
import numpy as np
import pytest

from yard_agents import DispatcherSearch
from yard_baselines.rules import Qysh, SweepSearch
from yard_baselines.search import Replanner, Search
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch
from yard_bench import solve
from yard_bench.policies.names import BUILT_IN
from yard_env import ENV_IDS, InputError, generate, measure
from yards import short

PINS = Path(__file__).with_name("compat") / "pins.json"
DELAY = {"probability": 0.2, "ticks": 7}
ARGUMENTS = {
    "plain": {},
    "varied": {"delay": DELAY, "reward": "wasted", "lookahead": 2, "buffer_capacity": 3},
}
YARDS = {
    "rail": ("large", {"cranes": 3, "clearance": 1, "mixed": 0.3, "surplus": 0.2}),
    "drmg": ("drmg", {}),
    "two-block": ("two-block", {}),
    "buffer": ("buffer", {"buffer_capacity": 6}),
    "quay": ("quay", {"quay": {"travel_weight": 2.5, "returns": True}}),
    "delays": ("large", {"delay": DELAY}),
}
PORT_ARGUMENTS = {
    "drmg": {"system": "drmg", "cranes": 2, "containers": 60, "dict_observation": True},
    "short": {"containers": 40, "surplus": 0.2, "lookahead": 1, "reward": "objective", "same_info": True},
}
PORT_IDS = [f"YardCrane/{name}{kind}-v0" for name in ("Stacks", "Ship", "Port") for kind in ("", "Shortlist")]
PORTS = {
    "stacks": ("stacks", {}),
    "ship": ("ship", {}),
    "port": ("port", {}),
    "drmg": ("port", {"system": "drmg", "cranes": 2}),
    "quay": ("stacks", {"quay": {"travel_weight": 2.5}}),
    "delays": ("port", {"delay": DELAY}),
}
GATES = {
    "gate": ("gate", {}),
    "known": ("gate", {"window": 1}),
    "port-gate": ("port-gate", {"containers": 60, "delay": DELAY}),
}
AT_FIXED_EFFORT = {
    "sweep-search": lambda: SweepSearch(sweeps=20),
    "qysh": lambda: Qysh(decisions=2000),
    "sa": lambda: SimulatedAnnealing(iterations=300),
    "tabu": lambda: TabuSearch(iterations=50),
    "ga": lambda: GeneticAlgorithm(population=20, generations=20),
    "search": lambda: Search(iterations=5000),
    "replan": lambda: Replanner(iterations=5000),
    "ppo-search": lambda: DispatcherSearch(states=300),
}
AT_FIXED_EFFORT_IN_PORTS = AT_FIXED_EFFORT | {
    "sa": lambda: SimulatedAnnealing(iterations=100),
    "tabu": lambda: TabuSearch(iterations=5),
    "ga": lambda: GeneticAlgorithm(population=10, generations=8),
}


def digest_of(*values, without=()):
    def plain(value):
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items() if key not in without}
        if isinstance(value, tuple | list):
            return list(map(plain, value))
        return [str(value.dtype), value.tolist()] if isinstance(value, np.ndarray) else value

    return hashlib.sha256(json.dumps(plain(values), sort_keys=True).encode()).hexdigest()[:16]


def draw(mask, rng):
    """A legal action, or one time in ten any action."""
    actions = mask.nonzero()[0] if rng.random() < 0.9 else range(len(mask))
    return int(actions[int(rng.random() * len(actions))])


def episodes(env_id, arguments):
    """A digest of two episodes, the second with the seed that follows from the first, and of a batch."""
    if any(word in env_id for word in ("Gate", "Options", "Retrieval")):
        arguments = short(env_id) | arguments
    env, rng = gym.make(env_id, **arguments).unwrapped, random.Random(0)
    space = env.observation_space["observation"] if "dict_observation" in arguments else env.observation_space
    box = gym.spaces.flatten_space(space)
    digest = digest_of(box.low, box.high, int(env.action_space.n))
    # The Shortlist ids were released without this key, and test_shortlist.py holds it to the right value.
    digest_with = partial(digest_of, without=("quay_idle", "_quay_idle") if "Shortlist" in env_id else ())
    for seed in (5, None):
        digest = digest_with(digest, env.reset(seed=seed), env.instance.to_json())
        while not env.done:
            digest = digest_with(digest, env.step(draw(env.action_masks(), rng)))
        digest = digest_with(digest, env.schedule().to_json())
    envs = gym.make_vec(env_id, 2, vectorization_mode="vector_entry_point", **arguments)
    digest = digest_with(digest, envs.reset(seed=5))
    for _ in range(200):
        digest = digest_with(digest, envs.step([draw(mask, rng) for mask in envs.action_masks()]))
    return digest


def objectives(policy):
    """The policy's objective on each kind of yard that it applies to."""
    found = {}
    for name, (recipe, sizes) in YARDS.items():
        small = {"bays": 8, "containers": 7, "types": 2, "sub_tours": 3}
        if policy == "exact" and name == "delays":
            continue  # Optimal plans fare differently under delays, and any of them may be found.
        yard = generate(recipe, 3, **sizes | (small if policy == "exact" else {"containers": 120}))
        try:
            schedule = solve(yard, AT_FIXED_EFFORT.get(policy, lambda: policy)(), seed=2)
        except InputError:
            continue
        found[name] = measure(yard, schedule).objective
    return found


def port_objectives(policy):
    """The same on each kind of port."""
    tiny = {"bays": 8, "containers": 6, "types": 3, "sub_tours": 4, "cranes": 2}
    found = {}
    for name, (recipe, sizes) in PORTS.items():
        if policy == "exact" and name == "delays":
            continue
        yard = generate(recipe, 3, **sizes | (tiny if policy == "exact" else {"containers": 90}))
        try:
            schedule = solve(yard, AT_FIXED_EFFORT_IN_PORTS.get(policy, lambda: policy)(), seed=2)
        except InputError:
            continue
        found[name] = measure(yard, schedule).objective
    return found


def gate_objectives(policy):
    """The same on each kind of yard with road trucks."""
    found = {}
    for name, (recipe, sizes) in GATES.items():
        yard = generate(recipe, 3, calls=60, day=1500, **sizes)
        try:
            schedule = solve(yard, AT_FIXED_EFFORT.get(policy, lambda: policy)(), seed=2)
        except InputError:
            continue
        found[name] = measure(yard, schedule).objective
    return found


def pinned(kind):
    return json.loads(PINS.read_text())[kind]


@pytest.mark.parametrize("arguments", ARGUMENTS)
@pytest.mark.parametrize("env_id", ENV_IDS)
def test_an_id_draws_shows_and_pays_as_it_was_released(env_id, arguments):
    assert episodes(env_id, ARGUMENTS[arguments]) == pinned("episodes")[env_id][arguments]


@pytest.mark.parametrize("arguments", PORT_ARGUMENTS)
@pytest.mark.parametrize("env_id", PORT_IDS)
def test_a_ports_id_does_so_with_other_sizes_too(env_id, arguments):
    assert episodes(env_id, PORT_ARGUMENTS[arguments]) == pinned("port_episodes")[env_id][arguments]


@pytest.mark.parametrize("policy", BUILT_IN)
def test_a_policy_scores_as_it_was_released(policy):
    assert objectives(policy) == pinned("objectives")[policy]


@pytest.mark.parametrize("policy", BUILT_IN)
def test_a_policy_scores_in_a_port_as_it_was_released(policy):
    assert port_objectives(policy) == pinned("port_objectives")[policy]


@pytest.mark.parametrize("policy", BUILT_IN)
def test_a_policy_scores_at_the_gate_as_it_was_released(policy):
    assert gate_objectives(policy) == pinned("gate_objectives").get(policy, {})


def all_episodes(env_ids, variants):
    return {env_id: {name: episodes(env_id, each) for name, each in variants.items()} for env_id in env_ids}


if __name__ == "__main__":
    pins = {
        "episodes": all_episodes(ENV_IDS, ARGUMENTS),
        "objectives": {policy: objectives(policy) for policy in BUILT_IN},
        "port_episodes": all_episodes(PORT_IDS, PORT_ARGUMENTS),
        "port_objectives": {policy: port_objectives(policy) for policy in BUILT_IN},
        "gate_objectives": {policy: gate_objectives(policy) for policy in BUILT_IN},
    }
    print(json.dumps(pins, indent=1))
