"""A column that bears on what is loaded, or where it stands, is used or refused, whatever it is called."""

import io
import random
import re
from collections import Counter

import pytest
from xlsxwriter import Workbook

from yard_env import InputError
from yard_env.spreadsheets import import_instance
from yards import CASES

FAULTS = CASES / "planner-files" / "faults"
TWO_CRANES = "2: SGSIN 2; 4: HKHKG 1; 7: KRPUS 2; 9: SGSIN 1"
OWN_VESSEL = "2: SGSIN 2; 5: HKHKG 2; 8: SGSIN 1 | SGSIN 3, HKHKG 2"
TWO_BLOCKS = "2: SGSIN 2; 4: HKHKG 1; 9: SGSIN 1; 11: HKHKG 2 | SGSIN 3, HKHKG 3"


def export(name, **options):
    return import_instance(FAULTS / f"{name}.stock.csv", *FAULTS.glob(f"{name}.plan.*"), **options)


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("01-carrier-out", {}, OWN_VESSEL),
        ("01-ten-tau", {}, OWN_VESSEL),
        ("02-blank-visit", {}, "3: SGSIN 2; 6: HKHKG 2 | SGSIN 2, HKHKG 2"),
        ("04-work-list", {}, "4: SGSIN 2; 10: HKHKG 2; 14: SGSIN 1 | SGSIN 2, HKHKG 2, SGSIN 1"),
        (
            "05-port-and-size",
            {},
            "2: SGSIN 40 ft 2; 5: SGSIN 20 ft 3; 11: HKHKG 20 ft 2 | "
            "SGSIN 20 ft 3, SGSIN 40 ft 2, HKHKG 20 ft 2",
        ),
        ("06-named-units", {}, "4: SGSIN 2; 6: HKHKG 2 | SGSIN 2, HKHKG 2"),
        ("06-missing-unit", {"skip_missing": True}, "4: SGSIN 2; 6: HKHKG 2 | SGSIN 2, HKHKG 2"),
        ("07-yard", {}, TWO_BLOCKS),
        ("07-from-yard", {}, TWO_BLOCKS),
        ("08-two-cranes", {}, f"{TWO_CRANES} | SGSIN 2, HKHKG 1 | KRPUS 2, SGSIN 1"),
        ("08-two-cranes", {"where": {"Crane": "qc2"}}, "7: KRPUS 2; 9: SGSIN 1 | KRPUS 2, SGSIN 1"),
        ("08-move-time", {}, f"{TWO_CRANES} | KRPUS 2, HKHKG 1, SGSIN 3"),
        ("08-move-time", {"columns": {"sequence": "Move Time"}}, f"{TWO_CRANES} | KRPUS 2, HKHKG 1, SGSIN 3"),
        ("08-move-time", {"columns": {"sequence": ""}}, f"{TWO_CRANES} | SGSIN 2, HKHKG 1, KRPUS 2, SGSIN 1"),
        ("09-cfs", {}, "2: SGSIN 2; 5: HKHKG 2 | SGSIN 2, HKHKG 2"),
        ("11-numeric-iso", {}, "3: SGSIN 3; 6: HKHKG 2 | SGSIN 2, HKHKG 2, SGSIN 1"),
    ],
)
def test_ordinary_exports_give_the_right_yard(told, name, options, expected):
    assert told(export(name, **options)) == expected


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("03-other-vessel", "has no vessel 'ALFA', only BETA"),
        ("06-missing-unit", "plan.csv: row 6, column 'Unit Nbr': found 'ZZZU8794128'"),
        ("10-edifact", "is an EDIFACT message, not a table; export the list as CSV or xlsx"),
        ("12-empty-plan", "12-empty-plan.plan.csv: has no rows"),
    ],
)
def test_exports_that_do_not_fit_are_refused(name, message):
    with pytest.raises(InputError, match=re.escape(message)):
        export(name)


def stock_with(heading, *values):
    """Two boxes for X in bays 2 and 3, and two for Y in bays 5 and 6, with a further column."""
    rows = zip((2, 3, 5, 6), "XXYY", values, strict=True)
    return f"Unit,Position,POD,{heading}" + "".join(
        f" / @{bay},A-{bay}-1-1,{pod},{v}" for bay, pod, v in rows
    )


def plan_with(heading, first, second=None):
    return f"POD,Count,{heading} / X,1,{first} / Y,1,{second or first}"


SHIPS = ("ALFA", "BETA", "ALFA", "BETA")
PLAN = "POD,Count / X,1 / Y,1"
FIRST_OF_EACH = "2: X 1; 5: Y 1 | X 1, Y 1"


