"""Tables in seconds or minutes, and other methods' results beside ours."""

import csv
import io

import pytest

from small_gate import YARD as GATE
from yard_bench import Results, compare
from yard_bench.comparison.selection import select
from yard_env import Delay, InputError, generate
from yard_env.spreadsheets import import_retrieval
from yards import EXAMPLES

YARD = import_retrieval(EXAMPLES / "spreadsheets" / "retrieval.txt")
"""`greedy` takes 477.6 s on it."""
REFERENCE = """\
name,lower_bound,theirs,partly,never,source,bays
a,400,500,440,,a paper,2
b,450.1,450.1,,,a paper,2
Total,850.1,950.1,440,,,4
"""


def table_row(text, name):
    return next(line.removeprefix(name).split() for line in text.splitlines() if line.startswith(name))


@pytest.fixture
def yards(write):
    for name in ("x/a", "y/b", "y/unlisted"):
        YARD.replace(name=name[2:]).save(f"yards/{name}.json")
    write("r.csv", REFERENCE)


def test_further_columns_are_rows_beside_ours_with_their_gap_to_the_bound(yards, capsys):
    results = compare("yards", "greedy", reference="r.csv")
    assert [row.policy for row in results.reported] == ["theirs (ref.)", "partly (ref.)"]
    ours, theirs, partly = results.rows("your yards")
    assert ours.over_bound_percent == pytest.approx(50 * (477.6 / 400 + 477.6 / 450.1) - 100)
    assert (theirs.objective, theirs.over_bound_percent, theirs.difference) == (4750.5, 12.5, -25.5)
    assert (theirs.wins, partly.solved, partly.over_bound_percent) == (1, 1, 10)
    said = capsys.readouterr().err
    assert "Leaving out unlisted: r.csv has no row" in said and "column 'bays': 2 is too low" in said
    assert "source" not in said

    text = results.to_text(120)
    assert "times in seconds" in text and "read as seconds" in text and "not checked here" in text
    assert table_row(text, "partly (ref.) *") == ["440.0", "-37.6", "-7.9", "1/1", "10.00"]
    assert "theirs (ref.) & 475.1" in results.to_latex() and "theirs (ref.) | 475.1" in results.to_markdown()
    results.save("r.json")
    assert Results.load("r.json") == results == results.with_objective("driving").with_objective(None)
    assert results.with_objective("driving").reported is None


def test_each_pattern_is_a_set_and_retrieval_has_its_own_policies(yard, yards):
    ended = yard("compare", "yards/*/a*", "yards/y/b*.json", "--reference", "r.csv", "--out", "r.json")
    results = Results.load("r.json")
    assert ended.code == 0 and all(run.status == "solved" for run in results.runs)
    assert [(each.set, each.name) for each in results.yards] == [
        ("yards/*/a*", "a"),
        ("yards/y/b*.json", "b"),
    ]
    assert [row.policy for row in results.rows("yards/y/b*.json")][:3] == ["greedy", "priority", "search"]
    assert "matches no instance files" in yard("compare", "yards/z*").err


@pytest.mark.parametrize(
    ("unit", "bound", "said"),
    [(None, 4000, "seconds"), ("Ticks", 400, "ticks"), ("minutes", 240_000, "minutes")],
)
def test_the_unit_of_a_reference_file_may_be_given(yards, unit, bound, said):
    ((yard, _),) = select("yards/x", reference="r.csv", reference_unit=unit)
    assert (yard.lower_bound, yard.reported[0].objective, yard.reference_unit) == (bound, bound * 1.25, said)


def test_a_unit_that_cannot_be_used_is_refused(yard, yards):
    generate("small").save("a.json")
    assert select("a.json", reference="r.csv")[0].yard.lower_bound == 400
    for arguments, message in (
        (["a.json", "--reference", "r.csv", "--reference-unit", "seconds"], "how long a tick is"),
        (["yards/x", "--reference", "r.csv", "--reference-unit", "second"], "did you mean 'seconds'"),
        (["yards/x", "--reference-unit", "seconds"], "name one with --reference"),
    ):
        ended = yard("compare", *arguments)
        assert ended.code == 2 and message in ended.err and "--reference-unit: " in ended.err


def test_a_file_of_bounds_alone_still_needs_a_row_for_every_yard(yards, write):
    with pytest.raises(InputError, match="has no row named 'unlisted'"):
        select("yards", reference=write("r.csv", "name,lower_bound\na,1\nb,1"))


def test_results_without_delays_do_not_stand_beside_ours_with_them(yards):
    ((yard, _),) = select("yards/x", reference="r.csv", delay=Delay(probability=0.5, ticks=(1, 9)))
    assert (yard.lower_bound, yard.reported) == (4000, None)


def test_tables_are_in_real_time_but_files_stay_in_ticks():
    results = compare(YARD.replace(tick_seconds=1), "greedy")
    assert "times in minutes" in results.to_text() and table_row(results.to_text(), "greedy")[0] == "79.6"
    for runs in (False, True):
        (row,) = csv.DictReader(io.StringIO(results.to_csv(runs=runs)))
        assert (float(row["makespan"]), row["tick_seconds"]) == (4776, "1.0")


def test_yards_whose_ticks_differ_are_shown_in_ticks():
    results = compare([YARD, YARD.replace(tick_seconds=1)], "greedy")
    assert "times in" not in results.to_text() and table_row(results.to_text(), "greedy")[0] == "4776.0"


def test_turn_times_are_converted_but_not_their_weighted_sum():
    results = compare(GATE.replace(tick_seconds=2), "fcfs")
    row, text = results.row("fcfs"), results.to_text(120)
    assert "times in seconds (the objective counts ticks)" in text
    assert table_row(text, "fcfs")[0] == f"{2 * row.mean_turn_time:.1f}"
    assert f"{row.objective:.1f}" in table_row(text, "fcfs")
