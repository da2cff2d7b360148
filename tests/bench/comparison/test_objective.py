"""Runs are compared by the user's objective as they are by the makespan, and a bad one is named."""

import csv
import re
from pathlib import Path
from statistics import fmean

import numpy as np
import pytest
from scipy import stats

from yard_bench import Results, compare, load_set, solve
from yard_bench.comparison.records import Figures, Summary
from yard_bench.comparison.report.charts import spread_chart
from yard_env import InputError, generate, measure
from yard_env.model.weights import COMPARED_MEASURES

STORED = Path(__file__).parents[2] / "compat"
SUM = "makespan+0.5*driving"


@pytest.fixture(scope="module")
def plain():
    return compare("rail", ["greedy", "sweep"], first=3)


def test_the_command_compares_by_a_sum_with_the_paired_interval(yard, folder):
    outputs = "--out", "all.json", "--runs-csv", "runs.csv", "--report", "page.html"
    ended = yard("compare", "rail", "--first", 3, "--policies", "greedy,sweep", "--objective", SUM, *outputs)
    yards, scores = [case.instance for case in load_set("rail")[:3]], {}
    for name in ("greedy", "sweep"):
        measured = [measure(each, solve(each, name)) for each in yards]
        scores[name] = [each.makespan + 0.5 * each.driving for each in measured]

    row = Results.load("all.json").row("sweep")
    low, high = stats.ttest_rel(scores["sweep"], scores["greedy"]).confidence_interval()
    assert (row.difference - row.interval, row.difference + row.interval) == pytest.approx((low, high))
    assert row.objective == pytest.approx(fmean(scores["sweep"]))
    assert re.search(rf"makespan +driving\n.*\n.*\nsweep +{row.makespan:.1f} +{row.driving:.1f}\n", ended.out)
    runs = list(csv.DictReader((folder / "runs.csv").read_text().splitlines()))
    assert [float(run["objective"]) for run in runs] == scores["greedy"] + scores["sweep"]
    for text in (" ".join(ended.out.split()), (folder / "page.html").read_text()):
        assert "is makespan + 0.5*driving. The built-in policies still aim at the makespan." in text


@pytest.mark.parametrize(
    "objective", [SUM, {"driving": 0.5, "makespan": 1}, lambda f: np.float64(f.makespan + f.driving / 2)]
)
def test_stored_results_take_an_objective_and_give_it_up_again(plain, objective):
    scored = Results.from_dict(plain.with_objective("idle").with_objective(objective).to_dict())
    row = plain.row("sweep")
    assert scored.row("sweep").objective == pytest.approx(row.makespan + 0.5 * row.driving)
    assert scored.with_objective(None) == plain


def test_the_makespans_records_are_not_held_against_another_objective(plain):
    scored = plain.with_objective("driving")
    assert scored.row("sweep").over_best_percent is scored.row("sweep").over_bound_percent is None
    assert not re.search("best|bound", str(scored))
    assert "over the best of these policies" in spread_chart(scored, "rail")
    assert plain.with_objective("makespan") == plain


def test_the_makespan_is_another_objective_where_there_is_a_quay():
    results = compare(generate("quay", containers=20), "greedy", objective="makespan")
    row, (run,) = results.row("greedy"), results.runs
    assert row.objective == row.makespan == run.yard_objective - row.quay_travel


def test_a_negative_objective_keeps_the_sense_of_wins_ties_and_per_cents(plain):
    scored = plain.with_objective("-makespan")
    row = scored.row("sweep")
    assert (row.wins, row.difference_percent) == (0, -plain.row("sweep").difference_percent)
    assert spread_chart(scored, "rail") == "" and "beat" not in str(scored)
    equal = plain.with_objective("-lifting").row("sweep")
    assert (equal.wins, equal.ties) == (0, 3)


def test_a_small_objective_keeps_its_digits(plain):
    expected = f"{plain.row('sweep').makespan / 1e5:.4f}"
    assert re.search(rf"sweep +{expected} ", str(plain.with_objective("1e-5*makespan")))


def test_every_measure_can_be_weighed_and_quay_cranes_are_summed():
    assert set(COMPARED_MEASURES) <= Figures.model_fields.keys() & Summary.model_fields.keys()
    port = Results.load(STORED / "results-2.json")
    row = port.summary[0]
    scored = port.with_objective("quay_idle+10*rehandles").summary[0]
    assert scored.objective == pytest.approx(sum(row.quay_idle) + 10 * row.rehandles)


def test_the_manual_lists_every_measure():
    section = (
        (STORED.parents[1] / "docs/guides/comparing.md").read_text().partition("| Yards | Measures |")[2]
    )
    assert set(re.findall(r"`(\w+)`", section.partition("\n\n")[0])) == set(COMPARED_MEASURES)


def cost(figures):
    return figures.makespan + figures.rehandles


@pytest.mark.parametrize(
    ("objective", "message"),
    [
        ("makespan+drivng", "'drivng' is no measure .* did you mean 'driving'"),
        ("makespan+9*rehandles", r"'makespan \+ 9\*rehandles' weighs rehandles, which the yard 'rail-01'"),
        (cost, r"cost failed on the yard 'rail-01': TypeError.*test_objective.py, line"),
        (lambda _: float("nan"), "<lambda> gave nan on the yard 'rail-01'"),
        (lambda _: "1", "<lambda> gave '1' on the yard 'rail-01'"),
        (3, "found 3"),
    ],
)
def test_a_bad_objective_is_named_with_its_yard_before_more_is_played(plain, objective, message, tmp_path):
    with pytest.raises(InputError, match=f"^objective: {message}"):
        plain.with_objective(objective)
    journal = tmp_path / "journal"
    with pytest.raises(InputError, match=f"^objective: {message}"):
        compare("rail", "greedy", objective=objective, journal=journal)
    assert (journal.read_text().count('"key"') if journal.exists() else 0) == callable(objective)


def test_a_file_whose_objective_weighs_no_measure_is_refused(plain):
    with pytest.raises(InputError, match=r"objective: .*'speed' is no measure"):
        Results.from_dict(plain.to_dict() | {"objective": {"speed": 1}})
