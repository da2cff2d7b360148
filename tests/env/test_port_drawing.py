"""Pictures show stacks being dug, and where a quay crane waits."""

import random
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from small_port import FIRST, PORT, lift, schedule
from yard_env import Instance, Schedule, YardEnv
from yard_env.drawing import palette, save_picture
from yard_env.drawing.scene import scene_at
from yard_env.drawing.viewer import Viewer
from yards import random_port


def where(image, colour):
    return (np.asarray(image) == palette.channels(colour)).all(axis=2)


def test_text_shows_each_cranes_bay_and_each_quay_crane():
    assert Viewer("ansi").render(PORT, schedule(), 3).splitlines()[7:] == [
        "A x",
        "-----       -----",
        "1 2 3       1 2 3",
        "[1] bay 2   [2] bay 5",
        "",
        "cranes  [1] moves x at bay 2, row 1 to 3   [2] lifts B at bay 5, row 1",
        "QC 1    waits   trucks 1 of 1",
        "        >A 1/2<",
        "QC 2    waits   trucks 2 of 2",
        "        B 1/1   >B 0/1<",
    ]


def test_a_container_leaves_its_row_when_its_move_starts_and_lands_when_it_ends():
    bays = [[*map("".join, scene_at(PORT, schedule(), tick).rows_of(2))] for tick in (0, 1, 3, 4, 8)]
    assert bays == [["Ax", "xA", ""], ["Ax", "x", ""], ["A", "x", ""], ["A", "x", "x"], ["", "x", "x"]]


def test_a_lane_follows_its_loads_and_trucks_to_the_makespan():
    scenes = [scene_at(PORT, schedule(), tick) for tick in range(16)]
    assert "".join(scene.lanes[0].activity[0] for scene in scenes) == "wwwwlllwwwwllldd"
    assert "".join(str(scene.lanes[1].trucks) for scene in scenes) == "0112222221100000"
    assert [scene.done for scene in scenes].index(True) == 14


def test_in_an_unfinished_schedule_what_was_lifted_ahead_is_not_loaded_before_its_turn():
    so_far = schedule(a=[FIRST], b=[lift(1, 5, 3, 1)])
    assert scene_at(PORT.replace(lookahead=1), so_far, 6).statuses()[1] == [
        "waits",
        "trucks 1 of 2",
        "buffer 1",
    ]


@pytest.mark.parametrize("seed", range(12))
def test_every_step_of_an_episode_is_drawn_and_the_last_agrees_with_the_engine(seed):
    env, rng = (
        YardEnv(instance=random_port(seed), render_mode=("ansi", "rgb_array")[seed % 2]),
        random.Random(seed),
    )
    env.reset(seed=seed)
    while not env.done:
        env.step(rng.choice(env.action_masks().nonzero()[0]))
        picture = env.render()
        assert picture.shape == (368, 960, 3) if seed % 2 else max(map(len, picture.splitlines())) <= 80
    scene = scene_at(env.instance, env.schedule(), env.state.tick)
    assert scene.done
    if env.instance.stacking:
        left = scene_at(env.instance, env.schedule(), 10**6).stacks
        assert {place: len(stack) for place, stack in left.items() if stack} == {
            (bay, row): len(stack) for bay, row, stack in env.state.stacks if stack
        }


def test_a_frame_shows_the_dug_out_container_in_its_new_row_and_who_waits():
    before, after, end = (Viewer("rgb_array").render(PORT, schedule(), tick) for tick in (2, 4, 14))
    rightmost = [where(frame[:152], palette.UNWANTED).nonzero()[1].max() for frame in (before, after)]
    assert rightmost[0] + 30 < rightmost[1]
    assert where(before, palette.STARVED).sum() > where(after, palette.STARVED).sum() > 0
    assert not where(end, palette.STARVED).any()


def test_the_diagram_marks_rehandles_and_is_red_for_as_long_as_each_quay_crane_is_idle(tmp_path):
    for name in ("a.svg", "a.png"):
        save_picture(PORT, schedule(), tmp_path / name)
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()}
    assert {"rehandling", "rehandles 1, makespan 14", "QC 2", "idle 8", "idle 5"} <= texts
    with Image.open(tmp_path / "a.png") as image:
        red, ink = (
            where(image.convert("RGB"), colour).sum(axis=1) for colour in (palette.STARVED, palette.INK)
        )
    first, *_, second = red[red > 100]
    assert first / second == pytest.approx(8 / 5, rel=0.02)
    assert (ink[60:400] > 0.9 * first / 8).sum() in range(6, 12)


def test_a_port_at_the_limits_fits_the_frame_and_the_terminal():
    rng, names = random.Random(0), [f"a long name {n}" for n in range(99)]
    yard = Instance(
        bays=122,
        handling_time=1,
        lookahead=1,
        cranes=[{"start": start} for start in range(1, 17)],
        stacking={"rows": 128, "tiers": 128, "rehandle_time": 1},
        stacks=[{"bay": 1, "row": row, "containers": rng.choices(names, k=128)} for row in range(1, 128)],
        quay_cranes=[{"trucks": 1000}] * 16,
        load_plan=[{"type": name, "count": 1, "quay_crane": 1 + n % 15} for n, name in enumerate(names)],
    )
    cranes = [{"path": [(0, crane.start)], "lifts": []} for crane in yard.cranes]
    still = Schedule(makespan=0, order=range(1, 100), cranes=cranes)
    assert Viewer("rgb_array").render(yard, still, 0).shape == (368, 960, 3)
    assert max(map(len, Viewer("ansi").render(yard, still, 0).splitlines())) <= 80
