"""The simulation layer: it plays as the environment does, and a fork does not know the future."""

import copy
import pickle
from collections import Counter

import gymnasium as gym
import numpy as np
import pytest

from yard_env import InputError, Instance, YardEnv, generate
from yard_env.sim import Simulation, Simulations, simulation_of
from yards import random_yard

DELAY = {"probability": 0.5, "ticks": 9}


def finish(simulation):
    while not simulation.done:
        simulation.step(simulation.action_masks().argmax())
    return simulation


def test_it_plays_as_the_environment_does():
    for seed in range(30):
        yard = random_yard(seed, delay=DELAY)
        env, simulation, actions = YardEnv(instance=yard), Simulation(yard, seed), []
        seen, _ = env.reset(seed=seed)
        env.action_space.seed(seed)
        while not env.done:
            assert np.array_equal(seen, simulation.observation()) and env.state == simulation.state
            actions.append(env.action_space.sample())
            seen, reward, _, _, info = env.step(actions[-1])
            assert simulation.step(actions[-1]) == reward
        assert simulation.objective == info["objective"]
        assert env.schedule() == simulation.schedule() == Simulation(yard, seed).run(actions).schedule()


@pytest.mark.parametrize("clone", [Simulation.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))])
def test_a_copy_goes_on_alike_and_alone(clone):
    original = Simulation(generate("small", 1, delay=DELAY), 3).run([0, 0])
    tick, twin = original.tick, finish(clone(original))
    assert original.tick == tick < twin.tick and twin.schedule() == finish(original).schedule()


def test_a_fork_keeps_what_was_seen_and_is_the_same_whatever_was_to_come():
    """Crane 1 lifts from tick 2 to 6 or 15. Crane 2 is free at tick 4, or at 13 when that has been seen."""
    yard = Instance(
        bays=6,
        handling_time=4,
        delay=DELAY,
        cranes=[{"start": 1}, {"start": 6}],
        stock=[{"bay": 3, "type": "A", "count": 1}, {"bay": 6, "type": "A", "count": 4}],
        load_plan=[{"type": "A", "count": 5}],
    )
    ends, makespans = {4: Counter(), 13: Counter()}, set()
    for seed in range(20):
        now = Simulation(yard, seed)
        now.run([now.shape.action("lift", 3), now.shape.action("lift", 6)])
        if now.state.crane == 2:
            forks = [finish(now.fork(n)).schedule() for n in range(40)]
            ends[now.tick].update(fork.cranes[0].lifts[0].end for fork in forks)
            makespans |= {tuple(fork.makespan for fork in forks)} if now.tick == 4 else set()
    assert set(ends[13]) == {15} and 0.3 < ends[4][6] / ends[4].total() < 0.7 and len(makespans) == 1


def test_a_fork_with_the_episodes_own_seed_does_not_foresee_it():
    simulation = Simulation(generate("large", containers=100, delay=DELAY), 7)
    assert finish(simulation.fork(7)).schedule().cranes != finish(simulation.copy()).schedule().cranes


def test_an_environments_fork_leaves_it_alone():
    env = gym.make("YardCrane/Rail-v0", delay=DELAY)
    env.reset(seed=0)
    fork = env.unwrapped.fork(1)
    fork.step(0), fork.step(0)
    assert simulation_of(env).tick == 0 < simulation_of(fork).tick


def test_the_records_cannot_be_written_and_hide_the_delays():
    simulation = Simulation(generate("small", delay=DELAY), 5)
    records = simulation.records
    assert "seed" not in records.head.dtype.names and "lift_end" not in records.cranes.dtype.names
    with pytest.raises(ValueError, match="read-only"):
        records.tours["count"] = 0
    assert finish(simulation).tick == records.head.tick > 0


def test_a_row_of_a_batch_is_the_episode_of_its_actions():
    root = Simulation(generate("small", 2, delay=DELAY), 1)
    batch = Simulations([root])
    for _ in range(2):
        batch.branch(*(axis[::3] for axis in batch.masks.nonzero()))
    for row in range(len(batch)):
        alone = root.copy().run(batch.actions(row))
        assert np.array_equal(batch.memories[row], alone.memory) and batch[row].state == alone.state
        assert np.array_equal(batch.observations[row], alone.observation())


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda s: s.step(10**6), "use a whole number from 0 to 29"),
        (lambda s: s.run([0, -5]), "use a whole number from 0 to 29"),
        (lambda s: s.run([0.5]), "use a whole number"),
        (lambda s: finish(s).step(0), "has ended"),
        (lambda s: s.schedule(), "has not ended"),
        (lambda s: Simulations([]), "at least one"),
        (lambda s: Simulations([s]).branch([1], [0]), "parents: give a list of whole numbers from 0 to 0"),
        (lambda s: Simulations([s]).step([0, 0]), "one for each"),
    ],
)
def test_misuse_is_refused(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse(Simulation(generate("small")))


def test_a_batch_refuses_episodes_of_different_interfaces():
    envs = [gym.make(f"YardCrane/Port{kind}-v0") for kind in ("", "Shortlist")]
    for env in envs:
        env.reset(seed=0)
    with pytest.raises(InputError, match="all of one yard or of one environment"):
        Simulations([env.unwrapped.simulation for env in envs])


def interrupted(kernel, is_taken):
    """Ctrl-C is raised while a kernel compiles, or else as soon as it returns."""

    def stand_in(*arguments):
        if is_taken:
            kernel(*arguments)
        raise KeyboardInterrupt

    return stand_in


@pytest.mark.parametrize("is_taken", [False, True])
@pytest.mark.parametrize("entry", ["step", "run"])
def test_an_interrupted_action_is_either_taken_or_not(entry, is_taken, monkeypatch):
    yard = generate("small", 1)
    simulation, expected = Simulation(yard), Simulation(yard).run([4] * is_taken)
    interface = simulation._source.interface
    stand_in = interrupted(getattr(interface.kernels, entry), is_taken)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(interface, "kernels", interface.kernels._replace(**{entry: stand_in}))
        patch.setattr(simulation, "_step", interface.kernels.step)
        simulation.step(4) if entry == "step" else simulation.run([4])
    assert simulation.action_masks().tolist() == expected.action_masks().tolist()
    assert finish(simulation).schedule() == finish(expected).schedule()


def test_an_interrupted_branch_leaves_the_batch_as_it_was(monkeypatch):
    batch = Simulations([Simulation(generate("small", 1))])
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(batch._interface, "step_all", interrupted(None, False))
        batch.branch([0, 0], [1, 2])
    assert (len(batch), batch.actions(0)) == (1, [])
