"""A scene as a picture of constant size: the row of bays from the side, and the load plan under it."""

from collections import Counter, defaultdict
from itertools import pairwise

from PIL import Image

from yard_env.drawing.canvas import Canvas, text_width
from yard_env.drawing.close_up import draw_close_up, draw_stacks
from yard_env.drawing.palette import (
    GRID,
    INK,
    MUTED,
    NEXT,
    PAPER,
    ROAD,
    SHADE,
    STARVED,
    colour_key,
    is_coloured_by_turn,
    text_colour,
    tint,
    type_colours,
)
from yard_env.drawing.scene import CraneView, QuayCraneView, Scene, TourView, shown
from yard_env.drawing.trucks import draw_queue, draw_truck_lane
from yard_env.model.instance import Instance

WIDTH, HEIGHT = 960, 368  # Video encoders want multiples of 16.
PALE = 0.25
"""The strength of a sub-tour's colour where it is still to be lifted."""

_LEFT, _RIGHT = 24, WIDTH - 24
_TITLE, _GROUND, _LABELS = 26, 252, 266
_TRUCK_LANE, _QUEUE_WIDTH = 14, 310  # With a gate. The yard then stands above the lane.
_PLAN_TOP, _PLAN_BOTTOM, _LEGEND = 298, 324, 347
_BUFFER_WIDTH = 150
_CLOSE_UP_TOP, _CLOSE_UP_BOTTOM = 44, 152  # With stacks. The yard itself is then drawn lower and smaller.
_DROP = (
    20  # With colours by turn, the close-ups are so much taller, so that high stacks can show their names.
)
_LANES_TOP, _LANES_BOTTOM, _LANE_NAME, _STATUS_WIDTH = 288, 364, 44, 96  # With quay cranes.


