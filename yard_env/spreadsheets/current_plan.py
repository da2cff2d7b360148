"""What a load list says of the terminal's own way to work it: which yard crane fetches what, and when."""

import heapq
from collections import defaultdict
from itertools import groupby
from statistics import fmean

from yard_env.base.limits import MAX_CRANES
from yard_env.spreadsheets.cells import is_placeholder, label
from yard_env.spreadsheets.plan import PlanLine
from yard_env.spreadsheets.positions import BlockKey, block_key
from yard_env.spreadsheets.table import Table


def yard_cranes(plan: Table, loads: list[PlanLine], bays: dict[str, int]) -> dict[BlockKey, str]:
    """The yard cranes that the plan names, from left to right by the `bays` of their containers."""
    names, places = {}, defaultdict(list)
    for load in loads:
        if not is_placeholder(name := label(plan.name(load.row, "yard-crane"))):
            names[block_key(name)] = name
            places[block_key(name)].append(bays.get(load.container, 0))
    if len(names) > MAX_CRANES:
        raise plan.ambiguity_error("yard-crane", f"names over {MAX_CRANES} yard cranes")
    return {key: names[key] for key in sorted(names, key=lambda key: (fmean(places[key]), key))}


def why_unscored(plan: Table, loads: list[PlanLine], has_cranes: bool) -> str | None:
    """Why the export does not say enough to score the current plan, if it does not."""
    if not has_cranes and loads[0].time is None:
        if "time" in plan.columns:
            return f"some of its {plan.heading('time')!r} cannot be read"
        return "the load list has no yard cranes or move times"
    return None if all(load.container for load in loads) else "the files do not name each move's container"


def as_worked(plan: Table, loads: list[PlanLine]) -> list[PlanLine]:
    """All quay cranes' loads in one order: by time, else by a sequence through them all, else in step."""
    queues = [list(queue) for _, queue in groupby(loads, key=lambda load: load.quay_crane)]
    keys: dict[int, float] = {load.row.number: n for queue in queues for n, load in enumerate(queue)}
    if loads[0].time is not None:
        keys = {load.row.number: load.time or 0 for load in loads}
    elif "sequence" in plan.columns:
        numbers = {load.row.number: float(plan.number(load.row, "sequence")) for load in loads}
        latest_start = max(numbers[queue[0].row.number] for queue in queues)
        if latest_start <= min(numbers[queue[-1].row.number] for queue in queues):
            keys = numbers
    return list(heapq.merge(*queues, key=lambda load: keys[load.row.number]))
