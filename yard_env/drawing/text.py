"""A scene as plain text."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator

from yard_env.drawing.scene import CraneView, Scene, TourView, shown

WIDTH = 80
_NAME_WIDTH = 8
_MOST_TYPES = 6
_MOST_TOURS = 16


def as_text(scene: Scene) -> str:
    """The bays in strips that fit a terminal, a row for each type; then the cranes, plan and buffer."""
    instance = scene.instance
    lines = [f"{shown(instance.name, 30)}   tick {scene.tick:,}   {scene.progress}"]
    cell = 1 + len(str(max(10, instance.bays, *scene.stock.values())))
    strips = -(-instance.bays // ((WIDTH - _NAME_WIDTH) // cell))
    length = -(-instance.bays // strips)
    for first in range(1, instance.bays + 1, length):
        lines += ["", *_strip(scene, range(first, min(first + length, instance.bays + 1)), cell)]
    lines += ["", *_wrapped("cranes", list(map(_crane, scene.cranes))), *_wrapped("plan", _plan(scene))]
    if level := scene.buffer_level:
        held = [
            f"{shown(kind, _NAME_WIDTH)} {count}" for kind, count in scene.buffer.most_common(_MOST_TYPES)
        ]
        lines += _wrapped("buffer", [f"holds {level}", *held])
    return "\n".join(lines) + "\n"


def _strip(scene: Scene, bays: range, cell: int) -> Iterator[str]:
    def row(title: str, cells: dict[int, object], blank: str = "") -> str:
        return (
            title.ljust(_NAME_WIDTH) + "".join(str(cells.get(bay, blank)).rjust(cell) for bay in bays)
        ).rstrip()

    if scene.instance.system == "drmg":
        for title, crane in zip(("large", "small"), scene.cranes, strict=True):
            yield row(title, {crane.bay: f"[{crane.name}]"})
    else:
        yield row(
            "crane", {c.bay: f"[{c.name}]" if len(c.name) + 2 <= cell else c.name for c in scene.cranes}
        )
    yield row("bay", {bay: bay for bay in bays})
    piles = {pile: count for pile, count in scene.stock.items() if pile[0] in bays}
    here = {kind for _, kind in piles}
    soonest = dict.fromkeys([tour.type for tour in scene.tours[scene.current :]] + sorted(here))
    own_row = sorted([kind for kind in soonest if kind in here][:_MOST_TYPES])
    counts: dict[str | None, Counter[int]] = defaultdict(Counter)
    for (bay, kind), count in piles.items():
        counts[kind if kind in own_row else None][bay] += count
    for kind in own_row:
        yield row(shown(kind, _NAME_WIDTH), dict(counts[kind]), ".")
    if counts[None]:
        yield row("others", {bay: n if n < 10 ** (cell - 1) else "+" for bay, n in counts[None].items()}, ".")


def _crane(crane: CraneView) -> str:
    if crane.lifting:
        return f"[{crane.name}] lifts {shown(crane.lifting, _NAME_WIDTH)} at bay {crane.bay}"
    return f"[{crane.name}] at bay {crane.bay}"


def _plan(scene: Scene) -> list[str]:
    """The sub-tours round the current one, which stands between > and <."""
    first = max(min(scene.current - 2, len(scene.tours) - _MOST_TOURS), 0)
    items = [f"({first} done)"] * bool(first)
    for place, tour in enumerate(scene.tours[first : first + _MOST_TOURS], first):
        item = _tour(tour, with_quay=scene.instance.quay is not None)
        items.append(f">{item}<" if place == scene.current and tour.placed else item)
    rest = len(scene.tours) - first - _MOST_TOURS
    return items + [f"({rest} more)"] * (rest > 0)


def _tour(tour: TourView, with_quay: bool) -> str:
    item = f"{shown(tour.type, _NAME_WIDTH)} {tour.lifted}/{tour.count}"
    if with_quay:
        item = f"#{tour.number} {item} @{tour.ship_bay}"
    return item if tour.placed else f"({item})"


def _wrapped(title: str, items: list[str]) -> list[str]:
    """Items in lines under a title, none broken across two."""
    text = "   ".join(item.replace(" ", "\0") for item in items)
    wrapper = textwrap.TextWrapper(WIDTH, title.ljust(_NAME_WIDTH), " " * _NAME_WIDTH, break_on_hyphens=False)
    return [line.replace("\0", " ") for line in wrapper.wrap(text)]
