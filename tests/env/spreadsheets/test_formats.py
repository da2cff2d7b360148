"""Planners' files give the same instance however they were saved, and say where they are ambiguous."""

import csv
import io
import json
import re
import unicodedata

import openpyxl
import pytest

from yard_env import InputError
from yard_env.spreadsheets import import_instance
from yards import CASES

FILES = CASES / "planner-files"
SAMPLES = {"bays": ("bays.stock.csv", "bays.plan.csv"), "units": ("units.stock.csv", "units.plan.tsv")}
STOCK = "Bay,Type,Count\n1,A,3\n4,B,2\n"
PLAN = "Type,Count\nB,2\nA,3\n"
SMALL = {"stock": [[1, "A", 3], [4, "B", 2]], "load_plan": [["B", 2], ["A", 3]]}


def content(instance):
    return {
        "stock": [[row.bay, row.type, row.count] for row in instance.stock],
        "load_plan": [[tour.type, tour.count] for tour in instance.load_plan],
    }


@pytest.fixture
def load(load):
    return lambda stock=STOCK, plan=PLAN, **options: load(stock, plan, **options)


def as_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_workbook(merge=None, **sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([float(cell) if cell.isdigit() else cell or None for cell in row])
        if merge:
            sheet.merge_cells(merge)
    book.save(data)
    return data.getvalue()


def rows_of(text):
    return list(csv.reader(text.splitlines(), delimiter="\t" if "\t" in text else ","))


def each_cell(change):
    return lambda rows: as_text([[change(cell) for cell in row] for row in rows])


SAVED = {
    "clean": as_text,
    "byte-order mark": lambda rows: as_text(rows).encode("utf-8-sig"),
    "Unicode text": lambda rows: as_text(rows, delimiter="\t").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: as_text(rows).encode("utf-16-be"),
    "semicolons": lambda rows: as_text(rows, delimiter=";", quoting=csv.QUOTE_ALL),
    "sep line": lambda rows: "sep=^\r\n" + as_text(rows, delimiter="^"),
    "old Mac": lambda rows: as_text(rows, lineterminator="\r"),
    "spaces round quotes": lambda rows: "\n".join(" , ".join(f'"{cell}"' for cell in row) for row in rows),
    "titles": lambda rows: as_text([["Report, 1 May"], ["POD:", "all"], [], *rows, [], ["Page 1 of 1"]]),
    "empty rows and columns": lambda rows: as_text(r for row in rows for r in (["", *row, ""], ["", " "])),
    "columns reversed": lambda rows: as_text(row[::-1] for row in rows),
    "pasted twice": lambda rows: as_text(rows[:4] + rows[:3] * (rows[1][0] == "") + rows[4:]),
    "capitals": each_cell(str.upper),
    "stray spaces": each_cell(lambda cell: f" {cell}\xa0\u200b"),
    "12.0": each_cell(lambda cell: cell + ".0" * cell.isdigit()),
    "1E+00": each_cell(lambda cell: f"{int(cell):.2E}" if cell.isdigit() else cell),
    "12,00": each_cell(lambda cell: cell + ",00" * cell.isdigit()),
    "forced text": each_cell(lambda cell: f'="{cell}"'),
    "workbook": lambda rows: as_workbook(Notes=[["Made by planning"]], Data=[[], *rows]),
}


@pytest.mark.parametrize("layout", SAMPLES)
@pytest.mark.parametrize("way", SAVED)
def test_samples_read_the_same_however_saved(load, layout, way):
    files = (SAVED[way](rows_of((FILES / name).read_text())) for name in SAMPLES[layout])
    assert content(load(*files)) == json.loads((FILES / f"{layout}.expected.json").read_text())


def test_summary_accounts_for_every_row_and_block(capsys):
    import_instance(*(FILES / name for name in SAMPLES["units"]))
    summary = capsys.readouterr().out
    assert "114 used, left out 6 not on the load list (rows" in summary
    assert "1 import (row 124); 1 total (row 125)" in summary
    assert "`stacks=True` would keep them" in summary
    assert "114 used, left out 1 discharge move (row 46)" in summary
    assert "Block A2: bays 1-12 become 16-27" in summary
    assert "interchangeable" in summary


@pytest.mark.parametrize(
    ("first", "second", "encoding"),
    [
        ("Göteborg", "São Paulo", "cp1252"),
        ("Калининград", "Новороссийск", "cp1251"),
        ("上海", "宁波", "gbk"),
        ("横浜", "神戸", "cp932"),
        ("부산", "인천", "cp949"),
        ("NA", "None", "ascii"),
        ("SUM", "Import", "ascii"),
        ("007", "=1+1", "ascii"),
    ],
)
def test_type_names_survive(load, first, second, encoding):
    files = (
        text.replace("B,", f"{second},").replace("A,", f"{first},").encode(encoding) for text in (STOCK, PLAN)
    )
    assert load(*files).types == (second, first)


def test_known_headings_tell_the_code_page(load):
    stock, plan = "贝位,卸货港,数量\n2,上海,1", "卸货港,数量\n上海,1"
    assert load(stock.encode("gbk"), plan.encode("gbk")).types == ("上海",)


def test_a_named_encoding_settles_what_cannot_be_told(load):
    stock, plan = (text.replace("A,", "Gdańsk,").encode("cp1250") for text in (STOCK, PLAN))
    assert load(stock, plan, encoding="cp1250").types == ("B", "Gdańsk")


def test_spellings_of_one_type_are_one_type(load):
    decomposed = unicodedata.normalize("NFD", "Gävle")
    stock = f"Bay,Type,Count\n1,Gävle,1\n1,GÄVLE,1\n2,{decomposed},1\n".encode() + b"3,G\xe4vle,1\n"
    assert content(load(stock, "Type,Count\ngävle,4"))["stock"] == [
        [1, "Gävle", 2],
        [2, "Gävle", 1],
        [3, "Gävle", 1],
    ]


@pytest.mark.parametrize(
    ("stock", "plan", "reason"),
    [
        (STOCK + ",A,9\n", PLAN, "1 with no position (row 4)"),
        (STOCK + "2,,\n3,A,0\n", PLAN, "2 with no containers (rows 4, 5)"),
        (STOCK + "Bay,Type,Count\n", PLAN, "1 repeated header (row 4)"),
        (STOCK + "4,Subtotal,2\nGrand Total,,5\n", PLAN, "2 total (rows 4, 5)"),
        (STOCK, PLAN + "A Total,3\n,5\n", "2 total (rows 4, 5)"),
        (STOCK, "Seq,Type,Count\n1,B,2\n2,A,3\nPrinted 2026-01-02,,page 1", "1 note (row 4)"),
        ("Bay #,Type,Qty,Cat\nBay 1,A,3,\n4,B,2,\n9,B,1,IMPORT (full)", PLAN, "1 import (row 4)"),
        (STOCK, PLAN + "Printed on 1 May\n", "1 note (row 4)"),
        ("Bay,Type,Count\n(no.),,(boxes)\n1,A,3\n4,B,2", PLAN, "1 note (row 2)"),
        ("Bay,Type,Count,I/E\n1,A,3,E\n4,B,2,E\n9,B,1,I", PLAN, "1 import (row 4)"),
        ("Bay,Type,Count,Remark\n1,A,3,total loss\n4,B,2,", PLAN, "rows: 2 used\n"),
    ],
)
def test_rows_that_are_not_containers_are_counted_by_reason(load, capsys, stock, plan, reason):
    assert content(load(stock, plan)) == SMALL
    assert reason in capsys.readouterr().out


def test_a_container_listed_twice_counts_once(load):
    stock = (
        "Unit,Position,POD\nZZZU0000001,A-02-01-1,X\nZZZU 000000-1,A-02-01-1,X\nZZZU0000002,V-AURORA-0282,X"
    )
    assert content(load(stock, "POD\nX"))["stock"] == [[2, "X", 1]]


def test_places_outside_the_yard_do_not_become_blocks(load, capsys):
    stock = "Position,POD\nA2-07-05-1,X\nA2-07-05-2,X\nA2-03,X\nGATE 2,X\nT-1234,X\nTBA,X"
    assert content(load(stock, "POD\nX"))["stock"] == [[3, "X", 1], [7, "X", 2]]
    assert "3 with no position (rows 5, 6, 7)" in capsys.readouterr().out


def test_blocks_join_in_natural_order(load):
    stock = "Block,Bay,POD\nA10,1,X\na2,3,X\nA02,1,X\nB1,2,X"
    assert [row.bay for row in load(stock, "POD\nX", block_gap=1).stock] == [1, 3, 5, 8]


@pytest.mark.parametrize(
    "pattern", ["Y-MED-{block:2}{bay:2}{row:1}{tier:2}", r"Y-\w+-(?P<block>..)(?P<bay>\d\d).*"]
)
def test_position_pattern_and_odd_even_numbering(load, pattern):
    stock = "Position,POD\nY-MED-1A10A01,X\ny-med-1a09b02,X\nY-MED-1B01A01,X"
    instance = load(stock, "POD\nX", position_pattern=pattern, bay_numbering="odd-even")
    assert content(instance)["stock"] == [[5, "X", 2], [9, "X", 1]]


def test_named_columns_may_differ_between_the_files(load):
    stock, plan = "Fach,Sorte,Kisten\n1,A,3\n4,B,2", "Sorte,Soll\nB,2\nA,3"
    assert (
        content(load(stock, plan, columns={"bay": "fach", "type": "Sorte", "count": ["Kisten", "Soll"]}))
        == SMALL
    )


def test_type_is_the_port_unless_another_column_is_named(load):
    stock, plan = "Position,POD,Type\nA-1-1-1,X,22G1", "POD,Type\nX,22G1"
    assert load(stock, plan).types == ("X",)
    assert load(stock, plan, columns={"type": "Type"}).types == ("22G1",)


def test_only_a_list_of_containers_is_gathered_into_runs(load):
    assert content(load(plan="Type,Count\nA,1\nA,1"))["load_plan"] == [["A", 1], ["A", 1]]
    units = "Seq,Container,Type,Qty\n10,ZZZU0000001,B,1\n9,ZZZU0000002,A,1\n2,ZZZU0000003,A,1"
    assert content(load(plan=units))["load_plan"] == [["A", 2], ["B", 1]]


def test_the_vessel_is_the_plans_or_the_named_one(load):
    stock = "Bay,Type,Count,Vessel\n1,A,3,Aurora\n4,B,2,AURORA\n9,A,5,Borealis"
    assert content(load(stock, "Type,Count,Vessel\nB,2,aurora\nA,3,aurora")) == SMALL
    assert content(load(stock, vessel="aurora")) == SMALL


def test_one_workbook_may_hold_both_tables(load):
    book = as_workbook(First=rows_of("Seq,Bay,Type,Count\n1,7,B,2\n2,9,A,3"), Second=rows_of(STOCK))
    instance = load(book, book)
    assert content(instance) == SMALL
    assert [tour.ship_bay for tour in instance.load_plan] == [7, 9]


def test_like_sheets_need_a_choice(load):
    book = as_workbook(Monday=rows_of(STOCK + "5,A,1"), Tuesday=rows_of(STOCK))
    with pytest.raises(InputError, match=r"'Monday', 'Tuesday'.*`sheet=`"):
        load(book)
    assert content(load(book, sheet="tuesday")) == SMALL


def test_merged_cells_count_for_each_row(load):
    book = as_workbook(merge="A2:A3", Stock=rows_of("Block,Bay,Type,Count\nK,1,A,3\n,4,B,2"))
    assert content(load(book)) == SMALL


def test_a_far_flung_cell_is_refused_before_it_fills_the_memory(load):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(data)
    with pytest.raises(InputError, match="over the limit"):
        load(data.getvalue())


def test_settings_reach_the_instance_and_the_row_makes_room_for_the_cranes(load):
    instance = load(cranes=3, clearance=1, handling_time=30, lookahead=1)
    assert (instance.bays, instance.handling_time, instance.lookahead) == (6, 30, 1)
    assert [crane.start for crane in instance.cranes] == [1, 3, 6]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"stock": STOCK + "5,A,2.5"}, "stock.csv: row 4, column 'Count': found '2.5'; write a whole number"),
        ({"stock": STOCK + "5,A,2.000"}, "row 4, column 'Count': found '2.000'; that may mean 2 or 2000"),
        ({"stock": STOCK + "5,A,-1"}, "row 4, column 'Count'"),
        ({"stock": STOCK + "5,A,1,200"}, "row 4, column 4: there are more cells"),
        ({"stock": STOCK + '5,"A,1\n6,A,1'}, "row 4, column 'Count': found nothing"),
        ({"stock": STOCK + "five,C,one"}, "row 4, column 'Bay'"),
        ({"plan": "Unit,Type ISO,Hafen\nZZZU0000001,A,X"}, "no column for the port of discharge"),
        ({"stock": STOCK + "0,A,1"}, "row 4, column 'Bay'"),
        ({"stock": STOCK + "5,,1"}, "row 4, column 'Type'"),
        ({"stock": STOCK + "5,#REF!,1"}, "row 4, column 'Type': found '#REF!'; mend the formula"),
        ({"stock": STOCK + "Block B\n1,A,1"}, "row 4: a block heading"),
        ({"stock": "Block,Bay,Type,Count\nK,1,A,3\n,4,B,2"}, "row 3, column 'Block'"),
        ({"stock": "Block,Bay,Type,Count\nK,1500,A,3\nL,1500,B,2"}, "3,003 bays, over the limit"),
        (
            {"stock": "Bay,Type,Count,Qty\n1,A,3,4"},
            "columns 3 ('Count') and 4 ('Qty') could each be the count",
        ),
        ({"stock": "Position,POD\nY-MED-1A10A01,A"}, "row 2, column 'Position'"),
        ({"stock": "Position,POD\nA07-05-1,A"}, "`position_pattern="),
        ({"stock": "Unit,Bay,POD\nZZZU0000001,1,A\nZZZU0000001,2,A"}, "row 3, column 'Unit'"),
        ({"stock": "Bay,Type,Count,Vessel\n1,A,3,X\n4,B,2,Y"}, "several vessels (X, Y)"),
        ({"stock": PLAN}, "no column for the bay"),
        ({"stock": ""}, "stock.csv: is empty"),
        ({"stock": b"PK\x03\x04 cut short"}, "is damaged"),
        ({"stock": "<?xml version='1.0'?>"}, "is XML or a web page, not a table"),
        ({"plan": "@1,A / @2,B"}, "has no header above it"),
        ({"stock": "Bay,POD / 1,SGSIN", "plan": "SGSIN / SGSIN"}, "no column for the type"),
        ({"handling_time": "soon"}, "a time such as 90s"),
        ({"rows": 6}, "add `stacks=True`"),
        ({"where": {"Typo": "A"}}, "did you mean 'Type'?"),
        ({"where": {"Type": "AA"}}, "has no 'AA'; did you mean 'A'?"),
        ({"plan": STOCK}, "plan.csv: is the stock again"),
        ({"plan": "Type,Wanted\nA,3"}, "column 'Wanted': may be a count"),
        ({"plan": "Seq,Type\n1,A\n2,B"}, "no column for the count"),
        ({"plan": "Type,Count\n"}, "no containers under the header"),
        ({"plan": "Type,Count\nA,1\nB"}, "row 3, column 'Count'"),
        ({"plan": "Type,Count\nA,2\nA,2"}, "row 3, column 'Type': found 'A'; by here the plan needs 4"),
        ({"plan": "Type,Count\nAA,2"}, "did you mean 'A'?"),
        ({"plan": "Seq,Type,Count\n1,A,1\n1,B,1"}, "row 3, column 'Seq'"),
        ({"columns": {"count": "Cuont"}, "plan": PLAN}, "did you mean 'Count'?"),
        ({"columns": {"cout": "Count"}}, "did you mean 'count'?"),
        ({"position_pattern": "{block}"}, "has no {bay}"),
        ({"vessel": "Aurora"}, "no column for the vessel"),
        ({"system": "drmg", "cranes": 3}, "a DRMG has two gantries"),
        ({"block_gap": -1}, "block_gap: found -1"),
    ],
)
def test_what_is_ambiguous_names_the_place(load, change, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(**change)
