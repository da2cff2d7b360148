"""`yard import`, `yard render` and `yard play`, as a user runs them."""

import io
import re

import pytest
from PIL import Image

from small_gate import YARD as GATE
from small_port import PORT
from yard_bench.classroom.game import find_yard
from yard_bench.policies.solving import solve
from yard_bench.sets import load_set
from yard_env import Instance, Schedule, check, generate
from yards import CASES, EXAMPLES

STOCK, PLAN = EXAMPLES / "spreadsheets" / "units.stock.csv", EXAMPLES / "spreadsheets" / "units.plan.tsv"
YARD = CASES / "tiny" / "rail-01.json"


@pytest.fixture
def run(yard, monkeypatch):
    """Run a command with some lines typed, and give its exit code and all that it printed."""

    def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        code, out, err = yard(*arguments)
        return code, out + err

    return run


def test_import_writes_the_instance_and_prints_the_mapping(run):
    code, text = run("import", STOCK, PLAN, "--out", "pier.json", "--block-gap", 1, "--system", "DRMG")
    assert code == 0
    assert "Block A2: bays 1-12 become 14-25" in text
    instance = Instance.load("pier.json")
    assert (instance.name, instance.bays, instance.system, instance.containers) == ("pier", 25, "drmg", 114)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--type-column", "Type ISO"], "has '22G1' for that container"),
        (["--column", "count"], "write ROLE=NAME"),
        (["--cranes", 17], "at most 16"),
        (["--bay-numbering", "even"], "'odd-even'"),
    ],
)
def test_a_refused_import_is_one_message_and_no_file(run, tmp_path, options, message):
    code, text = run("import", STOCK, PLAN, "--out", "pier.json", *options)
    assert (code, text.count("\n")) == (2, 1)
    assert message in text
    assert not list(tmp_path.iterdir())


def test_two_commands_give_a_work_list_a_report_and_the_saving(run, tmp_path):
    (tmp_path / "stock.csv").write_text(
        "Unit,Position,POD\nC0001,A-1-1-1,X\nC0002,A-1-1-2,X\nC0003,A-9-2-1,X"
    )
    (tmp_path / "plan.csv").write_text("Unit,Yard crane\nC0001,<b>\nC0003,<b>\nC0002,<b>")
    times = ["--tick-seconds", 6, "--handling-time", "1min", "--rehandle-time", "30s"]
    assert run("import", "stock.csv", "plan.csv", "--out", "pier.json", "--stacks", *times)[0] == 0
    solving = ["solve", ".", "--policy", "greedy", "--xlsx", "--start", "6:00"]
    code, text = run(*solving, "--report", "pier.html")
    verdict = "takes 5.1 min, and this one 3.8: 1.3 min saved (-25.5%). Rehandles go from 1 to 0: 1 saved."
    assert code == 0 and verdict in text and verdict in (tmp_path / "pier.html").read_text()
    assert "<b>,2,1.0,06:01:00,lift,C0001,A-1-1-1," in (tmp_path / "pier.worklist.csv").read_text()
    assert run("check", "pier.json", "pier.current.schedule.json")[0] == 0
    assert run(*solving)[0] == 0  # The same again changes no file, so it needs no --force.


def test_another_yards_record_stops_a_work_list_and_nothing_else(run, tmp_path):
    run("import", STOCK, PLAN, "--out", "pier.json")
    (tmp_path / "pier.json").write_bytes(YARD.read_bytes())
    code, text = run("solve", "pier.json", "--policy", "greedy", "--work-list")
    assert code == 2 and "pier.terminal: was written for other containers" in text
    assert run("solve", "pier.json", "--policy", "greedy")[0] == 0


def test_import_replaces_only_a_record_of_its_own(run, tmp_path):
    (tmp_path / "pier.terminal").write_text("mine")
    assert run("import", STOCK, PLAN, "--out", "pier.json")[0] == 2
    assert run("import", STOCK, PLAN, "--out", "pier.json", "--force")[0] == 0
    (tmp_path / "pier.json").unlink()
    (tmp_path / "bay.dat").write_text("2 2\n2 1 2\n0\n")
    assert "does not apply" in run("import", "bay.dat", "--out", "pier.json", "--cranes", 2)[1]
    assert run("import", "bay.dat", "--out", "pier.json", "--tiers", 2)[0] == 0
    assert solve("pier.json", "greedy").makespan == 3 and not (tmp_path / "pier.terminal").exists()


def test_import_chooses_the_tick_only_if_none_is_typed(run):
    assert (
        "Ticks of 0.5 s: a lift 56" in run("import", STOCK, PLAN, "--out", "a.json", "--stop-time", "40s")[1]
    )
    times = "--stop-time", "40s", "--tick-seconds", 3.5
    assert "a stop 11 (38.5 s)" in run("import", STOCK, PLAN, "--out", "b.json", *times)[1]


def test_a_retrieval_yard_can_be_played_and_graded(run, write):
    run("import", EXAMPLES / "spreadsheets" / "retrieval.txt", "--out-dir", ".")
    code, text = run("play", "retrieval.json", typed="lift 2\nauto\n")
    assert code == 0 and "takes 3.5 seconds a bay" in text and re.search(r"you +4,776", text)
    write("students/ann.py", "def act(env): return env.action_masks().argmax()")
    assert "ann: mean 4776.0" in run("grade", "students", "retrieval.json", "--out", "grades.csv")[1]


