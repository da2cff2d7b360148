"""`yard import` of retrieval and relocation problems, one file or a folder."""

import pytest

from yard_env import InputError, Instance, generate
from yard_env.spreadsheets import import_relocation, import_retrieval
from yards import EXAMPLES

SAMPLE = EXAMPLES / "spreadsheets" / "retrieval.txt"
LEE, CASERTA = SAMPLE.read_text(), "2 2\n2 1 2\n0\n"
TOO_FULL = "full 1 2 2 4 4\n1 1 2 1 1 2 2\n1 2 2 3 3 4 4\n"


def written(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def test_a_retrieval_file_is_a_yard_of_the_recipe_with_the_crane_at_the_first_container():
    instance, drawn = import_retrieval(SAMPLE), generate("retrieval", bays=2, rows=3, tiers=3)
    assert (instance.name, [crane.start for crane in instance.cranes]) == ("retrieval", [2])
    assert [(stack.bay, stack.row, "".join(stack.containers)) for stack in instance.stacks] == [
        (1, 1, "36"),
        (1, 3, "5"),
        (2, 1, "7"),
        (2, 2, "214"),
    ]
    assert [(tour.type, tour.count) for tour in instance.load_plan] == [(str(n), 1) for n in range(1, 8)]
    contents = {"name", "cranes", "stacks", "load_plan"}
    assert instance.model_dump(exclude=contents) == drawn.model_dump(exclude=contents)


def test_another_layout_is_no_retrieval_file(write):
    with pytest.raises(InputError, match="read it with import_relocation"):
        import_retrieval(write("bay.dat", CASERTA))


def test_the_command_tells_the_layout_and_its_times_are_lee_and_lees(yard):
    assert "Container retrieval: 7 containers" in yard("import", SAMPLE, "--out", "mine.json").out
    assert Instance.load("mine.json") == import_retrieval(SAMPLE)
    # Nine moves of 30 s, four drives of 43.5 s, and 28 rows of 1.2 s.
    figures = "makespan 4776 ticks (477.6 seconds)"
    assert figures in yard("solve", "mine.json", "--policy", "greedy").out
    assert figures in yard("check", "mine.json", "mine.schedule.json").out
    assert yard("import", SAMPLE, "--out-dir", "unit", "--relocation").code == 0
    assert Instance.load("unit/retrieval.json") == import_relocation(SAMPLE, name="retrieval")


@pytest.mark.parametrize("flag", ["--out-dir", "--out"])
def test_a_folder_keeps_its_sub_folders_and_names_what_it_leaves_out(yard, write, folder, flag):
    files = {"lee/a.txt": LEE, "lee/full.txt": TOO_FULL, "b.dat": CASERTA, ".git/c.txt": LEE}
    for name, text in (files | {"README.md": "Some yards", "reference.csv": "name,optimum\na,1"}).items():
        write(f"in/{name}", text)
    (folder / "in" / "paper.pdf").write_bytes(bytes(range(256)))
    ended = yard("import", "in", flag, "out")
    assert ended.code == 0 and written(folder / "out") == ["b.json", "lee/a.json"]
    assert "2 of 3 yards to out: 1 of container retrieval, 1 of block relocation" in ended.out
    assert "no problem file: README.md, paper.pdf, reference.csv" in ended.err
    assert "full.txt: stacks: bay 1 holds 4 containers, too many to dig" in ended.err
    assert Instance.load("out/lee/a.json") == import_retrieval("in/lee/a.txt")
    assert "exists already" in yard("import", "in", flag, "out").err
    assert yard("import", "in", flag, "out", "--force", "--tiers", 4).code == 0
    assert Instance.load("out/lee/full.json").stacking.tiers == 4


@pytest.mark.parametrize(
    ("files", "arguments", "message"),
    [
        ({"a.txt": TOO_FULL}, ["in/a.txt", "--out", "out"], "too many to dig"),
        ({"a.txt": TOO_FULL}, ["in", "--out", "out"], "too many to dig"),
        ({"a.txt": LEE, "b.txt": LEE[:-4]}, ["in", "--out", "out"], "b.txt: line 5"),
        ({"a.txt": LEE, "a.dat": LEE}, ["in", "--out", "out"], "two outputs"),
        ({"stock.csv": "Bay,Type"}, ["in", "--out", "out"], "holds no relocation or retrieval"),
        ({"a.txt": LEE}, ["in", "--out", "out", "--stop-time", "9s"], "--stop-time: does not apply"),
        ({"a.txt": LEE}, ["in", "--out", "out", "--out-dir", "out"], "choose one"),
        ({"a.txt": LEE}, ["in"], "--out: missing"),
        ({"a.txt": LEE}, ["in/a.txt", "in/a.txt", "--out-dir", "out"], "--out-dir: is for one"),
    ],
)
def test_a_refusal_is_one_message_and_no_file(yard, write, folder, files, arguments, message):
    for name, text in files.items():
        write(f"in/{name}", text)
    ended = yard("import", *arguments)
    assert (ended.code, ended.err.count("\n")) == (2, 1) and message in ended.err
    assert not (folder / "out").exists()
