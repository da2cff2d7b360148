"""`yard refresh`, on a copy of part of the tiny set whose records are poor."""

import pytest

from yard_baselines.bounds import lower_bound
from yard_baselines.rules import Random
from yard_bench.sets import load_set
from yard_bench.sets.cases import read_set
from yard_bench.sets.packing import PackedSchedule
from yard_bench.sets.storage import Record, Records, Yards, records_file, yards_file
from yard_env import measure

TINY = load_set("tiny")[::6]


@pytest.fixture(autouse=True)
def poor(folder):
    records = []
    for case in TINY:
        schedule = Random().solve(case.instance)
        objective, packed = (
            measure(case.instance, schedule).objective,
            PackedSchedule.of(case.instance, schedule),
        )
        assert objective > case.best_known
        records.append(Record(name=case.instance.name, lower_bound=1, best_known=objective, schedule=packed))
    Yards(version=1, yards=[case.instance for case in TINY]).save(yards_file("tiny", folder))
    Records(version=1, records=records).save(records_file("tiny", folder))
    return tuple(records)


@pytest.fixture
def refresh(yard, folder):
    """Runs the command, and gives how it ended and the records afterwards."""

    def refresh(*arguments):
        yards = yards_file("tiny", folder).read_bytes()
        ended = yard("refresh", "tiny", "--data", folder, *arguments)
        assert yards_file("tiny", folder).read_bytes() == yards
        return ended, Records.load(records_file("tiny", folder)).records

    return refresh


def test_exact_closes_every_gap(refresh):
    ended, records = refresh("--policy", "exact")
    assert ended.out.endswith("Improved 4 of 4 records.\n")
    for case, record in zip(TINY, records, strict=True):
        objective = measure(case.instance, record.schedule.unpack(case.instance)).objective
        assert record.lower_bound == record.best_known == objective == case.best_known


def test_by_default_it_searches_and_bounds_and_a_worse_policy_then_changes_nothing(refresh, poor):
    _, records = refresh()
    assert all(
        1 < new.lower_bound <= new.best_known < old.best_known for old, new in zip(poor, records, strict=True)
    )
    ended, again = refresh("--policy", "random")
    assert (ended.out, again) == ("Improved 0 of 4 records.\n", records)


def test_bounds_alone_leave_the_schedules(refresh, poor):
    _, records = refresh("--bounds")
    for case, old, new in zip(TINY, poor, records, strict=True):
        assert new == old.replace(lower_bound=lower_bound(case.instance).value)


def test_takes_another_programs_schedule_but_not_its_word_for_a_bound(refresh, folder, poor):
    case = TINY[0]
    offered = case.schedule().replace(status="optimal", lower_bound=case.best_known)
    offered.save(folder / "found" / f"{case.instance.name}.schedule.json")
    _, records = refresh("--schedules", "found")
    assert (records[0].lower_bound, records[0].best_known, records[1:]) == (1, case.best_known, poor[1:])


def test_one_invalid_schedule_stops_it_before_anything_is_saved(refresh, folder, poor):
    for case, schedule in ((TINY[0], TINY[0].schedule()), (TINY[1], TINY[1].schedule().replace(makespan=1))):
        schedule.save(folder / "found" / f"{case.instance.name}.schedule.json")
    ended, records = refresh("--schedules", "found")
    assert (ended.code, records) == (2, poor)
    assert f"{TINY[1].instance.name}.schedule.json: breaks rule 2" in ended.err


def test_a_schedule_under_a_stored_bound_is_reported(refresh, folder, poor):
    wrong = (poor[0].replace(lower_bound=TINY[0].best_known + 0.5), *poor[1:])
    Records(version=1, records=wrong).save(records_file("tiny", folder), overwrite=True)
    ended, records = refresh("--policy", "exact")
    assert (ended.code, records) == (2, wrong)
    assert "is over a valid schedule's" in ended.err


def test_records_of_other_yards_are_refused(refresh, folder):
    read_set("tiny", folder)[1].replace(version=2).save(records_file("tiny", folder), overwrite=True)
    ended, _ = refresh()
    assert ended.code == 2 and "is for other yards" in ended.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rial"], "did you mean 'rail'"),
        (["rail"], "rail.yards.json: cannot be read"),
        (["--policy", "serch"], "did you mean 'search'"),
        (["--schedules", "nowhere"], "nowhere: has no schedule of these sets"),
        (["--time-limit", "-1"], "--time-limit: found -1"),
        (["--seed", "-1"], "seed: found -1"),
        (["--jobs", "0"], "jobs: found 0"),
    ],
)
def test_bad_input_changes_nothing(refresh, poor, arguments, message):
    ended, records = refresh(*arguments)
    assert (ended.code, ended.out, records) == (2, "", poor)
    assert message in ended.err
