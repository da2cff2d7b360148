"""The command as a whole: quick to start, complete, and as the manual describes it."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from yard_bench import cli
from yard_bench.cli.app import app
from yard_bench.policies.names import BUILT_IN
from yard_bench.sets import SET_NAMES
from yard_env import ENV_IDS, RECIPES

COMMANDS = typer.main.get_command(app).commands
MANUAL = Path(__file__).parents[3] / "docs" / "reference" / "commands.md"


def test_help_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "yard_bench", "--help"]
    ended = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = set(re.findall(r"\| +(\w+)$", ended.stderr, re.MULTILINE))
    assert "compare" in ended.stdout and "typer" in loaded
    assert not loaded & {"numba", "torch", "ortools", "matplotlib", "scipy", "distributed"}


def test_every_command_module_is_registered():
    sources = Path(cli.__file__).parent.glob("*.py")
    modules = {file.stem.rstrip("_") for file in sources if "\ndef command(" in file.read_text("utf-8")}
    assert modules == set(COMMANDS)


@pytest.mark.parametrize("name", COMMANDS)
def test_the_manual_gives_each_commands_options_and_no_others(name):
    section = MANUAL.read_text("utf-8").partition(f"\n## yard {name}\n")[2].partition("\n## ")[0]
    spellings = (option for each in COMMANDS[name].params for option in (*each.opts, *each.secondary_opts))
    options = {option for option in spellings if "--" in option}
    assert f"yard {name}" in section
    assert set(re.findall(r"--[a-z][-a-z]*", section)) == options


def test_the_manual_names_every_policy():
    assert all(f"| `{name}` |" in MANUAL.read_text("utf-8") for name in BUILT_IN)


def test_list_gives_every_name_within_80_columns(yard):
    lists = json.loads(yard("list", "--json").out)
    assert [tuple(names) for names in lists.values()] == [
        *map(tuple, (BUILT_IN, SET_NAMES, RECIPES, ENV_IDS))
    ]
    assert max(map(len, yard("list").out.splitlines())) <= 80
