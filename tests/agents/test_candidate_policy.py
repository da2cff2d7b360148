"""Our network as a stable-baselines3 policy."""

import gymnasium as gym
import numpy as np
import pytest
import torch
from sb3_contrib import MaskablePPO
from stable_baselines3 import PPO

from yard_agents import CandidatePolicy
from yard_agents.sweeps.features.encoder import encode
from yard_bench import solve
from yard_env import InputError, YardVecEnv, generate
from yard_env.sim import Shortlist

SHORT = "YardCrane/RailShortlist-v0"


def stirred(env):
    torch.manual_seed(0)
    policy = CandidatePolicy(env.observation_space, env.action_space, lambda _: 0)
    for weights in policy.parameters():
        weights.data.normal_(std=0.2)
    return policy


def probabilities(policy, observation, mask=None):
    return (
        policy.get_distribution(torch.tensor(observation[None]), mask).distribution.probs[0].detach().numpy()
    )


def test_a_choice_is_scored_alike_in_any_row_and_a_masked_one_has_no_chance():
    policy = stirred(env := gym.make(SHORT))
    rows, columns, _ = Shortlist.layout(env.observation_space, env.action_space)
    turned = (seen := env.reset(seed=0)[0]).copy()
    turned[: rows * columns] = np.roll(seen[: rows * columns], columns)
    assert np.ptp(probabilities(policy, seen)) > 0.01
    assert probabilities(policy, turned) == pytest.approx(np.roll(probabilities(policy, seen), 1), abs=1e-6)
    assert probabilities(policy, seen, np.arange(rows) == 1).tolist() == (np.arange(rows) == 1).tolist()


def test_on_rail_each_candidates_chance_goes_to_its_action():
    policy = stirred(env := gym.make("YardCrane/Rail-v0", cranes=3, bays=20))
    seen, info = env.reset(seed=0)
    encoded = encode(seen[None], info["action_mask"][None], env.unwrapped.simulation.shape)
    log_probs, value = policy.scorer.network(torch.tensor(encoded.features), torch.tensor(encoded.legal))
    wanted = np.bincount(
        encoded.actions[encoded.legal], log_probs.exp().detach().numpy()[encoded.legal], env.action_space.n
    )
    assert probabilities(policy, seen, info["action_mask"]) == pytest.approx(wanted, abs=1e-6)
    in_ticks = policy.evaluate_actions(torch.tensor(seen[None]), torch.tensor([0]), info["action_mask"])[0]
    assert in_ticks.item() == pytest.approx(32 * value.item(), rel=1e-4)


def test_it_learns_and_stable_baselines3_loads_it_again(tmp_path):
    model = PPO(CandidatePolicy, YardVecEnv(SHORT, 16), n_steps=64, n_epochs=2, learning_rate=3e-3, seed=0)
    model.learn(4096).save(tmp_path / "mine")
    yard = generate("large", 1000)
    assert solve(yard, PPO.load(tmp_path / "mine")) == solve(yard, model)
    assert solve(yard, model).makespan < 1.1 * solve(yard, "greedy").makespan


def test_a_port_is_sent_to_its_shortlist():
    with pytest.raises(InputError, match="PortShortlist-v0"):
        MaskablePPO(CandidatePolicy, gym.make("YardCrane/Port-v0")).learn(1)


def test_on_an_options_id_only_the_rows_in_use_have_a_chance_with_or_without_masks():
    policy = stirred(env := gym.make("YardCrane/PortOptions-v0"))
    seen, info = env.reset(seed=0)
    batch, in_use = policy.obs_to_tensor(seen)[0], info["action_mask"] > 0
    for mask in (None, in_use, in_use & (np.arange(len(in_use)) != 1)):
        chances = policy.get_distribution(batch, mask).distribution.probs[0]
        assert (chances > 0).tolist() == (in_use if mask is None else mask).tolist()
    assert policy.predict_values({key: 0 * rows for key, rows in batch.items()}).isfinite().all()


@pytest.mark.parametrize("algorithm", [PPO, MaskablePPO])
def test_it_learns_on_an_options_id_and_its_file_is_read_without_trust(tmp_path, algorithm):
    sizes = {"bays": 12, "containers": 40, "types": 6, "sub_tours": 8}
    envs = YardVecEnv("YardCrane/PortOptions-v0", 32, **sizes)
    model = algorithm(
        CandidatePolicy, envs, n_steps=32, batch_size=256, n_epochs=2, learning_rate=3e-3, seed=0
    )
    yards = [generate("port", seed, **sizes) for seed in range(1000, 1004)]

    def total(policy):
        return sum(solve(yard, policy).makespan for yard in yards)

    untrained = total(model)
    model.learn(16_384).save(tmp_path / "mine")
    assert total(tmp_path / "mine.zip") == total(model) < min(untrained, total("greedy"))
