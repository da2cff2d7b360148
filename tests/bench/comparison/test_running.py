"""Whatever a policy does on one yard, the comparison goes on and tells the truth about it."""

import os
import random
import signal
import sys
import time

import pytest

from yard_baselines.policy import Policy
from yard_bench.comparison import running
from yard_bench.comparison.journal import Journal
from yard_bench.comparison.policy_specs import spec_of
from yard_bench.comparison.records import Outcome
from yard_bench.comparison.running import compare
from yard_bench.comparison.selection import select
from yard_bench.comparison.trials import Trial, TrialSettings
from yard_bench.policies.solving import solve
from yard_env import InputError, generate

ENDINGS = {
    "raises": ("failed", "ZeroDivisionError: division by zero"),
    "exits": ("failed", "SystemExit: 3"),
    "asks": ("failed", "EOFError"),
    "misplays": ("failed", "action: found -1"),
    "refuses": ("not applicable", "only for quays"),
    "cheats": ("failed", "invalid schedule: rule 2"),
    "shrugs": ("failed", "returned a NoneType"),
    "dies": ("failed", "its process ended (exit code 7)"),
    "hangs": ("overran", "stopped after 2 s"),
    "is killed once": ("solved", ""),
    "behaves": ("solved", ""),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    marker = tmp_path_factory.mktemp("running") / "killed"

    class Moody(Policy):
        def act(self, env):
            return -1 if env.instance.name == "misplays" else env.action_masks().argmax()

        def solve(self, instance, **options):
            match instance.name:
                case "raises":
                    return 1 / 0
                case "exits":
                    sys.exit(3)
                case "asks":
                    input()
                case "refuses":
                    raise InputError("refuses: only for quays")
                case "cheats":
                    return super().solve(instance).replace(makespan=1)
                case "shrugs":
                    return None
                case "dies":
                    os._exit(7)
                case "is killed once" if os.name == "posix" and not marker.exists():
                    marker.touch()
                    os.kill(os.getpid(), signal.SIGKILL)
            while instance.name == "hangs":
                time.sleep(1)
            os.write(1, b"noise on stdout\n")
            return super().solve(instance, **options)

    return compare([generate("small").replace(name=name) for name in ENDINGS], [Moody], timeout=2)


@pytest.mark.parametrize("name", ENDINGS)
def test_each_ending_is_reported_on_its_own_yard(results, name):
    (run,) = (run for run in results.runs if run.yard == name)
    status, problem = ENDINGS[name]
    assert run.status == status and problem in (run.problem or "")
    assert (run.figures is not None) == (status == "solved")


def test_a_problem_does_not_repeat_its_yards_name(results):
    (problem,) = (run.problem for run in results.runs if run.yard == "refuses")
    assert problem.partition(" (")[0] == "only for quays"  # The policy's file and line may follow.


def test_only_solved_yards_count_and_the_table_says_so(results):
    row = results.row("Moody")
    wanted = solve(generate("small"), lambda env: env.action_masks().argmax()).makespan
    assert (row.solved, row.yards, row.makespan) == (2, len(ENDINGS), wanted)
    assert "Moody *" in str(results) and "Moody failed on raises" in str(results)


def test_two_jobs_give_the_results_of_one_even_for_a_policy_on_the_global_generator():
    def dice(env):
        return random.choice(env.action_masks().nonzero()[0])

    yards = [generate("small", seed) for seed in range(3)]
    one, two = (compare(yards, {"dice": dice}, seeds=2, jobs=jobs) for jobs in (1, 2))
    assert [run.replace(seconds=0) for run in one.runs] == [run.replace(seconds=0) for run in two.runs]
    assert len({run.figures for run in one.runs}) > len(yards)


def test_without_the_agents_extra_the_default_leaves_out_ppo_and_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "torch", None)
    assert list(running._default_policies(select(generate("small")))) == ["random", "greedy", "sa", "ga"]
    assert 'pip install ".[agents]"' in capsys.readouterr().err


def test_a_saved_trial_is_reused_only_for_the_same_code_yard_seed_and_limits(write):
    def key(code="policy = 1", yard=0, seed=0, time_limit=None, timeout=None):
        write("mine.py", code)
        settings = TrialSettings.checked(0, 1, time_limit, timeout)
        return Trial(spec_of("mine:policy", "mine"), generate("small", yard), seed, settings).key

    assert key() == key()
    assert len({key(), key("policy = 2"), key(yard=1), key(seed=1), key(time_limit=25), key(timeout=1)}) == 6


def test_a_journal_cut_anywhere_keeps_its_whole_lines_and_takes_new_ones(tmp_path):
    path, outcome = tmp_path / "journal", Outcome(status="failed", problem="é")
    journal = Journal(path)
    journal.add("a", outcome)
    journal.add("b", outcome)
    whole = path.read_bytes()
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length])
        Journal(path).add("c", outcome)
        kept = "ab"[: max(whole[:length].count(b"}") - 1, 0)]
        assert Journal(path).outcomes == dict.fromkeys(kept + "c", outcome)


def test_a_foreign_file_is_not_taken_for_a_journal(write):
    with pytest.raises(InputError, match="is not a journal"):
        Journal(write("thesis.txt", "Chapter 1"))
