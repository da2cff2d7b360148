"""`yard generate` draws what `generate` draws."""

import inspect
import json

import pytest

from yard_bench.cli.generate import command
from yard_env import Instance, Recipe, generate


def test_every_size_of_a_recipe_has_an_option():
    assert set(Recipe.model_fields) <= set(inspect.signature(command).parameters)


def test_sizes_reach_the_generator(yard):
    sizes = "--containers", "20-30", "--sub-tours", 4, "--lookahead", 0, "--delay", "0.1,16", "--types", 2
    ended = yard("generate", "buffer", "--seed", 7, *sizes)
    delay = {"probability": 0.1, "ticks": 16}
    wanted = generate("buffer", 7, containers=(20, 30), sub_tours=4, lookahead=0, delay=delay, types=2)
    assert json.loads(ended.out) == wanted.to_dict()


def test_a_gates_sizes_reach_the_generator_and_a_bad_one_is_named_by_its_flag(yard):
    sizes = {"calls": 9, "day": 300, "window": 50, "notice": 0, "stored": 20, "ship_weight": 3}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in sizes.items()]
    assert json.loads(yard("generate", "port-gate", *flags).out) == generate("port-gate", **sizes).to_dict()
    assert "--stored: 700 leave no room" in yard("generate", "gate", "--stored", 700).err


def test_motion_and_retrieval_reach_the_generator(yard):
    flags = "--motion", "2, 11,1", "--no-dig-ahead", "--tick-seconds", 1.75, "--delay", "1,5-40"
    drawn = Instance.from_dict(json.loads(yard("generate", "stacks", *flags).out))
    assert (tuple(dict(drawn.motion).values()), drawn.tick_seconds) == ((2, 11, 1), 1.75)
    assert (drawn.digs_ahead, drawn.delay.ticks) == (False, (5, 40))

    flags = "--bays", 2, "--tiers", 5, "--retrieve", 0.5, "--upside-down", 1, "--dig-ahead"
    drawn = Instance.from_dict(json.loads(yard("generate", "retrieval", *flags).out))
    assert (drawn.containers, drawn.digs_ahead) == (80, True)
    assert all(list(stack.containers) == sorted(stack.containers, key=int) for stack in drawn.stacks)


def test_a_set_follows_its_seed_without_showing_it(yard, folder):
    assert yard("generate", "small", "--seed", 987654, "--count", 2, "--out-dir", "set").code == 0
    assert Instance.load("set/small-02.json") == generate("small", 987655).replace(name="small-02")
    assert all("98765" not in path.name + path.read_text() for path in (folder / "set").iterdir())
    assert yard("generate", "small", "--count", 3, "--out-dir", "set").code == 2
    assert len(list((folder / "set").iterdir())) == 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["larg"], "did you mean 'large'"),
        (["--bays", 0], "bays: found 0"),
        (["--containers", "many"], "such as 450-550"),
        (["--delay", "0.1"], "such as 0.1,16"),
        (["--delay", "2,16"], "--delay: probability"),
        (["--delay", "1,9-5"], "runs backwards"),
        (["--motion", "1,11"], "such as 1,11,0"),
        (["--motion", "1,-1,0"], "--motion: stop_time"),
        (["--motion", "3.5,0,0"], "--motion: bay_time"),
        (["--tick-seconds", 0], "--tick-seconds: found 0"),
        (["retrieval", "--retrieve", 2], "--retrieve: 2"),
        (["retrieval", "--upside-down", 2], "--upside-down: 2"),
        (["--count", 2], "--out-dir"),
        (["--count", 0], "--count: found 0"),
    ],
)
def test_bad_sizes_are_refused_with_the_cure(yard, folder, arguments, message):
    ended = yard("generate", *arguments, "--out", "yard.json")
    assert ended.code == 2 and message in ended.err
    assert not list(folder.iterdir())
