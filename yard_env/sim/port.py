"""For compiled code: a yard under any of the rules, with its stacks, quay cranes and trucks.

`unpack(simulation.as_port().memory)` gives the `PortState` that the other functions take. `take_action` and
`weigh` change the memory, so play a copy, and give the actions to `Simulation.run` for a schedule.
"""

from yard_env.engine.cranes import can_lift_at, is_working
from yard_env.engine.measures import objective_so_far
from yard_env.engine.port.actions import (
    bay_action,
    choose_action,
    may_dig,
    order_action,
    take_action,
)
from yard_env.engine.port.arrivals import redraw
from yard_env.engine.port.claims import holder_from, is_choosing, is_open, last_open_place, may_park
from yard_env.engine.port.clock import is_over
from yard_env.engine.port.quays import truck_back
from yard_env.engine.port.stacks import (
    NEVER,
    can_move,
    due_in,
    height_of,
    least_buried,
    min_max,
    most_blocked,
    pile_in,
    soonest_in,
    weigh,
)
from yard_env.engine.port.state import PortState, unpack
from yard_env.engine.verbs import DIG, FREE, LIFT, PARK, PICK, WORK

Port = PortState
"""Its other name."""

__all__ = [
    "DIG",
    "FREE",
    "LIFT",
    "NEVER",
    "PARK",
    "PICK",
    "WORK",
    "Port",
    "PortState",
    "bay_action",
    "can_lift_at",
    "can_move",
    "choose_action",
    "due_in",
    "height_of",
    "holder_from",
    "is_choosing",
    "is_open",
    "is_over",
    "is_working",
    "last_open_place",
    "least_buried",
    "may_dig",
    "may_park",
    "min_max",
    "most_blocked",
    "objective_so_far",
    "order_action",
    "pile_in",
    "redraw",
    "soonest_in",
    "take_action",
    "truck_back",
    "unpack",
    "weigh",
]
