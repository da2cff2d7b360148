"""Stored files keep their meaning. Add one to compat/ for each new format, and edit none."""

import json
from pathlib import Path

import pytest

from yard_bench.comparison.results import Results
from yard_bench.comparison.statistics import summarise
from yard_env import Instance, Schedule, check, measure

STORED = Path(__file__).with_name("compat")
KINDS = {"instance": Instance, "schedule": Schedule, "results": Results}


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_of_format_1_loads_and_loses_no_value(kind):
    path = STORED / f"{kind}-1.json"
    assert KINDS[kind].load(path).to_dict().items() >= json.loads(path.read_text()).items()


@pytest.mark.parametrize("kind", KINDS)
def test_the_current_format_has_a_stored_file(kind):
    assert (STORED / f"{kind}-{KINDS[kind].FORMAT.partition('/')[2]}.json").exists()


def test_the_stored_schedule_still_meets_the_delays_of_its_seed_and_scores_the_same():
    instance, schedule = Instance.load(STORED / "instance-1.json"), Schedule.load(STORED / "schedule-1.json")
    check(instance, schedule)
    figures = measure(instance, schedule)
    assert (figures.makespan, figures.quay_travel, figures.objective) == (46, 8, 2 * 8 + 46)


def test_the_stored_runs_still_give_the_stored_table():
    results = Results.load(STORED / "results-1.json")
    assert results.summary == summarise(results.yards, results.runs, results.baseline)
    assert "crashes failed on all 2 yards" in str(results)
