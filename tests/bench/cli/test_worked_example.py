"""The manual's example, from two spreadsheets to a work list, run as it is written."""

import csv
import re
import runpy
import shlex
import shutil

from yards import EXAMPLES

PAGE = (EXAMPLES.parent / "docs" / "guides" / "work-list.md").read_text("utf-8")


def test_the_commands_say_what_the_manual_says_and_every_box_is_lifted_once(yard, tmp_path):
    shutil.copytree(EXAMPLES / "spreadsheets", tmp_path / "examples" / "spreadsheets")
    commands, verdict = (re.search(rf"```{kind}\n(.*?)```", PAGE, re.DOTALL)[1] for kind in ("sh", "text"))
    for line in commands.replace("\\\n", " ").splitlines():
        code, printed, _ = yard(*shlex.split(line)[1:])
        assert code == 0
    assert verdict in printed
    assert all((tmp_path / name).exists() for name in re.findall(r"`(ship\.[\w.]+)`", PAGE))
    with (
        (tmp_path / "ship.worklist.csv").open() as moves,
        (EXAMPLES / "spreadsheets/ship.plan.csv").open() as plan,
    ):
        lifted = [row["container"] for row in csv.DictReader(moves) if row["move"] == "lift"]
        assert sorted(lifted) == sorted(row["Unit Nbr"] for row in csv.DictReader(plan))


def test_the_spreadsheets_are_what_their_script_makes(tmp_path):
    runpy.run_path(shutil.copy(EXAMPLES / "spreadsheets" / "make_ship.py", tmp_path), run_name="__main__")
    for name in ("ship.stock.csv", "ship.plan.csv"):
        assert (tmp_path / name).read_text() == (EXAMPLES / "spreadsheets" / name).read_text()
