"""An instructor's workflow: a private set, and a row for each student whatever their code does."""

import csv

from yard_bench.policies.solving import solve
from yards import CASES

GOOD = "def policy(env):\n    print('debugging')\n    return env.action_masks().argmax()\n"


def test_a_student_who_crashes_or_hangs_costs_only_their_own_row(yard, write, folder):
    assert yard("generate", "small", "--seed", 4711, "--count", 3, "--out-dir", "private").code == 0
    write("class/=ann.py", GOOD)
    write("class/bob/policy.py", "def act(env):\n    while True: pass\n")
    write("class/cy.py", "def policy(env:\n")
    write("class/dee/essay.txt", "no code")
    write("class/notes.txt", "not a student")

    ended = yard("grade", "class", "private", "--out", "grades.csv", "--timeout", 1)

    assert ended.code == 0 and "debugging" not in ended.out
    with (folder / "grades.csv").open(encoding="utf-8-sig") as file:
        ann, bob, cy, dee = csv.DictReader(file)
    files = sorted((folder / "private").iterdir())
    own, greedy = ([solve(file, policy).makespan for file in files] for policy in ("class/=ann.py", "greedy"))
    assert (ann["student"], ann["status"], ann["solved"]) == ("'=ann", "solved", "3")
    assert round(3 * float(ann["objective"])) == sum(own)
    assert round(3 * float(ann["difference"])) == sum(own) - sum(greedy)
    assert (bob["student"], bob["status"], bob["objective"]) == ("bob", "overran", "")
    assert cy["status"] == "failed" and "SyntaxError" in cy["problem"] and "cy.py, line 1" in cy["problem"]
    assert dee["status"] == "failed" and "no file" in dee["problem"] and "policy.py" in dee["problem"]


def test_a_folder_without_students_is_refused(yard, folder):
    (folder / "class").mkdir()
    ended = yard("grade", "class", "tiny", "--out", "grades.csv")
    assert ended.code == 2 and "holds no policies" in ended.err
    assert not (folder / "grades.csv").exists()


def test_every_submission_is_mentioned_and_illegal_actions_are_counted(yard, write, folder):
    for name in (
        "legal.py",
        "capitals.PY",
        "notepad.py.txt",
        "plain.txt",
        "notebook.ipynb",
        "packed.zip",
        "_late.py",
    ):
        write(f"class/{name}", GOOD)
    write("class/illegal.py", "def act(env):\n    return env.action_masks().argmin()\n")
    write("class/notes.txt", "not a student")

    ended = yard("grade", "class", CASES / "tiny" / "rail-01.json", "--out", "grades.csv")

    with (folder / "grades.csv").open() as file:
        rows = {row["student"]: row for row in csv.DictReader(file)}
    assert [rows.pop(name)["illegal_actions"] for name in ("legal", "capitals")] == ["0", "0"]
    illegal = int(rows.pop("illegal")["illegal_actions"])
    assert illegal == solve(CASES / "tiny" / "rail-01.json", "class/illegal.py").illegal_actions > 0
    assert {name: (row["status"], row["problem"].split(";")[0]) for name, row in rows.items()} == {
        "notebook.ipynb": ("not graded", "is a notebook"),
        "notepad.py.txt": ("not graded", "is no .py file"),
        "packed.zip": ("not graded", "is an archive"),
        "plain.txt": ("not graded", "is no .py file"),
    }
    assert "Passed over: _late.py, notes.txt" in ended.out and f"{illegal} illegal actions" in ended.out
