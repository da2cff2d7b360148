"""The checker on crane motion (rule 14), `dig_ahead` false, and delays of random length."""

import pytest

from yard_env import Delay, InputError, Instance, RuleViolationError, Schedule, check, generate, measure
from yards import CASES

YARD = Instance.load(CASES / "by-hand" / "motion.json")
PLAN = Schedule.load(CASES / "by-hand" / "motion.schedule.json")


def two_cranes(system, paths, lift, bay_time=10_000, **fields):
    """A yard of three bays whose first crane makes one lift at bay 1, and that schedule."""
    yard = Instance(
        bays=3,
        handling_time=5,
        system=system,
        motion={"bay_time": bay_time},
        cranes=[{"start": 1}, {"start": 3}],
        stock=[{"bay": 1, "type": "A", "count": 1}],
        load_plan=[{"type": "A", "count": 1}],
        **fields,
    )
    lifts = [{"start": lift, "end": lift + 5, "bay": 1, "sub_tour": 1}]
    cranes = [{"path": paths[0], "lifts": lifts}, {"path": paths[1], "lifts": []}]
    return yard, Schedule(makespan=lift + 5, order=[1], cranes=cranes)


def test_the_schedule_that_was_made_by_hand_passes_with_its_figures():
    check(YARD, PLAN)
    figures = measure(YARD, PLAN)
    assert (figures.objective, figures.driving, figures.rehandling) == (1862, 70, 300 + 400 + 4 * 12)


@pytest.mark.parametrize(
    ("motion", "message"),
    [
        (
            {"stop_time": 399},
            r"rule 14 \(crane motion\), crane 1, bay 3, tick 418: the rehandle lasts 748 ticks, not 747",
        ),
        ({"row_time": 11}, "rule 14 .*tick 0: the lift lasts 348 ticks, not 344"),
        ({"bay_time": 36}, "rule 2 .*bay 3, tick 418: the crane is at point 71"),
        ({"bay_time": 34}, "rule 1 .*the yard has bays 1 to 3"),
    ],
)
def test_each_motion_time_is_held_to(motion, message):
    with pytest.raises(RuleViolationError, match=message):
        check(YARD.replace(motion=YARD.motion.replace(**motion)), PLAN)


def test_without_dig_ahead_a_rehandle_must_be_for_the_next_lift():
    yard = YARD.replace(
        motion=None, bays=1, load_plan=YARD.load_plan[:1], stacks=[s.replace(bay=1) for s in YARD.stacks]
    )
    crane = {
        "path": [[0, 1]],
        "rehandles": [{"start": 0, "end": 300, "bay": 1, "row": 3, "to_row": 4}],
        "lifts": [{"start": 300, "end": 600, "bay": 1, "sub_tour": 1, "row": 2}],
    }
    plan = Schedule(makespan=600, order=[1], cranes=[crane])
    check(yard.replace(stacking=yard.stacking.replace(dig_ahead=True)), plan)
    with pytest.raises(RuleViolationError, match=r"rule 11 .*tick 0: dig_ahead is false.*from row 3"):
        check(yard, plan)


def test_rail_cranes_keep_whole_bays_apart_and_the_first_tick_is_named():
    check(*two_cranes("rail", ([[0, 1]], [[0, 20_001], [10_000, 10_001]]), 0))
    with pytest.raises(RuleViolationError, match=r"rule 6 \(rail\), crane 2, bay 2, tick 10001"):
        check(*two_cranes("rail", ([[0, 1]], [[0, 20_001], [20_000, 1]]), 0))


def test_a_gantry_is_at_a_bay_when_it_is_less_than_a_bay_from_it():
    paths = ([[0, 1]], [[0, 20_001], [10_001, 10_000]])
    check(*two_cranes("drmg", paths, 9_995))
    with pytest.raises(RuleViolationError, match=r"rule 7 .*bay 1, tick 10001"):
        check(*two_cranes("drmg", paths, 9_996))


def test_a_lift_may_have_any_length_of_the_pair():
    paths = ([[0, 1]], [[0, 3]])
    for ticks, probability in (((0, 3), 1), ((2, 3), 0.5)):
        check(*two_cranes("rail", paths, 0, 1, delay={"probability": probability, "ticks": ticks}))
    with pytest.raises(RuleViolationError, match="the lift lasts 5 ticks, not 7 to 8"):
        check(*two_cranes("rail", paths, 0, 1, delay={"probability": 1, "ticks": (2, 3)}))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"motion": {"bay_time": 0}}, "motion, bay_time: found 0"),
        ({"motion": {"stop_time": -1}}, "motion, stop_time: found -1"),
        ({"motion": {"row_time": 1.2}}, "motion, row_time: found 1.2"),
        ({"motion": {"stop_time": 10_001}}, "motion, stop_time: 10001 is over the limit; use at most 10,000"),
        ({"motion": {"bay_time": 10_000}, "bays": 201}, "motion, bay_time: .* use at most 9,950"),
        ({"motion": {"stop": 1}}, "did you mean 'stop_time'"),
        ({"delay": {"probability": 1, "ticks": [5, 4]}}, r"delay, ticks: \[5, 4\] runs backwards"),
        (
            {"delay": {"probability": 1, "ticks": [5, 10_001]}},
            "delay, ticks, item 2: 10001 is over the limit",
        ),
        ({"delay": {"probability": 1, "ticks": [1, 2, 3]}}, "delay, ticks: has too many items"),
        ({"delay": {"probability": 1, "ticks": -1}}, "delay, ticks: found -1"),
    ],
)
def test_a_bad_time_is_refused_by_name(fields, message):
    with pytest.raises(InputError, match=message):
        YARD.replace(**fields)


def test_each_new_key_makes_a_file_of_version_3_and_no_other_file_has_them():
    port = generate("port")
    assert "dig_ahead" not in port.to_json()
    for changes in (
        {"motion": {}},
        {"stacking": port.stacking.replace(dig_ahead=False)},
        {"delay": Delay(probability=1, ticks=(4, 4))},
        {"tick_seconds": 3.5},
    ):
        content = port.replace(**changes).to_dict()
        assert (content["format"], Instance.from_dict(content)) == (
            "yard-instance/3",
            port.replace(**changes),
        )
        with pytest.raises(InputError, match="change it to 'yard-instance/3'"):
            Instance.from_dict(content | {"format": "yard-instance/2"})
