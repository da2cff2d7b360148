"""Entries keep to the protocol, and the scoreboard's page shows those of the repository."""

import runpy
from pathlib import Path

import pytest

from yard_baselines.rules import Greedy
from yard_bench import Entry, Results, compare, verify
from yard_bench.comparison import results as results_module
from yard_env import InputError

ROOT = Path(__file__).parents[2]
PAGE = runpy.run_path(str(ROOT / "benchmarks" / "scoreboard_page.py"))
SAMPLE = ROOT / "tests" / "compat" / "results-5-entry.json"
STATED = ("--entry", "e.json", "--track", "Open", "--budget", "None.", "--code", "https://example.org/a")
ENTRY = Entry(track="options", budget="None.", code="examples/05_ppo.py")


def test_every_entry_verifies_and_the_page_shows_them():
    page = (ROOT / "docs" / "results" / "scoreboard.md").read_text("utf-8")
    assert PAGE["page"]() == page, "run: python benchmarks/scoreboard_page.py"
    assert page.count("](../../scoreboard/") == len(list(ROOT.glob("scoreboard/**/*.json"))) > 0


def test_a_learners_three_runs_make_one_entry(yard):
    ended = yard("compare", "tiny", "--policies", "mine=greedy+sweep+random", *STATED, "--track", "options")
    assert ended.code == 0 and [path.name for path in Path().iterdir()] == ["e.json"]
    assert "as an entry of the track options: 60 schedules" in yard("verify", "e.json").out
    row = Results.load("e.json").row("mine")
    assert f"| {row.training_best:.0f} to {row.training_worst:.0f} |" in PAGE["tables"](Path.cwd())


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("tiny rail", "one shipped set"),
        ("tiny --first 19", "19 of the 20 yards"),
        ("tiny --seed 1", "seed 0 alone"),
        ("gate --seeds 5", "seed 0 alone"),
        ("tiny --delay 0.1,4", "leave out the delays"),
        ("tiny --objective driving", "leave out the delays and the objective"),
        ("tiny --policies sweep", "one method, not 2"),
        ("tiny --track shortlist", "3 different training runs, not 1"),
        ("retrieval --track shortlist", "no Shortlist id"),
        ("tiny --track best", "--track: found 'best'"),
        ("tiny --budget=", "--budget: "),
        ("tiny --code javascript:alert(1)", "--code: "),
        ("tiny --code ../secret", "--code: "),
        ("tiny --code /etc/passwd", "--code: "),
        ("tiny --code example.org/mine", "begins with https://"),
    ],
)
def test_what_breaks_the_protocol_is_refused_before_any_play(yard, arguments, said):
    ended = yard("compare", "--policies", "greedy", *STATED, *arguments.split())
    assert ended.code == 2 and said in ended.err and not list(Path().iterdir())


@pytest.mark.parametrize(
    ("flags", "said"), [(STATED[:6], "--code: is missing"), (STATED[2:], "--track: is only")]
)
def test_the_four_flags_go_together(yard, flags, said):
    assert said in yard("compare", "tiny", "--policies", "greedy", *flags).err


def test_a_yard_that_is_not_solved_or_a_copied_run_makes_no_entry():
    with pytest.raises(InputError, match="has not solved tiny-two-block-1"):
        compare("tiny", ["fcfs"], entry=ENTRY.replace(track="open"))
    with pytest.raises(InputError, match="3 different training runs, not 1"):
        compare("tiny", {"mine": [Greedy(), Greedy(), Greedy()]}, entry=ENTRY)


def test_the_size_limit_holds_for_reading_and_writing(yard, monkeypatch):
    Path("full.json").write_text(SAMPLE.read_text().ljust(500_000), newline="")
    Path("over.json").write_text(SAMPLE.read_text().ljust(500_001), newline="")
    results, ended = verify("full.json").results, yard("verify", "over.json")
    assert ended.code == 2 and "limit of 500,000" in ended.err
    with pytest.raises(InputError, match="limit of 500,000"):
        Results.load("over.json")
    monkeypatch.setattr(results_module, "MAX_ENTRY_BYTES", len(results.to_json()) - 1)
    with pytest.raises(InputError, match="over an entry's limit"):
        results.save("new.json")
    assert not Path("new.json").exists()


def test_an_authors_text_stays_text_on_the_page(folder):
    results = Results.load(SAMPLE)
    entry = results.entry.replace(budget="<b>|[a](b)\n```python", code="https://example.org/a)(b")
    results.replace(entry=entry).save("scoreboard/a b.json")
    *_, row, _, _, _, account = PAGE["tables"](folder / "scoreboard").splitlines()
    assert r": \<b\>\|\[a\](b)?\`\`\`python Release " in account
    assert account.endswith(" [Code](https://example.org/a%29%28b)")
    assert "(../../scoreboard/a%20b.json)" in row
    assert f"| {results.row('greedy').over_best_percent:.2f} |" in row


def test_without_records_the_best_known_is_each_yards_best_entry():
    fcfs, greedy = (Results.load(ROOT / "scoreboard" / "gate" / f"{n}.json") for n in ("fcfs", "greedy"))
    lucky = fcfs.runs[0].replace(figures=fcfs.runs[0].figures.replace(objective=1))
    best = PAGE["best_known"]("gate", [fcfs.replace(runs=[lucky]), greedy])
    assert list(best.values()) == [1, *(run.figures.objective for run in greedy.runs[1:])]
