"""Each lesson runs from top to bottom in its short form, and its figures make sense."""

import runpy

import pytest

from yard_bench import load_set, solve
from yards import EXAMPLES

TINY_OPTIMUM = 21


@pytest.fixture
def lesson(monkeypatch, tmp_path):
    """Run a lesson as a script, and give its variables."""
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("sys.argv", ["lesson", "--quick"])

    def run(number):
        (path,) = EXAMPLES.glob(f"{number:02}_*.py")
        assert "\n# Exercises\n" in path.read_text()
        return runpy.run_path(str(path), run_name="__main__")

    return run


def test_a_librarys_model_is_trained_saved_and_compared(lesson):
    found = lesson(1)
    makespans = [solve(case.instance, found["model"]).makespan for case in load_set("rail")[:2]]
    assert found["results"].row("mine").makespan == sum(makespans) / 2


def test_rewards_sum_to_minus_the_makespan_and_pictures_are_drawn(lesson):
    found = lesson(2)
    assert found["total_reward"] == -found["info"]["makespan"]
    assert found["offered"] and set(found["offered"]) < set(found["legal"])
    assert sorted(path.name for path in found["folder"].iterdir()) == ["diagram.png", "replay.gif"]


def test_the_rules_finish_every_yard_and_the_mended_one_is_better(lesson):
    results = lesson(3)["results"]
    means = {name: results.row(name).objective for name in ("nearest", "own_side", "outside_in")}
    assert means["own_side"] < 0.8 * means["nearest"]
    assert means["outside_in"] < 0.8 * means["nearest"]


def test_q_learning_closes_in_on_the_optimum_from_both_sides(lesson):
    found = lesson(4)
    assert found["handling"] < found["expected"] <= TINY_OPTIMUM <= found["best"]


def test_ppo_does_better_than_random_play(lesson):
    makespans = lesson(5)["makespans"]
    assert makespans["ours"] < makespans["random"]


def test_each_reward_gives_a_network_that_runs_on_every_kind_of_yard(lesson, capsys):
    lesson(6)
    table = capsys.readouterr().out.splitlines()[-6:]
    assert [line.count("%") for line in table] == [3] * 6


def test_the_set_network_is_trained_and_compared_on_ports(lesson):
    found = lesson(7)
    policy = found["OptionsPolicy"](found["network"])
    makespans = [solve(case.instance, policy).makespan for case in load_set("port")[:2]]
    assert found["results"].row("mine").makespan == sum(makespans) / 2
    untrained = found["OptionsPolicy"](found["train"](updates=0))
    assert makespans[0] < 0.8 * solve(load_set("port")[0].instance, untrained).makespan
