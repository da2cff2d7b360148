"""The manual against the code: its examples run, its links lead somewhere, and its tables are true."""

import re
import shutil
from pathlib import Path

import gymnasium as gym
import pytest
from typer.main import get_command

from yard_agents import Settings
from yard_bench.cli.app import app
from yard_env import RECIPES, Instance, Recipe, Schedule, check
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


def first_column(text, heading):
    """The names in the first column of the tables under a heading."""
    section = re.split(r"\n#+ ", text.partition(f"# {heading}\n")[2])[0]
    return re.findall(r"`(\w[-\w]*)`", " ".join(re.findall(r"^\|([^|]*)", section, re.MULTILINE)))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [page for page in PAGES if "```python" in read(page)], ids=name_of)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for block in blocks(read(page), "python"):
        block = re.sub(r"\.learn\(\d+_000\)", ".learn(1)", block)  # One round of training shows that it runs.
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


@pytest.mark.parametrize("env_id", FLAT_IDS)
def test_an_environments_page_gives_its_spaces(env_id):
    (page,) = (read(page) for page in PAGES if read(page).startswith(f"# {env_id}\n"))
    env = gym.make(env_id).unwrapped
    seen = env.view(env.reset(seed=0)[0])
    parts = ((name, (*part.shape, len(part.dtype))) for name, part in seen._asdict().items() if part.size)
    rows = ", ".join(f"`{name}` {' × '.join(map(str, sizes))}" for name, sizes in parts)
    assert f"{env.observation_space.shape[0]} floats: {rows} |" in page
    assert f"`Discrete({env.action_space.n})`" in page
    for verb, first, last in re.findall(r"`(\w+)` (\d+)–(\d+)", page):
        assert env.action(verb) == int(first) and env.describe(int(last))[0] == verb


def test_every_column_and_info_key_is_explained():
    text, env = read("docs/environments/index.md"), gym.make("YardCrane/Tiny-v0")
    assert set(first_column(text, "Ending and info")) == set(play_at_random(env, 0)[1])
    for name, part in env.unwrapped.view()._asdict().items():
        assert tuple(first_column(text, f"`{name}`")) == part.dtype.names


def test_what_a_port_adds_to_them_is_explained_too():
    text, plain, port = (
        read("docs/reference/port-ids.md"),
        gym.make("YardCrane/Tiny-v0"),
        gym.make("YardCrane/Port-v0"),
    )
    keys = [set(play_at_random(env, 0)[1]) for env in (plain, port)]
    assert set(first_column(text, "Ending and info")) == keys[1] - keys[0]
    for name, part in port.unwrapped.view()._asdict().items():
        shared = plain.unwrapped.view().cranes.dtype.names if name == "cranes" else ()
        assert (*shared, *first_column(text, f"`{name}`")) == part.dtype.names


def test_a_shortlists_columns_are_explained():
    text, env = read("docs/reference/shortlist.md"), gym.make("YardCrane/RailShortlist-v0").unwrapped
    assert f"{env.observation_space.shape[0]} small numbers" in text
    for name, part in env.view()._asdict().items():
        assert tuple(first_column(text, f"`{name}`")) == part.dtype.names


def test_an_options_ids_columns_and_the_measures_are_explained():
    text, env = read("docs/reference/options.md"), gym.make("YardCrane/PortOptions-v0").unwrapped
    for name, part in env.view()._asdict().items():
        explained = {re.sub(r"_\d$", "", column) for column in first_column(text, f"`{name}`")}
        assert explained == {re.sub(r"_\d$", "", column) for column in part.dtype.names}
        assert f'| `"{name}"` | {env.observation_space[name].shape} |' in text
    measures = {*env.reset(seed=0)[1]["measures"], "ticks", "blocking"}
    assert set(first_column(read("docs/guides/own.md"), "Measures")) == measures


@pytest.mark.parametrize(
    ("interface", "heading"), [("", "Observation"), ("Shortlist", "Five actions"), ("Options", "Options")]
)
def test_what_a_gate_adds_is_explained(interface, heading):
    text = re.split(r"\n#+ ", read("docs/reference/gate-ids.md").partition(f"# {heading}\n")[2])[0]
    port, gate = (gym.make(f"YardCrane/{name}{interface}-v0").unwrapped for name in ("Port", "PortGate"))
    shared = {} if interface == "Shortlist" else port.view()._asdict()
    for name, part in gate.view()._asdict().items():
        added = set(part.dtype.names) - set(shared[name].dtype.names if name in shared else ())
        assert added <= set(re.findall(r"`(\w+)`", text)) and (not added or f"| `{name}` |" in text)


def test_the_columns_for_choosing_a_row_are_explained():
    assert set(first_column(read("docs/reference/options.md"), "Where rows differ")) == set(
        ROW_FEATURES.names
    )


def test_the_model_gives_every_recipe_size_and_limit():
    text = read("docs/reference/model.md")
    assert set(RECIPES) <= set(first_column(text, "Random yards"))
    for name, value in Recipe():
        assert (
            f"| `{name}` | {value} |" in text or f"`{name}`" in text.partition("| `handling_time` |")[2][:200]
        )
    stated = re.findall(r"\| ([\d,]+) \|$", text.partition("## Limits")[2], re.MULTILINE)
    assert stated == [f"{value:,}" for name, value in vars(limits).items() if name.startswith("MAX_")]


def test_each_example_schedule_is_valid_for_its_example_instance(tmp_path):
    for number, text in enumerate(blocks(read("docs/reference/model.md"), "json")):
        (tmp_path / str(number)).write_text(text)
    for instance, schedule in ("01", "23", "45", "67"):
        check(Instance.load(tmp_path / instance), Schedule.load(tmp_path / schedule))


def test_the_training_page_gives_every_setting_and_a_file_that_loads(tmp_path):
    text = read("docs/guides/training.md")
    assert set(first_column(text, "Settings")) == set(Settings.model_fields)
    (path := tmp_path / "settings.toml").write_text(blocks(text, "toml")[0])
    assert len(Settings.load(path).yards) > 1
