"""Every column of the observation is what the manual says, worked out again from `env.state`."""

import random

import numpy as np
import pytest

from yard_env import YardEnv
from yards import random_yard

UNIT = 16
UNDIVIDED = {
    *("choosing", "progress", "drmg", "delay_chance", "travel_share", "returns"),
    *("present", "acting", "claim", "repeats", "parked", "lifting", "settled", "claimed"),
}


class Expected:
    """The rows of one observation. A column that a row leaves out is 0."""

    def __init__(self, env, seen):
        self.yard, self.state = env.instance, env.state
        plan, order = self.yard.load_plan, self.state.order
        # The engine keeps the sub-tours that have no place yet in an order of its own.
        unsettled = (n for n in range(1, len(plan) + 1) if n not in order)
        turns = [*order, *sorted(unsettled, key=lambda n: seen.plan[n - 1].rank)]
        self.left = dict(enumerate(self.state.unclaimed, 1))
        front = next((place for place, n in enumerate(turns) if self.left[n]), len(turns) - 1)
        self.rank = {n: place - front for place, n in enumerate(turns)}
        self.coming = turns[front:]
        self.type_rank = {plan[n - 1].type: self.rank[n] for n in reversed(self.coming) if self.left[n]}
        self.acting = (self.state.crane or 1 + seen.cranes.acting.argmax()) - 1
        self.here = self.state.cranes[self.acting].bay
        self.ship_bay = self.yard.quay and (plan[order[-1] - 1].ship_bay if order else self.yard.quay.start)

    def overall(self):
        yard, unclaimed = self.yard, sum(self.left.values())
        row = {
            "choosing": self.state.crane is None,
            "progress": 1 - unclaimed / yard.containers,
            "unclaimed": self.left[self.coming[0]],
            "next_unclaimed": sum(self.left[n] for n in self.coming[1:2]),
            "sub_tours_left": len(self.coming),
            "handling_time": yard.handling_time,
            "drmg": yard.system == "drmg",
            "clearance": yard.clearance,
            "lookahead": min(yard.lookahead, len(yard.load_plan) - 1),
            "buffered": self.buffered(),
        }
        if yard.lookahead:
            ahead = sum(yard.load_plan[n - 1].count - self.left[n] for n in self.coming[1:])
            room = unclaimed if yard.buffer_capacity is None else yard.buffer_capacity - ahead
            row["buffer_room"] = min(room, unclaimed)
        if yard.delay:
            row |= {"delay_chance": yard.delay.probability, "delay_ticks": yard.delay.ticks}
        if quay := yard.quay:
            row["travel_share"] = quay.travel_weight / (quay.travel_weight + quay.makespan_weight)
            row |= {"returns": quay.returns, "return_offset": quay.returns * (quay.start - self.ship_bay)}
        return [row]

    def buffered(self):
        claims = [crane for crane in self.state.cranes if crane.sub_tour]
        oldest = min([0, *(self.rank[crane.sub_tour] for crane in claims)])
        later = [n for n, rank in self.rank.items() if rank > oldest]
        claimed = sum(self.yard.load_plan[n - 1].count - self.left[n] for n in later)
        return claimed - sum(crane.sub_tour in later and crane.lifted is None for crane in claims)

    def cranes(self):
        for k, (crane, (first, last)) in enumerate(zip(self.state.cranes, self.yard.reach, strict=True)):
            places = {"offset": crane.bay, "target": crane.target or crane.bay, "first": first, "last": last}
            row = {name: bay - self.here for name, bay in places.items()}
            row |= {"present": 1, "acting": k == self.acting, "parked": crane.verb == "park"}
            row["yields_to"] = crane.yields_to if crane.verb else 0
            if crane.sub_tour:
                row |= {"claim": 1, "repeats": crane.verb == "work", "rank": self.rank[crane.sub_tour]}
                row["lifting"] = crane.lifted is not None
                row["lift_left"] = self.yard.handling_time - (crane.lifted or 0)
            yield row

    def plan(self):
        for n, tour in enumerate(self.yard.load_plan, 1):
            settled = n in self.state.order
            row = {"unclaimed": self.left[n], "rank": self.rank[n], "settled": settled}
            row["type_rank"] = self.type_rank.get(tour.type)
            row["stock"] = sum(pile.count for pile in self.state.stock if pile.type == tour.type)
            row["ship_offset"] = 0 if settled else tour.ship_bay - self.ship_bay
            yield row if self.left[n] else {}

    def bays(self):
        following = [self.yard.load_plan[n - 1].type for n in self.coming[1:2] if self.left[n]]
        for bay in range(1, self.yard.bays + 1):
            piles = [
                (pile, self.type_rank.get(pile.type, -1)) for pile in self.state.stock if pile.bay == bay
            ]
            yield {
                "offset": bay - self.here,
                "current": sum(pile.count for pile, rank in piles if rank == 0),
                "next": sum(pile.count for pile, _ in piles if pile.type in following),
                "later": sum(pile.count for pile, rank in piles if rank > 1),
                "later_rank": min((rank for _, rank in piles if rank > 1), default=0),
                "claimed": any(crane.sub_tour and crane.target == bay for crane in self.state.cranes),
            }


def assert_as_described(env, observation):
    seen = env.view(observation)
    expected = Expected(env, seen)
    for name, part in seen._asdict().items():
        rows, found = list(getattr(expected, name)()), [part.tolist()] if name == "overall" else part.tolist()
        for row, values in zip(rows + [{}] * (len(found) - len(rows)), found, strict=True):
            for column, value in zip(part.dtype.names, values, strict=True):
                shown = value * (1 if column in UNDIVIDED else UNIT)
                assert abs(shown - row.get(column, 0)) < 1e-6, (name, column, env.state)


def play_and_compare(env, seed):
    rng, (observation, _) = random.Random(seed), env.reset(seed=seed)
    while not env.done:
        assert_as_described(env, observation)
        observation, *_ = env.step(rng.choice(env.action_masks().nonzero()[0]))


@pytest.mark.parametrize("seed", range(24))
def test_each_column_at_each_step_of_random_play(seed):
    rules = {"delay": {"probability": 0.3, "ticks": 5}} if seed % 2 else {}
    if seed % 3 == 0:
        rules["quay"] = {"start": 4, "travel_weight": 0.5, "makespan_weight": 2, "returns": seed % 2}
    play_and_compare(YardEnv(instance=random_yard(seed, **rules)), seed)


@pytest.mark.parametrize("seed", range(3))
def test_mixed_bays_and_rows_beyond_the_yards_own_size(seed):
    play_and_compare(YardEnv("buffer", bays=8, containers=30, mixed=1, sub_tours=(6, 12)), seed)


def test_a_quay_that_weighs_nothing_has_no_travel_share():
    env = YardEnv(instance=random_yard(0, quay={"travel_weight": 0, "makespan_weight": 0}))
    assert env.view(env.reset(seed=0)[0]).overall.travel_share == 0


def test_a_batch_of_any_float_type_is_named_row_by_row():
    env = YardEnv("small")
    batch = np.array([env.reset(seed=seed)[0] for seed in range(3)])
    for index, observation in enumerate(batch):
        for whole, own in zip(env.view(batch.astype(float)), env.view(observation), strict=True):
            assert whole[index].tolist() == own.tolist()
