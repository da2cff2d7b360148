"""Python callers are told an argument, and users of the command its flag."""

import ast
import inspect
import re
from pathlib import Path

import pytest

from yard_bench.cli import import_, train
from yard_bench.cli.flags import with_flag_first, with_flags
from yard_env import InputError, generate
from yard_env.base.errors import argument
from yard_env.spreadsheets import import_instance

ROOT = Path(__file__).parents[3]


def texts_outside_the_commands():
    """Every string in the packages' code that is no docstring."""
    for package in ("yard_env", "baselines", "agents", "yard_bench"):
        for file in (file for file in (ROOT / package).rglob("*.py") if file.parent.name != "cli"):
            nodes = list(ast.walk(ast.parse(file.read_bytes())))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            for node in nodes:
                if isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
                    yield file.name, node.value


def test_only_the_commands_name_a_flag_on_its_own():
    texts = [(file, re.sub("`yard [^`]*`", "", text)) for file, text in texts_outside_the_commands()]
    assert any("overwrite=True" in text for _, text in texts)
    assert [(file, text) for file, text in texts if re.search(r"(^|[\s(])--[a-z]{2}", text)] == []


@pytest.mark.parametrize(
    ("command", "text", "reworded"),
    [
        (train, "use `resume=True` or `overwrite=True`", "use --resume or --force"),
        (train, argument("start_from", "runs/a"), "--start-from runs/a"),
        (train, argument("start_from", "my runs"), '--start-from "my runs"'),
        (train, "set `weights_only=False`, or `seed=f(x)`", "set `weights_only=False`, or `seed=f(x)`"),
        (import_, "lower `block_gap=`", "lower --block-gap"),
        (import_, argument("columns", {"row": "A`b", "tier": ""}), '--column "row=A`b" --column "tier="'),
    ],
)
def test_an_argument_becomes_the_commands_flag(command, text, reworded):
    assert with_flags(text, command.command) == reworded


def test_a_file_named_like_a_flag_keeps_its_name():
    assert with_flag_first("tiers: is empty", ["import", "tiers", "--tiers", "3"]) == "tiers: is empty"


def test_each_caller_is_told_its_own_way_to_overwrite(yard):
    generate("large").save("yard.json")
    with pytest.raises(InputError, match=r"replace it with `overwrite=True`$"):
        generate("large").save("yard.json")
    assert yard("generate", "--out", "yard.json").err.endswith("replace it with --force\n")


def test_the_import_command_and_function_have_the_same_options():
    flags, arguments = (inspect.signature(each).parameters for each in (import_.command, import_instance))
    assert arguments.keys() - flags.keys() == {"name", "columns", "overwrite", "report"}


def test_an_import_names_the_argument_that_a_misspelt_one_may_be():
    with pytest.raises(TypeError, match="'crane'; did you mean 'cranes'"):
        import_instance("stock.csv", "plan.csv", crane=3)


def test_each_caller_is_told_its_own_options_of_an_import(yard, write):
    write("stock.csv", "Unit,Position,POD\nZZZU0000001,A1-01-01-1,SGSIN")
    write("plan.csv", "Seq,Unit\n1,ZZZU0000001")
    said, command = [], ("import", "stock.csv", "plan.csv", "--out", "yard.json")
    import_instance("stock.csv", "plan.csv", report=said.append)
    assert "`stacks=True` would keep them" in said[0]
    with pytest.raises(InputError, match=r"^rehandle_time: .* add `stacks=True`"):
        import_instance("stock.csv", "plan.csv", rehandle_time=3)
    assert re.match("Error: --rehandle-time: .* add --stacks,", yard(*command, "--rehandle-time=3").err)
    assert "--stacks would keep them" in yard(*command).out
