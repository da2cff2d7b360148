"""Yards for tests: the reference cases, and small random ones of every kind."""

import random
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

from yard_env import ENV_IDS, InputError, Instance, YardEnv

CASES = Path(__file__).parent / "cases"
EXAMPLES = Path(__file__).parent.parent / "examples"
FLAT_IDS = [each for each in ENV_IDS if "Shortlist" not in each and "Options" not in each]


def random_yard(seed, **fixed):
    """A small solvable yard. `fixed` sets fields of `Instance`; `cranes` and `containers` are numbers."""
    rng = random.Random(seed)
    for _ in range(1000):
        try:
            return Instance.from_dict({"name": f"random-{seed}", **_fields(rng, dict(fixed))})
        except InputError:
            continue
    raise AssertionError(f"no solvable yard with {fixed}")


def random_port(seed, **fixed):
    """The same with stacks, quay cranes or both; `stacking` and `quay_cranes` are True or False."""
    rng = random.Random(seed)
    stacked, quays = rng.choice([(True, False), (False, True), (True, True), (True, True)])
    stacked, quays = fixed.pop("stacking", stacked), fixed.pop("quay_cranes", quays)
    fields = random_yard(seed, **({"quay": None} if quays else {}) | fixed).to_dict()
    del fields["format"]
    if stacked:
        fields |= _stacks(rng, fields.pop("stock"))
    if quays:
        fields["quay_cranes"] = [
            {"cycle_time": rng.choice([0, 2, 9]), "trip_time": rng.choice([0, 1, 6]), "trucks": trucks}
            for trucks in rng.choices([None, 1, 1, 2, 3], k=rng.randint(1, 3))
        ]
        for tour in fields["load_plan"]:
            tour["quay_crane"] = rng.randint(1, len(fields["quay_cranes"]))
    return Instance.from_dict(fields)


def random_gate(seed, **fixed):
    """A small yard with road trucks. Besides the arguments of `random_port`, `fixed` may hold:

    `ship` (whether there is a load plan), `calls` (at most so many), `notice`, and `window` (the most ticks
    that a window has, so that with 1 all arrivals are known).
    """
    rng = random.Random(f"gate {seed}")
    ship, calls = fixed.pop("ship", rng.random() < 0.5), fixed.pop("calls", rng.randint(1, 14))
    notice = fixed.pop("notice", rng.choice([0, 0, 3, 20, 1000]))
    window = fixed.pop("window", rng.choice([1, 4, 30]))
    delay = rng.choice([None, None, {"probability": 0.4, "ticks": rng.choice([1, 9])}])
    drawn = {"delay": delay, "containers": rng.randint(1, 10)} | ({} if ship else {"quay_cranes": False})
    port = random_port(seed, stacking=True, quay=None, **drawn | fixed)
    gate = {"notice": notice, "ship_weight": rng.choice([0, 1, 10])}
    for attempt in range(1000):
        stacks, present = _road_containers(rng, port, more_rows=attempt > 0)
        fields = dict(port) | stacks | {"load_plan": port.load_plan if ship else ()}
        yard, booked, first = None, [], 0
        for number in range(3 * calls):
            first += rng.choice([0, 0, 1, 3, 25])
            is_collection = present and rng.random() < 0.5
            errand = {"collects": rng.choice(present)} if is_collection else {"brings": f"in-{number}"}
            call = errand | {"window": (first, first + rng.randrange(window))}
            tried = [*booked, call | {"weight": rng.choice([0, 1, 1, 1, 5])}]
            with suppress(InputError):  # It is booked twice, too soon or out of reach, or there is no room.
                yard = Instance.from_dict(fields | {"gate": gate | {"calls": rng.sample(tried, len(tried))}})
                booked = tried
                present += [call["brings"]] * 2 if "brings" in call else []
            if len(booked) == calls:
                break
        if yard:
            return yard
    raise AssertionError(f"no solvable yard with {fixed}")


def random_motion(seed, **fixed):
    """A yard of any kind above with `motion`, `dig_ahead` false, a pair of delays, or several."""
    rng = random.Random(f"motion {seed}")
    kind = fixed.pop("kind", rng.choice([random_yard, random_port, random_port, random_gate]))
    yard = kind(seed, **fixed)
    times = {
        "bay_time": rng.choice([1, 2, 3, 7]),
        "stop_time": rng.choice([0, 1, 6]),
        "row_time": rng.choice([0, 1, 2]),
    }
    changes = {"motion": times}
    if yard.stacking and rng.random() < 0.5:
        changes = {
            "stacking": yard.stacking.replace(dig_ahead=False),
            "motion": rng.choice([times, times, None]),
        }
    if "delay" not in fixed and rng.random() < 0.3:
        changes["delay"] = {"probability": rng.choice([0.3, 1]), "ticks": sorted(rng.choices(range(12), k=2))}
    return yard.replace(**changes)


