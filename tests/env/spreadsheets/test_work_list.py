"""From an export to a list that a driver can follow, and to the score of the terminal's own plan."""

import csv
import random
import re
from collections import defaultdict

import openpyxl
import pytest

from yard_bench import solve
from yard_env import Delay, InputError, Instance, measure
from yard_env.terminal import Terminal
from yard_env.terminal.current import current_plan
from yard_env.worklist import save_work_list
from yards import CASES

SMALL = [(CASES / f"planner-files/faults/04-work-list.{name}.csv").read_text() for name in ("stock", "plan")]


@pytest.fixture
def imported(load, tmp_path):
    def imported(stock, plan, **options):
        instance = load(stock, plan, out=tmp_path / "pier.json", overwrite=True, **options)
        return instance, Terminal.beside(tmp_path / "pier.json")

    return imported


@pytest.fixture
def listed(tmp_path):
    def listed(instance, schedule, terminal, **options):
        path = tmp_path / "list.csv"
        save_work_list(instance, schedule, path, terminal=terminal, overwrite=True, **options)
        return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))

    return listed


@pytest.mark.parametrize(
    ("start", "clock"), [("23:59", "00:00:30"), ("2026-03-09 23:59", "2026-03-10 00:00:30")]
)
def test_each_lift_has_its_container_its_place_and_its_time(imported, listed, start, clock):
    instance, terminal = imported(*SMALL, tick_seconds=30, cranes=1)
    rows = listed(instance, solve(instance, "greedy"), terminal, start=start)
    assert [[row[key] for key in ("container", "block", "block_bay", "row", "bay")] for row in rows] == [
        ["ZZZU6034907", "A1", "04", "01", "4"],
        ["ZZZU8322883", "A1", "04", "02", "4"],
        ["ZZZU1978421", "B2", "03", "01", "10"],
        ["ZZZU9814229", "B2", "03", "02", "10"],
        ["ZZZU1477944", "B2", "07", "01", "14"],
    ]
    assert (rows[0]["start"], rows[0]["minute"], rows[0]["time"]) == ("3", "1.5", clock)
    assert list(rows[0])[:6] == ["crane", "start", "bay", "type", "count", "sub_tour"]


def test_with_motion_the_list_has_bays_and_the_clock_of_the_instances_tick(imported, listed):
    instance, terminal = imported(*SMALL, cranes=1, bay_time="4s", stop_time="32s")
    schedule = solve(instance, "greedy")
    # Three bays of 4 s, then a stop of 32 s and a lift of 28 s.
    rows = listed(instance, schedule, terminal, start="22:00")
    assert [(row["bay"], row["time"]) for row in rows[:2]] == [("4", "22:00:12"), ("4", "22:01:12")]
    for record in (terminal, None):
        assert listed(instance.replace(tick_seconds=10), schedule, record)[0]["minute"] == "2.0"


def test_without_stacks_the_upper_of_two_like_boxes_goes_first(imported, listed):
    instance, terminal = imported(
        "Unit,Position,POD / @1,A-2-1-1,X / @2,A-2-1-2,X", "Unit / @1 / @2", cranes=1
    )
    assert [row["tier"] for row in listed(instance, solve(instance, "greedy"), terminal)] == ["2", "1"]


def test_users_text_stays_text_in_a_workbook(imported, listed, tmp_path):
    instance, terminal = imported("Block,Bay,POD / =A1,007,=1+1", "POD,Yard crane / =1+1,[RTG/1]")
    schedule = solve(instance, "greedy")
    save_work_list(instance, schedule, tmp_path / "list.xlsx", terminal=terminal)
    (sheet,) = openpyxl.load_workbook(tmp_path / "list.xlsx")
    cells = {head.value: (cell.value, cell.data_type) for head, cell in zip(*sheet.rows, strict=True)}
    assert [cells[key] for key in ("Block", "Bay", "Type")] == [("=A1", "s"), ("007", "s"), ("=1+1", "s")]
    assert listed(instance, schedule, terminal)[0]["block"] == "'=A1"


def test_a_record_fits_its_own_containers_and_plan_and_no_others(imported, tmp_path):
    instance, terminal = imported(*SMALL)
    terminal.require_fit(instance.replace(handling_time=30, lookahead=1, cranes=[{"start": 2}]))
    first, second, third = instance.stock
    for other in (
        instance.replace(stock=[first.replace(bay=5), second, third]),
        instance.replace(load_plan=instance.load_plan[::-1]),
    ):
        with pytest.raises(InputError, match="import the spreadsheets again"):
            save_work_list(other, solve(other, "greedy"), tmp_path / "list.csv", terminal=terminal)
    (path := tmp_path / "pier.terminal").write_text(path.read_text().replace("ZZZU6034907", "ZZZU6034908"))
    with pytest.raises(InputError, match=r"pier\.terminal: .* has been edited"):
        Terminal.beside(tmp_path / "pier.json")


def test_the_stored_record_still_fits_its_instance():
    path = CASES.parent / "compat" / "terminal-1.json"
    terminal = Terminal.load(path)
    terminal.require_fit(Instance.load(path.with_name("terminal-1.instance.json")))
    assert terminal.boxes[0].position == "Y-TML-A1.03.1.1"


