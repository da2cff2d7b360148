import json
from functools import partial
from statistics import fmean

import pytest

from yard_baselines import exact
from yard_baselines.rules import Greedy, Qysh
from yard_baselines.thesis import GeneticAlgorithm, SimulatedAnnealing
from yard_bench.reproduce import claims, grids
from yard_bench.reproduce.findings import closeness, effect, estimate
from yard_env import MissingExtraError, generate


@pytest.mark.parametrize(
    ("thesis", "values", "verdict"),
    [
        (10, [9, 10, 11], "holds"),
        (None, [9, 10, 11], "holds"),
        (20, [9, 10, 11], "holds, smaller"),
        (2, [9, 10, 11], "holds, larger"),
        (10, [-3, 1, 5], "not shown"),
        (10, [0, 0, 0], "not shown"),
        (10, [-9, -10, -11], "reversed"),
    ],
)
def test_a_verdict_follows_from_the_interval(thesis, values, verdict):
    assert effect("", "", thesis, values).verdict == verdict


def test_sizes_and_closeness_have_verdicts_of_their_own():
    assert [estimate("", "", size, [9, 10, 11]).verdict for size in (2, 10, 20)] == [
        "larger",
        "agrees",
        "smaller",
    ]
    assert [closeness("", "", gaps).verdict for gaps in ([0, 5, 30], [0, 6])] == ["holds", "does not hold"]


def test_every_chapter_runs(yard, monkeypatch):
    monkeypatch.setattr(claims, "Qysh", partial(Qysh, decisions=1_000))
    monkeypatch.setattr(claims, "GeneticAlgorithm", partial(GeneticAlgorithm, generations=2))
    monkeypatch.setattr(claims, "SimulatedAnnealing", partial(SimulatedAnnealing, iterations=100))
    result = json.loads(yard("reproduce", "--runs", 2, "--json").out)
    claimed = [row["thesis"] for row in result["findings"] if row["verdict"] and row["thesis"]]
    assert claimed == [10.03, 8.9, 14.2, 5.8, 7.5, 14.9, 42.0, 3.7]
    assert all(row["ours"] >= 0 for row in result["findings"] if "over optimum" in row["what"])
    assert result["grids"] == []


def test_a_figure_is_measured_on_the_yards_of_the_seeds(yard):
    saved = json.loads(yard("reproduce", 5, "--runs", 3, "--seed", 7, "--json").out)["findings"][0]
    spans = [
        [Greedy().solve(generate("buffer", seed, lookahead=n)).makespan for n in (0, 1)] for seed in (7, 8, 9)
    ]
    assert saved["ours"] == pytest.approx(fmean(100 * (1 - ahead / plain) for plain, ahead in spans))


def test_without_the_exact_solver_the_optima_are_left_out_with_a_note(yard, monkeypatch):
    def missing():
        raise MissingExtraError("the exact solver needs ortools")

    monkeypatch.setattr(exact, "Exact", missing)
    ended = yard("reproduce", 6, "--runs", 2)
    assert ended.code == 0 and "6.5.3: Greedy under SA" in ended.out
    assert "over optimum" not in ended.out and "needs ortools" in ended.out


def test_a_grid_has_a_row_for_each_pair_and_marks_the_thesiss(yard, monkeypatch):
    monkeypatch.setitem(grids.STUDIES, 5, grids.STUDIES[4]._replace(pairs=[(0.1, 500), (0.1, 1000)]))
    out = yard("reproduce", 5, "--grids", "--runs", 2, "--markdown").out
    assert "| 0.1, 500 |" in out and "| 0.1, 1000 (the thesis's choice) |" in out


def test_the_grids_are_the_thesiss():
    assert [len(study.pairs) for study in grids.STUDIES.values()] == [35, 30, 30, 10]
    for study in grids.STUDIES.values():
        assert study.chosen in study.pairs
        for pair in study.pairs:
            study.policy(**dict(zip(study.names, pair, strict=True)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([2], "from 3 to 7"),
        (["--runs", 1], "--runs"),
        (["--seed", -1], "seed"),
        (["--json", "--markdown"], "one"),
    ],
)
def test_bad_arguments_are_refused(yard, arguments, message):
    ended = yard("reproduce", *arguments)
    assert (ended.code, ended.out) == (2, "") and message in ended.err
