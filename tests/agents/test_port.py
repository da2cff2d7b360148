"""The dispatcher of format 2: its compiled twin, its training, and the shipped weights."""

import shutil
import time

import gymnasium as gym
import numpy as np
import pytest
import torch

from yard_agents import Dispatcher, DispatcherSearch, Settings, train
from yard_agents.families import copy_weights
from yard_agents.options import playing
from yard_agents.options.columns import USUAL_COLUMNS
from yard_agents.options.inference import Layers, evaluate_batch
from yard_agents.options.learner import OptionsLearner
from yard_agents.options.network import OptionsNetwork, columns_of, joined, packed
from yard_agents.options.playing import finish
from yard_agents.options.rollouts import Actor, Rollout, advantages_of
from yard_agents.storage import MANIFEST, SHIPPED, WEIGHTS, Manifest, digest_of, load_network, write_tensors
from yard_baselines.rules import Priority
from yard_env import BatchedYardEnv, InputError, Instance, YardEnv, generate, measure
from yard_env.sim import Simulation
from yard_env.sim.options import OPTION_ROW
from yard_env.sim.port import unpack
from yards import CASES, random_port

DELAY = {"probability": 0.3, "ticks": 7}
SMALL = {"bays": 12, "containers": 40, "types": 6, "sub_tours": 8}
OPTIONS_IDS = ("YardCrane/PortOptions-v0", "YardCrane/RailOptions-v0")


def decision_of(seed):
    """The observation and mask, as a batch, some way into a port that has room for more cranes."""
    envs = gym.make_vec("YardCrane/PortOptions-v0", 1, cranes=5, quay_cranes=5)
    envs.reset(seed=seed, options={"instance": generate("port", seed, **SMALL)})
    for _ in range(seed + 1):
        seen, _, _, _, info = envs.step([0])
    return seen, info["action_mask"]


@pytest.mark.parametrize("width", [10, 64])
def test_the_compiled_network_gives_what_torch_does(width):
    torch.manual_seed(0)
    network = OptionsNetwork(USUAL_COLUMNS, width)
    for weights in network.parameters():
        torch.nn.init.normal_(weights, std=0.2)
    sets = joined([packed(*decision_of(seed)) for seed in range(8)])
    log_probs, values = network(sets)
    compiled_log_probs, compiled_values = evaluate_batch(Layers.of(network), network.embedders, sets)
    assert log_probs.tolist() == pytest.approx(compiled_log_probs, abs=1e-3)
    assert values.tolist() == pytest.approx(compiled_values, abs=1e-3)


def test_some_decisions_of_a_rollout_are_scored_as_they_were_in_it():
    network = OptionsNetwork(USUAL_COLUMNS, 8)
    batches = [gym.make_vec(env_id, 3, autoreset_mode="SameStep", **SMALL) for env_id in OPTIONS_IDS]
    (actor := Actor(batches, network)).begin(np.random.default_rng(0), 20)
    rollout, some = actor.collect(20), torch.tensor([77, 3, 119, 4, 50])
    sets = {key: rows.of(some) for key, rows in rollout.observations.items()}
    log_probs, values = network(sets)
    chosen = sets["options"].starts + torch.tensor(rollout.actions.ravel())[some]
    assert log_probs[chosen].tolist() == pytest.approx(rollout.log_probs.ravel()[some], abs=1e-5)
    assert values.tolist() == pytest.approx(rollout.values.ravel()[some], abs=1e-5)


def test_a_rollout_counts_every_container_of_an_episode_its_last_step_included():
    batch = gym.make_vec("YardCrane/ShipOptions-v0", 1, autoreset_mode="SameStep", **SMALL)
    (actor := Actor([batch], OptionsNetwork(USUAL_COLUMNS, 8))).begin(np.random.default_rng(0), 400)
    rollout = actor.collect(400)
    assert rollout.claimed[: rollout.ended.argmax() + 1].sum() == SMALL["containers"]


def test_advantages_are_discounted_by_container_and_stop_at_an_episodes_end():
    values, rewards, claimed, ended = (
        np.array(each)[:, None] for each in ([1, 2, 3, 4], [5, 6, 7], [2, 1, 0], [False, True, False])
    )
    found = advantages_of(Rollout({}, None, None, values, rewards, claimed, ended), np.array([1.0]), 0.5)
    assert found.ravel() == pytest.approx([3 + 0.99**2 * 2 - 1 + 0.99**2 * 0.5 * 3, 3, 8])


