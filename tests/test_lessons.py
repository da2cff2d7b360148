"""Each lesson runs from top to bottom in its short form, and its figures make sense."""

import runpy

import pytest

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


def test_rewards_sum_to_minus_the_makespan_and_pictures_are_drawn(lesson):
    found = lesson(1)
    assert found["total_reward"] == -found["info"]["makespan"]
    assert sorted(path.name for path in found["folder"].iterdir()) == ["diagram.png", "replay.gif"]


def test_the_rules_finish_every_yard_and_the_mended_one_is_better(lesson):
    results = lesson(2)["results"]
    means = {name: results.row(name).objective for name in ("nearest", "own_side", "outside_in")}
    assert means["own_side"] < 0.8 * means["nearest"]
    assert means["outside_in"] < 0.8 * means["nearest"]


def test_q_learning_closes_in_on_the_optimum_from_both_sides(lesson):
    found = lesson(3)
    assert found["handling"] < found["expected"] <= TINY_OPTIMUM <= found["best"]


def test_ppo_does_better_than_random_play(lesson):
    makespans = lesson(4)["makespans"]
    assert makespans["ours"] < makespans["random"]


def test_maskable_ppo_trains_and_takes_only_legal_actions(lesson):
    found = lesson(5)
    assert found["model"].num_timesteps == 2048
    assert found["play"](found["model"])["illegal_actions"] == 0


def test_each_reward_gives_a_network_that_runs_on_every_shape(lesson, capsys):
    lesson(6)
    table = capsys.readouterr().out.splitlines()[-5:]
    assert [line.count("%") for line in table] == [3] * 5
