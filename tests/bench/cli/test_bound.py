"""`yard bound`."""

import json
import sys

import pytest

from yard_baselines.bounds import lower_bound
from yard_env import Instance
from yards import CASES

RAIL, DRMG = CASES / "tiny" / "rail-01.json", CASES / "tiny" / "drmg-01.json"


def test_json_maps_each_file_stem_to_its_bound(yard):
    ended = yard("bound", RAIL, DRMG, "--json")
    assert (ended.code, ended.err) == (0, "")
    assert json.loads(ended.out) == {f.stem: lower_bound(Instance.load(f)).value for f in (RAIL, DRMG)}


def test_the_plain_form_names_the_method(yard):
    bound = lower_bound(Instance.load(RAIL))
    assert yard("bound", RAIL).out == f"rail-01: at least {bound.value} ({bound.method})\n"


def test_without_or_tools_a_note_gives_the_cure_and_the_json_stays_clean(yard, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    ended = yard("bound", RAIL, "--json")
    assert ended.code == 0 and 0 < json.loads(ended.out)["rail-01"] <= 33
    assert "simple bounds" in ended.err and 'pip install ".[exact]"' in ended.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.json"], "missing.json: cannot be read"),
        (["cut.json"], "cut.json: line 1"),
        (["rail-01.json"], "its result would overwrite that of"),
        (["--time-limit", "0"], "--time-limit: found 0"),
    ],
)
def test_bad_input_prints_no_bound(yard, write, arguments, message):
    write("cut.json", '{"bays": ')
    write("rail-01.json", DRMG.read_text())
    ended = yard("bound", RAIL, *arguments)
    assert (ended.code, ended.out) == (2, "")
    assert message in ended.err
