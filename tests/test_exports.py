"""Names that load late are found like any other."""

import importlib
import sys

import pytest

import yard_env


@pytest.mark.parametrize("name", ["yard_env", "yard_baselines", "yard_agents", "yard_bench"])
def test_dir_lists_every_export(name):
    if name == "yard_agents":
        pytest.importorskip("torch")
    package = importlib.import_module(name)
    assert {*package.__all__, "__doc__"} <= set(dir(package))
    assert not hasattr(package, "nothing")


def test_dir_lists_a_name_of_an_extra_only_if_that_is_installed(monkeypatch):
    pytest.importorskip("stable_baselines3")
    assert "YardVecEnv" in dir(yard_env)
    monkeypatch.setitem(sys.modules, "stable_baselines3", None)
    assert "YardVecEnv" not in dir(yard_env)
