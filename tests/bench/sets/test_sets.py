"""The shipped sets: frozen, and every figure backed by a schedule."""

import hashlib
import json

import pytest

from yard_baselines.exact import Exact
from yard_bench.sets import SET_NAMES, load_set
from yard_bench.sets.storage import DATA, yards_file
from yard_env import InputError, check, measure

FROZEN = {
    "two-block": (30, "1d172f6fe004"),
    "rail": (30, "fbab48b64dae"),
    "buffer": (30, "5bad7879c3d6"),
    "drmg": (30, "66d4eefdb379"),
    "quay": (30, "78624e530795"),
    "tiny": (20, "bc4620876a66"),
    "terminal": (30, "746c870ada67"),
    "tenfold": (10, "de9558c5b343"),
    "stacks": (30, "ac6f1eda3aba"),
    "ship": (30, "ffd79b0f0e28"),
    "port": (30, "c228629f8295"),
    "gate": (10, "8ec84a5838f8"),
    "port-gate": (10, "e616e0654e37"),
    "retrieval": (20, "30d27005af5d"),
}
WITH_RECORDS = [name for name in SET_NAMES if "gate" not in name]


@pytest.mark.parametrize("name", SET_NAMES)
def test_the_yards_never_change(name):
    content = json.loads(yards_file(name, DATA).read_text("utf-8"))
    assert (len(content["yards"]), hashlib.sha256(json.dumps(content).encode()).hexdigest()[:12]) == FROZEN[
        name
    ]


@pytest.mark.parametrize("name", WITH_RECORDS)
def test_each_best_known_value_is_a_valid_schedules_and_not_under_the_bound(name):
    for case in load_set(name):
        schedule = case.schedule()
        check(case.instance, schedule)
        assert 0 < case.lower_bound <= case.best_known == measure(case.instance, schedule).objective


def test_the_tiny_sets_optima_can_be_proved_again():
    for case in load_set("tiny"):
        schedule = Exact().solve(case.instance)
        assert schedule.status == "optimal"
        assert schedule.lower_bound == case.lower_bound == case.best_known


def test_drmg_holds_the_yards_of_rail():
    for rail, drmg in zip(load_set("rail"), load_set("drmg"), strict=True):
        assert drmg.instance == rail.instance.replace(system="drmg", name=drmg.instance.name)


def test_the_files_stay_small():
    assert sum(file.stat().st_size for file in DATA.iterdir()) < 3 * 10**6


def test_a_name_is_read_kindly_and_a_wrong_one_gets_a_suggestion():
    assert load_set(" Tiny ") == load_set("tiny")
    with pytest.raises(InputError, match="did you mean 'terminal'"):
        load_set("termnal")
