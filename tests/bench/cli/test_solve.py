"""`yard solve` and `yard check`, as other programs call them."""

import shutil

import pytest

import small_port
from yard_env import Instance, Schedule, check
from yards import CASES, EXAMPLES

FILES = [CASES / "tiny" / "rail-01.json", EXAMPLES / "yards" / "table-4-1.json"]


def test_solve_writes_a_valid_schedule_for_each_file(yard, folder):
    ended = yard("solve", *FILES, "--policy", "greedy", "--time-limit", 1, "--out-dir", "a/b", "--work-list")
    assert ended.code == 0
    for file in FILES:
        schedule = Schedule.load(folder / "a/b" / f"{file.stem}.schedule.json")
        check(Instance.load(file), schedule)
        assert f"makespan {schedule.makespan}," in ended.out
        assert (folder / "a/b" / f"{file.stem}.worklist.csv").read_text().startswith("crane,start")
    assert len(list((folder / "a/b").iterdir())) == 4


def test_check_gives_the_figures_of_a_port_or_the_broken_rule(yard, folder):
    small_port.PORT.save("port.json")
    small_port.schedule().save("good.json")
    small_port.schedule(digs=[]).save("bad.json")
    figures = "rehandles 1 (0.25 a container), quay cranes idle 8 + 5, truck wait 4\n"
    assert yard("check", "port.json", "good.json").out.endswith(figures)
    refused = yard("check", "port.json", "bad.json")
    assert refused.code == 1 and "breaks rule 11 (stacks), crane 1, bay 2, tick 8" in refused.out


def test_a_folder_stands_for_its_instance_files_and_not_its_schedules(yard, folder):
    for file in FILES:
        shutil.copy(file, folder)
    for _ in range(2):
        assert yard("solve", ".", "--policy", "greedy").out.count("makespan") == len(FILES)


def test_the_same_result_is_no_conflict_and_another_needs_force(yard, folder):
    command = "solve", FILES[1], "--policy", "random", "--work-list"
    assert yard(*command).code == yard(*command).code == 0
    kept = {path: path.read_bytes() for path in folder.iterdir()}
    refused = yard(*command, "--seed", 1)
    assert refused.code == 2 and "--force" in refused.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == kept
    assert yard(*command, "--seed", 1, "--force").code == 0
    assert all(path.read_bytes() != content for path, content in kept.items())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["broken.json"], "broken.json: line 1"),
        (["missing.json"], "missing.json: cannot be read"),
        (["other/rail-01.json"], "rename one"),
        (["--policy", "serch"], "did you mean 'search'"),
        (["--time-limit", "-1"], "--time-limit: found -1"),
        (["--seed", "-1"], "seed: found -1"),
        (["--out-dir", "broken.json"], "no writable folder"),
        (
            ["--policy", "mine:late"],
            "table-4-1.json: policy mine:late failed: KeyError: 15 (mine.py, line 2)",
        ),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(yard, write, folder, arguments, message):
    write("broken.json", "{")
    write(
        "mine.py",
        f"def late(env):\n    return {{{Instance.load(FILES[0]).bays}: 0}}[min(env.instance.bays, 15)]",
    )
    shutil.copy(FILES[1], write("other/rail-01.json", ""))
    ended = yard("solve", *FILES, "--policy", "greedy", "--out-dir", "out", *arguments)
    assert (ended.code, ended.out, ended.err.count("\n")) == (2, "", 1)
    assert message in ended.err
    assert not (folder / "out").exists()


def test_check_exits_0_for_valid_1_for_a_broken_rule_and_2_for_a_wrong_file(yard, folder):
    yard("solve", FILES[0], "--policy", "greedy")
    schedule = Schedule.load("rail-01.schedule.json")
    assert yard("check", FILES[0], "rail-01.schedule.json").code == 0

    first, *others = schedule.cranes
    short = first.lifts[0].replace(end=first.lifts[0].end - 1)
    schedule.replace(cranes=[first.replace(lifts=[short, *first.lifts[1:]]), *others]).save("short.json")
    broken = yard("check", FILES[0], "short.json")
    assert broken.code == 1
    assert f"rule 2 (lift), crane 1, bay {short.bay}, tick {short.start}" in broken.out

    assert yard("check", "rail-01.schedule.json", FILES[0]).code == 2
