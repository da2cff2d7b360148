"""What a notebook shows for our objects, asked of IPython's own formatter."""

import base64
import re
import sys
from html.parser import HTMLParser
from io import BytesIO

import pytest
from PIL import Image, ImageChops

from yard_baselines.bounds import Bound
from yard_baselines.timetable import Visit, schedule_from_visits
from yard_bench import Case, compare, load_set
from yard_env import InputError, Instance, RuleViolationError, measure
from yard_env.drawing import draw_diagram, draw_film, draw_frame, save_picture
from yard_env.drawing.viewer import Viewer

formatters = pytest.importorskip("IPython.core.formatters")

MARKUP = "<img src=x> & <b>"
YARD = Instance(
    name=MARKUP,
    bays=6,
    handling_time=3,
    cranes=[{"start": 1}],
    stock=[{"bay": 2, "type": "A", "count": 3}],
    load_plan=[{"type": "A", "count": 2}],
)
SCHEDULE = schedule_from_visits(YARD, [Visit(1, 0, 2, 2, 0)])


class Page(HTMLParser):
    """The texts and the images of what a notebook shows as HTML."""

    def __init__(self, value):
        super().__init__()
        self.texts, self.images = [], []
        self.feed(shown(value)["text/html"])

    def handle_data(self, text):
        self.texts.append(text)

    def handle_starttag(self, tag, attributes):
        if tag == "img":
            content = base64.b64decode(dict(attributes)["src"].split("base64,")[1])
            self.images.append(Image.open(BytesIO(content)))

    def after(self, text, cells=1):
        place = self.texts.index(text) + 1
        return self.texts[place : place + cells]


def shown(value):
    return formatters.DisplayFormatter().format(value)[0]


def test_a_yard_is_a_table_and_a_picture_and_without_the_plot_extra_a_table(monkeypatch):
    page = Page(YARD)
    assert page.after("Load plan") == ["2 containers in 1 sub-tour"] and f"Yard {MARKUP}" in page.texts
    assert [image.tobytes() for image in page.images] == [draw_frame(YARD, SCHEDULE).tobytes()]
    monkeypatch.setitem(sys.modules, "PIL", None)
    assert (Page(YARD).texts, Page(YARD).images) == (page.texts, [])


def test_schedules_measures_bounds_and_cases_are_tables():
    assert Page(SCHEDULE).texts[0] == f"Schedule of {MARKUP}: makespan 7, 2 lifts by 1 crane"
    assert Page(SCHEDULE).texts[-5:] == ["1", "2", "0", "2 to 2", "7"]
    figures = Page(measure(YARD, SCHEDULE))
    assert figures.after("lifting") == ["6"] and "turn_time" not in figures.texts
    assert Page(Bound(1234.0, MARKUP)).after("value", 3) == ["1,234", "method", MARKUP]
    assert Page(Case(YARD, 6, 7)).after(MARKUP, 5) == ["6", "1", "2", "6", "7"]


def test_results_are_their_table():
    results = compare([YARD], {"greedy": "greedy", MARKUP: "greedy"})
    assert Page(results).after(MARKUP, 2) == ["7.0", "+0.0"]
    assert repr(results).startswith(f"<Results of greedy, {MARKUP} on 1 yard of ")
    assert "None" not in repr(results.row("greedy"))


def test_large_values_print_in_a_line_or_two():
    cases, day = load_set("tenfold"), load_set("gate")[0].instance
    schedule = cases[0].schedule()
    assert isinstance(cases, tuple) and Page(cases).after("tenfold-10") == ["200"]
    for value in (cases, cases[0], cases[0].instance, schedule, schedule.cranes[0], day, day.gate):
        assert len(str(value)) < 200 and len(shown(value)["text/plain"]) < 200
    assert len(shown(day)["text/html"]) < 100_000


def test_a_diagram_shows_without_pyplot_and_a_film_plays(tmp_path):
    assert shown(draw_diagram(YARD, SCHEDULE))["image/png"].startswith(b"\x89PNG")
    film = draw_film(YARD, SCHEDULE, frames=4)
    assert [image.n_frames for image in Page(film).images] == [4] and len(repr(film)) < 50
    film.save(tmp_path / "a.gif")
    assert (tmp_path / "a.gif").read_bytes() == film.gif
    for name, message in {"a.gif": "exists already", "a.mp4": "end the name with .gif"}.items():
        with pytest.raises(InputError, match=message):
            film.save(tmp_path / name)


def test_each_frame_of_a_film_is_whole_though_only_its_changes_are_stored():
    with Image.open(BytesIO(draw_film(YARD, SCHEDULE).gif)) as film:
        for tick in range(SCHEDULE.end + 1):
            film.seek(tick)
            error = ImageChops.difference(film.convert("RGB"), draw_frame(YARD, SCHEDULE, tick=tick))
            assert error.convert("L").getextrema()[1] < 50  # The edges of letters take the nearest colour.


def test_a_frame_is_what_an_environment_renders():
    frame = Viewer("rgb_array").render(YARD, SCHEDULE, 5)
    assert draw_frame(YARD, SCHEDULE, tick=5).tobytes() == frame.tobytes()


def test_a_pdf_has_truetype_fonts_and_no_date(tmp_path):
    save_picture(YARD, SCHEDULE, tmp_path / "a.pdf")
    content = (tmp_path / "a.pdf").read_bytes()
    assert content.startswith(b"%PDF") and b"/FontFile2" in content
    assert not re.search(rb"/Type3|/CreationDate", content)


@pytest.mark.parametrize(
    ("draw", "error", "message"),
    [
        (lambda: draw_frame(YARD, tick=3), InputError, "give a schedule"),
        (lambda: draw_frame(YARD, SCHEDULE, tick=8), InputError, "use 0 to 7"),
        (lambda: draw_frame(YARD, SCHEDULE.replace(makespan=6)), RuleViolationError, "makespan"),
        (lambda: draw_diagram(YARD, [SCHEDULE]), InputError, "found a list; give a Schedule, or a dict"),
        (lambda: draw_film(SCHEDULE, YARD), InputError, "give an Instance"),
    ],
)
def test_what_cannot_be_drawn_is_refused(draw, error, message):
    with pytest.raises(error, match=message):
        draw()
