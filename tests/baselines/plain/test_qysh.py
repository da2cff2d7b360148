from itertools import permutations

import pytest

from yard_baselines.rules import Greedy, Qysh
from yard_env import InputError, check, generate, measure
from yards import random_yard

ENUMERATED, BEAM = "all orders enumerated", "beam search over orders"


def objective(policy, instance, **options):
    return measure(instance, policy.solve(instance, **options)).objective


@pytest.mark.parametrize("seed", range(40))
def test_enumeration_finds_the_order_that_is_best_for_greedy(seed):
    quay = {"start": 4, "travel_weight": 0.5 * (seed % 3), "returns": seed % 2 == 0}
    yards = (random_yard(seed + 100 * n, quay=quay) for n in range(100))
    instance = next(yard for yard in yards if 3 <= len(yard.load_plan) <= 4)
    best = min(
        objective(Greedy(), instance.replace(load_plan=plan)) for plan in permutations(instance.load_plan)
    )
    schedule = Qysh().solve(instance)
    assert (measure(instance, schedule).objective, schedule.status) == (best, ENUMERATED)


def test_a_beam_on_fifteen_sub_tours_says_so_and_beats_the_given_order():
    instance, policy = generate("quay", sub_tours=15), Qysh(decisions=3_000)
    schedule = policy.solve(instance)
    assert schedule.status == policy.status == BEAM
    assert measure(instance, schedule).objective < 0.95 * objective(Greedy(), instance)


@pytest.mark.parametrize("decisions", [1, 60, 200])
def test_however_small_the_effort_it_is_never_worse_than_the_given_order(decisions):
    for seed in range(40):
        instance = random_yard(seed, quay={})
        assert objective(Qysh(decisions=decisions), instance) <= objective(Greedy(), instance), seed


@pytest.mark.parametrize("lookahead", [0, 1, 3])
def test_a_small_effort_still_ends_with_an_order_of_its_own(lookahead):
    for seed in range(5):
        instance = generate("quay", seed, lookahead=lookahead)
        assert objective(Qysh(decisions=1_000), instance) < objective(Greedy(), instance), seed


def test_with_no_time_at_all_it_keeps_the_given_order():
    instance = generate("quay")
    schedule = Qysh().solve(instance, time_limit=1e-6)
    assert (schedule.order, schedule.status) == (Greedy().solve(instance).order, BEAM)


def test_under_delays_it_keeps_the_order_chosen_without_them():
    instance = generate("small", 2, quay={})
    delayed = instance.replace(delay={"probability": 0.5, "ticks": 9})
    schedule = Qysh().solve(delayed, seed=4)
    check(delayed, schedule)
    assert schedule.order == Qysh().solve(instance).order


def test_without_a_quay_it_says_why_it_does_not_apply():
    with pytest.raises(InputError, match="has no quay; use greedy"):
        Qysh().solve(generate("small"))
