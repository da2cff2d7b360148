"""Rows and tiers from an export, and the block relocation benchmark's files."""

import re

import pytest

from yard_env import InputError
from yard_env.spreadsheets import import_relocation
from yards import CASES

STOCK, PLAN = (
    (CASES / f"planner-files/faults/18-stacks.{name}.csv").read_text() for name in ("stock", "plan")
)
EXPECTED = (
    "3.1: SGSIN SGSIN other; 3.2: SGSIN KRPUS; 3.3: other; 12.1: HKHKG other HKHKG; 12.3: HKHKG HKHKG; "
    "20.1: KRPUS KRPUS other SGSIN; 20.2: SGSIN | SGSIN 3, HKHKG 2, KRPUS 1 | HKHKG 2, KRPUS 2, SGSIN 2"
)
IN_COLUMNS = re.sub(r"Y-TML-(\w+)\.(\d+)\.(\d)\.", r"\1,\2,\3,", STOCK).replace(
    "Position", "Block,Bay,Row,Tier"
)
IN_LETTERS = re.sub(r"\.(\d)\.(\d),", lambda slot: f"{'_ABC'[int(slot[1])]}0{slot[2]},", STOCK)
ONE_SEQUENCE = re.sub(r"QC(\d),(\d)", lambda turn: f"QC{turn[1]},{2 * int(turn[2]) + int(turn[1])}", PLAN)


@pytest.mark.parametrize(
    ("stock", "plan", "options"),
    [
        (STOCK, PLAN, {}),
        (IN_COLUMNS, ONE_SEQUENCE, {}),
        (IN_LETTERS, PLAN, {"position_pattern": "Y-TML-{block}.{bay:2}{row:1}{tier}"}),
    ],
)
def test_other_boxes_stay_in_the_way(load, told, stock, plan, options):
    assert told(load(stock, plan, stacks=True, **options)) == EXPECTED


def test_an_empty_tier_under_a_box_holds_an_unknown_one(load, told):
    stock = "Position,POD / A-2-00-3,other / A-2-01-1,Y"
    assert told(load(stock, "POD / other", stacks=True)) == "2.1: other* other* other; 2.2: other* | other 1"


def test_exact_units_are_loaded_each_in_its_own_turn(load):
    instance = load(STOCK, PLAN, stacks=True, exact_units=True)
    assert [tour.type for tour in instance.load_plan] == re.findall(r"ZZZU\d+", PLAN)
    assert instance.stacks[0].containers == ("ZZZU2735426", "ZZZU8237729", "other")


def test_times_in_seconds_become_ticks(load):
    times = {"handling_time": "1.5min", "rehandle_time": "70 s", "cycle_time": "31", "trip_time": "104s"}
    instance = load(STOCK, PLAN, stacks=True, rows=6, tiers=5, trucks=4, **times)
    assert (instance.handling_time, *dict(instance.stacking).values()) == (26, 6, 5, 20, True)
    assert [tuple(dict(quay).values()) for quay in instance.quay_cranes] == [(31, 30, 4)] * 2
    assert load(STOCK, PLAN, handling_time="90s", tick_seconds=3).handling_time == 30


@pytest.mark.parametrize(
    ("times", "tick", "lift", "motion"),
    [
        ({"bay_time": "3.5s", "stop_time": "40s", "row_time": "1.2s"}, 0.1, 280, (35, 400, 12)),
        ({"stop_time": "40s", "handling_time": "1.5min", "row_time": 0}, 0.5, 180, (7, 80, 0)),
        ({"bay_time": "4s"}, 1, 28, (4, 0, 0)),
        ({"row_time": "0,25s"}, 0.05, 560, (70, 0, 5)),
        ({"row_time": "1.23s", "trip_time": "10min"}, 0.1, 280, (35, 0, 12)),
        ({"stop_time": "40s", "tick_seconds": 3.5}, 3.5, 8, (1, 11, 0)),
        ({"stop_time": 11}, 3.5, 8, (1, 11, 0)),
    ],
)
def test_motion_times_in_seconds_bring_a_tick_that_fits_them(load, times, tick, lift, motion):
    instance = load(STOCK, PLAN, stacks=True, **times)
    assert (instance.tick_seconds, instance.handling_time) == (tick, lift)
    assert tuple(dict(instance.motion).values()) == motion


