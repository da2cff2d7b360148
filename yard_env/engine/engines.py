"""The two engines, each as the functions that an interface builds on, and the choice between them."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_env.compiled import Record, Records, kernel
from yard_env.engine import delays, measures
from yard_env.engine.measures import STEP_MEASURES, Totals
from yard_env.engine.memory import AnyState, Memory
from yard_env.engine.plain import clock as plain_clock
from yard_env.engine.plain import measures as plain_measures
from yard_env.engine.plain import state as plain_state
from yard_env.engine.port import arrivals
from yard_env.engine.port import clock as port_clock
from yard_env.engine.port import measures as port_measures
from yard_env.engine.port import state as port_state


class Engine:
    """Its compiled functions, and what Python reads of a batch of its memories."""

    def __init__(
        self,
        name: str,
        unpack: Callable[[Memory], AnyState],
        is_over: Callable[[Record], bool],
        redraw: Callable[[AnyState, int], None],
        totals_of: Callable[[AnyState], Totals],
        write_final: Callable[[AnyState, Record], None],
        final: np.dtype,
    ) -> None:
        self.unpack, self.is_over, self.totals_of, self._final = unpack, is_over, totals_of, final
        self.redraw = redraw

        def write_totals(memories: Memory, out: NDArray[np.float64]) -> None:
            for n in range(len(memories)):
                for index, total in enumerate(totals_of(unpack(memories[n]))):
                    out[index, n] = total

        def write_finals(memories: Memory, which: NDArray[np.int64], out: Records) -> None:
            for n in which:
                write_final(unpack(memories[n]), out[n])

        self._write_totals = kernel(named(name, write_totals))
        self._write_finals = kernel(named(name, write_finals))

    def totals(self, memories: Memory) -> NDArray[np.float64]:
        """A row for each of `STEP_MEASURES`, and a column for each memory."""
        totals = np.empty((len(STEP_MEASURES), len(memories)))
        self._write_totals(memories, totals)
        return totals

    def finals(
        self, memories: Memory, which: NDArray[np.int64], quay_cranes: int, gate: bool
    ) -> dict[str, NDArray]:
        """What the last step adds to its info, for the rows `which`, and 0 for the others.

        "quay_idle" has a column for each of `quay_cranes`, and is left out if there are none. So are the turn
        times without a `gate`.
        """
        records = np.zeros(len(memories), self._final)
        self._write_finals(memories, which, records)
        finals = {
            key: records[key]
            for key in self._final.names or ()
            if key != "quay_idle" and (gate or not key.endswith("turn_time"))
        }
        return finals | {"quay_idle": records["quay_idle"][:, :quay_cranes]} if quay_cranes else finals


def named(owner: str, function: Any) -> Any:
    """The function with a name of its own, as the linker tells the closures of one function apart by name."""
    function.__qualname__ = f"{owner}.{function.__name__}"
    return function


PLAIN = Engine(
    "plain",
    plain_state.unpack,
    plain_clock.is_over,
    delays.redraw,
    plain_measures.totals_of,
    measures.write_final,
    plain_measures.FINAL,
)
PORT = Engine(
    "port",
    port_state.unpack,
    port_clock.is_over,
    arrivals.redraw,
    port_measures.totals_of,
    port_measures.write_final,
    port_measures.FINAL,
)
