"""The environment ids. Each is the one environment with a recipe, or for the tiny one a yard."""

from pathlib import Path
from typing import Any

import gymnasium as gym

from yard_env.base.errors import InputError, suggest

_ARGUMENTS: dict[str, dict[str, Any]] = {
    "YardCrane/TwoBlock-v0": {"recipe": "two-block"},
    "YardCrane/Rail-v0": {"recipe": "large"},
    "YardCrane/Buffer-v0": {"recipe": "buffer"},
    "YardCrane/DRMG-v0": {"recipe": "drmg"},
    "YardCrane/Quay-v0": {"recipe": "quay"},
    "YardCrane/Stacks-v0": {"recipe": "stacks"},
    "YardCrane/Ship-v0": {"recipe": "ship"},
    "YardCrane/Port-v0": {"recipe": "port"},
    "YardCrane/Tiny-v0": {"instance": str(Path(__file__).with_name("tiny.json"))},
}
_SHORTLIST = {"shortlist": True, "reward": "wasted", "same_info": True}
_ARGUMENTS |= {
    env_id.replace("-v0", "Shortlist-v0"): arguments | _SHORTLIST
    for env_id, arguments in _ARGUMENTS.items()
    if "recipe" in arguments
}
ENV_IDS = tuple(_ARGUMENTS)


def register() -> None:
    """Make the ids known to Gymnasium."""
    for env_id, arguments in _ARGUMENTS.items():
        gym.register(
            env_id,
            entry_point="yard_env.envs.single:YardEnv",
            vector_entry_point="yard_env.envs.batched:BatchedYardEnv",
            kwargs=arguments,
        )


def find_id(name: str) -> str:
    """The id that a name stands for, in any letter case and with or without its namespace."""
    for env_id in ENV_IDS:
        if name.lower().removeprefix("yard_env:") in (env_id.lower(), env_id.lower().partition("/")[2]):
            return env_id
    raise InputError(f"{name}: is not an environment id; {suggest(name, ENV_IDS)}")
