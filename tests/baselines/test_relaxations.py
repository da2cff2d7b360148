"""To relax a rule keeps every schedule valid, so no policy may get much worse for it."""

from statistics import fmean

import pytest

from yard_agents import DispatcherSearch
from yard_baselines.rules import Qysh, SweepSearch
from yard_baselines.search import Replanner, Search
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing, TabuSearch
from yard_bench import load_policy
from yard_bench.policies.names import BUILT_IN
from yard_env import InputError, generate, measure

MOST_LOSS = 0.06
"""Over so few small yards, a few per cent are noise. The faults that this guards against cost 15 to 200."""
QUICK = {
    "sweep-search": lambda: SweepSearch(sweeps=5),
    "qysh": lambda: Qysh(decisions=300),
    "sa": lambda: SimulatedAnnealing(iterations=20),
    "tabu": lambda: TabuSearch(iterations=2),
    "ga": lambda: GeneticAlgorithm(population=4, generations=2),
    "search": lambda: Search(iterations=20),
    "replan": lambda: Replanner(iterations=20),
    "ppo-search": lambda: DispatcherSearch(states=20),
}
SIZES = {"containers": 64, "types": 8, "sub_tours": 12, "bays": 24}
FAMILIES = {
    "port": ("port", SIZES),
    "one quay crane": ("ship", SIZES | {"quay_cranes": 1}),
    "rail": ("quay", {"containers": 64, "bays": 24, "sub_tours": 8}),
    "gate": ("port-gate", SIZES | {"calls": 30, "day": 1000, "stored": 100}),
}
TINY = {"containers": 5, "types": 3, "sub_tours": 4, "bays": 8, "cranes": 2}


def with_rules(yard, trucks=None, margin=None, **rules):
    """`margin` keeps each crane so many bays from one end of the row or the other."""
    if trucks and yard.quay_cranes:
        rules["quay_cranes"] = [each.replace(trucks=trucks) for each in yard.quay_cranes]
    if margin:
        first, *others, last = yard.cranes
        ends = first.replace(range=(1, yard.bays - margin)), last.replace(range=(1 + margin, yard.bays))
        rules["cranes"] = [ends[0], *others, ends[1]]
    return yard.replace(**rules)


RELAXATIONS = {
    "look-ahead": [{}, {"lookahead": 1}, {"lookahead": 3}],
    "buffer": [{"lookahead": 1, "buffer_capacity": room} for room in (0, 2, 99)],
    "trucks": [{"trucks": 2}, *({"trucks": trucks, "lookahead": 1} for trucks in (2, 3, 99))],
    "clearance": [{"clearance": 2}, {"clearance": 0}],
    "reach": [{"margin": 3}, {}],
}
"""Each goes from the tightest rules to the loosest."""


@pytest.mark.parametrize("name", [name for name in BUILT_IN if name != "random"])
def test_no_policy_pays_for_looser_rules(name):
    policy, losses = QUICK.get(name, lambda: load_policy(name))(), {}
    for family, (recipe, sizes) in FAMILIES.items():
        sizes, count = (sizes | TINY, 1) if name == "exact" else (sizes, 5)
        yards = [generate(recipe, seed, **sizes) for seed in range(count)]
        for relaxation, chain in RELAXATIONS.items():
            try:
                means = [mean_objective(policy, yards, rules) for rules in chain]
            except InputError as error:
                assert "the policies that apply" in str(error) or "has no quay" in str(error)
                continue
            losses[family, relaxation] = max(means[n] / min(means[:n]) - 1 for n in range(1, len(means)))
    assert len(losses) >= len(RELAXATIONS)
    assert {case: round(loss, 3) for case, loss in losses.items() if loss > MOST_LOSS} == {}


def mean_objective(policy, yards, rules):
    changed = [with_rules(yard, **rules) for yard in yards]
    return fmean(measure(yard, policy.solve(yard)).objective for yard in changed)
