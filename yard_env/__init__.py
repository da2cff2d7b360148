"""Container-yard crane scheduling: instances, schedules, the checker and the Gymnasium environments.

Importing it registers the ids in `ENV_IDS`.
"""

from typing import TYPE_CHECKING

from yard_env.base.errors import InputError, MissingExtraError, RuleViolationError, YardError
from yard_env.base.exports import lazy_exports as _lazy_exports
from yard_env.envs import registry as _registry
from yard_env.envs.registry import ENV_IDS
from yard_env.generators.generate import generate
from yard_env.model.checker import check
from yard_env.model.instance import Instance
from yard_env.model.measures import Measures, measure
from yard_env.model.parts import (
    Call,
    Crane,
    Delay,
    Gate,
    Motion,
    Quay,
    QuayCrane,
    Stack,
    Stacking,
    Stock,
    SubTour,
)
from yard_env.model.recipes import RECIPES, Recipe
from yard_env.model.schedule import CraneSchedule, Lift, Rehandle, Schedule

if TYPE_CHECKING:
    from yard_env.envs.batched import BatchedYardEnv
    from yard_env.envs.sb3 import YardVecEnv as YardVecEnv
    from yard_env.envs.single import YardEnv
    from yard_env.sim.snapshot import State

__version__ = "0.2.0"

# These load numba or torch, so they wait until they are asked for.
_LAZY = {
    "BatchedYardEnv": "envs.batched",
    "State": "sim.snapshot",
    "YardEnv": "envs.single",
    "YardVecEnv": "envs.sb3",  # Not in __all__, since it needs an extra.
}

__all__ = [
    "ENV_IDS",
    "RECIPES",
    "BatchedYardEnv",
    "Call",
    "Crane",
    "CraneSchedule",
    "Delay",
    "Gate",
    "InputError",
    "Instance",
    "Lift",
    "Measures",
    "MissingExtraError",
    "Motion",
    "Quay",
    "QuayCrane",
    "Recipe",
    "Rehandle",
    "RuleViolationError",
    "Schedule",
    "Stack",
    "Stacking",
    "State",
    "Stock",
    "SubTour",
    "YardEnv",
    "YardError",
    "check",
    "generate",
    "measure",
]

__getattr__, __dir__ = _lazy_exports(__name__, _LAZY, needs={"YardVecEnv": "stable_baselines3"})

_registry.register()
