"""A file is of version 2 when, and only when, its yard has stacks or quay cranes."""

import json

import pytest

from small_port import PORT, schedule
from yard_env import InputError, Instance, Schedule
from yards import CASES

PORT_FILES = sorted(CASES.glob("*-port/*.json"))
SHIP, STACKS = (Instance.load(CASES / "tiny-port" / f"{name}-01.json") for name in ("ship", "stacks"))
PLAIN = Instance.load(CASES / "tiny" / "rail-01.json")
NO_ROWS = {"makespan": 0, "order": [1], "cranes": [{"path": [[0, 1]], "lifts": []}]}


def written(tmp_path, content):
    (path := tmp_path / "file.json").write_text(json.dumps(content))
    return path


def test_every_case_of_the_port_loads_and_saves_as_version_2(tmp_path):
    assert len(PORT_FILES) == 30
    for path in PORT_FILES:
        content = (yard := Instance.load(path)).to_dict()
        assert content["format"] == "yard-instance/2" and ("stock" in content) != ("stacks" in content)
        assert Instance.load(written(tmp_path, content)) == yard


@pytest.mark.parametrize(("yard", "version"), [(PLAIN, 1), (SHIP, 2), (STACKS, 2)])
def test_a_schedule_keeps_its_yards_version_through_copies_and_files(tmp_path, yard, version):
    plan = Schedule(**NO_ROWS).labelled_for(yard).replace(status="optimal")
    again = Schedule.load(written(tmp_path, Schedule.from_dict(plan.model_dump()).to_dict()))
    assert again == plan and again.to_dict()["format"] == f"yard-schedule/{version}"
    assert again.to_dict()["cranes"] == NO_ROWS["cranes"]


def test_a_schedule_with_rows_is_of_version_2_unasked(tmp_path):
    assert schedule().to_dict()["format"] == schedule(digs=[]).to_dict()["format"] == "yard-schedule/2"
    assert Schedule.load(written(tmp_path, schedule().to_dict())) == schedule()


def test_a_yard_without_the_new_keys_goes_back_to_version_1(tmp_path):
    content = PLAIN.to_dict() | {"format": "yard-instance/2"}
    content["load_plan"][0]["quay_crane"] = 1
    assert Instance.load(written(tmp_path, content)).to_json() == PLAIN.to_json()


def test_version_1_with_keys_of_version_2_is_refused_with_the_cure(tmp_path):
    with pytest.raises(InputError, match="change it to 'yard-instance/2'"):
        Instance.load(written(tmp_path, PORT.to_dict() | {"format": "yard-instance/1"}))


def test_a_later_version_asks_for_an_upgrade(tmp_path):
    with pytest.raises(InputError, match="upgrade yard-env"):
        Schedule.load(written(tmp_path, NO_ROWS | {"format": "yard-schedule/99"}))


def test_in_version_1_another_program_may_mean_something_else_by_row_and_rehandles(tmp_path):
    lift = {"start": 0, "end": 1, "bay": 1, "sub_tour": 1, "row": "seaward"}
    content = NO_ROWS | {"cranes": [{"path": [[0, 1]], "lifts": [lift], "rehandles": 3}]}
    assert Schedule.load(written(tmp_path, content | {"format": "yard-schedule/1"})).format_version == 1
    with pytest.raises(InputError, match="lifts, item 1, row: found 'seaward'"):
        Schedule.load(written(tmp_path, content | {"format": "yard-schedule/2"}))
