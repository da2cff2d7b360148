"""A scene as plain text."""

import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import zip_longest

from yard_env.drawing.palette import is_coloured_by_turn, type_labels
from yard_env.drawing.scene import CraneView, QuayCraneView, Scene, TourView, shown

WIDTH = 80
_NAME_WIDTH = 8
_MOST_TYPES = 6
_MOST_TOURS = 16
_MOST_TRUCKS = 12


def as_text(scene: Scene) -> str:
    """The bays in strips that fit a terminal, a row for each type; then the cranes, plan and trucks."""
    instance = scene.instance
    lines = [f"{shown(instance.name, 20 if instance.gate else 30)}   {scene.clock}   {scene.progress}"]
    labels, stock = type_labels(instance), Counter[tuple[int, str]]()
    for (bay, kind), count in scene.stock.items():
        stock[bay, labels[kind]] += count
    cell = 1 + len(str(max(10, instance.bays, *stock.values())))
    strips = -(-instance.bays // ((WIDTH - _NAME_WIDTH) // cell))
    length = -(-instance.bays // strips)
    for first in range(1, instance.bays + 1, length):
        bays = range(first, min(first + length, instance.bays + 1))
        lines += ["", *_strip(scene, labels, stock, bays, cell)]
    if instance.stacking:
        lines += _side_by_side([block for crane in scene.cranes for block in _close_up(scene, crane)])
    lines += ["", *_wrapped("cranes", list(map(_crane, scene.cranes)))]
    for number, status in enumerate(scene.statuses(), 1):
        lines += _wrapped(f"QC {number}", status) + _wrapped("", _plan(scene, scene.lanes[number - 1]))
    if instance.load_plan and not instance.quay_cranes:
        (lane,) = scene.lanes
        lines += _wrapped("plan", _plan(scene, lane))
        if level := scene.buffer_level(lane):
            held = [f"{shown(kind, _NAME_WIDTH)} {n}" for kind, n in lane.buffer.most_common(_MOST_TYPES)]
            lines += _wrapped("buffer", [f"holds {level}", *held])
    if instance.gate:
        lines += _wrapped("gate", [scene.queue])
        for truck in scene.trucks[:_MOST_TRUCKS]:
            lines += _wrapped("", [truck.errand, truck.status(instance)])
        if len(scene.trucks) > _MOST_TRUCKS:
            lines += _wrapped("", [f"({len(scene.trucks) - _MOST_TRUCKS:,} more)"])
    return "\n".join(lines) + "\n"


def _strip(
    scene: Scene, labels: dict[str, str], stock: Counter[tuple[int, str]], bays: range, cell: int
) -> Iterator[str]:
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
    piles = {pile: count for pile, count in stock.items() if pile[0] in bays}
    here = {kind for _, kind in piles}
    turns = zip_longest(*(lane.tours[lane.current :] for lane in scene.lanes))
    soonest = dict.fromkeys([labels[tour.type] for turn in turns for tour in turn if tour] + sorted(here))
    own_row = [kind for kind in soonest if kind in here][:_MOST_TYPES]
    own_row = own_row if is_coloured_by_turn(scene.instance) else sorted(own_row)
    counts: dict[str | None, Counter[int]] = defaultdict(Counter)
    for (bay, kind), count in piles.items():
        counts[kind if kind in own_row else None][bay] += count
    for kind in own_row:
        yield row(shown(kind, _NAME_WIDTH), dict(counts[kind]), ".")
    if counts[None]:
        yield row("others", {bay: n if n < 10 ** (cell - 1) else "+" for bay, n in counts[None].items()}, ".")
    if scene.instance.gate:
        trucks = Counter(truck.bay for truck in scene.trucks if truck.bay)
        yield row("trucks", dict(trucks), ".")


def _close_up(scene: Scene, crane: CraneView) -> Iterator[list[str]]:
    """The stacks of the crane's bay over their row numbers, in blocks of lines that fit a terminal."""
    rows = [
        [str(row), *(shown(kind, _NAME_WIDTH) for kind in stack)]
        for row, stack in enumerate(scene.rows_of(crane.bay), 1)
    ]
    longest = max((len(kind) for _, kind in scene.stock), default=0)
    cell = 1 + max(min(longest, _NAME_WIDTH), len(str(len(rows))))
    for first in range(0, len(rows), WIDTH // cell):
        tiers = zip_longest(*rows[first : first + WIDTH // cell], fillvalue="")
        lines = ["".join(name.ljust(cell) for name in tier) for tier in tiers]
        yield [*lines[:0:-1], "-" * (len(lines[0]) - 1), lines[0], f"[{crane.name}] bay {crane.bay}"]


def _side_by_side(blocks: list[list[str]]) -> Iterator[str]:
    """As many blocks to a line as fit, standing on one ground."""
    width = 3 + max(len(line) for block in blocks for line in block)
    abreast = max((WIDTH + 3) // width, 1)
    for first in range(0, len(blocks), abreast):
        levels = zip_longest(*(block[::-1] for block in blocks[first : first + abreast]), fillvalue="")
        yield ""
        yield from ("".join(line.ljust(width) for line in level).rstrip() for level in list(levels)[::-1])


def _crane(crane: CraneView) -> str:
    if crane.place != crane.bay:
        return f"[{crane.name}] between bays {int(crane.place)} and {int(crane.place) + 1}"
    if not crane.lifting:
        return f"[{crane.name}] at bay {crane.bay}"
    verb, rows = "stores" if crane.storing else "lifts", f", row {crane.row}" * bool(crane.row)
    if crane.to_row:
        verb, rows = "moves", f"{rows} to {crane.to_row}"
    return f"[{crane.name}] {verb} {shown(crane.lifting, _NAME_WIDTH)} at bay {crane.bay}{rows}"


def _plan(scene: Scene, lane: QuayCraneView) -> list[str]:
    """The sub-tours round the current one, which stands between > and <."""
    most = max(_MOST_TOURS // len(scene.lanes), 4)
    first = max(min(lane.current - most // 8, len(lane.tours) - most), 0)
    items = [f"({first} done)"] * bool(first)
    for place, tour in enumerate(lane.tours[first : first + most], first):
        item = _tour(tour, with_quay=scene.instance.quay is not None)
        items.append(f">{item}<" if place == lane.current and tour.placed else item)
    rest = len(lane.tours) - first - most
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
