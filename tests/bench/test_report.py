"""The HTML report, as a browser shows it."""

import html
import json
import os
import re
import shutil
import subprocess
from itertools import pairwise

import pytest

import small_gate
import small_port
from yard_baselines import Planner
from yard_bench.comparison.running import compare
from yard_bench.policies.solving import solve
from yard_env import Schedule, generate
from yard_env.drawing.scene import scene_at

HOSTILE = "</script><img src=x onerror=alert(1)>$x<!--"
TICK = 41
PROBE = """<script>
const change = (element, value, event) => { element.value = value; element.dispatchEvent(new Event(event)); };
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
change(document.getElementById("yard"), 1, "change");
all(".panel select").forEach((select, side) => change(select, 1 - side, "change"));
change(document.getElementById("tick"), %d, "input");
document.title = JSON.stringify({
  bays: all(".panel").map((panel) => all(".crane", panel).map((crane) => Number(crane.dataset.bay))),
  statuses: all(".status").map((status) => status.textContent),
  choices: all("option").map((option) => option.textContent),
  types: document.getElementById("types").textContent,
  cells: all("tbody tr").map((row) => all("td", row).slice(0, 2).map((cell) => cell.textContent)),
  dots: all(".spread circle").length,
  activities: all(".time .bar span").map((part) => part.className),
  images: document.images.length,
});
</script>"""
PORT_PROBE = """<script>
const count = (selector) => document.querySelector(".panel").querySelectorAll(selector).length;
const bays = [2, 3, 4, 8].map((tick) => {
  slider.value = tick;
  slider.dispatchEvent(new Event("input"));
  return JSON.parse(document.querySelector("[data-stacks]").dataset.stacks);
});
const activities = [...document.querySelectorAll(".time .bar span")].map((part) => part.className);
document.title = JSON.stringify([bays, slider.max, count(".rehandle"), count(".starved"), activities]);
</script>"""
GATE_PROBE = """<script>
const panel = document.querySelector(".panel");
document.title = JSON.stringify([8, 9, 105, 110, 140].map((tick) => {
  slider.value = tick;
  slider.dispatchEvent(new Event("input"));
  const stacks = JSON.parse(panel.querySelector("[data-stacks]").dataset.stacks);
  return [stacks, panel.querySelectorAll(".truck").length, panel.querySelector(".status").textContent];
}));
</script>"""


@pytest.fixture(scope="module")
def yards():
    second = generate("drmg-small", 1, containers=20)
    renamed = {
        key: [row.replace(type=HOSTILE + row.type) for row in getattr(second, key)]
        for key in ("stock", "load_plan")
    }
    return [generate("small"), second.replace(name=HOSTILE, **renamed)]


@pytest.fixture(scope="module")
def report(tmp_path_factory, yards):
    path = tmp_path_factory.mktemp("report") / "report.html"
    return path, compare(yards, {"greedy": "greedy", HOSTILE: "random"}, report=path)


@pytest.fixture(scope="module")
def seen(report):
    """What the page shows once a yard, two policies and a tick have been chosen."""
    return shown_by(report[0], PROBE % TICK)


def shown_by(path, probe):
    """What a script that is added to the page puts in its title."""
    browser = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if browser is None:
        pytest.skip("needs Chromium on PATH")
    probed = path.with_name("probed.html")
    probed.write_text(path.read_text("utf-8") + probe, "utf-8")
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking"
    flags += " --disable-component-update --disable-sync --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    private = f"--user-data-dir={probed.parent / 'profile'}", "--host-resolver-rules=MAP * ~NOTFOUND"
    command = [browser, *flags.split(), *private, probed.as_uri()]
    page = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300).stdout
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", page)[1]))


def test_the_page_loads_nothing_from_elsewhere(report):
    page = report[0].read_text("utf-8")
    assert "default-src 'none'" in page
    assert not re.search(r"<(link|img|iframe)|<script src|url\(|@import", page)


def test_the_replay_shows_the_chosen_schedules_at_the_chosen_tick(seen, yards):
    for side, policy in enumerate(("random", "greedy")):
        schedule = solve(yards[1], policy)
        lifted = sum(lift.end <= TICK for crane in schedule.cranes for lift in crane.lifts)
        assert seen["bays"][side] == [crane.bay_at(TICK) for crane in schedule.cranes]
        assert seen["statuses"][side] == f"makespan {schedule.makespan}; {lifted} of 20 lifted"


def test_the_table_and_charts_cover_each_policy(seen, report):
    assert seen["cells"] == [[row.policy, f"{row.objective:.1f}"] for row in report[1].summary]
    assert seen["dots"] == 4
    assert seen["activities"] == ["lifting", "driving", "blocked", "idle"] * 2


def test_names_stay_text(seen):
    assert seen["images"] == 0
    assert seen["choices"].count(HOSTILE) == 3 and seen["types"].count(HOSTILE) == 2


