"""An episode's `Schedule`. Play keeps no log: the actions are run again with one when it is asked for."""

from typing import Any

import numpy as np

from yard_env.engine.measures import makespan_so_far
from yard_env.engine.memory import EVENT, AnyState, Memory
from yard_env.engine.port.contents import known_arrivals
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule


def with_log(memory: Memory, events: int) -> Memory:
    """A copy of a memory that has room to write down so many events."""
    return np.concatenate([memory, np.zeros(events * EVENT.itemsize, np.uint8)])


def schedule_of(instance: Instance, yard: AnyState, seed: int | None) -> Schedule:
    """What a state's log says, up to now, and unchecked. `seed` is that of its draws, if one seed is."""
    now = int(yard.head.tick)
    cranes: list[dict[str, Any]] = [
        {"path": [(0, instance.point_of(crane.start))], "lifts": [], "rehandles": []}
        for crane in instance.cranes
    ]
    bay_time = instance.bay_time
    for tick, k, point, end, number, row, to_row in yard.log.tolist():
        bay = (point - 1) // bay_time + 1
        if number:
            purpose = {"sub_tour": number} if number > 0 else {"call": -number}
            lift = {"start": tick, "end": end, "bay": bay, **purpose, "row": row or None}
            cranes[k]["lifts"].append(lift)
        elif to_row:
            cranes[k]["rehandles"].append(
                {"start": tick, "end": end, "bay": bay, "row": row, "to_row": to_row}
            )
        elif tick > 0:
            cranes[k]["path"].append((tick, point))
    for crane, (point, heading) in zip(cranes, yard.cranes[["point", "heading"]].tolist(), strict=True):
        if heading:
            crane["path"].append((now, point))
    order = yard.tours["number"][: yard.head.placed].tolist()
    return Schedule.from_dict(
        {
            "format": Schedule.format_name(instance.format_version),
            "instance": instance.name,
            "makespan": int(makespan_so_far(yard.head)),
            "order": order if instance.quay else sorted(order),
            "arrivals": known_arrivals(yard) if instance.gate else None,
            "seed": seed,
            "cranes": cranes,
        }
    )