def test_threads_do_not_change_the_weights(tmp_path):
    yards = [{"sizes": SMALL}, {"recipe": "ship", "sizes": SMALL, "share": 0.3}]
    settings = Settings(steps=2048, envs=256, rollout=4, batch=512, width=8, validation_yards=2, yards=yards)
    one, three = (train("Port-v0", tmp_path / str(n), settings, threads=n) for n in (1, 3))
    assert [point[2:] for point in one.curve] == [point[2:] for point in three.curve]
    assert digest_of(tmp_path / "1") == digest_of(tmp_path / "3")


class WithTrucks(BatchedYardEnv):
    """Shows two more columns for each crane, and a further set that is empty in the first copy."""

    def __init__(self, *arguments, **options):
        super().__init__(*arguments, **options)
        self.single_observation_space["cranes"] = gym.spaces.Box(-4, 4, (4, 18))
        self.single_observation_space["trucks"] = gym.spaces.Box(-4, 4, (3, 5))

    def _show(self, batch):
        seen, trucks = super()._show(batch), np.ones((self.num_envs, 3, 5), np.float32)
        trucks[0] = 0
        return seen | {"cranes": np.dstack([seen["cranes"], seen["cranes"][:, :, :2]]), "trucks": trucks}

    def view(self, seen):
        return super().view(seen | {"cranes": seen["cranes"][..., :16]})


def test_the_learner_takes_its_sets_and_columns_from_the_spaces(tmp_path, quick, monkeypatch):
    """Such weights are stored and read, and refused for yards that do not show their columns."""
    torch.manual_seed(0)
    monkeypatch.setattr("yard_agents.options.learner.BatchedYardEnv", WithTrucks)
    learner = OptionsLearner(
        [{"recipe": "port", **SMALL}], settings := quick.replace(width=32).for_options(), "cpu", 1
    )
    learner.begin(np.random.default_rng(0))
    learner.network.score.weight.data *= 300  # So that the probabilities depend on every set.
    assert learner.update(0)["approx_kl"] < 1e-6  # The actors and torch agree.
    assert learner.network.embed_trucks.weight.grad.any()

    Manifest(env_id="YardCrane/Port-v0", seed=0, settings=settings).save(tmp_path / MANIFEST)
    write_tensors(tmp_path / WEIGHTS, learner.network.state_dict())
    assert load_network(tmp_path).columns == USUAL_COLUMNS | {"cranes": 18, "trucks": 5}
    with pytest.raises(InputError, match="its weights read the columns"):
        Dispatcher(tmp_path).solve(generate("port", **SMALL))
    with pytest.raises(InputError, match="its weights read the columns"):
        train("Port-v0", tmp_path / "next", start_from=tmp_path)


def test_a_run_learns_repeats_and_resumes(tmp_path):
    yards = [{"sizes": SMALL}]
    settings = Settings(
        steps=24_576, envs=32, batch=256, width=32, validations=3, validation_yards=8, yards=yards
    )

    def interrupt(progress):
        if progress.steps == 8192:
            raise KeyboardInterrupt

    first, second = (train("Port-v0", tmp_path / name, settings) for name in "ab")
    assert first.best.against_greedy < min(first.curve[0].against_greedy - 5, -10)
    assert first.best.objective == second.best.objective
    with pytest.raises(KeyboardInterrupt):
        train("Port-v0", tmp_path / "c", settings, report=interrupt)
    assert train("Port-v0", tmp_path / "c", resume=True).steps == settings.steps


def test_specialising_on_ones_own_port_ends_no_worse_than_it_began(tmp_path, quick):
    yard = generate("port", **SMALL)
    train("Port-v0", tmp_path, quick.replace(width=None), instance=yard, start_from="port")
    assert Dispatcher(tmp_path).solve(yard).makespan <= Dispatcher().solve(yard).makespan