@pytest.mark.parametrize(
    ("stock", "plan"),
    [
        (stock_with("Laev", *SHIPS), plan_with("Laev", "ALFA")),
        (stock_with("Laev", *SHIPS), plan_with("Vessel", "ALFA")),
        (stock_with("Vessel", *SHIPS), plan_with("Alus nimi", "alfa")),
        (stock_with("Vessel", *SHIPS), f"Load list ALFA / {PLAN}"),
        (stock_with("Laev", "ALFA", "", "ALFA", "-"), plan_with("Vessel", "ALFA")),
        (stock_with("Laev", 9301, 9302, 9301, 9302), plan_with("Vessel", 9301)),
        (stock_with("Carrier In,Laev", "BETA,ALFA", "ALFA,BETA", ",ALFA", ","), plan_with("Vessel", "ALFA")),
        (stock_with("Ship,Voyage", "A,26", "A,27", "A,26", "A,27"), plan_with("Ship,Voyage", "A,26")),
        (stock_with("F/E", *"FEFE"), plan_with("F/E", "F")),
        (stock_with("Suund", "Ausfuhr", "Einfuhr", "出口重箱", "Hàng nhập"), PLAN),
        (stock_with("Vessel", *SHIPS), "Unit / @2 / @5"),
        (stock_with("Visit", "ALF026E", "BET011W", "", "BET011W"), "Unit,Vessel / @2,MV Alfa / @5,MV Alfa"),
        (stock_with("ISO", "22G1", "22R1", "45G1", "45T1"), plan_with("ISO", "22G1", "42G1")),
    ],
)
def test_what_tells_the_loadable_boxes_is_used(load, told, stock, plan):
    assert told(load(stock, plan)) == FIRST_OF_EACH


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (("22G1", "45G1"), ("20", "40")),
        (("20'DV", "40' HC"), ("2200", "4510")),
        (("20 ft", "40 ft"), ("20GP", "45GP")),
        (("DV20", "40HQ"), ("22G0", "42G1")),
    ],
)
def test_a_size_is_a_size_in_any_code(load, told, ours, theirs):
    instance = load(stock_with("Suurus", *ours, *ours), plan_with("Type", *theirs))
    assert told(instance) == "2: X 20 ft 1; 6: Y 40 ft 1 | X 20 ft 1, Y 40 ft 1"


def one_of_each(load, ours, theirs):
    """The types that some boxes for port X get, where the load list names each."""
    stock = "Unit,Bay,POD,ISO" + "".join(f" / @{n},{n},X,{code}" for n, code in enumerate(ours, 1))
    plan = "Unit,ISO" + "".join(f" / @{n},{code}" for n, code in enumerate(theirs, 1))
    return [pile.type for pile in load(stock, plan).stock]


@pytest.mark.parametrize(
    "types",
    [
        {"40' GP": "X 40 ft", "45' GP": "X 45 ft"},
        {
            "45G1": "X 40 ft",
            "45GP": "X 40 ft",
            "45\u2019GP": "X 45 ft",
            "GP 45'": "X 45 ft",
            "L5GP": "X 45 ft",
        },
        {"40RF": "X 40 ft", "45RF": "X 45 ft"},
        {"42GP": "X 40 ft", "45GP": "X 40 ft", "45HC": "X 45 ft", "45PW": "X 45 ft"},
        {"22G1": "X", "22R1": "X reefer", "22TD": "X tank", "22BU": "X", "22GB": "X", "22K2": "X tank"},
        {"4510": "X", "4532": "X reefer", "4400": "X", "4240": "X reefer"},
        {"22G1": "X", "22H0": "X reefer", "22H5": "X insulated", "20H": "X"},
        {"20": "X", "22R1": "X reefer", "": "X"},
        {"20GP": "X", "20RF": "X reefer", "20XY": "X XY"},
        {"22G1": "X 20 ft", "22R1": "X 20 ft reefer", "B2W0": "X B2W0"},
    ],
)
def test_unlike_containers_are_never_one_type(load, types):
    assert one_of_each(load, types, types) == list(types.values())


@pytest.mark.parametrize("vague", [("40HC", "40HC"), ("40", "40"), ("40HC", "40NOR"), ("40GP", "45GP")])
def test_a_reefer_stays_one_if_only_one_file_says_so(load, vague):
    exact = "45G1", "45R1"
    assert one_of_each(load, exact, vague) == one_of_each(load, vague, exact) == ["X", "X reefer"]


