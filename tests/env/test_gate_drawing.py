"""Pictures show each road truck from its notice until it leaves, and never before."""

from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from small_gate import PLAN, YARD, late_schedule
from yard_env import Schedule, YardEnv, generate
from yard_env.drawing import palette, save_picture
from yard_env.drawing.scene import scene_at
from yard_env.drawing.viewer import Viewer
from yards import random_gate


def where(image, colour):
    return (np.asarray(image) == palette.channels(colour)).all(axis=2)


def test_a_truck_is_due_then_waits_then_is_served_and_leaves():
    seen = [
        [truck.status(YARD) for truck in scene_at(YARD, PLAN, tick).trucks] for tick in (5, 6, 13, 14, 24)
    ]
    assert seen == [[], ["due in 5"], ["waited 2"], ["served by 1"], []]
    assert [scene_at(YARD, PLAN, tick).done for tick in (79, 80)] == [False, True]


def test_what_is_brought_lands_when_its_lift_ends_and_leaves_when_the_next_starts():
    scenes = [scene_at(YARD, PLAN, tick) for tick in (23, 24, 69, 70)]
    assert [scene.rows_of(5)[1] for scene in scenes] == [[], ["c2"], ["c2"], []]
    assert [(5, "c2") in scene.stock for scene in scenes] == [False, True, True, False]


def test_text_lists_the_trucks_and_groups_their_containers():
    lines = Viewer("ansi").render(YARD, late_schedule([30, 10, 79]), 104).splitlines()
    assert lines[0] == "gate   tick 104   1 of 1 lifted, 0 of 3 served"
    assert lines[4:7] == [
        "(booked)  .  1  .  .  .  .",
        "(stays)   .  1  .  .  .  .",
        "trucks    .  1  .  .  1  .",
    ]
    assert "cranes  [1] stores c2 at bay 5, row 2" in lines
    assert lines[-4:] == [
        "gate    2 waiting, 0 due",
        "        call 2 brings c2, bay 5   served by 1",
        "        call 1 collects c1, bay 2   waited 74",
        "        call 3 collects c2   waited 25",
    ]


@pytest.mark.parametrize("mode", ["ansi", "rgb_array"])
def test_no_picture_tells_of_an_arrival_before_its_notice(mode):
    def differ(tick):
        pictures = (Viewer(mode).render(YARD, late_schedule([at, 10, 79]), tick) for at in (30, 39))
        return not np.array_equal(*pictures)

    assert [differ(tick) for tick in (0, 24, 25)] == [False, False, True]


def test_a_frame_marks_a_noticed_container_and_a_waiting_truck():
    frames = [Viewer("rgb_array").render(YARD, PLAN, tick)[:270] for tick in (27, 28, 33)]
    assert [where(frame, palette.ROAD).any() for frame in frames] == [False, True, True]
    assert [where(frame[240:], palette.STARVED).any() for frame in frames] == [False, False, True]


@pytest.mark.parametrize("seed", range(12))
def test_any_yard_with_all_its_trucks_waiting_fits_the_frame_and_the_terminal(seed):
    yard = random_gate(seed, calls=20)
    cranes = [{"path": [(0, crane.start)], "lifts": []} for crane in yard.cranes]
    still = Schedule(makespan=0, arrivals=[call.window[0] for call in yard.calls], cranes=cranes)
    assert Viewer("rgb_array").render(yard, still, 10**6).shape == (368, 960, 3)
    assert max(map(len, Viewer("ansi").render(yard, still, 10**6).splitlines())) <= 80


def test_the_diagram_runs_past_the_ship_and_its_queue_is_as_large_as_the_waiting(tmp_path):
    schedules = {"early": late_schedule([20, 0, 60]), "late": late_schedule([39, 19, 79])}
    yard = YARD.replace(quay_cranes=None)
    schedules = {title: schedule.replace(makespan=14) for title, schedule in schedules.items()}
    for name in ("a.svg", "a.png"):
        save_picture(yard, schedules, tmp_path / name)
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()}
    result = "rehandles 1, makespan 14, mean turn time 101.7, objective 555"
    assert {"truck waits", "truck collects", "truck brings", "queue", "140", result} <= texts
    with Image.open(tmp_path / "a.png") as image:
        red = where(image.convert("RGB"), palette.STARVED).sum(axis=1)
    upper, lower = (half.sum() for half in np.array_split(red, 2))
    assert upper / lower == pytest.approx(275 / 218, rel=0.03)


def test_an_animation_lasts_until_the_last_truck_has_left(tmp_path):
    save_picture(YARD, PLAN, tmp_path / "a.gif", start=70, frames=3)
    with Image.open(tmp_path / "a.gif") as film:
        assert film.n_frames == 3 and where(film.convert("RGB"), palette.ROAD).any()


@pytest.mark.parametrize("recipe", ["gate", "port-gate"])
def test_a_running_episode_shows_the_noticed_trucks_and_nothing_of_the_others(recipe):
    env = YardEnv(instance=generate(recipe, calls=20, day=400, window=200), render_mode="ansi")
    env.reset(seed=0)
    painter, rng = Viewer("rgb_array"), np.random.default_rng(0)
    while env.state.booked:
        pictures = []
        for each in (env.simulation, env.simulation.fork(1)):
            seen = each.instance, each._schedule_so_far(), each.tick
            pictures.append((Viewer("ansi").render(*seen), painter.render(*seen).tobytes()))
        assert pictures[0] == pictures[1] and pictures[0][0] == env.render()
        assert {truck.number for truck in scene_at(*seen).trucks} == {
            truck.call for truck in env.state.trucks
        }
        env.step(rng.choice(env.action_masks().nonzero()[0]))
