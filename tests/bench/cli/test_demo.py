"""`yard demo`."""

import re

from yard_bench import load_set, solve
from yard_bench.cli import demo


def rows_of(text):
    """The name and the figures of each row."""
    lines = re.findall(r"^(\w+)  +[a-z][a-zA-Z, ]+?  +(\d.*)$", text, re.MULTILINE)
    return [(name, figures.replace(" %", "").split()) for name, figures in lines]


def test_every_row_has_its_figures_and_they_are_those_of_the_policies(yard):
    ended = yard("demo", "--first", 1)
    rows = rows_of(ended.out)
    names = "greedy sa ga sweep ppo greedy priority ppo fcfs priority ppo"
    assert ended.code == 0 and [name for name, _ in rows] == names.split()
    assert [len(figures) for _, figures in rows] == [2, 4, 4, 4, 4, 1, 2, 2, 1, 2, 2]
    greedy, best = (solve(load_set("port")[0].instance, name).makespan for name in ("greedy", "priority"))
    assert rows[6][1] == [str(best), f"{100 * (best / greedy - 1):+.1f}"]
    assert max(map(len, ended.out.splitlines())) <= 80


def test_without_torch_it_leaves_ppo_out_and_gives_the_cure(yard, monkeypatch):
    monkeypatch.setattr("yard_env.base.errors.is_installed", lambda name: name != "torch")
    monkeypatch.setattr(demo, "_TABLES", demo._TABLES[1:2])
    ended = yard("demo", "--first", 1)
    assert ended.code == 0 and [name for name, _ in rows_of(ended.out)] == ["greedy", "priority"]
    assert "Leaving out ppo" in ended.err and "[agents]" in ended.err and "yard train" not in ended.out


def test_a_bad_count_is_refused(yard):
    ended = yard("demo", "--first", 0)
    assert ended.code == 2 and ended.out == "" and "--first" in ended.err
