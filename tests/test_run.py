"""What `run.py` asks of pip, on machines that can have less and less. No pip is run."""

import re
import runpy
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
TESTED = "-c constraints.txt -e .[all]"


@pytest.fixture
def set_up(tmp_path, monkeypatch, capsys):
    """Sets up a copy with a pip that fails where a pattern matches. Gives pip's calls and the messages."""
    for name in ("run.py", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    monkeypatch.setattr(venv, "create", lambda folder, **_: folder.mkdir(exist_ok=True))

    def set_up(fails="^$", platform="linux", command="demo"):
        calls = []

        def pip(arguments, **_):
            calls.append(" ".join(arguments).partition("--only-binary=:all: ")[2])
            return int(bool(re.search(fails, calls[-1])))

        with monkeypatch.context() as patch:
            patch.setattr(subprocess, "call", pip)
            patch.setattr(sys, "platform", platform)
            runpy.run_path(str(tmp_path / "run.py"))["set_up"](command)
        return calls, capsys.readouterr().err

    return set_up


def test_a_cpu_build_in_pips_own_sources_spares_asking_any_other_and_all_is_done_once(set_up):
    (torch, rest), said = set_up()
    assert "+cpu" in torch and "--index-url" not in torch and rest == TESTED and "Note" not in said
    assert set_up() == ([], "")


def test_otherwise_torch_alone_comes_from_its_own_index(set_up):
    (_, torch, rest), said = set_up(fails=r"\+cpu")
    assert re.match(r"torch==\S+ --index-url \S+/cpu --no-deps", torch) and rest == TESTED
    assert "Note" not in said


def test_an_index_that_does_not_answer_is_given_up_quickly(set_up):
    (*tries, rest), said = set_up(fails="torch")
    assert all("--retries=0 --timeout=10" in one for one in tries) and rest == TESTED
    assert "CPU build is out of reach" in said


def test_torch_is_left_to_pip_on_other_systems(set_up):
    assert set_up(platform="darwin")[0] == [TESTED]


def test_a_cuda_build_that_the_user_has_installed_stays(set_up, tmp_path):
    (tmp_path / ".venv/lib/python3.11/site-packages/torch-2.13.0.dist-info").mkdir(parents=True)
    assert set_up()[0] == [TESTED]


def test_pins_that_do_not_install_give_way_with_a_notice_on_every_run(set_up):
    calls, said = set_up(fails="constraints|torch==")
    assert calls[2].startswith("torch --index-url") and calls[-1] == "-e .[all]"
    calls, again = set_up()
    assert not calls and "other versions than the tested ones." in again and again in said


def test_only_the_extras_that_do_not_install_are_left_out(set_up):
    calls, said = set_up(fails=r"\[(all|agents)", platform="darwin")
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    assert {f"-e .[{extra}]" for extra in extras if extra not in ("all", "dev", "docs")} <= set(calls)
    assert "lacks the extras agents." in said


def test_a_set_up_that_fails_says_so_and_is_tried_again(set_up):
    with pytest.raises(SystemExit, match="Nothing could be installed"):
        set_up(fails=".")
    assert set_up()[0][-1] == TESTED


@pytest.mark.parametrize(("command", "extra"), [("test", "dev"), ("lint", "dev"), ("docs", "docs")])
def test_tools_are_installed_once_and_only_for_a_command_that_needs_them(set_up, command, extra):
    assert set_up(platform="darwin")[0] == [TESTED]
    assert set_up(command=command)[0] == [f"-c constraints.txt -e .[{extra}]"]
    assert set_up(command=command) == set_up() == ([], "")


def test_tools_fall_back_on_other_versions_and_are_tried_again_if_those_fail_too(set_up):
    with pytest.raises(SystemExit, match="docs could not be installed"):
        set_up(fails="docs", command="docs")
    calls, said = set_up(fails="constraints", command="docs")
    assert calls[-1] == "-e .[docs]" and "docs has other versions" in said
