"""A policy's episodes as a Minari data set, for offline reinforcement learning."""

from __future__ import annotations

import json
import re
import secrets
import shutil
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gymnasium as gym
import numpy as np

from yard_bench.policies.dataset_writer import create_dataset
from yard_bench.policies.names import is_ours
from yard_env.base.errors import InputError, require_extra
from yard_env.base.files import refuse_overwrite, unwritable
from yard_env.base.limits import MAX_NAME_LENGTH
from yard_env.base.seeding import hiding, policy_seed, seeded

if TYPE_CHECKING:
    from yard_baselines.policy import Policy

_DATASET_ID = re.compile(r"([-\w]{2,}/)*[-\w]+-v\d+")
_ELSEWHERE = "set MINARI_DATASETS_PATH to another folder"


def folder_for(dataset_id: str, *, overwrite: bool) -> Path:
    """Where Minari looks for a data set. It fails now if none may be written there."""
    require_extra("offline", "yard record", "minari", "h5py", "PIL")
    from minari.storage import get_dataset_path

    if len(dataset_id) > MAX_NAME_LENGTH or not _DATASET_ID.fullmatch(dataset_id):
        raise InputError(f"dataset: found {dataset_id!r}; give an id such as yard/rail-greedy-v0")
    try:
        folder = get_dataset_path(dataset_id)
    except OSError as error:
        raise unwritable(error.filename or "the data set", error, _ELSEWHERE) from None
    if not overwrite:
        refuse_overwrite(folder)
    elif folder.exists() and not (folder / "data" / "metadata.json").is_file():
        raise InputError(f"{folder}: is no data set, and is kept; choose another id")
    return folder


def episode(env: gym.Env, policy: Policy, seed: int, time_limit: float | None) -> Any:
    """One episode as Minari's buffer. Its schedule has passed the checker."""
    from minari.data_collector import EpisodeBuffer

    bare: Any = env.unwrapped
    (observation, info), steps = env.reset(seed=seed), []
    observations, infos = [observation], [info]
    is_own = is_ours(type(policy))
    own_seed = policy_seed(seed) if bare.instance.is_stochastic and not is_own else seed
    with hiding(seed), nullcontext() if is_own else seeded(own_seed):
        policy.reset(bare, seed=own_seed, time_limit=time_limit)
        while not bare.done:
            observation, reward, ended, truncated, info = env.step(action := policy.act(bare))
            observations.append(observation)
            infos.append(info)
            steps.append((int(action), reward, ended, truncated))
    bare.schedule()
    actions, rewards, terminations, truncations = map(list, zip(*steps, strict=True))
    return EpisodeBuffer(
        seed=seed,
        observations=_stacked(observations),
        actions=actions,
        rewards=rewards,
        terminations=terminations,
        truncations=truncations,
        infos=_stacked(infos),
    )


def _stacked(steps: list[Any]) -> Any:
    """The values of all steps as one array, or as an array for each key."""
    if isinstance(steps[0], dict):
        return {key: _stacked([step[key] for step in steps]) for key in steps[0]}
    return np.array(steps)


def write_dataset(
    dataset_id: str, env: gym.Env, episodes: Iterable[Any], policy: str, *, overwrite: bool
) -> int:
    """Write episodes as they come, under a scratch id until all are there. Returns their steps."""
    folder, scratch_id = folder_for(dataset_id, overwrite=overwrite), f"partial-{secrets.token_hex(6)}-v0"
    scratch = folder_for(scratch_id, overwrite=False)
    try:
        about = f"Episodes of the yard-env policy {policy}"
        create_dataset(
            episodes,
            dataset_id=scratch_id,
            env=env.spec,
            eval_env=env.spec,
            algorithm_name=policy,
            description=about,
        )
        file = scratch / "data" / "metadata.json"  # Minari itself cannot rename a data set.
        metadata = json.loads(file.read_text())
        file.write_text(json.dumps(metadata | {"dataset_id": dataset_id}))
        _create_namespace(dataset_id.rpartition("/")[0], scratch.parent)
        folder.mkdir(exist_ok=True)
        if (folder / "data").exists():
            (folder / "data").rename(scratch / "replaced")
        (scratch / "data").rename(folder / "data")
    except OSError as error:
        raise unwritable(folder, error, _ELSEWHERE) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return int(metadata["total_steps"])


def _create_namespace(name: str, root: Path) -> None:
    from minari import namespace

    if not name or name in namespace.list_local_namespaces():
        return
    try:
        namespace.create_namespace(name)
    except OSError:  # Minari would later fail on the empty files that a full disk leaves.
        for file in (root / name.partition("/")[0]).rglob("namespace_metadata.json"):
            if file.stat().st_size == 0:
                file.unlink()
        raise
