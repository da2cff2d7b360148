"""The manual against the code: its examples run, its links lead somewhere, and its tables are true."""

import re
import shutil
from pathlib import Path

import gymnasium as gym
import pytest
from typer.main import get_command

from yard_agents import Settings
from yard_bench.cli.app import app
from yard_env import ENV_IDS, RECIPES, Instance, Recipe, Schedule, check
from yard_env.base import limits
from yard_env.sim.options import ROW_FEATURES
from yards import EXAMPLES, FLAT_IDS, play_at_random

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def read(name):
    return (ROOT / name).read_text("utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def section(text, heading):
    """The text under a heading, with its subsections."""
    found = re.search(rf"^(#+) {re.escape(heading)}\n", text, re.MULTILINE)
    assert found, f"no heading {heading}"
    return re.split(rf"\n#{{2,{len(found[1])}}} ", text[found.end() :])[0]


def first_column(text, heading):
    """The names in the first column of the tables under a heading."""
    cells = re.findall(r"^\|([^|]*)", section(text, heading), re.MULTILINE)
    return re.findall(r"`(\w[-\w]*)`", " ".join(cells))


def columns(env_id):
    """The names of the columns in each part of an id's observation."""
    env = gym.make(env_id).unwrapped
    return {name: part.dtype.names for name, part in env.view()._asdict().items()}


def page_of(env_id):
    """The page of the problem that an id belongs to."""
    (page,) = (
        page for page in ROOT.glob("docs/environments/*.md") if f"| `{env_id}` | `Discrete" in read(page)
    )
    return read(page)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in read(page)], ids=name_of)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for block in blocks(read(page), "python"):
        block = re.sub(r"\.learn\(\d+_000\b", ".learn(1", block)  # One round of training shows that it runs.
        exec(compile(block, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_shell_examples_use_real_commands_and_options(page):
    for line in "".join(blocks(read(page), "sh")).replace("\\\n", " ").splitlines():
        if match := re.match(r"(?:\.venv/bin/)?yard (\w+)([^#]*)", line):
            known = {option for each in get_command(app).commands[match[1]].params for option in each.opts}
            assert set(re.findall(r"--[-\w]+", match[2])) <= known, line


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_an_environments_page_gives_its_spaces(env_id):
    env = gym.make(env_id)
    space = env.observation_space
    if space.shape:
        observation = f"`Box` of {space.shape[0]} floats"
    else:
        observation = "`Dict`, with {} × {} for the options".format(*space["options"].shape)
    assert f"| `{env_id}` | `Discrete({env.action_space.n})` | {observation} |" in page_of(env_id)


@pytest.mark.parametrize("env_id", FLAT_IDS)
def test_an_environments_page_gives_its_flat_layout(env_id):
    text, env = section(page_of(env_id), "Ids and spaces"), gym.make(env_id).unwrapped
    seen = env.view(env.reset(seed=0)[0])
    parts = ((name, (*part.shape, len(part.dtype))) for name, part in seen._asdict().items() if part.size)
    rows = "".join(f"| `{name}` | {' × '.join(map(str, sizes))} |\n" for name, sizes in parts)
    assert text.endswith(f"|---|---|\n{rows}")
    ranges = re.findall(r"`(\w+)` \| (\d+)–(\d+)", text)
    assert ranges
    for verb, first, last in ranges:
        assert env.action(verb) == int(first) and env.describe(int(last))[0] == verb


@pytest.mark.parametrize("env_id", FLAT_IDS)
def test_an_environments_variations_can_be_made(env_id):
    variations = re.findall(r"^\| `(.*?)` \|", section(page_of(env_id), "Variations to try"), re.MULTILINE)
    assert variations
    for arguments in variations:
        gym.make(env_id, **eval(f"dict({arguments})"))


def test_every_column_and_info_key_is_explained():
    text, env = read("docs/reference/flat-ids.md"), gym.make("YardCrane/Tiny-v0")
    assert set(first_column(text, "Ending and info")) == set(play_at_random(env, 0)[1])
    for part, names in columns("YardCrane/Tiny-v0").items():
        assert tuple(first_column(text, f"`{part}`")) == names


def test_what_a_port_adds_to_them_is_explained_too():
    text = read("docs/reference/port-ids.md")
    plain, port = (set(play_at_random(gym.make(f"YardCrane/{name}-v0"), 0)[1]) for name in ("Tiny", "Port"))
    assert set(first_column(text, "Ending and info")) == port - plain
    for part, names in columns("YardCrane/Port-v0").items():
        shared = columns("YardCrane/Tiny-v0")["cranes"] if part == "cranes" else ()
        assert (*shared, *first_column(text, f"`{part}`")) == names


def test_a_shortlists_columns_are_explained():
    text, env = read("docs/reference/shortlist.md"), gym.make("YardCrane/RailShortlist-v0")
    assert f"{env.observation_space.shape[0]} small numbers" in text
    for part, names in columns("YardCrane/RailShortlist-v0").items():
        assert tuple(first_column(text, f"`{part}`")) == names


def test_an_options_ids_columns_and_the_measures_are_explained():
    text, env = read("docs/reference/options.md"), gym.make("YardCrane/PortOptions-v0").unwrapped
    for part, names in columns("YardCrane/PortOptions-v0").items():
        explained = {re.sub(r"_\d$", "", column) for column in first_column(text, f"`{part}`")}
        assert explained == {re.sub(r"_\d$", "", column) for column in names}
        assert f'| `"{part}"` | {env.observation_space[part].shape} |' in text
    measures = {*env.reset(seed=0)[1]["measures"], "ticks", "blocking"}
    assert set(first_column(read("docs/guides/own.md"), "Measures")) == measures


QUEUES = "`collections`, `deliveries` and `served`"


@pytest.mark.parametrize(
    ("kind", "headings"),
    [
        ("", dict.fromkeys(("collections", "deliveries", "served"), QUEUES)),
        ("Shortlist", {}),
        ("Options", {part: f'More columns of `"{part}"`' for part in ("options", "overall")}),
    ],
)
def test_what_a_gate_adds_is_explained(kind, headings):
    text = section(read("docs/reference/gate-ids.md"), f"{kind or 'Flat'} ids")
    shared = {} if kind == "Shortlist" else columns(f"YardCrane/Port{kind}-v0")
    for part, names in columns(f"YardCrane/PortGate{kind}-v0").items():
        if added := names[len(shared.get(part, ())) :]:
            assert sorted(first_column(text, headings.get(part, f"`{part}`"))) == sorted(added)


def test_the_columns_for_choosing_a_row_are_explained():
    explained = first_column(read("docs/reference/options.md"), "Where rows differ")
    assert tuple(explained) == ROW_FEATURES.names


def test_every_recipe_and_size_is_given():
    text = read("docs/reference/random-yards.md")
    assert set(first_column(text, "Recipes")) == set(RECIPES)
    passed_on = text.partition("A recipe passes")[2].partition("\n\n")[0]
    for name, value in Recipe():
        assert f"| `{name}` | {value} |" in text or f"`{name}`" in passed_on


def test_every_limit_is_given():
    stated = re.findall(r"\| ([\d,]+) \|$", section(read("docs/reference/files.md"), "Limits"), re.MULTILINE)
    assert stated == [f"{value:,}" for name, value in vars(limits).items() if name.startswith("MAX_")]


def test_each_example_schedule_is_valid_for_its_example_instance(tmp_path):
    for number, text in enumerate(blocks(read("docs/reference/files.md"), "json")):
        (tmp_path / str(number)).write_text(text)
    for instance, schedule in ("01", "23", "45", "67"):
        check(Instance.load(tmp_path / instance), Schedule.load(tmp_path / schedule))


def test_the_training_page_gives_every_setting_and_a_file_that_loads(tmp_path):
    text = read("docs/guides/training.md")
    assert set(first_column(text, "Settings")) == set(Settings.model_fields)
    (path := tmp_path / "settings.toml").write_text(blocks(text, "toml")[0])
    assert len(Settings.load(path).yards) > 1
