"""Tasks run once each wherever they run, and a lost worker loses none of them."""

import json
import os
import signal
import socket
import threading
import time

import pytest

from yard_bench.comparison.running import compare
from yard_bench.workers.jobs import run_jobs
from yard_env import InputError, generate

needs_signals = pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")


@needs_signals
def test_a_local_worker_that_is_killed_costs_no_result(tmp_path):
    def square(number):
        if number == 3 and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number**2, os.getpid()

    squares, workers = zip(*run_jobs(square, range(6), jobs=2), strict=True)
    assert sorted(squares) == [0, 1, 4, 9, 16, 25]
    assert (tmp_path / "killed").exists() and os.getpid() not in workers


def test_a_worker_has_one_thread_on_any_machine_unless_the_user_has_chosen(monkeypatch):
    monkeypatch.setattr("joblib._parallel_backends.cpu_count", lambda: 16)
    monkeypatch.delenv("OMP_NUM_THREADS")
    monkeypatch.setenv("MKL_NUM_THREADS", "3")
    names = ["OMP_NUM_THREADS", "MKL_NUM_THREADS"]
    found = dict(run_jobs(lambda name: (name, os.getenv(name)), names, jobs=2))
    assert found == {"OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "3"}


def test_a_result_comes_before_later_tasks_have_run():
    done = []
    assert next(run_jobs(lambda number: done.append(number) or number, range(3))) == 0
    assert done == [0]


@pytest.mark.parametrize("jobs", [0, -2, 10**6, 1.5])
def test_a_bad_number_of_jobs_is_refused(jobs):
    with pytest.raises(InputError, match="jobs: found"):
        list(run_jobs(abs, [1], jobs=jobs))


def test_an_address_without_a_scheduler_is_refused(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("yard_bench.workers.cluster._CONNECT_SECONDS", 0.2)
    with socket.socket() as closed, pytest.raises(InputError, match="no Dask scheduler answers"):
        closed.bind(("127.0.0.1", 0))
        list(run_jobs(abs, [1], scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}"))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two worker processes on this machine. A worker that dies is not replaced."""
    distributed = pytest.importorskip("distributed")

    class Undertaker(distributed.Nanny):
        async def instantiate(self):
            return await super().instantiate() if self.process is None else self.status

    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        worker_class=Undertaker,
        local_directory=tmp_path_factory.mktemp("dask"),
    ) as cluster:
        yield cluster


@needs_signals
def test_a_cluster_that_loses_a_worker_gives_the_results_of_one_process(cluster, folder, write):
    write(
        "waiting.py",
        """
        import os, pathlib, time

        def policy(env):
            if pathlib.Path("armed").exists() and env.instance.name == "small-2":
                pathlib.Path("armed").write_text(f"{os.getppid()}\\n")
                while pathlib.Path("armed").exists():
                    time.sleep(0.02)
            return env.action_space.sample(env.action_masks())
        """,
    )
    workers = [nanny.pid for nanny in cluster.workers.values()]
    killed = []

    def kill_the_busy_worker():
        deadline = time.monotonic() + 300
        while not (text := armed.read_text()).endswith("\n") and time.monotonic() < deadline:
            time.sleep(0.02)
        if text and int(text) in workers:
            os.kill(int(text), signal.SIGKILL)
            killed.append(int(text))
        armed.unlink()

    yards = [generate("small", seed).replace(name=f"small-{seed}") for seed in range(6)]
    alone = compare(yards, ["waiting.py"])
    armed = write("armed", "")
    threading.Thread(target=kill_the_busy_worker, daemon=True).start()
    spread = compare(yards, ["waiting.py"], scheduler=cluster.scheduler_address, journal="journal")

    assert len(killed) == 1 and len(cluster.scheduler.workers) == 1
    assert [run.replace(seconds=0) for run in spread.runs] == [run.replace(seconds=0) for run in alone.runs]
    saved = [json.loads(line) for line in (folder / "journal").read_text().splitlines()[1:]]
    assert [line["status"] for line in saved] == ["solved"] * 6


def test_the_test_cluster_listens_on_this_machine_only(cluster):
    psutil = pytest.importorskip("psutil")
    ids = [os.getpid(), *(nanny.pid for nanny in cluster.workers.values() if nanny.pid)]
    sockets = [one for pid in ids for one in psutil.Process(pid).net_connections() if one.status == "LISTEN"]
    assert {one.laddr.ip for one in sockets} == {"127.0.0.1"}


def test_tasks_run_on_the_cluster_and_their_errors_come_back(cluster):
    address = cluster.scheduler_address
    workers = {nanny.pid for nanny in cluster.workers.values()}
    assert set(run_jobs(lambda _: os.getpid(), range(3), scheduler=address)) <= workers
    with pytest.raises(InputError, match="recipe"):
        list(run_jobs(generate, ["no such"], scheduler=address))
