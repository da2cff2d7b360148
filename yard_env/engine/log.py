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
    cranes: list[dict[str, Any]] = [{"path": [(0, crane.start)], "lifts": []} for crane in instance.cranes]
    for tick, k, bay, end, number, _, _ in yard.log.tolist():
        if number:
            cranes[k]["lifts"].append({"start": tick, "end": end, "bay": bay, "sub_tour": number})
        elif tick > 0:
            cranes[k]["path"].append((tick, bay))
    for crane, (bay, heading) in zip(cranes, yard.cranes[["bay", "heading"]].tolist(), strict=True):
        if heading:
            crane["path"].append((now, bay))
    is_forked = min(actions, default=NONE) < NONE
    return Schedule.from_dict(
        {
            "instance": instance.name,
            "makespan": now,
            "order": yard.tours["number"][: yard.head.placed].tolist(),
            "seed": seed if instance.delay and not is_forked else None,
            "cranes": cranes,
        }
    )
