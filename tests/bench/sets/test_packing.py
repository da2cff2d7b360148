"""A packed schedule unpacks to the same schedule, whatever the yard's rules."""

import pytest

import small_port
from yard_bench.sets.packing import PackedSchedule
from yard_env import InputError, Instance, YardEnv, check
from yards import play_at_random, random_motion, random_port, random_yard


@pytest.mark.parametrize(("draw", "seeds"), [(random_yard, 30), (random_port, 30), (random_motion, 120)])
def test_packing_keeps_every_move_lift_delay_and_arrival(draw, seeds):
    for seed in range(seeds):
        env = YardEnv(instance=draw(seed))
        play_at_random(env, seed)
        stored = PackedSchedule.of(env.instance, env.schedule()).model_dump_json(exclude_none=True)
        assert PackedSchedule.model_validate_json(stored).unpack(env.instance) == env.schedule()


def test_packing_keeps_rows_rehandles_and_the_last_load():
    digs = [small_port.DIG, small_port.rehandle(5, 3, 2), small_port.rehandle(6, 2, 3)]
    schedule = small_port.schedule(digs=digs)
    assert PackedSchedule.of(small_port.PORT, schedule).unpack(small_port.PORT) == schedule


def test_steps_take_the_times_that_the_rules_give():
    yard = small_port.PORT.replace(
        motion={"bay_time": 10, "stop_time": 100, "row_time": 1000},
        delay={"probability": 0.5, "ticks": (3, 9)},
    )
    packed = PackedSchedule(cranes=("p4w5b2r1m3s1l1w5r2d7l1", "b5r1s2l1s3l1"))
    check(yard, schedule := packed.unpack(yard))
    assert schedule.cranes[0].path == ((0, 1), (3, 4), (8, 4), (15, 11))
    assert [work.end - work.start for work in schedule.cranes[0].work()] == [3101, 3002, 4009]
    assert PackedSchedule.of(yard, schedule) == packed


@pytest.mark.parametrize(
    "cranes", [("s1l9999999999999", ""), ("c1l1", ""), ("l1", ""), ("s99l1", ""), ("b2",)]
)
def test_steps_that_are_for_another_yard_are_refused(cranes):
    with pytest.raises(InputError, match=small_port.PORT.name):
        PackedSchedule(cranes=cranes).unpack(small_port.PORT)


def test_a_row_in_a_yard_without_stacks_is_dropped():
    one = {"type": "A", "count": 1}
    sizes = {"bays": 1, "handling_time": 2, "motion": {"row_time": 3}}
    yard = Instance(cranes=[{"start": 1}], stock=[one | {"bay": 1}], load_plan=[one], **sizes)
    check(yard, schedule := PackedSchedule(cranes=("s1l1",)).unpack(yard))
    (crane,) = schedule.cranes
    check(yard, with_row := schedule.replace(cranes=[crane.replace(lifts=[crane.lifts[0].replace(row=2)])]))
    assert PackedSchedule.of(yard, with_row).cranes == ("s1l1",)
