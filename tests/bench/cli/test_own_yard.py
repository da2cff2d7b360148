"""`yard import`, `yard render` and `yard play`, as a user runs them."""

import io
import re

import pytest
from PIL import Image

from yard_bench.classroom.game import find_yard
from yard_bench.policies.solving import solve
from yard_bench.sets import load_set
from yard_env import Instance, Schedule, check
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
        (["--type-column", "Type ISO"], "has no such type"),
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
