"""Trained dispatchers, and the PPO training that makes them. Needs the `agents` extra."""

import importlib
from typing import TYPE_CHECKING, Any

from yard_env.base.errors import require_extra as _require_extra

_require_extra("agents", "yard_agents", "torch", "safetensors")

from yard_agents.beam import DispatcherSearch  # noqa: E402
from yard_agents.dispatcher import Dispatcher  # noqa: E402
from yard_agents.settings import Settings  # noqa: E402

if TYPE_CHECKING:
    from yard_agents.candidate_policy import CandidatePolicy
    from yard_agents.training.progress import Progress
    from yard_agents.training.run import train

# These load stable-baselines3, which a trained dispatcher does not need.
_LAZY = {"CandidatePolicy": "candidate_policy", "Progress": "training.progress", "train": "training.run"}

__all__ = ["CandidatePolicy", "Dispatcher", "DispatcherSearch", "Progress", "Settings", "train"]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'yard_agents' has no attribute {name!r}")
    return getattr(importlib.import_module(f"yard_agents.{_LAZY[name]}"), name)
