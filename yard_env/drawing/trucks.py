"""Road trucks in a frame: at their bays, and in the list of the gate's queue."""

from collections import defaultdict
from collections.abc import Callable

from yard_env.drawing.canvas import Canvas, text_width
from yard_env.drawing.palette import INK, MUTED, ROAD, SHADE, STARVED
from yard_env.drawing.scene import Scene, TruckView

_LINE = 16
_LENGTH = 20


def draw_queue(canvas: Canvas, scene: Scene, box: tuple[float, float, float, float]) -> None:
    """A line for each truck within `box`, in order of arrival, as far as they fit."""
    left, top, right, bottom = box
    canvas.box(*box, SHADE)
    canvas.text((left + right) / 2, top + 10, f"gate: {scene.queue}", 11, MUTED, align=0.5)
    room = int(bottom - top - 24) // _LINE
    listed = scene.trucks if len(scene.trucks) <= room else scene.trucks[: room - 1]
    for line, truck in enumerate(listed):
        y, start = top + 29 + line * _LINE, left + _LENGTH + 14
        _truck(canvas, truck, left + 8, y + 6)
        status = truck.status(scene.instance)
        canvas.text(right - 6, y, status, 11, _colour(truck), align=1)
        fits = start + text_width(truck.errand, 11) < right - 10 - text_width(status, 11)
        canvas.text(start, y, truck.errand if fits else f"call {truck.number}", 11)
    if rest := len(scene.trucks) - len(listed):
        canvas.text(left + 8, top + 29 + len(listed) * _LINE, f"and {rest:,} more", 11, MUTED)


def draw_truck_lane(canvas: Canvas, scene: Scene, x_of: Callable[[float], float], road: float) -> None:
    """At each bay the truck that is served there, or else the first that waits for a container there."""
    at_bay = defaultdict(list)
    for truck in scene.trucks:
        if truck.bay and truck.waited >= 0:
            at_bay[truck.bay].append(truck)
    for bay, trucks in at_bay.items():
        _truck(canvas, min(trucks, key=lambda truck: truck.is_waiting), x_of(bay) - _LENGTH / 2, road)


def _colour(truck: TruckView) -> str:
    return INK if truck.crane else STARVED if truck.is_waiting else MUTED


def _truck(canvas: Canvas, truck: TruckView, left: float, road: float) -> None:
    """A truck from the side, with the container that it brings until a crane takes that."""
    colour, right = _colour(truck), left + _LENGTH
    canvas.box(left, road - 4, right, road - 2, colour)
    canvas.box(right - 5, road - 10, right, road - 4, colour)
    for wheel in (left + 1, left + 5, right - 4):
        canvas.box(wheel, road - 2, wheel + 3, road, colour)
    if truck.call.brings and not truck.crane:
        canvas.box(left, road - 11, right - 6, road - 5, ROAD)
