"""Which yards a comparison takes, and what it knows of them."""

import pytest

from yard_baselines.bounds import lower_bound
from yard_bench.comparison.reference import ReferenceValues, read_reference
from yard_bench.comparison.selection import select, sets_of, with_bound
from yard_bench.sets import load_set
from yard_env import Delay, InputError, generate
from yards import CASES


def test_a_set_brings_its_bounds_and_delays_take_away_only_the_best_known():
    case = load_set("tiny")[0]
    ((plain, _),) = select("Tiny", first=1)
    ((late, instance),) = select("tiny", first=1, delay=Delay(probability=0.1, ticks=16))
    assert (plain.lower_bound, plain.best_known) == (case.lower_bound, case.best_known)
    assert (late.lower_bound, late.best_known, instance.delay.ticks) == (case.lower_bound, None, 16)


def test_a_bound_is_computed_for_a_yard_that_has_none():
    (own,) = select(generate("small"))
    assert own.yard.lower_bound is None
    assert with_bound(own).yard.lower_bound == lower_bound(own.instance).value


def test_a_folder_gives_its_instances_but_not_its_schedules_and_namesakes_stay_apart(write):
    generate("small", 1).save("a/yard.json")
    generate("small", 2).save("b/yard.json")
    write("a/yard.schedule.json", "{}")
    assert [yard.name for yard, _ in select(["a", "b/yard.json"])] == ["yard", "yard (2)"]


def test_a_yard_counts_once_however_it_is_reached(folder, capsys):
    one, other = generate("small", 1), generate("small", 2)
    one.save("a/one.json")
    one.save("copy.json")
    sources = ["a", "a/one.json", folder / "a", "copy.json", other, other]
    assert [yard.name for yard, _ in select(sources)] == ["one", other.name]
    assert capsys.readouterr().err == "Leaving out copy: it is the same yard as one\n"


@pytest.mark.parametrize(("name", "known"), [("large", (2235, 2299)), ("tiny", (33, 33))])
def test_a_reference_file_gives_own_yards_their_figures(name, known):
    file = CASES / name / {"large": "large-01.json", "tiny": "rail-01.json"}[name]
    ((yard, _),) = select(file, reference=CASES / name / "reference.csv")
    assert (yard.lower_bound, yard.best_known) == known


def test_a_reference_file_reads_the_same_as_a_spreadsheet_saves_it(folder):
    (folder / "r.csv").write_text("My yards\n\nBest known;Name;Lower bound\n12,5;A;\n", encoding="utf-16")
    assert read_reference("r.csv") == {"a": ReferenceValues(None, 12.5)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("yard,best\na,1", "no header row"),
        (
            "name,lower_bound,best_knwon\na,1,2",
            "column .best_knwon.: is not known; did you mean .best_known.",
        ),
        ("name,LB\na,1", "did you mean .lower_bound."),
        ("name,optimum\na,many", "row 2, column 'optimum': found 'many'"),
        ("name,optimum\na,2.299", "two readings"),
        ("name,optimum\na,2,299", "more cells than the header"),
        ("name,optimum\na,1\nA,2", "row 3: 'A' stands twice"),
        ("name,lower_bound,best_known\na,2,1", "bound is above"),
        ("name,optimum\nother,1", "has no row named 'a'"),
    ],
)
def test_a_doubtful_reference_file_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        select(generate("small").replace(name="a"), reference=write("r.csv", text))


@pytest.mark.parametrize("encoding", ["gbk", "utf-8"])
def test_the_yards_names_tell_a_reference_files_code_page(folder, encoding):
    (folder / "r.csv").write_text("name,lower_bound,best_known,greedy\n码头,10,30,40\n", encoding=encoding)
    ((yard, _),) = select(generate("small").replace(name="码头"), reference="r.csv")
    assert (yard.lower_bound, yard.best_known) == (10, 30)


@pytest.mark.parametrize(
    ("sources", "sets"),
    [
        (["a/easy", "b/hard/"], ["easy", "hard"]),
        (["a/easy", "b/easy", "./rail"], ["a/easy/", "b/easy/", "rail/"]),
        (
            ["a/easy", "b/hard", "b/../a/easy", "rail/yard.json", "rail"],
            ["easy", "hard", "your yards", "rail"],
        ),
        (["a/easy", "./a/easy"], ["your yards"]),
    ],
)
def test_several_folders_are_a_set_each_under_their_names(folder, sources, sets):
    for seed, name in enumerate(("a/easy", "b/easy", "b/hard", "rail")):
        generate("small", seed).save(f"{name}/yard.json")
    selection = select(sources, first=1, by_folder=True)
    assert [yard.set for yard, _ in selection] == sets
    assert len({each.yards for each in sets_of(selection)}) == len(sets)


def test_a_reference_file_is_not_applied_to_two_yards_of_one_name(write):
    for seed, name in enumerate("ab"):
        generate("small", seed).save(f"{name}/yard.json")
    with pytest.raises(InputError, match="cannot tell apart two yards named 'yard'"):
        select(["a", "b"], reference=write("r.csv", "name,optimum\nyard,1"), by_folder=True)


def test_what_is_no_yard_is_refused_with_the_cure():
    with pytest.raises(InputError, match=r"yards: found a Case; give its \.instance"):
        select(load_set("tiny"))
