"""An episode's `Schedule`. Play keeps no log: the actions are run again with one when it is asked for."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import kernel
from yard_env.engine.plain.actions import take_action
from yard_env.engine.plain.state import EVENT, Memory, head_of, unpack, views
from yard_env.engine.source import Source
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule


def schedule_of(instance: Instance, source: Source, seed: int, actions: Sequence[int] | NDArray) -> Schedule:
    """What the actions lead to from `source.start(seed)`, unchecked; up to now, if it is not over."""
    start, taken = source.start(seed), np.asarray(actions, np.int64)
    _run(unlogged := start.copy(), taken)
    memory = np.concatenate([start, np.zeros(head_of(unlogged).logged * EVENT.itemsize, np.uint8)])
    _run(memory, taken)

    yard = views(memory)
    now = int(yard.head.tick)
    cranes: list[dict[str, Any]] = [{"path": [(0, crane.start)], "lifts": []} for crane in instance.cranes]
    for tick, k, bay, number, end in yard.log.tolist():
        if number:
            cranes[k]["lifts"].append({"start": tick, "end": end, "bay": bay, "sub_tour": number})
        elif tick > 0:
            cranes[k]["path"].append((tick, bay))
    for crane, (bay, heading) in zip(cranes, yard.cranes[["bay", "heading"]].tolist(), strict=True):
        if heading:
            crane["path"].append((now, bay))
    return Schedule.from_dict(
        {
            "instance": instance.name,
            "makespan": now,
            "order": yard.tours["number"][: yard.head.placed].tolist(),
            "seed": seed if instance.delay else None,
            "cranes": cranes,
        }
    )


@kernel
def _run(memory: Memory, actions: NDArray[np.int64]) -> None:
    yard = unpack(memory)
    for action in actions:
        take_action(yard, action)
