"""A port's stacks, as Python reads and writes them."""

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import NONE
from yard_env.engine.port.state import PortState


def stacks_of(yard: PortState) -> NDArray[np.int16]:
    """The stacks, by bay and row."""
    shape = (yard.head.bay_room, yard.head.rows, yard.head.tiers + 1)
    return yard.stacks.reshape(shape)


def named_stacks(yard: PortState, types: tuple[str, ...]) -> list[tuple[int, int, tuple[str | None, ...]]]:
    """The bay, the row and the types of each stack that has any. None is a container in no pile."""
    stacks, kinds = stacks_of(yard), yard.piles["kind"].tolist()
    bays, rows = stacks[:, :, 0].nonzero()
    firsts = np.searchsorted(yard.piles["bay"], bays + 1).tolist()
    return [
        (
            bay + 1,
            row + 1,
            tuple(None if slot == NONE else types[kinds[first + slot]] for slot in slots[:height]),
        )
        for bay, row, first, (height, *slots) in zip(
            bays.tolist(), rows.tolist(), firsts, stacks[bays, rows].tolist(), strict=True
        )
    ]