def test_the_current_plan_takes_its_own_boxes_at_its_own_cost(imported):
    """It digs out the lower box and drives to bay 9, where it could lift the two in bay 1 from the top."""
    stock = "Unit,Position,POD / @1,A-1-1-1,X / @2,A-1-1-2,X / @3,A-9-2-1,X"
    plan = "Unit,RTG / @1,7 / @3,7 / @2,7"
    instance, terminal = imported(stock, plan, stacks=True, handling_time=10, rehandle_time=5)
    schedule, assumed = current_plan(instance, terminal)
    assert (schedule.makespan, measure(instance, schedule).rehandles, assumed) == (5 + 30 + 16, 1, None)
    assert solve(instance, "greedy").makespan == 30 + 8


@pytest.mark.parametrize(
    ("plan", "options", "reason"),
    [
        ("Unit / @1", {}, "no yard cranes or move times"),
        ("POD,RTG / X,1", {}, "do not name each move's container"),
        ("Unit,RTG / @1,1", {"cranes": 3}, "it has 1 yard cranes, and this yard 3"),
    ],
)
def test_an_export_that_does_not_say_enough_is_not_scored(imported, capsys, plan, options, reason):
    instance, terminal = imported("Unit,Position,POD / @1,A-1-1-1,X", plan, **options)
    assert reason in capsys.readouterr().out
    with pytest.raises(InputError, match=reason):
        current_plan(instance, terminal)


def random_export(chance):
    """Stacks by position, and the moves of two yard cranes that get in each other's way."""
    stacks = {f"{block}.{bay:02}.{row}": [] for block in "AB" for bay in (2, 3) for row in "ABC"}
    for number in range(24):
        chance.choice([stack for stack in stacks.values() if len(stack) < 3]).append(f"ZZZU{number:07}")
    ports = {box: chance.choice("XY") for stack in stacks.values() for box in stack}
    stock = [f"{box},{at}.{n},{ports[box]}" for at, stack in stacks.items() for n, box in enumerate(stack, 1)]
    quay_cranes = chance.randint(1, 2)
    moves = [
        (f"9:{10 + turn}", box, f"QC{chance.randint(1, quay_cranes)}", f"RTG{turn % 2}")
        for turn, box in enumerate(chance.sample(sorted(ports), 16))
    ]
    return stacks, moves, " / ".join(["Unit,Position,POD", *stock, "@99,B.04.A.1,Z"])


def follow(rows, stacks):
    """Do as the list says in the export's own yard, and give what each yard crane has lifted."""
    stacks, lifted = {at: list(stack) for at, stack in stacks.items()}, defaultdict(list)
    for row in sorted(rows, key=lambda row: int(row["start"])):
        at, _, tier = row["position"].rpartition(".")
        assert (len(stacks[at]), stacks[at].pop()) == (int(tier), row["container"])
        if row["move"] == "rehandle":
            onto, _, tier = row["to_position"].rpartition(".")
            stacks[onto].append(row["container"])
            assert (onto[:-1], len(stacks[onto])) == (at[:-1], int(tier))
        else:
            lifted[row["yard_crane"]].append((row["container"], row["quay_crane"]))
    return lifted


@pytest.mark.parametrize("seed", range(24))
def test_any_list_can_be_followed_and_the_current_one_is_the_exports(imported, listed, seed):
    stacks, moves, stock = random_export(chance := random.Random(seed))
    plan = " / ".join(["Time,Unit,Crane,Yard crane", *map(",".join, moves)])
    options = {
        "system": chance.choice(["rail", "drmg"]),
        "lookahead": seed % 2,
        "trucks": chance.choice([None, 2]),
    }
    options |= {"bay_time": "3.5s", "stop_time": "40s", "row_time": "1.2s"} if seed >= 12 else {}
    instance, terminal = imported(stock, plan, stacks=True, exact_units=seed % 3 == 0, **options)
    instance = instance.replace(stacking=instance.stacking.replace(dig_ahead=seed not in (15, 18, 21)))
    instance = instance.replace(delay=Delay(probability=0.3, ticks=5) if seed % 4 == 0 else None)
    ours = follow(listed(instance, solve(instance, "greedy"), terminal), stacks)
    assert {box for own in ours.values() for box, _ in own} == {box for _, box, _, _ in moves}
    current = follow(listed(instance, current_plan(instance, terminal).schedule, terminal), stacks)
    for crane in ("RTG0", "RTG1"):
        assert current[crane] == [(box, quay_crane) for _, box, quay_crane, by in moves if by == crane]


@pytest.mark.parametrize("seed", range(4))
def test_move_times_alone_give_the_order_and_the_cranes_are_said_to_be_assumed(imported, seed):
    _, moves, stock = random_export(random.Random(seed))
    instance, terminal = imported(stock, " / ".join(["Time,Unit", *(",".join(move[:2]) for move in moves)]))
    schedule, assumed = current_plan(instance, terminal)
    bays = {
        box: int(bay) + 6 * (block == "B") for box, block, bay in re.findall(r"(ZZZU\d+),(.)\.(\d+)", stock)
    }
    lifts = sorted(
        (lift for crane in schedule.cranes for lift in crane.lifts), key=lambda lift: lift.sub_tour
    )
    tours = [number for number, tour in enumerate(instance.load_plan, 1) for _ in range(tour.count)]
    wanted = zip(tours, (bays[box] for _, box, _, _ in moves), strict=True)
    assert sorted((lift.sub_tour, lift.bay) for lift in lifts) == sorted(wanted)
    assert "names no yard cranes" in assumed
