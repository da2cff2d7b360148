"""Stored files keep their meaning. Add one to compat/ for each new format, and edit none."""

import json
from pathlib import Path

import pytest

from yard_bench import verify
from yard_bench.comparison.results import Results
from yard_bench.comparison.statistics import summarise
from yard_bench.sets.storage import Records, Yards
from yard_env import InputError, Instance, Schedule, check, measure
from yard_env.terminal import Terminal

STORED = Path(__file__).with_name("compat")
KINDS = {"instance": Instance, "schedule": Schedule, "results": Results, "set": Yards, "records": Records}
VERSIONS = [(kind, version) for kind, model in KINDS.items() for version in range(1, model.NEWEST + 1)]


@pytest.mark.parametrize(("kind", "version"), VERSIONS)
def test_a_file_of_each_version_loads_and_loses_no_value(kind, version):
    path = STORED / f"{kind}-{version}.json"
    assert KINDS[kind].load(path).to_dict().items() >= json.loads(path.read_text()).items()


@pytest.mark.parametrize(
    ("kind", "version"), [*VERSIONS, ("terminal", 1), ("dispatcher", 1), ("dispatcher", 2), ("dispatcher", 3)]
)
def test_from_dict_undoes_to_dict(kind, version):
    if kind == "dispatcher":
        model = pytest.importorskip("yard_agents.storage").Manifest
        document = model.load(STORED / f"dispatcher-{version}" / "dispatcher.json")
    else:
        model = KINDS.get(kind, Terminal)
        document = model.load(STORED / f"{kind}-{version}.json")
    assert model.from_dict(document.to_dict()) == document


def test_from_dict_refuses_a_later_format():
    content = Instance.load(STORED / "instance-1.json").to_dict() | {"format": "yard-instance/99"}
    with pytest.raises(InputError, match="upgrade yard-env"):
        Instance.from_dict(content)


@pytest.mark.parametrize("sample", [1, 2, 3, "3-motion"])
@pytest.mark.parametrize("kind", ["instance", "schedule"])
def test_an_instance_or_a_schedule_is_written_again_to_the_byte(kind, sample):
    path = STORED / f"{kind}-{sample}.json"
    assert KINDS[kind].load(path).to_json() == path.read_text()


def test_the_stored_schedule_still_meets_the_delays_of_its_seed_and_scores_the_same():
    instance, schedule = Instance.load(STORED / "instance-1.json"), Schedule.load(STORED / "schedule-1.json")
    check(instance, schedule)
    figures = measure(instance, schedule)
    assert (figures.makespan, figures.quay_travel, figures.objective) == (46, 8, 2 * 8 + 46)


def test_the_stored_schedule_of_a_port_is_still_valid_and_scores_the_same():
    instance, schedule = Instance.load(STORED / "instance-2.json"), Schedule.load(STORED / "schedule-2.json")
    check(instance, schedule)
    figures = measure(instance, schedule)
    assert (figures.makespan, figures.rehandles, figures.quay_idle, figures.truck_wait) == (14, 1, (8, 7), 4)


def test_the_stored_schedule_of_a_gate_is_still_valid_and_scores_the_same():
    instance, schedule = Instance.load(STORED / "instance-3.json"), Schedule.load(STORED / "schedule-3.json")
    check(instance, schedule)
    figures = measure(instance, schedule)
    assert (figures.makespan, figures.turn_time, figures.objective) == (31, 35, 358)


def test_the_stored_schedule_with_motion_still_meets_its_delays_and_is_what_the_stored_steps_unpack_to():
    instance = Instance.load(STORED / "instance-3-motion.json")
    check(instance, schedule := Schedule.load(STORED / "schedule-3-motion.json"))
    (record,) = Records.load(STORED / "records-3.json").records
    assert record.schedule.unpack(instance) == schedule
    assert measure(instance, schedule).objective == record.best_known == 111


@pytest.mark.parametrize("version", [1, 2])
def test_the_stored_record_still_unpacks_to_its_best_known(version):
    (yard,), (record,) = (
        Yards.load(STORED / f"set-{version}.json").yards,
        Records.load(STORED / f"records-{version}.json").records,
    )
    check(yard, schedule := record.schedule.unpack(yard))
    assert measure(yard, schedule).objective == record.best_known


@pytest.mark.parametrize(
    ("version", "said"),
    [
        (1, "crashes failed on all 2 yards"),
        (2, "QC 2"),
        (3, "sd of"),
        (4, "is makespan + 0.5*driving"),
        (5, "95th"),
    ],
)
def test_the_stored_runs_still_give_the_stored_table(version, said):
    results = Results.load(STORED / f"results-{version}.json")
    assert results.summary == summarise(results.yards, results.runs, results.baseline)
    assert said in results.to_text(1000)


def test_the_stored_entry_still_verifies_and_loses_no_value():
    path = STORED / "results-5-entry.json"
    assert verify(path).results.to_dict().items() >= json.loads(path.read_text()).items()
