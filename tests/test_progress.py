"""A long wait shows in a terminal and in a notebook, and leaves logs and pipes clean."""

import io
import subprocess
import sys
import threading
import time
from itertools import chain
from types import SimpleNamespace

import pytest

from yard_agents import Settings, train
from yard_baselines.bounds import lower_bound
from yard_baselines.rules import Greedy, Random, Sweep
from yard_baselines.thesis import SimulatedAnnealing
from yard_bench import compare, solve, verify
from yard_env import generate
from yard_env.base import compiling as compiling_module
from yard_env.base import progress, status_line
from yard_env.base.compiling import compiling
from yard_env.base.progress import Activity, report, showing, tracked

SMALL = generate("small")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture
def use_terminal(monkeypatch):
    """A function, because pytest replaces stderr after it has set up the fixtures."""
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(status_line, "_DELAY_SECONDS", 0)
    monkeypatch.setattr(status_line.multiprocessing, "parent_process", lambda: None)

    def use_terminal():
        monkeypatch.setattr(sys, "stderr", terminal := Terminal())
        return terminal

    return use_terminal


@pytest.fixture
def titles(monkeypatch):
    """Those of the lines that would have been drawn."""
    drawn = []
    monkeypatch.setattr(progress, "can_draw", lambda: True)
    monkeypatch.setattr(progress, "drawing", lambda status: drawn.append(status().title) or io.StringIO())
    return drawn


@pytest.mark.parametrize(("policy", "containers"), [(Random, 400), (Greedy, 9_000), (Sweep, 9_000)])
def test_a_long_episode_reports_its_share_as_it_goes(policy, containers):
    shares = []
    with showing("Solving") as activity:
        activity.hear = shares.append
        policy().solve(generate("buffer", containers=containers))
    report(0)
    assert len(shares) >= 2 and shares == sorted(shares) and 0 < shares[0] < 0.5 < shares[-1] <= 1


def test_the_line_shows_a_fresh_report_or_else_the_time_limit(monkeypatch):
    now = 0.0
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: now))
    limited, unlimited = Activity("Solving", 2, 10), Activity("Solving")
    limited.hear(0.1)
    assert limited.status().figures == "0/2  0:00"
    now = 3.0
    assert (limited.status().note, unlimited.status().figures) == ("3 of 10 s", "0:03")
    limited.hear(0.25)
    assert limited.status().note == "25% of the containers"
    limited.reach(1)
    assert limited.status().figures == "1/2  0:03"


def test_a_bar_is_drawn_in_a_terminal_and_results_still_reach_a_pipe(capsys, use_terminal):
    terminal = use_terminal()
    for item in tracked("ab", "Comparing", 2):
        print("result", item)
    assert "Comparing" in terminal.getvalue() and "2/2" in terminal.getvalue()
    assert capsys.readouterr().out == "result a\nresult b\n"


def test_nothing_is_drawn_in_a_log(capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert list(tracked("ab", "Comparing", 2)) == ["a", "b"]
    assert capsys.readouterr() == ("", "")


def test_compiling_has_a_line_of_its_own_or_a_note_on_the_one_that_is_there(use_terminal):
    terminal, threads = use_terminal(), threading.active_count()
    with compiling():
        wait_until(lambda: "Compiling" in terminal.getvalue())
    with showing("Solving") as activity:
        with compiling():
            wait_until(lambda: "compiling for the first use" in terminal.getvalue())
        assert activity.note == ""
    wait_until(lambda: threading.active_count() <= threads)


def test_a_notebook_gets_one_output_that_is_updated_and_then_emptied(monkeypatch):
    shown = []

    def display(bundle, **options):
        shown.append(bundle)
        return SimpleNamespace(update=display)

    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    monkeypatch.setattr(status_line, "_in_notebook", lambda: True)
    monkeypatch.setattr(status_line, "_DELAY_SECONDS", 0)
    with showing("<b>", 4) as activity:
        activity.reach(3)
        wait_until(
            lambda: any('&lt;b&gt; <progress value="3" max="4">' in each["text/html"] for each in shown)
        )
    assert shown[-1] == {"text/plain": ""}


def test_each_long_function_shows_one_line_unless_it_is_told_not_to(titles, tmp_path):
    brief = Settings(steps=128, envs=8, batch=64, width=8, validation_yards=1)

    def use_all(name, **options):
        compare(SMALL, ["greedy"], **options).save(tmp_path / f"{name}.json")
        verify(tmp_path / f"{name}.json", **options)
        solve(SMALL, "sa", **options)
        train("Tiny-v0", tmp_path / name, brief, **options)

    use_all("quiet", progress=False)
    assert titles == []
    use_all("usual")
    lower_bound(SMALL), Random().solve(SMALL), SimulatedAnnealing().solve(SMALL)
    waits = ["Comparing", "Verifying", "Starting", "Solving", "Training", "Bounding", "Solving", "Solving"]
    assert [title for title in titles if title != "Compiling"] == waits


def test_the_process_that_plays_a_comparison_compiles_nothing_before_it_can_say_so():
    code = "import sys, yard_bench.comparison.policy_server; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_comparison_says_when_its_policy_compiles_and_lets_helpers_compile_ahead(monkeypatch):
    waiting = []
    jobs = compiling_module._this.waiting.values()
    monkeypatch.setattr(compiling_module, "_start_helpers", lambda: waiting.extend(chain(*jobs)))

    def policy(env):
        with compiling():
            return env.action_masks().argmax()

    assert compare(SMALL, [policy, "sweep"]).row("policy").solved == 1
    assert [job.args[0] for job in waiting[:2]] == ["sweep", None]
    waiting.clear()
    compare(SMALL, [policy], time_limit=1)
    assert waiting == []
