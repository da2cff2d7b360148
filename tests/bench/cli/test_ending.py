"""Commands that cannot write, or that are killed, in processes of their own."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest

from yard_env import InputError
from yard_env.base.files import append_bytes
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
        ended = subprocess.run([*YARD, "list"], stdout=full, stderr=subprocess.PIPE, text=True)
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


@contextmanager
def room_for(size):
    """Until the block ends no file can grow past `size` bytes, here or in a child."""
    import resource

    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_unbuffered_output_that_is_cut_short_is_an_error(folder):
    command = [*YARD, "generate", "large"]
    with Path("yard.json").open("w") as file, room_for(500):
        ended = subprocess.run(command, stdout=file, stderr=file, env=os.environ | {"PYTHONUNBUFFERED": "1"})
    assert ended.returncode == 2


RAIL = CASES / "tiny" / "rail-01.json"
QUICK = "steps = 128\nenvs = 8\nbatch = 64\nwidth = 8\nvalidation_yards = 1\n"


@pytest.mark.parametrize(
    ("arguments", "kept"),
    [
        ("generate port --count 2 --out-dir {}", []),
        ("solve yard.json --policy greedy --out-dir {0} --report {0}/a.html", []),
        ("render yard.json yard.schedule.json --out {}/a.png", []),
        ("render yard.json yard.schedule.json --out {}/a.gif --frames 2", []),
        ("record Rail-v0 --dataset {}/a-v0 --episodes 2", []),
        ("train Tiny-v0 --settings quick.toml --out {}", ["dispatcher.json"]),
    ],
)
def test_a_full_disk_is_one_message_and_leaves_no_part_of_a_file(
    yard, write, folder, monkeypatch, arguments, kept
):
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(folder))
    write("quick.toml", QUICK)
    write("yard.json", RAIL.read_text())
    assert yard("solve", "yard.json", "--policy", "greedy").code == 0
    assert yard(*arguments.format("roomy").split()).code == 0  # This also compiles all that is needed.
    before = set(folder.rglob("*"))
    with room_for(8000):
        ended = yard(*arguments.format("full").split())
    assert (ended.code, ended.err.count("\n")) == (2, 1)
    assert "full/" in ended.err and "free some space" in ended.err
    assert [path.name for path in set(folder.rglob("*")) - before if path.is_file()] == kept


def test_a_comparison_writes_all_its_files_or_only_its_journal(yard, folder, monkeypatch):
    def refuse_csv(path, content, write=Path.write_bytes):
        if path.suffix == ".csv":
            raise OSError(28, "No space left on device")
        return write(path, content)

    outputs = "--out", "a.json", "--csv", "a.csv", "--report", "a.html"
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", refuse_csv)
        assert yard("compare", RAIL, "--policies", "greedy", *outputs).code == 2
    assert [path.name for path in folder.iterdir()] == ["a.json.partial"]


def test_what_does_not_fit_at_the_end_of_a_file_is_taken_back(folder):
    append_bytes(folder / "log", b"whole\n")
    for name in ("log", "new"):
        with pytest.raises(InputError, match="free some space"), room_for(8):
            append_bytes(folder / name, b"cut short\n")
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == {"log": b"whole\n"}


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
