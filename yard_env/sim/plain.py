"""For compiled code: a yard under the thesis's rules, 1 to 10.

`unpack(simulation.memory)` gives the `PlainState` that the other functions take. `take_action` changes the
memory, so play a copy, and give the actions to `Simulation.run` for their schedule.
"""

from yard_env.engine.cranes import can_lift_at, is_working
from yard_env.engine.plain.actions import action_of, take_action
from yard_env.engine.plain.claims import (
    bring_forward,
    is_choosing,
    last_open_place,
    may_park,
    nearest_open_bay,
)
from yard_env.engine.plain.clock import is_over
from yard_env.engine.plain.state import PlainState, unpack
from yard_env.engine.verbs import CHOOSE, FREE, LIFT, PARK, WORK
from yard_env.interfaces.flat.plain import OBSERVATION_VERSION, Observation, compiled_view
from yard_env.interfaces.interface import UNIT

Yard = PlainState
"""Its other name."""

__all__ = [
    "CHOOSE",
    "FREE",
    "LIFT",
    "OBSERVATION_VERSION",
    "PARK",
    "UNIT",
    "WORK",
    "Observation",
    "PlainState",
    "Yard",
    "action_of",
    "bring_forward",
    "can_lift_at",
    "compiled_view",
    "is_choosing",
    "is_over",
    "is_working",
    "last_open_place",
    "may_park",
    "nearest_open_bay",
    "take_action",
    "unpack",
]
