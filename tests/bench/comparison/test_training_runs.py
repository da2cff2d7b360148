"""Several training runs of a method are one row, with an interval over runs and yards."""

import csv
import math
import re
import shutil
import zipfile
from pathlib import Path
from statistics import fmean, stdev

import numpy as np
import pytest
from scipy import stats

from yard_bench import Results, load_set, solve
from yard_bench.comparison.policy_specs import specs_of
from yard_bench.comparison.records import PORT_FIGURES, ComparedYard, Figures, Run
from yard_bench.comparison.statistics import crossed_interval, summarise
from yard_env import InputError

STORED = Path(__file__).parents[2] / "compat"
FIGURES = dict.fromkeys(Figures.model_fields.keys() - PORT_FIGURES, 1)


def results_of(**objectives):
    """Results from each policy's objectives, by training run and then by yard. None is a failure."""
    yards = [ComparedYard(set="rail", name=f"y{number}") for number in range(3)]
    runs = [
        Run(
            set="rail",
            yard=yard.name,
            policy=policy,
            seed=0,
            **{"status": "solved", "figures": FIGURES | {"objective": value}}
            if value
            else {"status": "failed", "problem": "boom"},
            training_run=f"r{number}" if len(by_run) > 1 else None,
        )
        for policy, by_run in objectives.items()
        for number, by_yard in enumerate(by_run)
        for yard, value in zip(yards, by_yard, strict=True)
    ]
    summary = summarise(yards, runs, "old")
    return Results(version="0", baseline="old", seeds=[0], summary=summary, yards=yards, runs=runs)


def student(*values):
    return stats.t.ppf(0.975, len(values) - 1) * stats.sem(values)


def test_the_interval_adds_those_over_yards_and_over_the_runs_of_both_sides():
    new = [[90, 180, 300], [96, 192, 312], [84, 168, 270]]
    row = results_of(old=[[100, 200, 300]], new=new).row("new")
    assert (row.objective, row.difference, row.wins, row.paired) == (188, -12, 3, 3)
    assert row.interval == pytest.approx(math.hypot(student(-10, -20, -6), student(190, 200, 174)))
    assert (row.training_runs, row.training_best, row.training_worst) == (3, 174, 200)
    assert row.training_sd == pytest.approx(stdev([190, 200, 174]))
    rival = results_of(old=[[99, 199, 299], [101, 201, 301]], new=new).row("new")
    assert rival.interval == pytest.approx(math.hypot(row.interval, student(199, 201)))


def test_a_p_value_is_the_level_at_which_the_interval_over_yards_and_runs_reaches_0():
    results = results_of(old=[[100, 200, 300]], new=[[90, 180, 300], [96, 192, 312], [84, 168, 270]])
    factor = stats.t.isf(results.p_values()["new"] / 2, 2)
    assert factor * math.hypot(stats.sem([-10, -20, -6]), stats.sem([190, 200, 174])) == pytest.approx(12)


@pytest.mark.parametrize(("runs", "luck"), [(2, 1), (3, 0), (3, 0.4), (3, 5), (10, 1)])
def test_the_interval_covers_the_truth(runs, luck):
    normal = np.random.default_rng(0).normal
    tables = luck * normal(size=(1000, runs, 1)) + normal(size=(1000, 1, 12)) + normal(size=(1000, runs, 12))
    covered = [abs(t.mean()) < crossed_interval(t.mean(0).tolist(), t.mean(1).tolist()) for t in tables]
    assert 0.935 < fmean(covered) < 0.995


def test_a_yard_that_one_run_fails_is_left_out_for_all_and_the_run_is_named():
    results = results_of(old=[[100, 200, 300]], new=[[90, 190, 1], [80, 180, None]], bad=[[None] * 3] * 2)
    row = results.row("new")
    assert (row.solved, row.training_best, row.training_worst, row.difference) == (2, 130, 140, -15)
    assert "new (r1) failed on y2: boom" in str(results)
    assert (results.row("bad").training_runs, results.row("bad").training_sd) == (2, None)


def test_single_policies_keep_their_format_and_columns():
    results = results_of(old=[[100, 200, 300]])
    assert results.format_version == 1
    assert "training" not in results.to_csv() + results.to_csv(runs=True) + results.to_json() + str(results)


@pytest.fixture
def trained(folder):
    for name in ("runs/seed-2", "runs/seed-10", "lr=1+2/a", "lr=1+2/b", "x=1/a", "x=1/b"):
        shutil.copytree(STORED / "dispatcher-1", folder / name)


