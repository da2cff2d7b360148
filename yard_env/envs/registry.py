"""The environment ids. Each is the one environment with a recipe and an interface, or the tiny yard."""

import json
from pathlib import Path
from typing import Any

import gymnasium as gym

from yard_env.base.errors import InputError, suggest

TINY = json.loads(Path(__file__).with_name("tiny.json").read_text("utf-8"))
"""Its id holds the yard itself and no path, so that a spec means the same on every machine."""
_RECIPES = {
    "TwoBlock": "two-block",
    "Rail": "large",
    "Buffer": "buffer",
    "DRMG": "drmg",
    "Quay": "quay",
    "Stacks": "stacks",
    "Ship": "ship",
    "Port": "port",
    "Gate": "gate",
    "PortGate": "port-gate",
    "Retrieval": "retrieval",
}
_INTERFACES: dict[str, dict[str, Any]] = {
    "Shortlist": {"shortlist": True, "reward": "wasted", "same_info": True},
    "Options": {"options": True, "reward": "estimate", "measures": True, "same_info": True},
}
_ARGUMENTS: dict[str, dict[str, Any]] = {
    **{f"YardCrane/{problem}-v0": {"recipe": recipe} for problem, recipe in _RECIPES.items()},
    "YardCrane/Tiny-v0": {"instance": TINY},
    **{
        f"YardCrane/{problem}{interface}-v0": {"recipe": recipe} | arguments
        for interface, arguments in _INTERFACES.items()
        for problem, recipe in _RECIPES.items()
        if (problem, interface)
        != ("Retrieval", "Shortlist")  # A shortlist offers bays, and here the bay is given.
    },
}
ENV_IDS = tuple(_ARGUMENTS)
"""The ids of all environments, such as "YardCrane/Rail-v0". Importing `yard_env` registers them."""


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
