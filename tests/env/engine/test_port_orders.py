"""What each verb does among stacks, quay cranes and trucks, on yards that can be followed by hand."""

import pytest

from yard_env import Instance, YardEnv, measure


def yard(*rows, plan="ABCD", cranes=(1,), **rules):
    """Bay 2 has these stacks, bottom first, and bay 5 one of each type. A lift takes 4, a rehandle 3."""
    stacks = [{"bay": 2, "row": row, "containers": list(boxes)} for row, boxes in enumerate(rows, 1)]
    stacks += [{"bay": 5, "row": row, "containers": [kind]} for row, kind in enumerate("ABCD", 1)]
    fields = {
        "bays": 6,
        "handling_time": 4,
        "cranes": [{"start": start} for start in cranes],
        "stacking": {"rows": 4, "tiers": 3, "rehandle_time": 3},
        "stacks": stacks,
        "load_plan": [{"type": kind, "count": 1} for kind in plan],
    }
    return Instance(**fields | rules)


def ship(*plan, cranes=(1,), trucks=None, **rules):
    """Bay 1 has six As and bay 3 six Bs. A load takes 10 and a trip 5. A sub-tour is like "A2" or "B1@2"."""
    return Instance(
        bays=4,
        handling_time=4,
        cranes=[{"start": start} for start in cranes],
        stock=[{"bay": 1, "type": "A", "count": 6}, {"bay": 3, "type": "B", "count": 6}],
        quay_cranes=[{"cycle_time": 10, "trip_time": 5, "trucks": trucks}] * 2,
        load_plan=[{"type": tour[0], "count": tour[1], "quay_crane": tour[3:] or 1} for tour in plan],
        **rules,
    )


def after(instance, *orders, illegal="raise", seed=0):
    env = YardEnv(instance=instance, illegal=illegal)
    env.reset(seed=seed)
    for order in orders:
        verb, *arguments = order.split()
        env.step(env.action(verb, *map(int, arguments)))
    return env


def legal(env, verb):
    described = map(env.describe, env.action_masks().nonzero()[0])
    return [tuple(arguments) for own, *arguments in described if own == verb]


def bay_2(env):
    stacks = {row: "".join(kind or "x" for kind in boxes) for bay, row, boxes in env.state.stacks if bay == 2}
    return tuple(stacks.get(row, "") for row in range(1, 5))


@pytest.mark.parametrize(
    ("before", "then"),
    [
        (("AC", "B", "x", "D"), ("", "B", "x", "DC")),  # On the soonest that is wanted later.
        (("AC", "D", "C", "x"), ("", "D", "CC", "x")),  # Its own type is best of all.
        (("AC", "", "x", "B"), ("", "", "xC", "B")),  # An empty row is saved for last.
        (("Ax", "D", "", "B"), ("", "D", "x", "B")),
        (("AD", "B", "C", "BC"), ("", "B", "CD", "BC")),  # It must cover something: the latest.
        (("AB", "Cxx", "BD", "D"), ("", "Cxx", "BDB", "D")),  # A stack is due with its soonest container.
        (("Axx", "DAB", "C", "x"), ("Axx", "D", "CB", "x")),  # The least buried is dug out.
    ],
)
def test_a_lift_digs_by_the_min_max_rule(before, then):
    env = after(yard(*before), "lift 2")
    assert (bay_2(env), env.state.tick) == (then, 1 + 3 + 4)


def test_work_digs_for_one_container_after_another():
    plan = [{"type": "A", "count": 2}, {"type": "B", "count": 1}]
    env = after(yard("AxA", "Ax", load_plan=plan), "work 2")
    assert (bay_2(env), env.state.tick) == (("", "Axx", "", ""), 1 + 4 + 3 + 4)


def test_pick_asks_at_the_bay_and_offers_only_what_can_be_done():
    env = after(yard("AB", "xxx", "A"), "pick 2")
    assert (env.state.tick, env.state.at_bay, env.state.cranes[0].verb) == (1, True, "pick")
    assert legal(env, "take") == [(3,)] and legal(env, "auto") == [()] and legal(env, "lift") == []
    assert sorted(legal(env, "move")) == [(1, 3), (1, 4), (2, 1), (2, 3), (2, 4), (3, 1), (3, 4)]


def test_move_and_take_do_as_they_are_told_even_if_the_rule_would_not():
    env = after(yard("AC", "B", "A"), "pick 2", "move 1 2")
    assert (bay_2(env), env.state.tick, legal(env, "take")) == (("A", "BC", "A", ""), 4, [(1,), (3,)])
    env.step(env.action("take", 3))
    assert (bay_2(env), env.state.tick, env.state.at_bay) == (("A", "BC", "", ""), 8, False)


def test_auto_leaves_the_rest_of_the_order_to_the_rule():
    env = after(yard("ABC", "D"), "pick 2", "move 1 3", "auto")
    assert (bay_2(env), env.state.tick) == (("", "D", "CB", ""), 1 + 2 * 3 + 4)


def test_an_illegal_action_at_the_bay_counts_as_auto():
    env = after(yard("AC", "D"), "pick 2", illegal="nearest")
    assert env.step(env.action("take", 2))[4]["illegal_actions"] == 1 and bay_2(env) == ("", "DC", "", "")


