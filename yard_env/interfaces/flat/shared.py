"""What the flat observations of both engines share: the rules, and the rows of the cranes.

Counts, distances and times are divided by `UNIT`, which keeps them exact. Offsets are bays to the right of
the acting crane. Rows beyond the yard's own size are zero.
"""

import numpy as np

from yard_env.compiled import Record, Records, inlined
from yard_env.engine.cranes import has_order, is_working
from yard_env.engine.memory import AnyState
from yard_env.engine.verbs import PARK, WORK
from yard_env.interfaces.interface import UNIT

SCALE = np.float32(1 / UNIT)

RULE_COLUMNS = ("handling_time", "drmg", "clearance", "lookahead")
CHANCE_AND_QUAY_COLUMNS = ("delay_chance", "delay_ticks", "travel_share", "returns", "return_offset")
CRANE_COLUMNS = (
    "present",  # 1 in the row of every crane that the yard has
    "acting",  # whether it is the one that is asked
    "offset",  # of its bay
    "target",  # the offset of the bay that it was sent to
    "first",  # and of the ends of its reach
    "last",
    "claim",  # whether it has claimed a container
    "repeats",  # whether it goes on until the bay or the sub-tour runs out
    "parked",
    "lifting",
    "lift_left",  # the ticks that its lift has left without a delay
    "rank",  # of the sub-tour that its claim is for; the current one is 0
    "yields_to",  # how many cranes have right of way over it
)


@inlined
def write_rules(head: Record, out: Record) -> None:
    """Write the overall columns that all rules have."""
    out.progress = 1 - head.unclaimed / head.containers
    out.handling_time = head.handling * SCALE
    out.drmg, out.clearance = head.drmg, (head.gap - 1) * SCALE
    out.lookahead = min(head.lookahead, head.tours - 1) * SCALE
    out.delay_chance, out.delay_ticks = head.delay_chance, head.delay_ticks * SCALE
    if head.travel_weight > 0:
        out.travel_share = head.travel_weight / (head.travel_weight + head.makespan_weight)
    if head.quay_returns:
        out.returns, out.return_offset = 1, (head.quay_start - head.ship_bay) * SCALE


@inlined
def write_cranes(yard: AnyState, rows: Records) -> None:
    """Write `CRANE_COLUMNS`, all but the rank."""
    head = yard.head
    here = yard.cranes[head.acting].bay
    for k, crane in enumerate(yard.cranes):
        row = rows[k]
        row.present, row.acting, row.parked = 1, k == head.acting, crane.verb == PARK
        row.offset = row.target = (crane.bay - here) * SCALE
        row.first, row.last = (crane.first - here) * SCALE, (crane.last - here) * SCALE
        if has_order(crane):
            row.target = (crane.target - here) * SCALE
            for other in yard.cranes:
                row.yields_to += (has_order(other) and other.precedence < crane.precedence) * SCALE
        if is_working(crane):
            row.claim, row.repeats, row.lifting = 1, crane.verb == WORK, crane.lifting
            row.lift_left = (crane.on_time - head.tick if crane.lifting else head.handling) * SCALE
