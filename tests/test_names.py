"""Released names stay where they were."""

import importlib
import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
RELEASED = json.loads((ROOT / "tests/compat/names.json").read_text())
"""What a release's manual, examples and `__all__` gave, by module. Add to it, and remove nothing."""


@pytest.mark.parametrize("module", RELEASED)
def test_a_released_name_can_still_be_imported(module):
    assert [name for name in RELEASED[module] if not hasattr(importlib.import_module(module), name)] == []
