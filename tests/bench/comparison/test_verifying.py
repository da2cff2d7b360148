"""`yard verify` passes what `yard compare` wrote, and names whatever was changed in it."""

import json
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest

import small_gate
from yard_bench import Results, VerificationError, compare, verify
from yard_bench.comparison import results as results_module
from yard_bench.comparison.statistics import summarise
from yard_env import generate
from yard_env.model.checker import drawn_arrivals

STORED = Path(__file__).parents[2] / "compat"
ENTRY = STORED / "results-5-entry.json"
GONE = object()


@pytest.fixture(scope="module")
def gate():
    return compare(small_gate.YARD, {"late": small_gate.Late, "cheats": small_gate.Cheats}, seeds=2)


def edited(content, place, value):
    *parents, key = (int(step) if step.isdigit() else step for step in place.split("."))
    parent = reduce(getitem, parents, content)
    if value is GONE:
        del parent[key]
    else:
        parent[key] = value(parent[key]) if callable(value) else value
    Path("edited.json").write_text(json.dumps(content))
    return "edited.json"


def test_what_compare_prints_or_writes_verifies_without_the_users_files(yard):
    generate("small", 1).save("mine.json")
    arguments = "tiny", "mine.json", "--policies", "greedy,sweep", "--first", 2, "--seeds", 2, "--bounds"
    ended = yard("compare", *arguments, "--delay", "0.5,1-9", "--json", "--out", "written.json")
    Path("printed.json").write_text(ended.out, "utf-16")
    Path("mine.json").unlink()
    ended = yard("verify", "written.json", "printed.json")
    assert ended.code == 0 and ended.out.count("verified: 12 schedules") == 2
    assert "the bounds and others' results for your yards" in ended.out and "the seconds" in ended.out


@pytest.mark.parametrize(
    ("place", "value", "said"),
    [
        ("runs.3.figures.makespan", lambda n: n - 1, "greedy on tiny-rail-1 with seed 0: figures: makespan"),
        ("runs.3.figures.makespan", 20.5, "runs, item 4, figures, makespan"),
        ("runs.3.figures.utilisation", lambda n: n + 1e-5, "tiny-rail-1 with seed 0: figures: utilisation"),
        ("runs.3.yard_objective", 1, "yard_objective: found 1.0"),
        ("summary.0.objective", lambda n: n - 0.01, "summary: greedy on tiny: objective"),
        ("summary.0.over_best_percent", 0, "summary: greedy on tiny: over_best_percent"),
        ("summary.0.seconds", 9, "summary: greedy on tiny: seconds"),
        ("summary", lambda rows: rows * 2, "summary: has 2 rows"),
        ("runs.3.schedule.cranes.0", "", "tiny-rail-1 with seed 0: schedule: breaks rule"),
        ("runs.3.schedule.cranes.0", "s99l1", "the step s99"),
        ("runs.3.schedule.cranes.0", "import os", "runs, item 4, schedule, cranes"),
        ("runs.3.schedule.cranes.0", "w1" * 100_000, "tiny-rail-1 with seed 0: schedule: has 200,"),
        ("runs.3.schedule", GONE, "tiny-rail-1 with seed 0: schedule: is missing"),
        ("runs.3.status", "failed", "has not solved tiny-rail-1"),
        ("runs.3.seed", 1, "tiny-rail-1 with seed 0: is missing"),
        ("runs.3", GONE, "tiny-rail-1 with seed 0: is missing"),
        ("runs", lambda runs: [*runs, runs[0]], "tiny-two-block-1 with seed 0: stands twice"),
        ("yards.3", GONE, "tiny-rail-1 with seed 0: is not among"),
        ("yards.3.buffer", lambda has: not has, "yards: tiny-rail-1: buffer"),
        ("sets.0.yards", "0" * 64, "sets: tiny: yards"),
        ("sets", GONE, "sets: must give the digests of tiny"),
        ("baseline", "other", "the baseline other"),
        ("entry.track", "options", "3 different training runs"),
        ("delay", {"probability": 0.1, "ticks": 1}, "leave out the delays"),
    ],
    ids=lambda value: str(value)[:30] if isinstance(value, str) else "",
)
def test_a_change_to_an_entry_fails_with_its_place(yard, place, value, said):
    ended = yard("verify", edited(json.loads(ENTRY.read_text()), place, value), ENTRY)
    assert ended.code == 1 and said in ended.out and f"{ENTRY}: verified" in ended.out