def test_slots_that_do_not_tell_reefers_apart_are_noted_or_refused(load, capsys):
    stock = "Bay,POD,ISO,Count / 1,X,22G1,1 / 2,X,22R1,1"
    assert load(stock, "POD,Size,Count / X,20,2").types == ("X",)
    assert "gives only lengths for X, so reefers" in capsys.readouterr().out
    with pytest.raises(InputError, match="splits a type"):
        load(stock, "POD,Count / X,2")


def test_slots_that_name_no_container_leave_the_named_ones_alone(load, told):
    instance = load(stock_with("Note", *"abcd"), "Unit,POD / @3,X / TBA,X")
    assert told(instance) == "2: X (any) 1; 3: X 1 | X 1, X (any) 1"


def test_a_terminals_own_container_numbers_are_kept_to(load, told):
    stock = "Ref,Bay,POD" + "".join(f" / C0001{bay},{bay},X" for bay in range(1, 5))
    assert told(load(stock, "Viide,POD / C00011,X / C00014,X / C00012,X")) == "1: X 1; 2: X 1; 4: X 1 | X 3"


SLOTS = " / @1,{0},1,1,1,X / @2,{1},1,1,1,X / @3,{0},2,1,1,X / @4,{1},2,1,1,X"


@pytest.mark.parametrize(
    "stock",
    [
        "Unit,Plokk,Bay,Row,Tier,POD" + SLOTS.format("A", "B"),
        "Unit,Plokk,Bay,Row,Tier,POD" + SLOTS.format(1, 2),
        "Unit,Area,Block,Bay,Row,Tier,POD" + SLOTS.format("North,1", "West,1"),
        "箱号 Unit,箱区 Block,贝 Bay,排 Row,层 Tier,卸货港 POD" + SLOTS.format("A", "B"),
        "Koht,POD / Y-AAA-K.1.1.1,X / Y-BBB-K.1.1.1,X / Y-AAA-K.2.1.1,X / Y-BBB-K.2.1.1,X / V-ALFA-020482,X",
    ],
)
def test_blocks_stay_apart(load, told, stock):
    assert told(load(stock, "POD / X")) == "1: X 1; 2: X 1; 6: X 1; 7: X 1 | X 1"


def test_blocks_can_be_chosen_and_ordered(load, told):
    stock = "Block,Bay,POD / A,1,X / B,2,Y / C,4,Z"
    assert told(load(stock, "POD / X", blocks=["c", "A"])) == "4: Z 1; 8: X 1 | X 1"


THREE = "Unit,Position,POD / @1,A-02-01-1,X / @2,A-03-01-1,Y / @3,A-05-01-1,Z"


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("Move Time", "00:05|23:58|23:50"),
        ("Move Time", "12:05 AM|11:58 PM|11:50 PM"),
        ("Move Time", "5|2358|2350"),
        ("Move Time", "26:05|25:58|25:50"),
        ("Move Time", "100:05|30:00|07:00"),
        ("Move Time", "24:05|23:58|23:50"),
        ("Move Time", "00:05|24:00|23:50"),
        ("Move Time", "2605|2558|2350"),
        ("Move Time", "1 days 00:05:00|0 days 23:58:00|0 days 23:50:00"),
        ("Move Time", "1.5|1|0.9931"),
        ("Move Time", "00:05-05:00|23:58-05:00|23:50-05:00"),
        ("Time", "10.03.2026 02:00|09.03.2026 25:30|09.03.2026 23:50"),
        ("Aeg", "25:06|25:03|25:00"),
        ("Ladezeit", "01.04.2026 00.05|31.03.2026 23.58|31.03.2026 23.50"),
        ("Time", "4/1/26 0:05|3/31/26 23:58|3/31/26 23:50"),
        ("Time", "26-Apr-01 0005|26-Mar-31 2358|26-Mar-31 2350"),
        ("Time", "202604010005|202603312358|202603312350"),
        ("Time", "46113.0035|46112.9986|46112.9931"),
        ("Time", "2026-04-01T00:05:00+07:00|2026-03-31T23:58:00+07:00|2026-03-31T16:50:00Z"),
        ("时间", "2026年4月1日 上午 12:05|2026年3月31日 下午 11:58|2026年3月31日 下午 11:50"),
        ("Date,Time", "11/03/2026,09:00|10/03/2026,10:00|09/03/2026,11:00"),
        ("No.,Aeg", "1,09:06|2,09:03|3,09:00"),
        ("No.,Jrk", "1,30|2,20|3,10"),
        ("Crane,Seq,Time", "QC1,1,09:06|QC1,2,09:03|QC1,1,09:00"),
        ("Seq,Time", "3,09:00|2,|1,09:06"),
    ],
)
def test_the_order_of_loading_is_found(load, heading, values):
    plan = f"{heading},Unit" + "".join(f" / {value},@{n}" for n, value in enumerate(values.split("|"), 1))
    assert load(THREE, plan).types == ("Z", "Y", "X")


