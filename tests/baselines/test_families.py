"""The choice between the two families of methods."""

import subprocess
import sys

import pytest

from yard_baselines.families import GENERAL, PLAIN, family_of
from yard_env import generate


@pytest.mark.parametrize(
    ("recipe", "family"), [("drmg", PLAIN), ("quay", PLAIN), ("stacks", GENERAL), ("ship", GENERAL)]
)
def test_a_yard_with_a_rule_beyond_the_thesis_gets_the_general_methods(recipe, family):
    assert family_of(generate(recipe)) is family


def test_the_base_policy_loads_neither_family():
    code = "import sys; from yard_baselines import Policy; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"yard_baselines.plain", "yard_baselines.general"}.isdisjoint(loaded.split())