def _road_containers(rng, port, more_rows):
    """The port's stacks with named containers put among them, often up to the brim; and those names."""
    stacking = port.stacking.replace(rows=port.stacking.rows + more_rows)
    rows, fullness = range(1, stacking.rows + 1), rng.choice([0, 0.3, 0.9, 1])
    stacks = defaultdict(list, {(stack.bay, stack.row): list(stack.containers) for stack in port.stacks})
    names = []
    for bay in range(1, port.bays + 1):
        for _ in range(stacking.capacity - sum(len(stacks[bay, row]) for row in rows)):
            if rng.random() < fullness:
                stack = rng.choice(
                    [stacks[bay, row] for row in rows if len(stacks[bay, row]) < stacking.tiers]
                )
                names.append(f"out-{len(names)}")
                stack.insert(rng.randint(0, len(stack)), names[-1])
    listed = [{"bay": bay, "row": row, "containers": boxes} for (bay, row), boxes in stacks.items() if boxes]
    return {"stacking": stacking, "stacks": listed}, rng.sample(names, min(len(names), 6))


def _stacks(rng, stock):
    """As few rows as the fullest bay needs, or one more."""
    bays, tiers = defaultdict(list), rng.randint(1, 4)
    for pile in stock:
        bays[pile["bay"]] += [pile["type"]] * pile["count"] + ["other"] * (rng.random() < 0.2)
    rows = 1 + -(-(max(map(len, bays.values())) - 1) // tiers) + rng.choice([0, 0, 1])
    stacks = defaultdict(list)
    for bay, boxes in bays.items():
        for kind in rng.sample(boxes, len(boxes)):
            row = rng.choice([row for row in range(1, rows + 1) if len(stacks[bay, row]) < tiers])
            stacks[bay, row].append(kind)
    return {
        "stacking": {"rows": rows, "tiers": tiers, "rehandle_time": rng.choice([1, 2, 7])},
        "stacks": [{"bay": bay, "row": row, "containers": boxes} for (bay, row), boxes in stacks.items()],
    }


def _fields(rng, fixed):
    drmg = rng.random() < 0.3 and fixed.get("cranes", 2) == 2
    fields = {
        "bays": rng.randint(1, 14),
        "handling_time": rng.choice([1, 1, 2, 3, 5, 8]),
        "system": "drmg" if drmg else "rail",
        "clearance": rng.choice([0, 0, 1, 2]),
        "lookahead": rng.choice([0, 0, 1, 1, 2, 9]),
        "buffer_capacity": rng.choice([None, None, 0, 1, 3]),
        "quay": rng.choice([None, None, None, _quay(rng)]),
        "delay": None,
    }
    cranes, containers = fixed.pop("cranes", rng.randint(1, 4)), fixed.pop("containers", rng.randint(1, 20))
    fields |= fixed
    bays = fields["bays"]
    starts = [rng.randint(1, bays) for _ in range(2 if fields["system"] == "drmg" else cranes)]
    fields["cranes"] = [
        {"start": start, "range": rng.choice([None, None, (rng.randint(1, start), rng.randint(start, bays))])}
        for start in (sorted(starts) if fields["system"] == "rail" else starts)
    ]
    cuts = sorted({0, containers, *(rng.randint(1, containers) for _ in range(rng.randint(0, 5)))})
    fields["load_plan"] = [
        {"type": rng.choice("ABC"), "count": cuts[n + 1] - cuts[n], "ship_bay": rng.randint(1, 9)}
        for n in range(len(cuts) - 1)
    ]
    boxes = [tour["type"] for tour in fields["load_plan"] for _ in range(tour["count"])]
    boxes += rng.choices("ABC", k=rng.choice([0, 0, 3]))
    homes = {kind: [rng.randint(1, bays) for _ in range(rng.randint(1, 4))] for kind in "ABC"}
    fields["stock"] = [{"bay": rng.choice(homes[kind]), "type": kind, "count": 1} for kind in boxes]
    return fields


def _quay(rng):
    return {
        "start": rng.randint(1, 9),
        "travel_weight": rng.choice([0.5, 1, 3]),
        "makespan_weight": rng.choice([1, 2]),
        "returns": rng.random() < 0.5,
    }


def short(env_id):
    """Sizes that make an id's episodes short."""
    if "Tiny" in env_id:
        return {}
    if "Retrieval" in env_id:
        return {"bays": 2, "rows": 4, "tiers": 3}
    ship = {} if env_id.startswith("YardCrane/Gate") else {"containers": 12, "types": 3, "sub_tours": (4, 6)}
    road = {"calls": 8, "day": 300, "window": 100, "stored": 60} if "Gate" in env_id else {}
    return {"bays": 12} | ship | road


def network_for(env_id):
    """The stable-baselines3 policy for an id's observation."""
    return "MultiInputPolicy" if "Options" in env_id else "MlpPolicy"


def give(simulation, *orders):
    """The simulation after these orders, each of which must be legal."""
    for order in orders:
        action = simulation.shape.action(*order)
        assert simulation.action_masks()[action], order
        simulation.step(action)
    return simulation


def stepped(yard, policy, seed=0):
    """A policy's schedule when it is asked at every step, and an illegal action is an error."""
    env = YardEnv(instance=yard, illegal="raise")
    env.reset(seed=seed)
    policy.reset(env, seed=seed)
    while not env.done:
        env.step(policy.act(env))
    return env.schedule()


def play_at_random(env, seed, legal=True):
    """Play an episode to its end. Returns the sum of its rewards and its last info."""
    rng, total = random.Random(seed), 0
    _, info = env.reset(seed=seed)
    for _ in range(100_000):
        actions = info["action_mask"].nonzero()[0] if legal else range(env.action_space.n)
        _, reward, ended, _, info = env.step(rng.choice(actions))
        total += reward
        if ended:
            return total, info
    raise AssertionError("the episode does not end")