def test_import_never_writes_over_its_own_input(run, tmp_path):
    (tmp_path / "stock.csv").write_bytes(STOCK.read_bytes())
    assert run("import", "stock.csv", PLAN, "--out", "stock.csv", "--force")[0] == 2
    assert (tmp_path / "stock.csv").read_bytes() == STOCK.read_bytes()


def test_render_stacks_schedules_under_their_folders_names(run, tmp_path):
    paths = [f"{policy}/rail-01.schedule.json" for policy in ("random", "greedy")]
    for path in paths:
        solve(YARD, path.partition("/")[0]).save(path)
    assert run("render", YARD, *paths, "--out", "both.svg")[0] == 0
    assert re.findall(">(random|greedy)<", (tmp_path / "both.svg").read_text()) == ["random", "greedy"]
    assert run("render", YARD, *paths, "--out", "both.gif", "--frames", 3)[0] == 0
    with Image.open("both.gif") as film:
        assert (film.n_frames, film.height) == (3, 2 * 368)


def test_render_names_the_file_that_is_not_this_yards_schedule(run, tmp_path):
    solve(YARD, "greedy").save("other.json")
    code, text = run("render", EXAMPLES / "yards" / "table-4-1.json", "other.json", "--out", "a.png")
    assert code == 2
    assert "other.json: rule" in text
    assert not (tmp_path / "a.png").exists()


def test_play_survives_nonsense_undoes_and_scores_the_episode(run):
    typed = "work 3\nfly\n\nw 99999999999999\nchoose 1\np 6\nundo\nauto\n"
    code, text = run("play", "--out", "mine.json", typed=typed)
    instance, _ = find_yard("tiny-v0", 0)
    check(instance, Schedule.load("mine.json"))
    greedy = str(solve(instance, "greedy").makespan)
    assert code == 0
    assert text.count("Not possible now. You may work or lift at 2, 5; park at 1-6.") == 2
    assert re.findall(r"^(?:you|greedy|best known) +(\d+)", text, re.MULTILINE) == [greedy, greedy, "21"]


def test_play_follows_the_orders_typed(run):
    Instance(
        bays=4,
        handling_time=2,
        quay={"start": 1},
        cranes=[{"start": 1}],
        stock=[{"bay": 2, "type": "A", "count": 2}, {"bay": 4, "type": "B", "count": 1}],
        load_plan=[{"type": "A", "count": 2, "ship_bay": 1}, {"type": "B", "count": 1, "ship_bay": 2}],
    ).save("quay.json")
    code, text = run("play", "quay.json", "--out", "mine.json", typed="2\n1\n4\nl2\nLIFT 2\n")
    schedule = Schedule.load("mine.json")
    assert (code, schedule.order, schedule.makespan) == (0, (2, 1), 11)
    assert re.search(r"^you +13 ", text, re.MULTILINE)


def test_leaving_early_scores_and_writes_nothing(run, tmp_path):
    code, text = run("play", "--out", "mine.json", typed="2\n")
    assert code == 0
    assert "no score" in text
    assert not list(tmp_path.iterdir())


def test_a_sets_yard_comes_with_its_best_known_value():
    case = load_set("tiny")[3]
    assert find_yard("Tiny", 3) == (case.instance, case.best_known)


def test_play_takes_quay_cranes_and_digging_by_hand(run):
    PORT.save("port.json")
    orders = "pick 2\nwork 5 2\nmove 2,3\ntake 1\nrule\nquit\n"
    code, text = run("play", "port.json", typed=orders)
    assert code == 0 and "work or lift at 2 for quay crane 1; work or lift at 5 for quay crane 2" in text
    assert "take from row 2; move from row 1-2; leave it to the rule" in text
    assert text.count("Not possible now") == 1  # Row 1 has another type on top.


def test_play_serves_road_trucks_by_their_calls(run):
    calls = [
        {"brings": "late", "window": [30, 30]},
        {"collects": "old", "window": [20, 20]},
        {"brings": "early", "window": [10, 10]},
        {"brings": "last", "window": [40, 40]},
    ]
    stacks = [{"bay": 2, "row": 1, "containers": ["old", "top"]}]
    GATE.replace(load_plan=[], stacks=stacks, gate={"notice": 60, "calls": calls}).save("gate.json")
    orders = "show 2\ncollect 1\nstore 4 1 by hand\nput 2\nc 2\nstore 3\nsto 5\n"
    code, text = run("play", "gate.json", "--out", "mine.json", typed=orders)
    assert code == 0 and "bay 2, row 1: old (20-20), (stays)" in text
    assert text.count("Not possible now") == 1 and "for call 1, 3-4" in text
    lifts = Schedule.load("mine.json").cranes[0].lifts
    assert [(lift.call, lift.bay) for lift in lifts] == [(1, 4), (2, 2), (3, 3), (4, 5)]
    assert lifts[0].row == 2


def test_play_gives_the_times_of_a_yard_with_motion_and_offers_no_digging_ahead(run):
    (yard := generate("retrieval", 1, bays=2, rows=4, tiers=3)).save("retrieval.json")
    code, text = run("play", "retrieval.json", typed="auto\n")
    assert code == 0 and "A drive takes 3.5 seconds a bay, and a lift 30 seconds." in text
    assert "40 seconds longer, and the trolley 1.2 seconds a row" in text and "dig BAY" not in text
    ticks = solve(yard, "greedy").makespan
    assert re.search(rf"^you +{ticks:,}  \({round(ticks / 600, 1):g} minutes\)", text, re.MULTILINE)
