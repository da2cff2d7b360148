"""The dispatcher of format 2: its compiled twin, its training, and the shipped weights."""

import shutil
import time

import gymnasium as gym
import numpy as np
import pytest
import torch

from yard_agents import Dispatcher, DispatcherSearch, Settings, train
from yard_agents.port import playing
from yard_agents.port.judge import Layers
from yard_agents.port.network import PortNetwork, Rows
from yard_agents.port.playing import finish
from yard_agents.storage import SHIPPED, load_network
from yard_agents.training.port import PortLearner
from yard_baselines.rules import Priority
from yard_env import BatchedYardEnv, InputError, Instance, YardEnv, generate, measure
from yard_env.sim import Simulation
from yard_env.sim.options import OPTION_ROW
from yard_env.sim.port import unpack
from yards import CASES, random_port

DELAY = {"probability": 0.3, "ticks": 7}
SMALL = {"bays": 12, "containers": 40, "types": 6, "sub_tours": 8}


@pytest.mark.parametrize("width", [10, 64])
def test_the_compiled_network_gives_what_torch_does(width):
    settings = Settings(envs=4, rollout=32, batch=128, width=width).for_options()
    learner = PortLearner([BatchedYardEnv(4, "port", **SMALL)], settings, "cpu")
    for weights in learner.network.parameters():
        torch.nn.init.normal_(weights, std=0.2)
    learner.begin(np.random.default_rng(0))
    tape = learner._tape
    tape.fill[0] = 0
    learner._play(0, Layers.of(learner.network), 32)
    decisions = tape.decisions[:32]
    rows = (
        Rows(torch.tensor(getattr(tape, kind)[: decisions[kind].sum()]), torch.tensor(decisions[kind].copy()))
        for kind in ("options", "cranes", "quays")
    )
    log_chances, values = learner.network(*rows, torch.tensor(tape.wholes[:32]))
    chosen = decisions["options"].cumsum() - decisions["options"] + decisions["choice"]
    assert log_chances[chosen].tolist() == pytest.approx(decisions["log_chance"], abs=1e-3)
    assert values.tolist() == pytest.approx(decisions["value"], abs=1e-3)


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
    network = PortNetwork(8)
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
    env, network = gym.make(f"YardCrane/{problem.title()}Options-v0"), load_network(SHIPPED / problem)
    for seed in range(2):
        (seen, info), ended = env.reset(seed=seed), False
        while not ended:
            sets = (seen["options"][info["action_mask"] > 0], seen["cranes"], seen["quay_cranes"])
            rows = (Rows(torch.tensor(each), torch.tensor([len(each)])) for each in sets)
            log_chances, _ = network(*rows, torch.tensor(seen["overall"][None]))
            # Of two equal rows the dispatcher takes the first, but torch may round their scores apart.
            first_best = (log_chances > log_chances.max() - 1e-6).nonzero()[0]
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