@pytest.mark.parametrize(
    ("place", "value", "said"),
    [
        ("instances.0.gate.notice", 7, "sets: your yards: yards"),
        ("instances", GONE, "instances: must hold"),
        ("runs.0.status", "failed", "status: is 'failed'"),
        ("runs.3", GONE, "cheats on gate with seed 1: is missing"),
    ],
)
def test_so_does_a_change_to_the_results_of_ones_own_yard(folder, gate, place, value, said):
    with pytest.raises(VerificationError, match=said):
        verify(edited(gate.to_dict(), place, value))


def test_a_schedule_meets_the_arrivals_of_its_runs_seed(folder, gate):
    gate.save("gate.json")
    assert "the runs that have no schedule" in verify("gate.json").unchecked
    assert gate.runs[1].schedule.unpack(small_gate.YARD, 1).arrivals == drawn_arrivals(small_gate.YARD, 1)
    first, second, *rest = gate.runs
    gate.replace(runs=[first.replace(seed=1), second.replace(seed=0), *rest]).save("swapped.json")
    with pytest.raises(VerificationError, match="late on gate with seed 1: figures: objective"):
        verify("swapped.json")


def test_a_set_without_road_trucks_may_have_fewer_seeds_beside_one_with_them(folder):
    compare(["tiny", small_gate.YARD], {"late": small_gate.Late}, first=1).save("mixed.json")
    assert len(verify("mixed.json").results.runs) == 1 + 5


def test_a_flattering_record_fails_unless_the_sets_records_have_changed_since(folder):
    results = compare("tiny", ["greedy"], first=2)
    yards = [yard.replace(best_known=yard.best_known + 5) for yard in results.yards]
    content = results.replace(yards=yards, summary=summarise(yards, results.runs, "greedy")).to_dict()
    with pytest.raises(VerificationError, match="yards: tiny-two-block-1: best_known"):
        verify(edited(content, "version", "0.2.0"))
    assert "bounds" in verify(edited(content, "sets.0.records", "0" * 64)).unchecked[0]


def test_an_objective_of_weights_is_computed_anew_and_a_function_is_taken_on_trust(folder, gate):
    gate.with_objective(lambda figures: figures.idle + 1).save("function.json")
    assert "the scores of the function <lambda>" in verify("function.json").unchecked
    content = gate.with_objective("makespan+2*driving").to_dict()
    verify(edited(content, "objective.driving", 2))
    with pytest.raises(VerificationError, match=r"objective: found 51\.0, but it should be 61\.0"):
        verify(edited(content, "objective.driving", 3))


@pytest.mark.parametrize("version", [1, 2, 3, 4, 5])
def test_of_a_file_without_schedules_only_the_tables_are_checked(yard, version):
    ended = yard("verify", path := STORED / f"results-{version}.json")
    assert ended.code == 1 and "tables follow from its runs" in ended.out and "no schedules" in ended.out
    assert "summary: " in yard("verify", edited(json.loads(path.read_text()), "summary.0.idle", 0.5)).out


@pytest.mark.parametrize(
    "text", ["", "[" * 100_000, "{}", '{"format": "yard-results/99", "runs": []}', small_gate.YARD.to_json()]
)
def test_what_is_no_results_file_is_bad_input(yard, write, text):
    ended = yard("verify", write("other.json", text))
    assert (ended.code, ended.out) == (2, "") and "other.json" in ended.err


def test_results_that_would_be_too_large_to_read_lose_their_schedules(gate, monkeypatch, capsys):
    monkeypatch.setattr(results_module, "MAX_FILE_BYTES", len(gate.to_json()) - 1)
    smaller = Results.from_dict(json.loads(gate.to_json()))
    assert smaller.summary == gate.summary and not any(run.schedule for run in smaller.runs)
    assert "Leaving out the schedules" in capsys.readouterr().err
