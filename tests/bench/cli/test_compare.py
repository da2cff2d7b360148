"""`yard compare`: its outputs agree, bad input is refused, and a killed run resumes."""

import csv
import json
import subprocess
import sys
import time

import pytest

from yard_bench.comparison.results import Results
from yard_bench.policies.solving import solve
from yard_bench.sets import load_set
from yard_env import Delay, generate
from yards import CASES


def test_json_files_and_csv_hold_what_solve_finds(yard, write, folder):
    write("agents.py", "raise SystemExit('the working folder was imported')")
    write("baselines/__init__.py", "raise SystemExit('the working folder was imported')")
    outputs = "--json", "--out", "all.json", "--csv", "table.csv", "--runs-csv", "runs.csv"
    protocol = "--first", 2, "--seed", 5, "--seeds", 2, "--delay", "0.5,7", "--baseline", "Random"
    ended = yard("compare", "tiny", "--policies", "greedy, random", *protocol, *outputs)

    results = Results.load("all.json")
    assert json.loads(ended.out) == results.to_dict()
    delayed = [case.instance.replace(delay=Delay(probability=0.5, ticks=7)) for case in load_set("tiny")[:2]]
    wanted = [solve(i, p, seed=s).makespan for p in ("greedy", "random") for i in delayed for s in (5, 6)]
    assert [run.figures.makespan for run in results.runs] == wanted
    table, runs = (
        list(csv.DictReader((folder / f).read_text().splitlines())) for f in ("table.csv", "runs.csv")
    )
    assert [int(row["makespan"]) for row in runs] == wanted
    assert [float(row["makespan"]) for row in table] == [sum(wanted[:4]) / 4, sum(wanted[4:]) / 4]
    assert not list(folder.glob("*.partial"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rial"], "did you mean 'rail'"),
        (["YardCrane/Rail-v0"], "did you mean 'rail'"),
        (["missing.json"], "missing.json: cannot be read"),
        (["--policies", "greedy,swep"], "did you mean 'sweep'"),
        (["--policies", "greedy,Greedy"], "stands twice"),
        (["--policies", ","], "none given"),
        (["--policies", "greedy,mine:polcy"], "did you mean 'policy'"),
        (["--baseline", "sweep"], "not among the policies"),
        (["--seeds", 0], "seeds: found 0"),
        (["--jobs", 0], "jobs: found 0"),
        (["--first", 0], "first: found 0"),
        (["--time-limit", 5, "--timeout", 2], "more than the time limit"),
        (["--report", "mine.py"], "--force"),
        (["--csv", "all.json"], "two outputs"),
        (["--json", "--markdown"], "choose one"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(yard, write, folder, arguments, message):
    write("mine.py", "policy = None")
    ended = yard("compare", "tiny", "--out", "all.json", *arguments)
    assert (ended.code, ended.out, ended.err.count("\n")) == (2, "", 1)
    assert message in ended.err
    assert {path.name for path in folder.iterdir()} <= {"mine.py", "__pycache__"}


def test_a_killed_run_resumes_without_repeating_itself(yard, write, folder):
    for seed in range(4):
        generate("small", seed).replace(name=f"yard-{seed}").save(f"yards/{seed}.json")
    write(
        "slow.py",
        """
        import pathlib, time
        from yard_baselines.policy import Policy

        class Slow(Policy):
            def reset(self, env, **_):
                with open("log", "a") as log:
                    print(env.instance.name, file=log)
                while env.instance.name == "yard-2" and pathlib.Path("hold").exists():
                    time.sleep(0.02)

            def act(self, env):
                return env.action_masks().argmax()
        """,
    )
    hold, log = write("hold", ""), write("log", "")
    command = "compare", "yards", "--policies", "slow.py", "--out", "all.json"
    with subprocess.Popen([sys.executable, "-m", "yard_bench", *command]) as process:
        while "yard-2" not in log.read_text() and process.poll() is None:
            time.sleep(0.02)
        process.kill()
    hold.unlink()
    assert not (folder / "all.json").exists()

    ended = yard(*command)

    assert "2 of 4 runs were saved earlier" in ended.err
    assert log.read_text().split() == ["yard-0", "yard-1", "yard-2", "yard-2", "yard-3"]
    assert Results.load("all.json").row("slow.py").solved == 4


def test_illegal_actions_and_an_impossible_bound_are_named_below_the_table(yard, write, folder):
    write("illegal.py", "def act(env):\n    return env.action_masks().argmin()\n")
    write("r.csv", "name,lower_bound\nrail-01,5000")
    options = ["--policies", "greedy,illegal.py", "--reference", "r.csv", "--out", "out.json"]
    printed = " ".join(yard("compare", CASES / "tiny" / "rail-01.json", *options).out.split())
    results = json.loads((folder / "out.json").read_text())
    greedy, illegal = results["runs"]
    assert "illegal_actions" not in greedy and f"took {illegal['illegal_actions']} illegal actions" in printed
    least = min(run["figures"]["makespan"] for run in results["runs"])
    assert f"lower bound is above a checked schedule on rail-01 (5000 against {least})" in printed
    assert not any("over_bound_percent" in row for row in results["summary"])
