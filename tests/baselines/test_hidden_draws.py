"""Nothing that a policy is handed, or gets by default, reproduces its episode's delays."""

import pytest

from yard_baselines import Policy
from yard_env import BatchedYardEnv, YardEnv, generate
from yard_env.sim import Simulation

YARD = generate("large", containers=100, delay={"probability": 0.5, "ticks": 1000})


def first_legal(simulation):
    return simulation.action_masks().argmax()


def in_an_env(seed):
    env = YardEnv(instance=YARD)
    env.reset(seed=seed)
    return env.simulation


def in_a_batch(seed):
    batch = BatchedYardEnv(1, instance=YARD)
    batch.reset(seed=seed)
    while not (result := batch.step([first_legal(batch)]))[2][0]:
        pass
    return result[4]["makespan"][0]


def played(simulation):
    while not simulation.done:
        simulation.step(first_legal(simulation))
    return simulation.tick


REHEARSALS = {
    "the default seed": lambda given, true: played(Simulation(YARD)),
    "the seed that it is given": lambda given, true: played(Simulation(YARD, given)),
    "a lucky guess": lambda given, true: played(Simulation(YARD, true)),
    "an environment": lambda given, true: played(in_an_env(true)),
    "a batch": lambda given, true: in_a_batch(true),
    "a batch's simulation": lambda given, true: played(BatchedYardEnv(1, instance=YARD).simulation(true)),
}


@pytest.mark.parametrize("rehearse", REHEARSALS.values(), ids=REHEARSALS)
@pytest.mark.parametrize("true", [0, 7])
def test_a_rehearsal_meets_other_delays_than_the_episode(rehearse, true):
    class Rehearsing(Policy):
        def reset(self, env, *, seed=0, time_limit=None):
            self.foretold = rehearse(seed, true)

        def act(self, env):
            return first_legal(env)

    policy = Rehearsing()
    makespan = policy.solve(YARD, seed=true).makespan
    assert makespan == played(Simulation(YARD, true)) != policy.foretold
