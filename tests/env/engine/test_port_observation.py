"""Every column of a port's observation is what the manual says, worked out again from `env.state`."""

import random

import gymnasium as gym
import numpy as np
import pytest

from yard_env import YardEnv, generate
from yards import random_port

UNDIVIDED = {
    *("choosing", "at_bay", "progress", "drmg", "delay_chance", "travel_share", "returns", "present"),
    *("acting", "claim", "repeats", "parked", "lifting", "rehandling", "digs_ahead", "settled"),
    *("claimed", "filled", "wanted"),
}


class Queue:
    """One quay crane's sub-tours, by their numbers in loading order."""

    def __init__(self, yard, state, q):
        plan = dict(enumerate(yard.load_plan, 1))
        turns = [*state.order, *(n for n in plan if n not in state.order)]
        self.turns = [n for n in turns if (plan[n].quay_crane or 1) == q]
        self.left = {n: state.unclaimed[n - 1] for n in self.turns}
        self.coming = self.turns[next((i for i, n in enumerate(self.turns) if self.left[n]), -1) :]
        self.claimed = sum(plan[n].count - self.left[n] for n in self.turns)
        self.before = {n: sum(plan[m].count for m in self.turns[:i]) for i, n in enumerate(self.turns)}
        self.due = {n: max(self.before[n] - self.claimed, 0) for n in self.turns if self.left[n]}
        self.ahead = sum(plan[n].count - self.left[n] for n in self.coming[1:])
        self.loads = self.buffered = 0
        is_loading = True
        for n in self.turns:
            own = [k for k, crane in enumerate(state.cranes, 1) if crane.sub_tour == n]
            ended = plan[n].count - self.left[n] - len(own)
            self.loads += ended * is_loading
            self.buffered += (ended + sum(is_lifting(state, k) for k in own)) * (not is_loading)
            is_loading &= ended == plan[n].count


def is_lifting(state, k):
    return state.cranes[k - 1].lifted is not None and k not in state.rehandling


