"""An episode's `Schedule`. Play keeps no log: the actions are run again with one when it is asked for."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from yard_env.compiled import NONE
from yard_env.engine.block import EVENT
from yard_env.engine.source import Source
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule


def schedule_of(
    instance: Instance, source: Source, seed: int, actions: Sequence[int], events: int
) -> Schedule:
    """What the actions lead to from `source.start(seed)`, in so many events; unchecked, and up to now."""
    memory = np.concatenate([source.start(seed), np.zeros(events * EVENT.itemsize, np.uint8)])
    source.kernels.run(memory, np.array(actions, np.int64))
    yard = source.kernels.unpack(memory)
    now = int(yard.head.tick)
    cranes: list[dict[str, Any]] = [
        {"path": [(0, crane.start)], "lifts": [], "rehandles": []} for crane in instance.cranes
    ]
    for tick, k, bay, end, number, row, to_row in yard.log.tolist():
        if number:
            lift = {"start": tick, "end": end, "bay": bay, "sub_tour": number, "row": row or None}
            cranes[k]["lifts"].append(lift)
        elif to_row:
            cranes[k]["rehandles"].append(
                {"start": tick, "end": end, "bay": bay, "row": row, "to_row": to_row}
            )
        elif tick > 0:
            cranes[k]["path"].append((tick, bay))
    for crane, (bay, heading) in zip(cranes, yard.cranes[["bay", "heading"]].tolist(), strict=True):
        if heading:
            crane["path"].append((now, bay))
    order = yard.tours["number"][: yard.head.placed].tolist()
    is_forked = min(actions, default=NONE) < NONE
    return Schedule.from_dict(
        {
            "format": Schedule.format_name(instance.format_version),
            "instance": instance.name,
            "makespan": now,
            "order": order if instance.quay else sorted(order),
            "seed": seed if instance.delay and not is_forked else None,
            "cranes": cranes,
        }
    )