class Painter:
    """Draws the scenes of one instance, all to one scale."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._colours = type_colours(instance)
        self._by_turn, stacking = is_coloured_by_turn(instance), instance.stacking
        self._key = {"next": NEXT} if self._by_turn else {}
        self._key |= colour_key(instance) | ({"(truck due)": ROAD} if instance.gate else {})
        self._drop = _DROP if self._by_turn and stacking else 0
        self._ground = _GROUND + self._drop - _TRUCK_LANE * bool(instance.gate)
        self._rows = stacking.rows if stacking else 0
        self._bay_width = min((_RIGHT - _LEFT - 16) / instance.bays, max(96, 10 * self._rows))
        self._first_edge = (WIDTH - self._bay_width * instance.bays) / 2
        self._bays_a_stack = int(-(-2 // self._bay_width))  # No stack is thinner than two pixels.
        heights: Counter[int] = Counter()
        for (bay, _), count in instance.piles().items():
            heights[(bay - 1) // self._bays_a_stack] += count
        self._beam, self._beam_step, self._stack_top = (
            (168 + self._drop, 10, 212) if stacking else (62, 19, 132)
        )
        self._stack_top -= _GROUND - self._ground
        levels = stacking.tiers if stacking else max(heights.values())
        self._box_height = min((self._ground - self._stack_top) / levels, 12 if stacking else 28)

    def paint(self, scene: Scene, title: str | None = None) -> Image.Image:
        """The frame, headed by `title` or else the instance's name."""
        canvas = Canvas(WIDTH, HEIGHT)
        canvas.text(_LEFT, _TITLE, shown(title or self.instance.name, 36), 17, bold=True)
        clock = "done at " + scene.clock.removeprefix("tick ") if scene.done else scene.clock
        room = max(250 if self.instance.tick_seconds else 190, text_width(clock, 17, bold=True) + 12)
        canvas.text(_RIGHT - room, _TITLE, scene.progress, 13, MUTED, align=1)
        canvas.text(_RIGHT, _TITLE, clock, 17, align=1, bold=True)
        self._bays(canvas)
        cranes = list(zip(scene.cranes, self._beams(scene.cranes), strict=True))
        for crane, beam in cranes:
            self._legs(canvas, crane, beam)
        colours = self._colours | {truck.call.container: ROAD for truck in scene.trucks}
        if self._by_turn:
            lane = scene.lanes[0]
            colours |= {tour.type: NEXT for tour in lane.tours[lane.current :][:1]}
        if self.instance.stacking:
            self._stacks(canvas, scene, colours)
        else:
            self._stock(canvas, scene, colours)
        for crane, beam in cranes:
            self._hoist(canvas, crane, beam, colours)
        if self.instance.gate:
            draw_truck_lane(canvas, scene, self._x, self._ground + _TRUCK_LANE + 4)
            draw_queue(
                canvas, scene, (_RIGHT - _QUEUE_WIDTH, _CLOSE_UP_TOP, _RIGHT, _CLOSE_UP_BOTTOM + self._drop)
            )
        if not self.instance.load_plan:
            self._calls(canvas, scene)
            self._legend(canvas, "calls")
        elif self.instance.quay_cranes:
            self._lanes(canvas, scene)
        else:
            self._plan(canvas, scene, scene.lanes[0])
            self._buffer(canvas, scene, scene.lanes[0])
            self._legend(canvas, "turns" if self._by_turn else "load plan")
        return canvas.image

    def _x(self, bay: float) -> float:
        return self._first_edge + (bay - 0.5) * self._bay_width

    def _bays(self, canvas: Canvas) -> None:
        canvas.box(_LEFT, self._ground, _RIGHT, self._ground + 3, GRID)
        room = 9 * len(str(self.instance.bays)) + 12
        step = next(n for n in (1, 5, 10, 25, 50, 100, 200) if n * self._bay_width >= room)
        for bay in sorted({1, *range(step, self.instance.bays + 1, step)}):
            canvas.text(self._x(bay), _LABELS + self._drop, str(bay), 11, MUTED, align=0.5)
        for index, crane in enumerate(self.instance.cranes):
            if crane.range:
                left, right = self._x(crane.range[0] - 0.4), self._x(crane.range[1] + 0.4)
                y = _LABELS + self._drop + 11 + 4 * (index % 3)
                canvas.box(left, y, right, y + 1, MUTED)
                for x in (left, right - 1):
                    canvas.box(x, y - 3, x + 1, y, MUTED)

    def _stock(self, canvas: Canvas, scene: Scene, colours: dict[str, str]) -> None:
        stacks: dict[int, Counter[str]] = defaultdict(Counter)
        for (bay, kind), count in scene.stock.items():
            stacks[(bay - 1) // self._bays_a_stack][colours[kind]] += count
        margin = 0.16 * self._bay_width if self._bay_width > 4 else 0
        for stack, counts in stacks.items():
            left = self._x(stack * self._bays_a_stack + 0.5) + margin
            right = round(left) + round(self._bays_a_stack * self._bay_width - 2 * margin)
            level = 0
            for colour, count in counts.items():
                canvas.box(left, self._y(level + count), right, self._y(level), colour)
                level += count
            for joint in range(1, level) if self._box_height >= 3.5 and margin else ():
                canvas.box(left, self._y(joint), right, self._y(joint), PAPER)

    def _stacks(self, canvas: Canvas, scene: Scene, colours: dict[str, str]) -> None:
        """Each bay's rows side by side, and above the yard a close-up of each crane's bay."""
        for bay in {bay for bay, _ in scene.stacks}:
            rows = scene.rows_of(bay)
            cell = (0.76 * self._bay_width / len(rows), self._box_height)
            draw_stacks(canvas, rows, colours, (self._x(bay - 0.38), self._ground), cell)
        right = _RIGHT - (_QUEUE_WIDTH + 8) * bool(self.instance.gate)
        room = min((right - _LEFT + 8) / len(scene.cranes), max(360, 40 * self._rows))
        for index, crane in enumerate(scene.cranes):
            left = (_LEFT + right) / 2 + (index - len(scene.cranes) / 2) * room + 4
            box = (left, _CLOSE_UP_TOP, left + room - 8, _CLOSE_UP_BOTTOM + self._drop)
            draw_close_up(canvas, scene, crane, colours, box)

    def _y(self, level: float) -> float:
        return self._ground - level * self._box_height

    def _beams(self, cranes: list[CraneView]) -> list[int]:
        """Each crane's height. The small gantry is lower, and so is a crane that its neighbour would hide."""
        if self.instance.system == "drmg":
            return [self._beam, self._beam + self._beam_step + 11]
        levels = [0]
        for left, right in pairwise(cranes):
            levels.append((levels[-1] + 1) % 3 if (right.place - left.place) * self._bay_width < 16 else 0)
        return [self._beam + self._beam_step * level for level in levels]

    def _half_span(self, crane: CraneView) -> int:
        return round(max(self._bay_width / 2 - 1, 8)) + 5 * (crane.name == "L")

    def _legs(self, canvas: Canvas, crane: CraneView, beam: int) -> None:
        """A portal over the bay, or where bays are too narrow for that, a plumb line."""
        x, half = round(self._x(crane.place)), self._half_span(crane)
        colour, leg = MUTED if crane.name == "S" else INK, 3 if crane.name == "L" else 2
        if self._bay_width < 12:
            canvas.box(x, beam, x + 1, self._ground, MUTED)
            canvas.box(x - 3, self._ground, x + 4, self._ground + 5, colour)
            return
        for foot in (x - half, x + half - leg):
            canvas.box(foot, beam, foot + leg, self._ground, colour)
            canvas.box(foot - 1, self._ground - 1, foot + leg + 1, self._ground + 4, colour)

    def _hoist(self, canvas: Canvas, crane: CraneView, beam: int, colours: dict[str, str]) -> None:
        x, half = round(self._x(crane.place)), self._half_span(crane)
        colour, grip = MUTED if crane.name == "S" else INK, min(max(0.34 * self._bay_width, 4), 33)
        hook = beam + 14 + (1 - crane.raised) * max(self._stack_top - beam - 24, 0)
        canvas.box(x, beam, x + 1, hook, colour)
        canvas.box(x - grip, hook, x + grip, hook + 2, colour)
        if crane.lifting:
            height = max(self._box_height, 8)
            canvas.box(x - grip, hook + 2, x + grip, hook + 2 + height, colours[crane.lifting])
        canvas.box(x - half, beam - 9, x + half, beam + 9, colour)
        canvas.text(x + 0.5, beam, crane.name, 12, PAPER, align=0.5, bold=True)

    def _calls(self, canvas: Canvas, scene: Scene) -> None:
        """A bar that fills as the trucks are served."""
        canvas.box(_LEFT, _PLAN_TOP, _RIGHT, _PLAN_BOTTOM, SHADE)
        if scene.served:
            filled = _LEFT + (_RIGHT - _LEFT) * scene.served / len(self.instance.calls)
            canvas.box(_LEFT, _PLAN_TOP, filled, _PLAN_BOTTOM, MUTED)

    def _plan(self, canvas: Canvas, scene: Scene, lane: QuayCraneView) -> None:
        room = _RIGHT - _LEFT - (_BUFFER_WIDTH + 16 if scene.buffer_level(lane) else 0)
        top = _PLAN_TOP + 0.7 * self._drop
        self._tours(canvas, lane, _LEFT, room / self.instance.containers, top, _PLAN_BOTTOM)

    def _lanes(self, canvas: Canvas, scene: Scene) -> None:
        """A line of the plan for each quay crane, between its name and what it is doing."""
        statuses, step = scene.statuses(), min((_LANES_BOTTOM - _LANES_TOP) / len(scene.lanes), 34)
        edge = _RIGHT - _STATUS_WIDTH * len(statuses[0])
        longest = max(sum(tour.count for tour in lane.tours) for lane in scene.lanes)
        scale = (edge - 10 - _LEFT - _LANE_NAME) / longest
        for index, (lane, status) in enumerate(zip(scene.lanes, statuses, strict=True)):
            top = _LANES_TOP + index * step
            bottom = top + 0.76 * step
            self._tours(canvas, lane, _LEFT + _LANE_NAME, scale, top, bottom)
            canvas.box(edge, top, edge + 5, bottom, STARVED if lane.starved else GRID)
            if step >= 9:
                y, size = (top + bottom) / 2, min(int(step) - 1, 12)
                canvas.text(_LEFT, y, f"QC {index + 1}", size, MUTED)
                for column, text in enumerate(status):
                    colour = MUTED if column else STARVED if lane.starved else INK
                    canvas.text(edge + 10 + column * _STATUS_WIDTH, y, text, size, colour)

    def _tours(
        self, canvas: Canvas, lane: QuayCraneView, left: float, scale: float, top: float, bottom: float
    ) -> None:
        rule = (bottom - top) * 3 / 26
        for place, tour in enumerate(lane.tours):
            width = scale * tour.count
            self._tour(canvas, tour, (left, top, left + width - 2 * (width > 8), bottom))
            if place == lane.current and tour.placed:
                canvas.box(left, bottom + rule, left + max(width - 2, 3), bottom + 2 * rule, INK)
            left += width

    def _tour(self, canvas: Canvas, tour: TourView, box: tuple[float, float, float, float]) -> None:
        """A bar that fills as the sub-tour is lifted. It is hollow until its turn has been chosen."""
        colour, (left, top, right, bottom) = self._colours[tour.type], box
        canvas.box(*box, tint(colour, PALE) if tour.placed else colour)
        if not tour.placed and right - left > 3:
            canvas.box(left + 1, top + 1, right - 1, bottom - 1, PAPER)
        filled = left + (right - left) * tour.lifted / tour.count
        finished = tour.lifted == tour.count
        if tour.lifted:
            canvas.box(left, top if finished else bottom - (bottom - top) * 6 / 26, filled, bottom, colour)
        if right - left < 12 or bottom - top < 11:
            return
        name = shown(tour.type, 12)
        ship_bay = f" @{tour.ship_bay}" if self.instance.quay else ""
        labels = (f"{name} {tour.lifted}/{tour.count}{ship_bay}", name + ship_bay, name)
        if label := next((text for text in labels if text_width(text, 11) < right - left - 3), None):
            ink = text_colour(colour) if finished else INK
            canvas.text((left + right) / 2, (top + bottom) / 2 - 1, label, 11, ink, align=0.5)

    def _buffer(self, canvas: Canvas, scene: Scene, lane: QuayCraneView) -> None:
        if not (level := scene.buffer_level(lane)):
            return
        left: float = _RIGHT - _BUFFER_WIDTH
        canvas.box(left, _PLAN_TOP, _RIGHT, _PLAN_BOTTOM, SHADE)
        canvas.text(_RIGHT, _LEGEND, f"buffer {level}", 12, MUTED, align=1)
        slot = _BUFFER_WIDTH / max(self.instance.buffer_capacity or 15, lane.buffer.total())
        for kind, count in lane.buffer.items():
            canvas.box(left, _PLAN_TOP, left + count * slot, _PLAN_BOTTOM, self._colours[kind])
            for joint in range(1, count + 1) if slot >= 4 else ():
                canvas.box(left + joint * slot - 1, _PLAN_TOP, left + joint * slot, _PLAN_BOTTOM, PAPER)
            left += count * slot

    def _legend(self, canvas: Canvas, title: str) -> None:
        x = canvas.text(_LEFT, _LEGEND, title, 12, MUTED) + 18
        edge = _RIGHT - 70 if self._by_turn and not self.instance.lookahead else _RIGHT - _BUFFER_WIDTH - 110
        for index, (kind, colour) in enumerate(self._key.items()):
            name = shown(kind, 12)
            if x + text_width(name, 12) > edge:
                canvas.text(x, _LEGEND, f"and {len(self._key) - index} more", 12, MUTED)
                break
            canvas.box(x, _LEGEND - 5, x + 11, _LEGEND + 6, colour)
            x = canvas.text(x + 16, _LEGEND, name, 12) + 14