@pytest.mark.parametrize(
    ("policies", "label", "runs"),
    [
        ("runs", "runs", ["runs/seed-2", "runs/seed-10"]),
        ([Path("runs")], "runs", ["runs/seed-2", "runs/seed-10"]),
        ("mine = runs/seed-*", "mine", ["runs/seed-2", "runs/seed-10"]),
        ("mine=x=1/b + Greedy+runs", "mine", ["x=1/b", "greedy", "runs/seed-2", "runs/seed-10"]),
        ("x=1/*", "x=1/*", ["x=1/a", "x=1/b"]),
        ("mine=lr=1+2/*", "mine", ["lr=1+2/a", "lr=1+2/b"]),
        ("lr=1+2/a", "lr=1+2/a", [None]),
        ("m=os.path:abspath+runs/seed-2", "m", ["os.path:abspath", "runs/seed-2"]),
        ("rule=greedy", "rule", [None]),
        ({"mine": ("x=1/a", len)}, "mine", ["x=1/a", "run 2"]),
    ],
)
def test_each_way_to_name_several_runs(trained, policies, label, runs):
    assert [(one.label, one.training_run) for one in specs_of(policies)] == [(label, run) for run in runs]


@pytest.mark.parametrize(
    "name", ["a,b", "a+b", "a=b", "a:b", "[a] (b)", " a ", "a*", "lr=1,n=2+3/x", "sa,ga", "é;'"]
)
def test_any_path_may_name_a_policy(name, write, folder):
    shutil.copytree(STORED / "dispatcher-1", folder / name)
    paths = [name, f"{name}.zip", f"{name}.py", f"{name}.py:act"]
    for path in paths[1:3]:
        write(path, "")
    for path in paths:
        for policies in (f"greedy,{path},sweep", ["greedy", path, "sweep"]):
            assert [(one.label, one.source) for one in specs_of(policies)][1:-1] == [(path, path)]
    joined = specs_of(f"mine={'+'.join(paths)},sweep")
    assert [(one.label, one.source) for one in joined] == [
        *(("mine", path) for path in paths),
        ("sweep",) * 2,
    ]


def test_a_path_object_never_names_a_built_in_policy(folder):
    zipfile.ZipFile("greedy", "w").close()
    assert [one.source for one in specs_of([Path("greedy"), "greedy"])] == ["./greedy", "greedy"]


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        ("mine=runs+./runs/seed-2", "./runs/seed-2 stands twice"),
        ({"mine": [len, len]}, "run 2 stands twice"),
        ("mine=nowhere/*", "no file or folder matches"),
        ("mine=runs+swep", "did you mean 'sweep'"),
        ({"mine": []}, "has 0 runs"),
        ([["x=1/a", "x=1/b"]], "need a name"),
    ],
)
def test_bad_lists_are_refused(trained, policies, message):
    with pytest.raises(InputError, match=re.escape(message)):
        specs_of(policies)


def test_solving_takes_one_run(trained):
    with pytest.raises(InputError, match="name one of them, such as runs/seed-2"):
        solve(load_set("tiny")[0].instance, "runs")


def test_the_table_the_files_and_the_report_show_the_runs(yard, folder):
    outputs = "--out", "all.json", "--csv", "table.csv", "--runs-csv", "runs.csv", "--report", "page.html"
    ended = yard("compare", "rail", "--first", 2, "--policies", "greedy,<b>=random+sweep", *outputs)
    yards = [case.instance for case in load_set("rail")[:2]]
    worst, best = (fmean(solve(each, name).makespan for each in yards) for name in ("random", "sweep"))

    assert re.search(rf"<b> +2 +{best:.1f} +{worst:.1f} +{stdev([best, worst]):.1f}\n", ended.out)
    assert Results.load("all.json").row("<b>").makespan == (best + worst) / 2
    table, runs = (
        list(csv.DictReader((folder / f).read_text().splitlines())) for f in ("table.csv", "runs.csv")
    )
    assert [(row["policy"], row["training_runs"]) for row in table] == [("greedy", ""), ("<b>", "2")]
    assert [row["training_run"] for row in runs] == ["", "", "random", "random", "sweep", "sweep"]
    page = (folder / "page.html").read_text()
    assert re.findall(r'class="training"[^>]*><title>(\w+)', page) == ["random", "sweep"]
    assert "<b>" not in page and "\\u003cb> (random)" in page
