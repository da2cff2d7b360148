"""Released names stay where they were, and each class has a name of its own."""

import ast
import importlib
import json
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
RELEASED = json.loads((ROOT / "tests/compat/names.json").read_text())
"""What a release's manual, examples and `__all__` gave, by module. Add to it, and remove nothing."""


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_name_can_still_be_imported(module):
    assert [name for name in RELEASED[module] if not hasattr(importlib.import_module(module), name)] == []


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for package in ("yard_env", "baselines", "agents", "yard_bench"):
        for file in (ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(file.read_bytes())):
                if isinstance(node, ast.ClassDef):
                    homes[node.name.lstrip("_")].append(file.relative_to(ROOT).as_posix())
    assert "Instance" in homes
    assert {name: files for name, files in homes.items() if len(files) > 1} == {}