@pytest.mark.parametrize("cell_format", ["[h]:mm", "h:mm", "General"])
@pytest.mark.parametrize("minutes", [(1444, 1440, 1436), (3000, 2160, 1500)])
def test_a_workbooks_times_may_run_past_midnight(load, cell_format, minutes):
    with Workbook(plan := io.BytesIO(), {"in_memory": True}) as book:
        sheet, style = book.add_worksheet(), book.add_format({"num_format": cell_format})
        sheet.write_row(0, 0, ["Unit", "Move Time"])
        for row, minute in enumerate(minutes, 1):
            sheet.write(row, 0, f"ZZZU{row:07}")
            sheet.write(row, 1, minute / 1440, style)
    assert load(THREE, plan.getvalue()).types == ("Z", "Y", "X")


@pytest.mark.parametrize("values", ["00:05 next day|00:01 next day|23:50", "24:05|23:00|02:00"])
def test_move_times_that_give_no_one_order_are_not_passed_over(load, values):
    plan = "Move Time,Unit" + "".join(f" / {value},@{n}" for n, value in enumerate(values.split("|"), 1))
    with pytest.raises(InputError, match="column 'Move Time'"):
        load(THREE, plan)


@pytest.mark.parametrize(
    ("heading", "values", "quay_cranes"),
    [
        ("Kraana", "STS1 STS2 STS1", 2),
        ("岸桥", "1 2 1", 2),
        ("Crane", "RTG1 RTG2 RTG1", 0),
        ("Truck", "T1 T2 T1", 0),
    ],
)
def test_cranes_are_told_by_their_names(load, heading, values, quay_cranes):
    plan = f"{heading},Unit" + "".join(f" / {value},@{n}" for n, value in enumerate(values.split(), 1))
    assert len(load(THREE, plan).quay_cranes or ()) == quay_cranes


@pytest.mark.parametrize(
    ("stock", "plan", "message", "cure"),
    [
        (stock_with("Vessel", *SHIPS), PLAN, "several vessels (ALFA, BETA)", {"vessel": "alfa"}),
        (stock_with("Ship out", *SHIPS), PLAN, "'Ship out' names several", {"vessel": "alfa"}),
        (
            stock_with("Laev", *SHIPS),
            f"Ship: ALFA / {PLAN}",
            '{"vessel": "Laev"}',
            {"columns": {"vessel": "Laev"}},
        ),
        (stock_with("Vessel", *["BETA"] * 4), f"Ship: ALFA / {PLAN}", "that the title", {"vessel": "BETA"}),
        (
            stock_with("Laev", *["BETA"] * 4),
            plan_with("Laev", "ALFA"),
            "never has",
            {"columns": {"ignore": "Laev"}},
        ),
        (
            stock_with("Laev", *SHIPS),
            plan_with("Laev", "ALFA", "BETA"),
            '{"vessel": "Laev"}',
            {"vessel": "BETA"},
        ),
        (
            stock_with("Tuli,Läheb", "BETA,ALFA", "ALFA,BETA", ",ALFA", ","),
            plan_with("Vessel", "ALFA"),
            "or 'Läheb' (ALFA, BETA) may be the vessel",
            {"columns": {"vessel": "Läheb"}},
        ),
        (
            stock_with("Vessel", "ALF026E", "BET011W", "ALF026E", ""),
            plan_with("Vessel", "ALFA"),
            '`where={"Vessel": "NAME"}`',
            {"where": {"Vessel": "ALF026E"}},
        ),
        (
            stock_with("Ship,Voyage", "A,26", "A,27", "A,26", "A,27"),
            plan_with("Ship", "A"),
            "tells calls of the vessel apart",
            {"where": {"Voyage": "26"}},
        ),
        (stock_with("Size", 20, 40, 20, 20), PLAN, "'Size' (20, 40) splits", {"columns": {"size": ""}}),
        (
            stock_with("Liik", *"PQPQ"),
            plan_with("Liik", "P", "Q"),
            '{"class": "Liik"}',
            {"columns": {"class": "Liik"}},
        ),
        (
            stock_with("ISO", *["22G1"] * 4),
            "Unit,ISO / @2,45G1",
            "has '22G1' for that",
            {"columns": {"size": ""}},
        ),
        (
            stock_with("Vessel", *SHIPS),
            "Unit,Vessel / @2,ALFA / @6,ALFA",
            "not for this",
            {"skip_missing": True},
        ),
        (
            "Plokk,Bay,Type,Count / A,1,X,2 / B,3,Y,3",
            PLAN,
            '{"block": "Plokk"}',
            {"columns": {"block": "Plokk"}},
        ),
        (
            "Bay,POD,Count,Ala / 1,X,2,Nord / 1,X,3,West",
            "POD / X",
            '{"block": "Ala"}',
            {"columns": {"block": "Ala"}},
        ),
        (
            "Unit,Bay,Row,Tier,POD / @1,1,1,1,X / @2,1,1,1,X",
            "POD / X",
            "rows 2 and 3 are both in bay 1",
            None,
        ),
        (
            THREE,
            "Kraana,Unit / K1,@1 / K2,@2 / K1,@3",
            '{"quay-crane": "Kraana"}',
            {"columns": {"quay-crane": "Kraana"}},
        ),
        (THREE, "Aeg,Unit / 18:00,@1 / 09:00,@2 / 13:00,@3", '{"time": "Aeg"}', {"columns": {"time": "Aeg"}}),
        (
            THREE,
            "Time,Unit / 1/2/2026 9:00,@1 / 2/1/2026 9:00,@2",
            "in several ways",
            {"columns": {"sequence": ""}},
        ),
        (THREE, "Time,Unit / 9:00,@1 / ,@2 / 9:05,@3", "row 3, column 'Time'", {"columns": {"time": ""}}),
    ],
)
def test_a_doubt_is_refused_and_its_cure_works(load, stock, plan, message, cure):
    with pytest.raises(InputError, match=re.escape(message)):
        load(stock, plan)
    if cure:
        assert load(stock, plan, **cure).containers


