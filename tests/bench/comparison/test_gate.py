"""Yards with road trucks in the comparison and the commands."""

import csv
import io
import re
from pathlib import Path
from statistics import fmean

import pytest

from small_gate import YARD, Cheats, Late, arrivals_of, late_schedule
from yard_bench import Results, compare, load_set
from yard_bench.comparison import running
from yard_bench.sets import cases
from yard_env import InputError, generate

STORED = Path(__file__).parents[2] / "compat"
TURNS = ["mean_turn_time", "p95_turn_time", "longest_turn_time"]


@pytest.fixture(scope="module")
def results():
    return compare(YARD, {"late": Late, "cheats": Cheats}, bounds=True)


def headings(results):
    header = next(line for line in results.to_markdown().splitlines() if line.startswith("| policy"))
    return [cell.strip() for cell in header.strip("|").split("|")]


def test_random_arrivals_get_several_seeds_and_each_seeds_own_turn_times(results):
    assert results.seeds == (0, 1, 2, 3, 4)
    turns = [[110 - b, 131 - a, 144 - c] for a, b, c in map(arrivals_of, results.seeds)]
    row = results.row("late")
    assert row.mean_turn_time == pytest.approx(fmean(map(fmean, turns)))
    assert row.longest_turn_time == pytest.approx(fmean(map(max, turns)))
    assert row.objective == pytest.approx(fmean(10 * 31 + sum(own) + own[0] for own in turns))
    assert "given the seed of the arrivals" in " ".join(str(results).split())


def test_a_schedule_that_did_not_meet_the_seeds_arrivals_fails(results):
    runs = [run for run in results.runs if run.policy == "cheats"]
    assert [run.status for run in runs] == ["solved"] + ["failed"] * 4
    assert "with seed 1 the truck arrives at tick 34" in runs[1].problem


def test_the_table_leads_with_turn_times_and_has_no_bound(results):
    leading = ["policy", "mean turn time", "95th pct.", "longest", "mean makespan", "mean objective"]
    assert headings(results)[:6] == leading and "% over bound" not in headings(results)
    assert "turn time & pct. & longest" in results.to_latex()
    without_ship = results.replace(yards=[yard.replace(ship=False) for yard in results.yards])
    assert "mean makespan" not in headings(without_ship) and "ship" not in str(without_ship)


def test_the_files_and_the_data_frame_hold_the_turn_times(results):
    assert results.to_dict()["format"] == "yard-results/5"
    assert Results.from_dict(results.to_dict()) == results
    for runs in (False, True):
        first = next(csv.DictReader(io.StringIO(results.to_csv(runs=runs))))
        source = results.runs[0].figures if runs else results.summary[0]
        assert [float(first[key]) for key in TURNS] == [getattr(source, key) for key in TURNS]
    assert "turn_time" not in Results.load(STORED / "results-2.json").to_csv()
    pytest.importorskip("pandas")
    assert results.to_dataframe()["p95_turn_time"][0] == results.summary[0].p95_turn_time


def test_turn_times_can_be_weighed_only_where_there_are_trucks(results):
    row, scored = results.row("late"), results.with_objective("longest_turn_time+2*mean_turn_time")
    assert scored.row("late").objective == pytest.approx(row.longest_turn_time + 2 * row.mean_turn_time)
    assert headings(scored).count("mean makespan") == 1
    with pytest.raises(InputError, match="weighs p95_turn_time, which the yard 'small-0' does not have"):
        compare(generate("small"), ["greedy"], objective="p95_turn_time")


def test_only_the_sets_with_random_arrivals_get_more_seeds(tmp_path):
    known = [call.replace(window=[call.window[0]] * 2) for call in YARD.calls]
    for name, yard in {"random": YARD, "known": YARD.replace(gate=YARD.gate.replace(calls=known))}.items():
        (tmp_path / name).mkdir()
        yard.save(tmp_path / name / "yard.json")
    text = str(compare([tmp_path / "random", tmp_path / "known"], [Late], seed=3))
    assert re.findall(r"^\w+: 1 yard, .*", text, re.MULTILINE) == [
        "random: 1 yard, seeds 3 to 7",
        "known: 1 yard, seed 3",
    ]
    assert compare(YARD, [Late], seeds=1).seeds == (0,)


@pytest.mark.parametrize("name", ["gate", "port-gate"])
def test_a_set_with_road_trucks_has_no_records(name, yard):
    case = load_set(name)[0]
    assert (case.lower_bound, case.best_known, cases.digests_of(name)[1]) == (None, None, None)
    with pytest.raises(InputError, match="has no best known schedule"):
        case.schedule()
    ended = yard("refresh", name)
    assert ended.code == 2 and f"{name}: has road trucks, and so no records" in ended.err


def test_each_set_gets_the_default_policies_that_apply_to_it(monkeypatch):
    monkeypatch.setattr(running, "DEFAULT_POLICIES", ("greedy", "sweep"))
    results = compare(["tiny", YARD], first=1, seeds=1)
    assert {run.status for run in results.runs} == {"solved"}
    assert [run.policy for run in results.runs if run.set == "tiny"] == ["greedy", "sweep"]
    assert {run.policy for run in results.runs if run.set != "tiny"} == {"fcfs", "greedy", "priority", "ppo"}
    assert str(results).count("\nfcfs") == str(results).count("\npriority") > 0


def test_check_prints_the_turn_times_and_the_work_list_is_refused_before_solving(yard, folder):
    YARD.save("gate.json")
    late_schedule([20, 0, 60]).save("late.json")
    assert (
        "mean turn time 101.7, 95th percentile 110.9, longest 111"
        in yard("check", "gate.json", "late.json").out
    )
    ended = yard("solve", "gate.json", "--work-list")
    assert ended.code == 2 and "gate.json: has a gate, and a work list has no rows" in ended.err
    assert len(list(folder.iterdir())) == 2
    assert (
        "gate.json: has road trucks (rule 13), for which there is no bound" in yard("bound", "gate.json").err
    )
