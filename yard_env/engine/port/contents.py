"""A port's stacks and calls, as Python reads and writes them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE
from yard_env.engine.port.state import BOOKED, PortState, slot_of


def stacks_of(yard: PortState) -> NDArray[np.int16]:
    """The stacks, by bay and row."""
    shape = (yard.head.bay_room, yard.head.rows, yard.head.tiers + 1)
    return yard.stacks.reshape(shape)


def named_stacks(
    yard: PortState, types: Sequence[str], containers: Sequence[str]
) -> list[tuple[int, int, tuple[str | None, ...]]]:
    """The bay, the row and the containers of each stack that has any. None is one that nobody wants.

    `types` names each kind, and `containers` what each call collects.
    """
    stacks, kinds = stacks_of(yard), yard.piles["kind"].tolist()
    bays, rows = stacks[:, :, 0].nonzero()
    firsts = np.searchsorted(yard.piles["bay"], bays + 1).tolist()

    def name_of(slot: int, first_pile: int) -> str | None:
        if slot == NONE:
            return None
        return containers[slot_of(slot)] if slot < 0 else types[kinds[first_pile + slot]]

    return [
        (bay + 1, row + 1, tuple(name_of(slot, first) for slot in slots[:height]))
        for bay, row, first, (height, *slots) in zip(
            bays.tolist(), rows.tolist(), firsts, stacks[bays, rows].tolist(), strict=True
        )
    ]


def known_arrivals(yard: PortState) -> list[int | None]:
    """Each call's arrival in the instance's order, or None before its notice."""
    calls = sorted(yard.calls[["number", "stage", "latest"]].tolist())
    return [None if stage == BOOKED else arrival for _, stage, arrival in calls]
