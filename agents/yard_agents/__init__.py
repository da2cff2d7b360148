"""Trained dispatchers, and the PPO training that makes them. Needs the `agents` extra."""

from typing import TYPE_CHECKING

from yard_env.base.errors import require_extra as _require_extra
from yard_env.base.exports import lazy_exports as _lazy_exports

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

__getattr__, __dir__ = _lazy_exports(__name__, _LAZY)