def test_the_replay_of_a_port_digs_the_stacks_and_shows_where_quay_cranes_wait(tmp_path):
    content = small_port.schedule().to_dict()

    class ByHand(Planner):
        def plan(self, instance, **_):
            return Schedule.from_dict(content)

    compare(small_port.PORT, [ByHand], report=tmp_path / "report.html")
    bays, makespan, rehandles, waits, activities = shown_by(tmp_path / "report.html", PORT_PROBE)
    a, x = 0, 2
    assert bays == [[[a, x], [x], []], [[a], [x], []], [[a], [x], [x]], [[], [x], [x]]]
    assert (makespan, rehandles, waits) == ("14", 1, 3)
    assert activities == ["lifting", "rehandling", "driving", "blocked", "idle"]


def test_the_replay_of_a_gate_shows_the_trucks_and_stores_what_they_bring(tmp_path):
    """With seed 0 they arrive at the ticks 26, 9 and 61. One that waits is in the queue and at its bay."""
    compare(small_gate.YARD, [small_gate.Late], seeds=1, report=tmp_path / "report.html")
    stacks, trucks, statuses = zip(*shown_by(tmp_path / "report.html", GATE_PROBE), strict=True)
    booked = 1
    assert stacks[2:] == ([[], []], [[], [booked]], [[], []])
    assert trucks == (0, 2, 5, 4, 1)
    assert statuses[3] == "makespan 31; 1 of 1 lifted; mean turn time 96.3; 1 of 3 served, 2 waiting"


def test_the_replay_of_a_long_day_scrolls_to_keep_the_present_in_view(tmp_path):
    probe = """<script>
    document.title = JSON.stringify([0, 3000, slider.max].map((tick) => {
      slider.value = tick;
      paint();
      const now = [...document.querySelectorAll(".panel:first-child .now")].at(-1).y1.baseVal.value;
      return [document.querySelector(".panel svg svg").viewBox.baseVal.y, now];
    }));
    </script>"""
    compare(generate("gate", calls=60, day=5000), ["greedy"], seeds=1, report=tmp_path / "report.html")
    scrolled, now = zip(*shown_by(tmp_path / "report.html", probe), strict=True)
    assert scrolled[0] < scrolled[1] < scrolled[2]
    assert now == pytest.approx((166, 166 + 0.75 * 394, 560))


def test_the_replay_with_motion_has_the_crane_between_bays_and_names_the_next_container(tmp_path):
    probe = """<script>
    const panel = document.querySelector(".panel");
    document.title = JSON.stringify(%s.map((tick) => {
      slider.value = tick;
      paint();
      const next = panel.querySelector("[data-stacks] [fill='var(--next)'] + text");
      const bay = Number(panel.querySelector(".crane").dataset.bay);
      return [bay, next?.textContent ?? null, panel.querySelector(".status").textContent, clock.textContent];
    }));
    </script>"""
    yard = generate("retrieval", 1, bays=2, rows=4, tiers=3)
    schedule = solve(yard, "greedy")
    (crane,) = schedule.cranes
    ticks = [crane.path[1][0] + 7, crane.lifts[5].end - 1]
    compare(yard, ["greedy"], report=tmp_path / "report.html")
    driving, lifting = shown_by(tmp_path / "report.html", probe % ticks)
    assert driving[0] == pytest.approx(scene_at(yard, schedule, ticks[0]).cranes[0].place)
    assert driving[0] in (pytest.approx(1.2), pytest.approx(1.8))
    minutes = f"{schedule.makespan / 600:.1f} minutes"
    assert lifting[1:3] == ["6", f"makespan {minutes}; 5 of 18 lifted"]
    assert lifting[3] == f"{ticks[1] / 600:.1f} minutes of {minutes}"
    driven = sum(abs(to - origin) for (_, origin), (_, to) in pairwise(crane.path))
    assert f"driving: {driven / 600:.1f} minutes" in (tmp_path / "report.html").read_text("utf-8")


def test_the_replay_counts_lifts_of_unequal_length_and_does_not_grow_with_the_ticks(tmp_path):
    probe = """<script>
    slider.value = %d;
    paint();
    const lines = document.querySelectorAll(".panel .grid").length;
    document.title = JSON.stringify([document.querySelector(".status").textContent, lines]);
    </script>"""
    motion = {"bay_time": 10_000, "stop_time": 10_000}
    plain = generate("small", cranes=1, containers=60, fill=0.2, motion=motion)
    compare(plain, ["greedy"], report=tmp_path / "plain.html")
    first, second, *_ = solve(plain, "greedy").cranes[0].lifts
    assert (first.end, first.sub_tour) == (second.start, second.sub_tour) and first.end - first.start > 10_000
    assert (
        f"; 0 of {plain.containers} lifted" in shown_by(tmp_path / "plain.html", probe % (first.end - 1))[0]
    )
    by_turn = generate(
        "retrieval", bays=4, rows=4, tiers=3, handling_time=1, tick_seconds=None, motion=motion
    )
    compare(by_turn, ["greedy"], report=tmp_path / "turns.html")
    assert 100 < shown_by(tmp_path / "turns.html", probe % 0)[1] < 10_000