class ExpectedPort:
    """The rows of one observation. A column that a row leaves out is 0."""

    def __init__(self, env, seen, chosen):
        self.yard, self.state, self.chosen = env.instance, env.state, chosen
        self.queues = [Queue(self.yard, self.state, q + 1) for q in range(len(self.state.quay_cranes))]
        self.types = {n: tour.type for n, tour in enumerate(self.yard.load_plan, 1)}
        self.acting = self.state.crane or 1 + seen.cranes.acting.argmax()
        self.here = self.state.cranes[self.acting - 1].bay
        if quay := self.yard.quay:
            order = self.state.order
            self.ship_bay = self.yard.load_plan[order[-1] - 1].ship_bay if order else quay.start

    def depth(self, bay, kind):
        stacks = (boxes for at, _, boxes in self.state.stacks if at == bay and kind in boxes)
        return min((boxes[::-1].index(kind) for boxes in stacks), default=0)

    def overall(self):
        yard = self.yard
        row = {"choosing": self.state.crane is None, "at_bay": self.state.at_bay}
        row["progress"] = 1 - sum(self.state.unclaimed) / yard.containers
        row |= {"handling_time": yard.handling_time, "drmg": yard.system == "drmg"}
        row |= {"clearance": yard.clearance, "lookahead": min(yard.lookahead, len(yard.load_plan) - 1)}
        if stacking := yard.stacking:
            row |= dict(stacking)
            row["allowance"] = (stacking.rows > 1) * yard.containers * stacking.tiers - self.chosen
        if yard.delay:
            row |= {"delay_chance": yard.delay.probability, "delay_ticks": yard.delay.ticks}
        if quay := yard.quay:
            row["travel_share"] = quay.travel_weight / (quay.travel_weight + quay.makespan_weight)
            row |= {"returns": quay.returns, "return_offset": quay.returns * (quay.start - self.ship_bay)}
        return {(): row}

    def cranes(self):
        return {(k - 1,): self.crane(k, crane) for k, crane in enumerate(self.state.cranes, 1)}

    def crane(self, k, crane):
        first, last = self.yard.reach[k - 1]
        places = {"offset": crane.bay, "target": crane.target or crane.bay, "first": first, "last": last}
        row = {name: bay - self.here for name, bay in places.items()}
        row |= {"present": 1, "acting": k == self.acting, "yields_to": crane.yields_to if crane.verb else 0}
        row |= {"parked": crane.verb == "park", "repeats": crane.verb == "work"}
        row |= {"digs_ahead": crane.verb == "dig", "rehandling": k in self.state.rehandling}
        if crane.verb not in (None, "park"):
            digs = row["digs_ahead"] or row["rehandling"]
            ticks = self.yard.stacking.rehandle_time if digs else self.yard.handling_time
            row |= {"lifting": crane.lifted is not None, "lift_left": ticks - (crane.lifted or 0)}
        for q, queue in enumerate(self.queues, 1):
            if (n := crane.sub_tour) in queue.turns:
                rank = queue.turns.index(n) - queue.turns.index(queue.coming[0])
                depth = 0 if is_lifting(self.state, k) else self.depth(crane.target, self.types[n])
                row |= {"claim": 1, "quay_crane": q, "rank": rank, "depth": depth}
        return row

    def quay_cranes(self):
        return {(q,): self.quay_crane(q, queue) for q, queue in enumerate(self.queues)}

    def quay_crane(self, q, queue):
        (in_hand, back), left = self.state.quay_cranes[q], sum(queue.left.values())
        cycle, trip, trucks = (0, 0, None)
        if self.yard.quay_cranes:
            cycle, trip, trucks = dict(self.yard.quay_cranes[q]).values()
        on_order = queue.claimed - queue.loads
        row = {"present": 1, "cycle_time": cycle, "trip_time": trip, "in_hand": in_hand}
        row |= {"on_order": on_order, "buffered": queue.buffered, "left": left}
        if not left:
            return row
        row["unclaimed"], row["next_unclaimed"], *_ = [*map(queue.left.get, queue.coming), 0]
        row["earlier"] = max(queue.before[queue.coming[0]] - queue.loads, 0)
        limits = [
            n - queue.ahead for n in (self.yard.buffer_capacity, trucks and trucks - 1) if n is not None
        ]
        row["buffer_room"] = min([left, *limits]) * bool(self.yard.lookahead)
        spare = trucks - on_order - len(back) if trucks else left
        row["trucks_left"] = min(max(spare, 0), left)
        if spare <= 0:
            row["truck_wait"] = back[-spare] if -spare < len(back) else max(in_hand, trip) + cycle + trip
        return row

    def plan(self):
        rows = {}
        for q, queue in enumerate(self.queues, 1):
            for n, due in queue.due.items():
                stock = sum(pile.count for pile in self.state.stock if pile.type == self.types[n])
                row = {"unclaimed": queue.left[n], "quay_crane": q, "due": due, "stock": stock, "settled": 1}
                if n not in self.state.order:
                    row |= {"settled": 0, "ship_offset": self.yard.load_plan[n - 1].ship_bay - self.ship_bay}
                rows[n - 1,] = row
        return rows

    def bays(self):
        rows = {}
        for bay in range(1, self.yard.bays + 1):
            heights = [len(boxes) for at, _, boxes in self.state.stacks if at == bay]
            claimed = any(crane.target == bay and crane.verb != "park" for crane in self.state.cranes)
            held = {"held": sum(heights), "buried": sum(heights) - len(heights)}
            rows[bay - 1,] = {"offset": bay - self.here, "claimed": claimed} | held
        return rows

    def stock(self):
        rows = {}
        for q, queue in enumerate(self.queues):
            for n, columns in zip(queue.coming, [("current", "depth"), ("next", "next_depth")], strict=False):
                for bay, kind, count in self.state.stock:
                    if queue.left[n] and kind == self.types[n]:
                        row = rows.setdefault((q, bay - 1), {})
                        row |= dict(zip(columns, (count, self.depth(bay, kind)), strict=True))
        return rows

    def stacks(self):
        claims = {
            k: self.types[crane.sub_tour]
            for k, crane in enumerate(self.state.cranes, 1)
            if crane.sub_tour and crane.target == self.here and not is_lifting(self.state, k)
        }
        dues = [(self.types[n], due) for queue in self.queues for n, due in queue.due.items()]
        dues += [(kind, 0) for kind in claims.values()]
        rows = {}
        for bay, row, boxes in self.state.stacks:
            for tier, kind in enumerate(boxes if bay == self.here else ()):
                own = [due for wanted, due in dues if wanted == kind]
                claimed = self.state.at_bay and kind is not None and kind == claims.get(self.acting)
                shown = {"filled": 1, "claimed": claimed, "wanted": bool(own), "due": min(own, default=0)}
                rows[row - 1, tier] = shown
        return rows


