"""Before a clock starts, all that the yard at hand needs is compiled, and nothing for another kind."""

import subprocess
import sys

import pytest

from yard_baselines import Policy
from yard_bench import compare, solve
from yard_bench.comparison import running
from yard_bench.comparison.selection import select
from yard_env import generate

PORT = generate("small", rows=2, quay_cranes=2)
LOADED = """
import gc
from numba.core.dispatcher import Dispatcher
from yard_bench.policies.solving import played, prepared
from yard_env import Instance

def loaded():
    found = (each for each in gc.get_objects() if isinstance(each, Dispatcher))
    return {{f"{{each.__module__}}.{{each.py_func.__qualname__}}" for each in found if each.signatures}}

yard = Instance.load("yard.json")
policies = [prepared(source, [yard]) for source in {sources}]
before = loaded()
for policy in policies:
    played(policy, yard, 0, 0.1)
assert loaded() == before, loaded() - before
print(*before)
"""


@pytest.mark.parametrize(
    ("yard", "names", "own", "other"),
    [
        (generate("small"), "'sa'", "plain.", "port."),
        (PORT, "'priority', 'search', 'replan', 'sa'", "port.", "plain."),
        (generate("gate", calls=30, day=700), "'fcfs', 'priority', 'replan'", "port.", "plain."),
        (generate("port-gate", calls=10), "'fcfs', 'priority', 'replan'", "port.", "plain."),
    ],
    ids=["plain", "port", "gate", "port-gate"],
)
def test_only_the_yards_own_kind_is_compiled_and_all_of_it(yard, names, own, other, tmp_path):
    yard.replace(delay={"probability": 0.5, "ticks": 3}).save(tmp_path / "yard.json")
    code = LOADED.format(sources=f"('greedy', {names}, lambda env: 0)")
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert own in loaded and other not in loaded


def test_a_policy_that_is_still_compiling_is_given_more_time_to_load(write, monkeypatch):
    write(
        "slow.py",
        """
        import time
        from yard_env.base.compiling import compiling

        for _ in range(4):
            with compiling():
                time.sleep(1)
        policy = lambda env: env.action_masks().argmax()
        """,
    )
    monkeypatch.setattr("yard_bench.comparison.trials._LOAD_SECONDS", 3)
    assert compare(generate("small"), "slow.py", timeout=3).runs[0].status == "solved"


def test_a_users_policy_is_warmed_by_its_own_method_and_plays_no_extra_yard():
    calls = []

    class Mine(Policy):
        def reset(self, env, **options):
            calls.append(env.instance.name)

        def act(self, env):
            return 0

        def warm_up(self):
            calls.append("warm")

    solve(PORT.replace(name="mine"), Mine, time_limit=1)
    assert calls == ["warm", "mine"]


def test_a_default_policy_that_knows_none_of_the_yards_is_left_out_with_a_note(monkeypatch, capsys):
    monkeypatch.setattr(running, "DEFAULT_POLICIES", ("greedy", "sweep"))
    assert {run.policy for run in compare(PORT).runs} == {"greedy"}
    note = "Leaving out sweep: it does not know rule 11 (stacks) or rule 12 (quay cranes)\n"
    assert note in capsys.readouterr().err
    assert list(running._default_policies(select([PORT, generate("small")]))) == ["greedy", "sweep"]
