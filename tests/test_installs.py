"""Fresh processes: what they load, and the surroundings that they must bear."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import yard_env
from yard_bench import solve
from yard_bench.policies.names import BUILT_IN
from yard_env import generate

SOLVE = "from yard_bench import solve; print(solve(yard_env.generate('small'), 'greedy').makespan)"
PLAY = """
import gymnasium as gym

def play(env_id):
    env, ended = gym.make(f"yard_env:{env_id}"), False
    env.reset(seed=0)
    while not ended:
        _, _, ended, _, info = env.step(0)
    return info["makespan"]
"""
EVERY_POLICY = """
from contextlib import suppress

from yard_bench import load_policy, solve
from yard_bench.policies.names import BUILT_IN
from yard_env import InputError, generate

EFFORT = {
    "sweep-search": {"sweeps": 3},
    "sa": {"iterations": 20},
    "tabu": {"iterations": 3},
    "ga": {"population": 6, "generations": 3},
    "search": {"iterations": 300},
    "replan": {"iterations": 300},
    "ppo-search": {"states": 10},
}
sizes = {"bays": 8, "containers": 6, "types": 2, "sub_tours": 3}
yards = [
    generate("quay", **sizes),
    generate("drmg", **sizes, lookahead=1, buffer_capacity=2, delay={"probability": 0.3, "ticks": 5}),
    generate("port", **sizes, cranes=2, quay_cranes=2, rows=2, trucks=2, fill=0.2),
    generate("port-gate", **sizes, cranes=2, rows=2, calls=6, day=90, window=30, stored=12),
    generate("retrieval", bays=2, rows=3, tiers=2),
]
for name in BUILT_IN:
    for yard in yards[: 1 if name == "exact" else None]:
        with suppress(InputError):
            print(name, solve(yard, type(load_policy(name))(**EFFORT.get(name, {}))).makespan)
"""


def run(code, folder, **variables):
    ended = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=os.environ | variables, capture_output=True, text=True
    )
    assert ended.returncode == 0, ended.stderr
    return ended.stdout.split()


def test_importing_the_environments_loads_no_heavy_library(tmp_path):
    loaded = run("import sys, yard_env; print(*sys.modules)", tmp_path)
    assert "gymnasium" in loaded and not {"numba", "torch", "ortools", "matplotlib"} & set(loaded)


def test_a_reset_waits_only_for_the_code_that_it_needs(tmp_path):
    code = """
import gymnasium as gym
from yard_env.interfaces.flat.interface import PlainInterface, PortInterface

for name in ("Tiny", "Port"):
    gym.make(f"YardCrane/{name}-v0").reset(seed=0)
    gym.make_vec(f"YardCrane/{name}-v0").reset(seed=0)
for interface in (PlainInterface, PortInterface):
    print(*(name for name, entry in interface.kernels._asdict().items() if entry.signatures))
"""
    assert run(code, tmp_path) == ["start", "look"] * 2


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_every_id_plays_afresh_and_after_a_fork_beside_a_users_own_modules(tmp_path):
    (tmp_path / "baselines").mkdir()
    for name in ("agents.py", "baselines/__init__.py"):
        (tmp_path / name).write_text("raise SystemExit('the wrong module')")
    code = f"""{PLAY}
import multiprocessing

def everything():
    from yard_bench import solve
    from yard_env import generate
    solved = [solve(generate("small"), name).makespan for name in ("sa", "ppo")]
    return [*map(play, {yard_env.ENV_IDS}), *solved]

before = everything()
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(everything).get(60) == before)
"""
    assert run(code, tmp_path) == ["True"]


@pytest.mark.skipif(os.name == "nt", reason="Windows finds the home folder elsewhere")
def test_a_yard_is_solved_where_no_cache_can_be_written(tmp_path):
    # A file in each folder's place stops root too, which permissions would not.
    install, home = tmp_path / "yard_env", tmp_path / "home"
    shutil.copytree(Path(yard_env.__file__).parent, install, ignore=shutil.ignore_patterns("__pycache__"))
    for blocked in (home, *(package.parent / "__pycache__" for package in install.rglob("__init__.py"))):
        blocked.touch()
    before = set(tmp_path.rglob("*"))
    code = f"import yard_env; print(yard_env.__file__); {SOLVE}"
    printed = run(code, tmp_path, HOME=str(home), XDG_CACHE_HOME=str(home), NUMBA_CACHE_DIR="")
    assert printed == [str(install / "__init__.py"), str(solve(generate("small"), "greedy").makespan)]
    assert set(tmp_path.rglob("*")) == before


def test_every_policy_gives_the_same_as_plain_python_for_a_debugger(tmp_path, capsys):
    exec(EVERY_POLICY, {})
    compiled = capsys.readouterr().out.split()
    assert set(BUILT_IN) <= set(compiled)
    assert run(EVERY_POLICY, tmp_path, NUMBA_DISABLE_JIT="1") == compiled