def play_and_compare(env, seed):
    rng, (observation, _), chosen = random.Random(seed), env.reset(seed=seed), 0
    while not env.done:
        seen = env.view(observation)
        expected = ExpectedPort(env, seen, chosen)
        for name, part in seen._asdict().items():
            rows = getattr(expected, name)()
            for index in np.ndindex(part.shape):
                values = (part[index] if index else part).tolist()
                for column, value in zip(part.dtype.names, values, strict=True):
                    shown = value * (1 if column in UNDIVIDED else 16)
                    assert abs(shown - rows.get(index, {}).get(column, 0)) < 1e-6, (name, index, column)
        action = rng.choice(env.action_masks().nonzero()[0])
        verb = env.describe(action)[0]
        chosen += verb == "dig" or (verb == "move" and env.state.cranes[env.state.crane - 1].verb == "pick")
        observation, *_ = env.step(action)


@pytest.mark.parametrize("seed", range(24))
def test_each_column_at_each_step_of_random_play(seed):
    rules = {"delay": {"probability": 0.3, "ticks": 5}} if seed % 2 else {}
    if seed % 6 == 0:
        rules |= {"quay": {"start": 4, "travel_weight": 0.5, "returns": seed % 4 == 0}}
        rules |= {"stacking": True, "quay_cranes": False}
    play_and_compare(YardEnv(instance=random_port(seed, containers=10, **rules)), seed)


def test_rows_beyond_the_yards_own_size_are_zero():
    yard = generate("small", rows=2, tiers=3, quay_cranes=2, containers=4)
    play_and_compare(gym.make("YardCrane/Port-v0", instance=yard).unwrapped, 0)


def assert_alike(one, other, seed):
    np.testing.assert_equal(one.reset(seed=seed), other.reset(seed=seed))
    one.action_space.seed(seed)
    while not one.done:
        action = one.action_space.sample(one.action_masks() if seed % 2 else None)
        ours, theirs = one.step(action), other.step(action)
        assert (ours[0] == theirs[0]).all() and (one.action_masks() == other.action_masks()).all()
    np.testing.assert_equal(ours, theirs)


def test_the_types_names_show_nowhere():
    for seed in range(40):
        yard = random_port(seed)
        text = yard.to_json().replace('"A"', '"z"').replace('"B"', '"y"').replace('"other"', '"A"')
        renamed = type(yard).model_validate_json(text.replace('"format": "yard-instance/2",', ""))
        assert_alike(YardEnv(instance=yard), YardEnv(instance=renamed), seed)


@pytest.mark.parametrize("recipe", ["stacks", "ship", "port"])
def test_nor_do_their_numbers_which_differ_between_a_recipe_and_its_yard(recipe):
    drawn = YardEnv(recipe, containers=40)
    for seed in range(2):
        yard = generate(recipe, seed, containers=40)
        assert yard.types != drawn._setup.supply.only.template.types
        assert_alike(drawn, YardEnv(instance=yard), seed)
