"""Pictures show the yard as it is, at a bounded size, whatever the schedule and its names."""

import csv
from xml.etree import ElementTree

import gymnasium as gym
import numpy as np
import pytest
from PIL import Image

from yard_baselines.timetable import Visit, schedule_from_visits
from yard_env import ENV_IDS, InputError, Instance, RuleViolationError, YardEnv
from yard_env.drawing import palette, save_picture
from yard_env.drawing.scene import scene_at
from yard_env.drawing.viewer import Viewer
from yard_env.model.sequence import buffer_levels
from yard_env.worklist import save_work_list
from yards import random_yard

FRAME = (368, 960, 3)


def yard_and_schedule(first="A", second="B", wait=0):
    """Crane 1 lifts two of the first type at bay 2, while crane 2 works ahead at bay 5."""
    instance = Instance(
        name="pier",
        bays=6,
        handling_time=3,
        lookahead=1,
        cranes=[{"start": 1}, {"start": 6}],
        stock=[{"bay": 2, "type": first, "count": 3}, {"bay": 5, "type": second, "count": 1}],
        load_plan=[{"type": first, "count": 2}, {"type": second, "count": 1}],
    )
    return instance, schedule_from_visits(instance, [Visit(1 + wait, 0, 2, 2, 0), Visit(1, 1, 5, 1, 1)])


def random_play(env, seed=0):
    _, info = env.reset(seed=seed)
    env.action_space.seed(seed)
    terminated = False
    while not terminated:
        _, _, terminated, _, info = env.step(env.action_space.sample(info["action_mask"]))
        yield info


def pixels(frame, colour):
    return int((np.asarray(frame) == palette.channels(colour)).all(axis=2).sum())


def test_text_shows_stock_cranes_plan_and_buffer():
    assert Viewer("ansi").render(*yard_and_schedule(), 4).splitlines() == [
        "pier   tick 4   2 of 3 lifted",
        "",
        "crane      [1]      [2]",
        "bay       1  2  3  4  5  6",
        "A         .  1  .  .  .  .",
        "",
        "cranes  [1] lifts A at bay 2   [2] at bay 5",
        "plan    >A 1/2<   B 1/1",
        "buffer  holds 1   B 1",
    ]


@pytest.mark.parametrize("seed", range(8))
def test_scenes_agree_with_the_engine_and_the_measures(seed):
    env = YardEnv(instance=random_yard(seed), render_mode="rgb_array")
    for step, info in enumerate(random_play(env, seed)):
        if step == 2:
            assert env.render().shape == FRAME
        last = info["tick"], [crane.bay for crane in env.state.cranes]
    schedule = env.schedule()
    scene = scene_at(env.instance, schedule, last[0])
    assert [crane.bay for crane in scene.cranes] == last[1]
    assert sum(scene.stock.values()) == sum(row.count for row in env.instance.stock) - env.instance.containers
    for tick, level in buffer_levels(schedule, schedule.order):
        assert scene_at(env.instance, schedule, tick).lanes[0].buffer.total() == level


@pytest.mark.parametrize("env_id", ENV_IDS)
def test_every_id_renders_text_and_frames(env_id):
    text, video = (gym.make(env_id, render_mode=mode) for mode in ("ansi", "rgb_array"))
    text.reset(seed=0)
    video.reset(seed=0)
    assert max(map(len, text.render().splitlines())) <= 80
    assert (video.render().shape, video.render().dtype) == (FRAME, np.uint8)
    assert ("[L]" in text.render()) == ("DRMG" in env_id)


def test_stock_leaves_the_frame_as_it_is_lifted():
    instance, schedule = yard_and_schedule()
    before, after = (Viewer("rgb_array").render(instance, schedule, tick)[:255] for tick in (0, 7))
    first, second = palette.COLOURS[:2]
    assert pixels(before, first) == pytest.approx(3 * pixels(after, first), rel=0.05)
    assert pixels(before, second) > pixels(after, second) == 0


