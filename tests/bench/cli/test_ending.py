"""Commands that cannot write, or that are killed, in processes of their own."""

import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from yards import CASES

YARD = [sys.executable, "-m", "yard_bench"]
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, ulimit and signals")

# It starts a child of its own, and then never gives Python's other threads a turn.
STUCK = """
import ctypes, os, pathlib, subprocess

def act(env):
    subprocess.Popen(["sleep", "300"])
    pathlib.Path(f"stuck-{os.getpid()}").touch()
    ctypes.PyDLL(None).sleep(300)
"""


def test_a_full_disk_under_the_output_is_one_message():
    with Path("/dev/full").open("w") as full:
        ended = subprocess.run([*YARD, "generate", "small"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert (ended.returncode, ended.stderr.count("\n")) == (2, 1)
    assert "the output: cannot be written (no space left" in ended.stderr


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["solve", CASES / "tiny" / "rail-01.json", "--policy", "greedy"], "rail-01.schedule.json"),
        (["generate", "--count", 2], "large-01.json"),
    ],
)
def test_a_write_error_names_the_users_file(yard, folder, monkeypatch, arguments, name):
    def refuse(path, _):
        raise OSError(27, "File too large", str(path))

    monkeypatch.setattr(Path, "write_bytes", refuse)
    ended = yard(*arguments, "--out-dir", "out")
    assert ended.code == 2 and f"out/{name}: cannot be written (file too large)" in ended.err
    assert not list((folder / "out").iterdir())


def running(processes):
    return [each for each in processes if each.is_running() and each.status() != psutil.STATUS_ZOMBIE]


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


def test_a_killed_command_leaves_no_child_running(write, folder):
    write("stuck.py", STUCK)
    arguments = [
        "compare",
        "tiny",
        "--first",
        "2",
        "--policies",
        "stuck.py",
        "--jobs",
        "2",
        "--timeout",
        "300",
    ]
    with psutil.Popen([*YARD, *arguments], stderr=subprocess.DEVNULL) as command:
        stuck = wait_until(lambda: len(list(folder.glob("stuck-*"))) == 2, 280)
        children = command.children(recursive=True)
        command.kill()
    try:
        assert stuck and len(children) >= 6
        assert wait_until(lambda: not running(children), 20)
    finally:
        for child in running(children):
            child.kill()