def test_without_motion_the_file_keeps_its_old_format(load):
    assert load(STOCK, PLAN, stacks=True, tick_seconds=3).to_dict()["format"] == "yard-instance/2"


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ({"stop_time": "40s", "handling_time": 26}, "handling_time: found 26 ticks, but the tick is chosen"),
        ({"row_time": "1s"}, "row_time: is for a yard with stacks"),
        ({"stop_time": "40s", "bay_time": "fast"}, "bay_time: found 'fast'"),
        ({"stop_time": "999min"}, "stop_time: 59940 is over the limit"),
    ],
)
def test_a_doubtful_motion_time_is_refused(load, times, message):
    with pytest.raises(InputError, match=message):
        load(STOCK, PLAN, **times)


FULL_BAY = "Position,POD / A-1-1-1,X / A-1-1-2,Y / A-1-2-1,Y / A-1-2-2,Y"


def test_a_full_bay_is_given_room_to_dig_and_the_summary_says_so(load, capsys):
    assert load(FULL_BAY, "POD / X", stacks=True).stacking.tiers == 3
    assert "holds 4 containers, so stacks must be allowed 3 high" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("stock", "options", "message"),
    [
        (FULL_BAY, {"tiers": 2}, "bay 1 of block A holds 4 containers, too many to dig"),
        (FULL_BAY, {"rows": 1}, "rows: found 1"),
        (FULL_BAY + " / A-01-01-2,Z", {}, "rows 3 and 6 are both in block A, bay 01, row 01, tier 2"),
        (FULL_BAY + " / A-1-B-1,Z", {}, "row 6: found 'B' as the row"),
        (FULL_BAY, {"exact_units": True}, "`exact_units=True` needs its container's number"),
        ("Bay,POD / 1,X", {}, "row 2: is not one container with a row and a tier"),
    ],
)
def test_stacks_that_cannot_be_are_refused(load, stock, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(stock, "POD / X", stacks=True, **options)


LABELLED = "Tiers: 4\nStacks: 3\nContainers: 5\nStack 0: 2  10  1 \nStack 1: \nStack 2: 3  3\n"
LEE = "R010304_0005_001 1 3 4 5 4\n  1 1 3  1 2  2 10  3 1\n  1 3 2  4 3  5 3\n"


@pytest.mark.parametrize(
    ("text", "tiers"),
    [
        ("3 5\n3 2 10 1 \n0\n\n2 3 3\n", 5),
        ("# mine\r\n3\t4\t5\n3 2 10 1\n0\n2 3 3", 4),
        (LABELLED, 4),
        (LABELLED.upper().replace(":", " :").partition("\n")[2], 5),
        (LEE, 4),
    ],
)
def test_a_relocation_problem_is_one_bay_read_from_the_bottom_up(tmp_path, told, text, tiers):
    (path := tmp_path / "bay.dat").write_text(text)
    instance = import_relocation(path)
    assert told(instance) == "1.1: 2 10 1; 1.3: 3 3 | 1 1, 2 1, 3 2, 10 1"
    assert (instance.bays, instance.handling_time) == (1, 1)
    assert instance.stacking.model_dump() == {"rows": 3, "tiers": tiers, "rehandle_time": 1}


def test_lee_and_lees_layout_may_have_several_bays(tmp_path, told):
    (path := tmp_path / "yard.txt").write_text("U 2 2 3 3 3\n1 1 0\n1 2 1 2 2\n2 1 2 1 1 3 3")
    assert told(import_relocation(path)) == "1.2: 2; 2.1: 1 3 | 1 1, 2 1, 3 1"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 3\n2 1 2\n2 3", "line 3: has the height 2, but 1"),
        ("3 3\n2 1 2\n1 3", "line 1: announces 3 stacks"),
        ("2 4\n2 1 2\n1 3", "line 1: announces 4 containers, but 3"),
        ("2 2 4\n2 1 2\n2 3 4", "bay 1 holds 4 containers, too many to dig"),
        (LABELLED.replace("Stack 2", "Stack 0"), "line 6: is unknown or a repeat"),
        (LABELLED.replace("Stacks: 3", ""), "the number of stacks is missing"),
        (LABELLED[:-3], "announces 5 containers, but 4"),
        (LEE[:-3], "line 3: should have a bay, a row, a height and two numbers"),
        (LEE.replace("1 3 2", "1 1 2"), "line 3: has bay 1, row 1"),
        (LEE.replace("1 3 2", "2 3 2"), "line 3: has bay 2, row 3"),
        ("Bay,Type,Count", "Caserta.*Tiers:.*Lee and Lee.*give the load plan too"),
        ("", "is empty"),
    ],
)
def test_a_broken_relocation_problem_names_the_line(tmp_path, text, message):
    (path := tmp_path / "bay.dat").write_text(text)
    with pytest.raises(InputError, match=message):
        import_relocation(path)