def test_a_shed_and_a_weight_are_no_cause_for_refusal(load, told):
    stock = "Position,POD / A-2-1-1,X / SHED-101,X"
    assert told(load(stock, "POD,Kaal,Mass / X,8400,8.4")) == "2: X 1 | X 1"


def test_the_summary_lists_the_columns_passed_over(load, capsys):
    load(stock_with("Omanik,Weight", "MSC,9", "ONE,8", "ONE,9", "MSC,9"), PLAN)
    assert "passed over: 'Omanik' (MSC, ONE), 'Weight' (9, 8)\n" in capsys.readouterr().out


def random_export(chance):
    """Boxes of two ships in three blocks, and those for ALFA in a list for two quay cranes."""
    heights, boxes = Counter(), []
    for number in range(40):
        slot = chance.choice("ABC"), chance.randint(1, 3), chance.randint(1, 3)
        heights[slot] += 1
        place = dict(zip(("Block", "Bay", "Row", "Tier"), (*slot, heights[slot]), strict=True))
        kind = {"POD": chance.choice(["SGSIN", "KRPUS"]), "Size": chance.choice(["22G1", "45G1"])}
        boxes.append(
            {"Unit": f"@{number}", **place, **kind, "Vessel": chance.choice(["ALFA", "ALFA", "BETA"])}
        )
    own = [box for box in boxes if box["Vessel"] == "ALFA"][:20]
    crane = chance.choice(["QC", "K", ""])
    moves = [box | {"Seq": n // 2 + 1, "Crane": f"{crane}{n % 2 + 1}"} for n, box in enumerate(own)]
    chance.shuffle(moves)
    columns = ["Seq", "Crane", "POD", "Size", "Vessel", *["Unit"] * chance.randint(0, 1)]
    return boxes, [{key: move[key] for key in columns} for move in moves]


def as_csv(rows, headings):
    return " / ".join(
        ",".join(map(str, row)) for row in [map(headings.get, rows[0], rows[0]), *map(dict.values, rows)]
    )


def test_headings_in_an_unknown_language_never_give_another_yard(load):
    outcomes = Counter()
    for seed in range(60):
        files = random_export(chance := random.Random(seed))
        right = load(*(as_csv(rows, {}) for rows in files))
        names = sorted({*files[0][0], *files[1][0]})
        foreign = {name: f"Veerg {name[::-1]}x" for name in names if chance.random() < 0.4}
        try:
            assert load(*(as_csv(rows, foreign) for rows in files)) == right, (seed, foreign)
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
    assert outcomes["read"] > 20
