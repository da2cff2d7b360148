"""Helper processes compile what comes next. Nothing depends on them, and none outlives its parent."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest

from yard_env.base import compiling as module
from yard_env.base.compiling import compiling, compiling_ahead

SCRIPT = """
import functools, joblib, psutil, time
from yard_env.base.compiling import compiling, compiling_ahead

joblib.cpu_count = lambda: 2
with compiling_ahead([functools.partial(time.sleep, 600)]), compiling():
    while not (children := psutil.Process().children()):
        time.sleep(0.01)
    print(children[0].pid, flush=True)
    input()
"""


@pytest.fixture
def run_ahead(monkeypatch):
    """Runs jobs around a block that may compile, with so many cores. Returns how many helpers there were."""
    monkeypatch.setattr(module, "_this", module._Process())

    def run_ahead(jobs, cores, compiles=True):
        monkeypatch.setattr("joblib.cpu_count", lambda: cores)
        with compiling_ahead(jobs):
            for _ in range(2 * compiles):
                with compiling():
                    pass
        with compiling():  # The jobs are not left for a later block.
            pass
        for helper in module._this.helpers:
            helper.join()
        return len(module._this.helpers)

    return run_ahead


def test_spare_cores_share_the_jobs_and_one_that_fails_stops_no_other(run_ahead, tmp_path, capfd):
    jobs = [partial(Path.mkdir, tmp_path / name) for name in ("no/such", "a", "b", "c")]
    assert run_ahead(jobs, cores=3) == 2
    assert sorted(os.listdir(tmp_path)) == ["a", "b", "c"]  # noqa: PTH208
    assert "Traceback" not in capfd.readouterr().err


@pytest.mark.parametrize(("cores", "compiles"), [(1, True), (8, False)], ids=["one core", "a full cache"])
def test_no_helper_starts_where_it_cannot_help(run_ahead, cores, compiles):
    assert run_ahead([os.getpid], cores, compiles) == 0


@pytest.mark.filterwarnings("error")
def test_a_helper_that_cannot_start_is_done_without(run_ahead, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    assert run_ahead([os.getpid], cores=2) == 1


def test_a_helper_runs_none_of_a_script_and_ends_when_its_parent_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(f"open('runs', 'a').write('once'){SCRIPT}")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, **pipes) as parent:
        helper = psutil.Process(int(parent.stdout.readline()))
        while helper.num_threads() < 2 or "-c" not in helper.cmdline():  # Until it has its jobs.
            psutil.wait_procs([helper], timeout=0.02)
        parent.kill()
    for _ in range(1500):
        if psutil.wait_procs([helper], timeout=0.02)[0] or helper.status() == psutil.STATUS_ZOMBIE:
            break
    else:
        helper.kill()
        pytest.fail("the helper has outlived its parent")
    assert (tmp_path / "runs").read_text() == "once"
