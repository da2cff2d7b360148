"""A pytest plugin for a Python that some extras do not support yet: a test that lacks one is skipped.

benchmarks/versions.py switches it on.
"""

import re
from importlib.util import find_spec

import pytest

AGENTS = ("safetensors", "sb3_contrib", "stable_baselines3", "tensorboard", "torch", "tqdm")
OTHERS = ("distributed", "matplotlib", "minari", "moviepy", "ortools", "pettingzoo", "pygame")
MISSING = [name for name in AGENTS + OTHERS if not find_spec(name)]


def skipped_if_it_lacks_an_extra(report):
    text = report.longreprtext + report.capstderr if report.failed else ""
    for name in MISSING:
        if re.search(rf"No module named '{name}'|needs {name}, which is not installed", text):
            report.outcome, report.longrepr = "skipped", (report.fspath, 0, f"needs {name}")
    return report


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return skipped_if_it_lacks_an_extra((yield))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return skipped_if_it_lacks_an_extra((yield))
