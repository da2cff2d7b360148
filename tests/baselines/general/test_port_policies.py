"""The rules and planners on random ports of every kind, and on the reference cases."""

import csv
import itertools
import random
from statistics import fmean

import pytest

from yard_baselines import Planner
from yard_baselines.rules import Greedy, Priority
from yard_baselines.search import Replanner, Search
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch
from yard_env import Instance, YardEnv, check, generate, measure
from yard_env.sim.port import unpack
from yards import CASES, random_port, random_yard

DELAY = {"probability": 0.3, "ticks": 7}
QUICK = {
    "search": lambda: Search(iterations=300),
    "sa": lambda: SimulatedAnnealing(iterations=40),
    "tabu": lambda: TabuSearch(iterations=8, neighbours=5),
    "ga": lambda: GeneticAlgorithm(population=8, generations=4),
}


def play(policy, instance, seed=0, blindfolded=False):
    """The schedule of an episode that refuses illegal actions."""
    env = YardEnv(instance=instance, illegal="raise")
    env.reset(seed=seed)
    policy.reset(env, seed=seed)
    memory = env.simulation.memory
    while not env.done:
        truth = memory.copy()
        if blindfolded:
            yard = unpack(memory)
            yard.head["seed"] = 12345
            on_time = yard.cranes["lift_start"] + yard.head["handling"]
            unseen = (yard.cranes["rehandling"] == 0) & (on_time > yard.head["tick"])
            yard.cranes["lift_end"][unseen] += 1000
        action = policy.act(env)
        memory[:] = truth
        env.step(action)
    return env.schedule()


def against(problem, column, policy):
    """The policy's mean makespan on a problem's reference cases, as a share of a column's."""
    with (CASES / "large-port" / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["name"].startswith(problem)]
    own = [policy.solve(Instance.load(CASES / "large-port" / f"{row['name']}.json")).makespan for row in rows]
    return fmean(own) / fmean(int(row[column]) for row in rows)


@pytest.mark.parametrize(
    ("policy", "draw"), [(Greedy, random_port), (Priority, random_port), (Priority, random_yard)]
)
def test_a_rule_takes_only_legal_actions_and_solve_is_that_episode(policy, draw):
    for seed in range(150):
        instance = draw(seed, delay=DELAY if seed % 3 == 0 else None)
        assert policy().solve(instance, seed=seed) == play(policy(), instance, seed), seed


@pytest.mark.parametrize("name", QUICK)
def test_a_planner_is_repeatable_and_never_worse_than_greedy(name):
    for seed in range(40):
        instance = random_port(seed)
        schedule = QUICK[name]().solve(instance, seed=seed)
        assert schedule == QUICK[name]().solve(instance, seed=seed)
        assert measure(instance, schedule).objective <= measure(instance, Greedy().solve(instance)).objective


@pytest.mark.parametrize(
    "policy", [QUICK["search"], lambda: Replanner(iterations=300)], ids=["search", "replan"]
)
def test_a_planner_takes_only_legal_actions_under_delays(policy):
    for seed in range(80):
        check(instance := random_port(seed, delay=DELAY), play(policy(), instance, seed))


def test_a_followed_plan_keeps_its_lifts_and_its_rehandles():
    class Given(Planner):
        def plan(self, instance, **_):
            return plan

    def work(schedule):
        return [[each.replace(start=0, end=0) for each in crane.work()] for crane in schedule.cranes]

    for recipe in ("stacks", "ship", "port"):
        instance = generate(recipe, 1, containers=100)
        plan = Search(iterations=500).solve(instance)
        followed = play(Given(), instance)
        assert work(followed) == work(plan) and followed.makespan <= 1.03 * plan.makespan
        assert work(play(Given(), instance.replace(delay=DELAY))) == work(plan)


@pytest.mark.parametrize("policy", [Greedy, Priority, lambda: Replanner(iterations=1500)])
def test_a_policy_acts_the_same_when_what_would_give_delays_away_is_changed(policy):
    instance = generate("port", 3, containers=60, delay=DELAY)
    assert play(policy(), instance, blindfolded=True) == play(policy(), instance)


@pytest.mark.parametrize("problem", ["stacks", "ship", "port"])
def test_each_method_reaches_its_column_of_the_reference_cases(problem):
    assert against(problem, "greedy", Greedy()) <= 1.03
    assert against(problem, "rule", Priority()) <= (1.005 if problem == "ship" else 1)  # Level there.
    assert against(problem, "pilot", Search(iterations=4000)) < 1
    for name in ("sa", "tabu", "ga"):
        assert against(problem, "greedy", QUICK[name]()) < against(problem, "greedy", Greedy())


def test_the_rule_does_not_shuffle_a_full_bay_to_no_end():
    yard = generate("port", 0, bays=16, fill=1, cranes=6)
    assert (
        measure(yard, Priority().solve(yard)).rehandles < 1.3 * measure(yard, Greedy().solve(yard)).rehandles
    )


def test_replanning_beats_the_rule_under_delays():
    yards = [generate("stacks", seed, delay={"probability": 0.1, "ticks": 30}) for seed in range(4)]
    replanned, ruled = (
        sum(p.solve(y).makespan for y in yards) for p in (Replanner(iterations=3000), Priority())
    )
    assert replanned < 0.99 * ruled


def test_replanning_does_not_send_a_crane_to_dig_again_and_again():
    yards = [generate("stacks", seed, delay=DELAY, rows=5, tiers=7) for seed in range(12)]
    for yard in yards:
        assert measure(yard, Replanner(iterations=1500).solve(yard)).rehandles < yard.containers


def least_relocations(stacks, tiers):
    """By breadth first search over every move."""

    def cleared(bay):
        while (due := min(itertools.chain(*bay), default=None)) and any(s[-1:] == (due,) for s in bay):
            bay = [stack[:-1] if stack[-1:] == (due,) else stack for stack in bay]
        return tuple(sorted(bay))

    level = {cleared(stacks)}
    for moves in itertools.count():
        if any(not any(bay) for bay in level):
            return moves
        level = {
            cleared([s[:-1] if n == a else s + bay[a][-1:] if n == b else s for n, s in enumerate(bay)])
            for bay in level
            for a, b in itertools.permutations(range(len(bay)), 2)
            if bay[a] and len(bay[b]) < tiers
        }
    return None


def test_search_finds_the_least_relocations_of_small_bays():
    for seed in range(15):
        boxes = random.Random(seed).sample(range(1, 10), 9)
        stacks = [tuple(boxes[first : first + 3]) for first in (0, 3, 6)]
        bay = Instance(
            bays=1,
            handling_time=1,
            cranes=[{"start": 1}],
            stacking={"rows": 3, "tiers": 5, "rehandle_time": 1},
            stacks=[{"bay": 1, "row": row, "containers": stack} for row, stack in enumerate(stacks, 1)],
            load_plan=[{"type": box, "count": 1} for box in range(1, 10)],
        )
        assert Search(iterations=3000).solve(bay).makespan - 9 == least_relocations(stacks, 5), seed
