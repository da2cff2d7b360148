"""What each verb does, on a yard that can be followed by hand."""

from yard_env import Instance, YardEnv

YARD = Instance(
    bays=9,
    handling_time=4,
    cranes=[{"start": 1}, {"start": 9}],
    stock=[
        {"bay": 3, "type": "A", "count": 3},
        {"bay": 4, "type": "A", "count": 1},
        {"bay": 7, "type": "B", "count": 2},
    ],
    load_plan=[{"type": "A", "count": 4, "ship_bay": 6}, {"type": "B", "count": 2, "ship_bay": 2}],
)


def after(*orders, **rules):
    env = YardEnv(instance=YARD, illegal="raise", **rules)
    env.reset(seed=0)
    for verb, argument in orders:
        env.step(env.action(verb, argument))
    return env


def legal(env, verb):
    return [argument for own, argument in map(env.describe, env.action_masks().nonzero()[0]) if own == verb]


def test_work_empties_the_bay_while_the_other_crane_parks():
    state = after(("work", 3), ("park", 7)).state
    assert (state.tick, state.crane, state.unclaimed) == (2 + 3 * 4, 1, (1, 2))
    assert [crane.bay for crane in state.cranes] == [3, 7]


def test_lift_takes_one_container():
    state = after(("lift", 3), ("park", 9)).state
    assert (state.tick, state.unclaimed) == (2 + 4, (3, 2))


def test_an_older_claim_has_right_of_way():
    state = after(("lift", 4), ("lift", 3)).state
    assert (state.tick, [crane.bay for crane in state.cranes]) == (3 + 4, [4, 5])


def test_a_parked_crane_is_pushed_aside():
    env = after(("park", 5), ("lift", 3), ("park", 5))
    assert [crane.bay for crane in env.state.cranes] == [2, 3]


def test_the_last_crane_that_could_work_may_not_park():
    assert legal(after(), "park") == list(range(1, 9))
    assert legal(after(("park", 1)), "park") == []


def test_only_a_look_ahead_with_room_opens_the_next_sub_tour():
    assert legal(after(), "work") == legal(after(lookahead=1, buffer_capacity=0), "work") == [3, 4]
    assert legal(after(lookahead=1), "work") == [3, 4, 7]


def test_with_a_quay_the_order_is_chosen_first():
    assert legal(after(quay={}), "choose") == [1, 2] and legal(after(quay={}), "work") == []
    env = after(("choose", 2), quay={})
    assert env.state.order == (2, 1) and legal(env, "work") == [7]


def test_the_observation_tells_stock_by_the_sub_tour_that_wants_it():
    seen = after(("lift", 3)).view()
    assert (16 * seen.bays.offset).tolist() == list(range(-8, 1))
    assert (16 * seen.bays.current).tolist() == [0, 0, 2, 1, 0, 0, 0, 0, 0]
    assert (16 * seen.bays.next).tolist() == [0, 0, 0, 0, 0, 0, 2, 0, 0]
    assert (16 * seen.overall.unclaimed, 16 * seen.cranes[0].target, seen.cranes[1].acting) == (3, -6, 1)