def test_the_network_of_the_thesiss_problems_refuses_a_port(tmp_path, quick, trained):
    with pytest.raises(InputError, match="was trained without stacks or quay cranes"):
        Dispatcher(trained).solve(generate("port", **SMALL))
    with pytest.raises(InputError, match="knows no stacks or quay cranes"):
        train("Port-v0", tmp_path, start_from="rail")
    with pytest.raises(InputError, match="does not read an Options id"):
        train("RailOptions-v0", tmp_path, start_from="rail")


def test_it_takes_only_legal_actions_and_does_not_foresee_delays():
    for seed in range(80):
        yard, policy = random_port(seed, delay=DELAY), Dispatcher()
        env = YardEnv(instance=yard, illegal="raise")
        env.reset(seed=seed)
        policy.reset(env)
        while not env.done:
            blind = env.simulation.copy()
            unpack(blind.memory).head["seed"], unpack(blind.memory).cranes["lift_end"] = 1, 10**6
            env.step(policy.act(blind))
        assert env.schedule() == policy.solve(yard, seed=seed)


def test_a_network_that_loves_needless_moves_does_not_go_round_in_circles():
    torch.manual_seed(0)
    network = OptionsNetwork(USUAL_COLUMNS, 8)
    network.add_prior()
    network.skip.weight.data[0, OPTION_ROW.names.index("needless")] = 100
    for seed in range(6):
        start = Simulation(generate("stacks", seed, rows=5, tiers=7))
        end = start.copy().run(finish(start, Layers.of(network))[1])
        assert measure(end.instance, end.schedule()).rehandles < 1.5 * end.instance.containers


def test_its_search_is_never_worse_than_one_pass():
    for seed in range(40):
        yard = random_port(seed)
        searched, once = (measure(yard, p.solve(yard)) for p in (DispatcherSearch(states=200), Dispatcher()))
        assert searched.objective <= once.objective


@pytest.mark.parametrize("problem", ["stacks", "ship", "port"])
def test_the_shipped_weights_beat_the_rule_and_their_search_beats_them(problem):
    yards = [generate(problem, seed) for seed in range(8)]
    policies = (Priority(), Dispatcher(), DispatcherSearch(states=1500))
    rule, once, searched = (sum(policy.solve(yard).makespan for yard in yards) for policy in policies)
    assert searched < once < rule


def test_a_stored_dispatcher_of_format_2_still_gives_its_makespans_and_resumes(tmp_path):
    stored = shutil.copytree(CASES.parent / "compat" / "dispatcher-2", tmp_path / "run")
    yards = [Instance.load(CASES / "large-port" / f"{name}-0.json") for name in ("stacks", "ship", "port")]
    assert [Dispatcher(stored).solve(yard).makespan for yard in yards] == [5566, 2790, 3573]
    assert train("Port-v0", stored, resume=True).steps == 65_536


@pytest.mark.parametrize("problem", ["stacks", "ship", "port"])
def test_the_shipped_weights_give_the_same_makespans_through_the_public_id(problem):
    env, general = gym.make(f"YardCrane/{problem.title()}Options-v0"), load_network(SHIPPED / "general")
    network = OptionsNetwork(columns_of(env.observation_space), general.width)
    copy_weights(general, network)  # This leaves out the columns that these yards lack.
    for seed in range(2):
        (seen, info), ended = env.reset(seed=seed), False
        while not ended:
            batch = {key: rows[None] for key, rows in seen.items()}
            log_probs, _ = network(packed(batch, info["action_mask"][None]))
            # Of two equal rows the dispatcher takes the first, but torch may round their scores apart.
            first_best = (log_probs > log_probs.max() - 1e-6).nonzero()[0]
            seen, _, ended, _, info = env.step(int(first_best))
        assert info["makespan"] == Dispatcher().solve(generate(problem, seed)).makespan


@pytest.mark.parametrize("containers", [300, 2500])
def test_its_search_keeps_its_time_limit_however_long_a_decision_takes(containers, monkeypatch):
    """On a clock that the test moves, each of the network's actions takes 10 ms, as in very wide bays."""
    now, play = [0.0], playing._play

    def slow_play(*arguments):
        now[0] += 0.01 * (taken := play(*arguments))
        return taken

    yard = generate("port", containers=containers, bays=containers // 8)
    monkeypatch.setattr(playing, "_play", slow_play)
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    assert "greedy finished it" in DispatcherSearch().solve(yard, time_limit=1).status
    assert now[0] < 1.2
