"""Pictures show cranes between bays, longer lifts, real times and the order in which containers leave."""

import random
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from yard_env import Instance, Schedule, YardEnv, generate
from yard_env.drawing import palette, save_picture
from yard_env.drawing.scene import scene_at
from yard_env.drawing.viewer import Viewer
from yards import play_at_random, random_motion

YARD = Instance(
    name="slow",
    bays=4,
    handling_time=100,
    motion={"bay_time": 10_000, "stop_time": 300},
    cranes=[{"start": 1}],
    stock=[{"bay": 3, "type": "A", "count": 1}],
    load_plan=[{"type": "A", "count": 1}],
)
LIFT = {"start": 20_000, "end": 20_400, "bay": 3, "sub_tour": 1}
SCHEDULE = Schedule(
    makespan=20_400, order=[1], cranes=[{"path": [(0, 1), (20_000, 20_001)], "lifts": [LIFT]}]
)


def where(image, colour):
    return (np.asarray(image) == palette.channels(colour)).all(axis=2)


def texts_of(path):
    return {text.strip() for text in ElementTree.parse(path).getroot().itertext()}


@pytest.fixture(scope="module")
def retrieval():
    env = YardEnv("retrieval", bays=2, tiers=8)
    play_at_random(env, 0)
    return env.instance, env.schedule()


def test_a_crane_moves_evenly_between_bays():
    frames = (Viewer("rgb_array").render(YARD, SCHEDULE, tick) for tick in (0, 2_500, 10_000))
    start, quarter, next_bay = (where(frame[50:70], palette.INK).nonzero()[1].min() for frame in frames)
    assert (quarter - start, next_bay - start) == (24, 96)
    assert "[1] between bays 2 and 3" in Viewer("ansi").render(YARD, SCHEDULE, 17_000)


def test_a_container_rises_for_as_long_as_its_lift_lasts():
    assert scene_at(YARD, SCHEDULE, 20_100).cranes[0].raised == 0.25


def test_the_diagram_draws_a_drive_in_bays(tmp_path):
    save_picture(YARD, SCHEDULE, tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as image:
        plot = np.asarray(image.convert("RGB"))[100:-150]
    lift = where(plot, palette.COLOURS[0]).nonzero()
    assert where(plot, palette.INK)[:, lift[1].min() - 5].nonzero()[0].mean() == pytest.approx(
        lift[0].mean(), abs=3
    )


def test_times_are_real_where_the_length_of_a_tick_is_known(tmp_path):
    timed = YARD.replace(tick_seconds=0.1)
    save_picture(timed, SCHEDULE, tmp_path / "all.svg")
    save_picture(timed, SCHEDULE, tmp_path / "start.svg", end=3_000)
    assert {"makespan 34 minutes", "minutes (a tick is 0.1 s)", "30"} <= texts_of(tmp_path / "all.svg")
    assert {"seconds (a tick is 0.1 s)", "300"} <= texts_of(tmp_path / "start.svg")
    assert Viewer("ansi").render(timed, SCHEDULE, 325).startswith("slow   32.5 seconds")


@pytest.mark.parametrize("seed", range(16))
def test_every_step_is_drawn_with_the_cranes_where_the_engine_has_them(seed):
    yard = random_motion(seed).replace(tick_seconds=(None, 3.5)[seed % 4 // 2])
    env, rng = YardEnv(instance=yard, render_mode=("ansi", "rgb_array")[seed % 2]), random.Random(seed)
    env.reset(seed=seed)
    states = []
    while not env.done:
        env.step(rng.choice(env.action_masks().nonzero()[0]))
        picture = env.render()
        assert picture.shape == (368, 960, 3) if seed % 2 else max(map(len, picture.splitlines())) <= 80
        states.append(env.state)
    schedule = env.schedule()
    for state in states:
        assert [c.bay for c in scene_at(yard, schedule, state.tick).cranes] == [c.bay for c in state.cranes]


def test_colours_show_the_order_in_which_containers_leave(retrieval):
    yard, _ = retrieval
    steps = [palette.TURNS.index(palette.type_colours(yard)[kind]) for kind in yard.types]
    assert steps == sorted(steps) and set(np.bincount(steps)) == {18, 19}
    assert list(palette.colour_key(yard))[::9] == ["to 19", "to 189"]
    assert not palette.is_coloured_by_turn(generate("stacks"))


def test_a_frame_marks_the_next_container_and_names_those_of_a_full_bay(retrieval):
    yard, schedule = retrieval
    first, last = (Viewer("rgb_array").render(yard, schedule, tick)[44:172] for tick in (0, schedule.end))
    rows, columns = where(first, palette.NEXT).nonzero()
    cell = first[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    assert cell.shape[1] < 44 and 0.7 < where(cell, palette.NEXT).mean() < 1
    assert not where(last, palette.NEXT).any()


def test_the_text_counts_each_tenth_of_the_order_soonest_first(retrieval):
    lines = Viewer("ansi").render(*retrieval, 0).splitlines()
    assert [line[:8].strip() for line in lines[4:11]] == [*(f"to {19 * n}" for n in range(1, 7)), "others"]
    assert sum(map(int, lines[4].split()[2:])) == 19


def test_an_animation_keeps_the_colours_of_the_turns(retrieval, tmp_path):
    save_picture(*retrieval, tmp_path / "a.gif", frames=2)
    with Image.open(tmp_path / "a.gif") as image:
        assert all(where(image.convert("RGB"), c).any() for c in (*palette.TURNS, palette.NEXT))