def test_record_video_writes_a_film(tmp_path):
    env = gym.wrappers.RecordVideo(gym.make("YardCrane/Tiny-v0", render_mode="rgb_array"), tmp_path / "films")
    steps = len(list(random_play(env)))
    assert len(env.recorded_frames) == steps + 1
    env.close()
    assert (tmp_path / "films" / "rl-video-episode-0.mp4").stat().st_size > 1000


@pytest.mark.parametrize("left_open", [None, (600, 400), (1200, 800)])
def test_a_window_shows_the_frame_and_stays_shut_once_dismissed(monkeypatch, left_open):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    import pygame

    if left_open:
        pygame.display.set_mode(left_open)
    instance, schedule = yard_and_schedule()
    viewer = Viewer("human")
    assert viewer.render(instance, schedule, 2) is None
    on_screen = pygame.surfarray.array3d(pygame.display.get_surface()).swapaxes(0, 1)
    assert np.array_equal(on_screen, Viewer("rgb_array").render(instance, schedule, 2))
    pygame.event.post(pygame.event.Event(pygame.QUIT))
    viewer.render(instance, schedule, 7)
    assert not pygame.display.get_init()
    viewer.close()


def test_diagram_stacks_schedules_and_keeps_names_as_text(tmp_path):
    names = r"$\bad{$", "<b>\x1b上海"
    instance, quick = yard_and_schedule(*names)
    save_picture(
        instance, {"slow": yard_and_schedule(*names, wait=3)[1], "_quick": quick}, tmp_path / "a.SVG"
    )
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "a.SVG").getroot().itertext()}
    assert {r"lifting $\bad{$", "lifting <b>?上海", "_quick", "makespan 7  (30.0 % under slow)"} <= texts


@pytest.mark.parametrize("name", ["a.png", "a.gif"])
def test_absurd_ticks_are_drawn_at_the_usual_size(tmp_path, name):
    save_picture(*yard_and_schedule(wait=10**12 - 10), tmp_path / name, frames=5)
    with Image.open(tmp_path / name) as image:
        assert max(image.size) < 2000
        assert getattr(image, "n_frames", 1) == (5 if name.endswith("gif") else 1)
        assert pixels(image.convert("RGB"), palette.COLOURS[0]) > 100


def test_a_yard_at_the_limits_fits_the_frame_and_the_terminal():
    instance = Instance(
        bays=2000,
        handling_time=1,
        cranes=[{"start": start} for start in range(1, 17)],
        stock=[{"bay": 4 * n + 4, "type": f"type {n}", "count": 200} for n in range(500)],
        load_plan=[{"type": f"type {n % 500}", "count": 20} for n in range(5000)],
    )
    still = schedule_from_visits(instance, [Visit(0, 3, 4, 1, 0)])
    assert Viewer("rgb_array").render(instance, still, 0).shape == FRAME
    assert max(map(len, Viewer("ansi").render(instance, still, 0).splitlines())) <= 80


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.jpg", {}, "end the name with"),
        ("a.gif", {"frames": 601}, "2 to 600"),
        ("a.png", {"start": 7}, "0 to 7"),
    ],
)
def test_bad_requests_leave_no_file(tmp_path, name, options, message):
    with pytest.raises(InputError, match=message):
        save_picture(*yard_and_schedule(), tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_work_list_gathers_runs_and_disarms_formulas(tmp_path):
    save_work_list(*yard_and_schedule("=1+1", "Gävle"), tmp_path / "list.csv")
    assert (tmp_path / "list.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(csv.reader((tmp_path / "list.csv").read_text("utf-8-sig").splitlines())) == [
        ["crane", "start", "bay", "type", "count", "sub_tour"],
        ["1", "1", "2", "'=1+1", "2", "1"],
        ["2", "1", "5", "Gävle", "1", "2"],
    ]


@pytest.mark.parametrize("save", [save_work_list, save_picture])
def test_nothing_is_made_of_a_broken_schedule_or_over_another_file(tmp_path, save):
    instance, schedule = yard_and_schedule()
    path = tmp_path / "a.png"
    with pytest.raises(RuleViolationError):
        save(instance, schedule.replace(makespan=6), path)
    path.write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        save(instance, schedule, path)
    assert path.read_text() == "mine"