def test_dig_is_one_rehandle_that_claims_nothing():
    assert legal(after(yard("BC")), "dig") == [(2,)]  # Nothing is buried in bay 5.
    env = after(yard("BC"), "dig 2")
    assert (env.state.cranes[0].verb, env.state.at_bay, legal(env, "take")) == ("dig", True, [])
    env.step(env.action("move", 1, 4))
    assert (bay_2(env), env.state.tick, env.state.cranes[0].verb) == (("B", "", "", "C"), 4, None)
    assert env.state.unclaimed == (1, 1, 1, 1)


def test_digging_ahead_by_the_rule_uncovers_the_soonest_or_does_nothing():
    assert bay_2(after(yard("Cx", "BD", "x"), "dig 2", "auto")) == ("Cx", "B", "xD", "")
    tidy = after(yard("xCB"), "dig 2", "auto")
    assert (bay_2(tidy), tidy.state.tick, tidy.state.at_bay) == (("xCB", "", "", ""), 1, False)


def test_digging_ahead_gives_way_to_a_later_claim():
    env = after(yard("BC", "A", cranes=(1, 3)), "dig 2", "lift 2")
    assert (env.state.tick, [crane.bay for crane in env.state.cranes]) == (1 + 4, [1, 2])


def test_a_policy_chooses_at_most_a_rehandle_for_each_container_and_tier():
    env = after(yard("AB", "x", plan="AB"), "dig 2", "move 2 3", "pick 2")
    for left in range(2 * 3 - 1, 0, -1):
        assert 16 * env.view().overall.allowance == left
        env.step(env.action("move", *((3, 2) if left % 2 else (2, 3))))
    assert legal(env, "move") == []
    env.step(env.action("auto"))  # The rule's own rehandles need no allowance.
    assert legal(env, "dig") == [] and env.step(env.action("lift", 2))[4]["rehandles"] == 6 + 1


def test_the_state_shows_a_running_rehandle_and_a_fork_keeps_its_end():
    """Crane 2 lifts its B from tick 0 to 4, while crane 1 digs from 1 to 10."""
    slow = {"rows": 4, "tiers": 3, "rehandle_time": 9}
    instance = yard("AC", cranes=(1, 5), lookahead=1, stacking=slow, delay={"probability": 0.5, "ticks": 1})
    env = after(instance, "lift 2", "lift 5")
    assert env.state.rehandling == (1,) and env.state.cranes[0].lifted == env.state.tick - 1
    assert bay_2(env) == ("A", "C", "", "")
    for seed in range(10):
        fork = env.simulation.fork(seed)
        while not fork.done:
            fork.step(fork.action_masks().argmax())
        assert [move.end for move in fork.schedule().cranes[0].rehandles] == [10]


def test_an_order_names_its_quay_crane_and_each_keeps_its_own_sequence():
    env = after(ship("A1", "B1", "B1@2", "A1@2"))
    assert legal(env, "lift") == [(1, 1), (3, 2)]
    env.step(env.action("lift", 3, 2))
    assert env.state.unclaimed == (1, 1, 0, 1) and legal(env, "lift") == [(1, 1), (1, 2)]


def test_the_episode_ends_with_the_last_load():
    env = after(ship("A2", "A1@2"), "work 1 1")
    assert env.state.tick == 8 and env.state.quay_cranes[0].in_hand == 4 + 5 + 2 * 10 - 8
    _, reward, ended, _, info = env.step(env.action("lift", 1, 2))
    assert (ended, reward, info["makespan"], info["quay_idle"].tolist()) == (True, 8 - 29, 29, [9, 17])


def test_a_crane_waits_at_the_bay_until_a_truck_is_back():
    env = after(ship("A3", trucks=2), "lift 1", "lift 1")
    assert env.state.quay_cranes == ((29 - 8, (24 - 8, 34 - 8)), (0, ()))
    assert env.step(env.action("lift", 1))[4]["truck_wait"] == 24 - 8
    assert [lift.start for lift in env.schedule().cranes[0].lifts] == [0, 4, 24]


def test_working_ahead_never_takes_the_last_truck():
    env = after(ship("A1", "B2", trucks=2, lookahead=1), "lift 3")
    assert legal(env, "lift") == [(1, 1)]
    for bay in (1, 3):
        env.step(env.action("lift", bay))
    assert measure(env.instance, env.schedule()).peak_buffer == 1


def test_the_older_claim_has_right_of_way_whatever_its_quay_crane():
    env = after(ship("A1", "B1@2", "B1", cranes=(2, 4)), "lift 3 2", "park 3")
    assert (env.state.tick, [crane.bay for crane in env.state.cranes]) == (1 + 4, [3, 4])
    env = after(ship("B1", "B1@2", "A1", cranes=(1, 4)), "lift 3 2", "lift 3 1")
    assert (env.state.tick, env.state.crane, env.state.cranes[1].yields_to) == (2 + 4, 1, 0)


def test_an_illegal_claim_goes_to_the_nearest_bay_and_then_to_the_next_quay_crane():
    env = after(ship("B1", "A2@2"), "lift 1 1", "lift 4 1", illegal="nearest")
    assert (env.state.unclaimed, env.state.cranes[0].bay) == ((0, 1), 1)
