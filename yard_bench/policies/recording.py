"""A policy's episodes as a Minari data set, for offline reinforcement learning."""

from __future__ import annotations

import json
import re
import secrets
import shutil
import warnings
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gymnasium as gym
import numpy as np

from yard_bench.policies.names import is_ours
from yard_env.base.errors import InputError, require_extra
from yard_env.base.files import refuse_overwrite
from yard_env.base.limits import MAX_NAME_LENGTH
from yard_env.base.seeding import seeded

if TYPE_CHECKING:
    from yard_baselines.policy import Policy

_DATASET_ID = re.compile(r"([-\w]{2,}/)*[-\w]+-v\d+")


def folder_for(dataset_id: str, *, overwrite: bool) -> Path:
    """Where Minari looks for a data set. It fails now if none may be written there."""
    require_extra("offline", "yard record", "minari", "h5py", "PIL")
    from minari.storage import get_dataset_path

    if len(dataset_id) > MAX_NAME_LENGTH or not _DATASET_ID.fullmatch(dataset_id):
        raise InputError(f"dataset: found {dataset_id!r}; give an id such as yard/rail-greedy-v0")
    try:
        folder = get_dataset_path(dataset_id)
    except OSError as error:
        raise _unwritable(error) from None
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
    with nullcontext() if is_ours(type(policy)) else seeded(seed):
        policy.reset(bare, seed=seed, time_limit=time_limit)
        while not bare.done:
            observation, reward, ended, truncated, info = env.step(action := policy.act(bare))
            observations.append(observation)
            infos.append(info)
            steps.append((int(action), reward, ended, truncated))
    bare.schedule()
    actions, rewards, terminations, truncations = map(list, zip(*steps, strict=True))
    return EpisodeBuffer(
        seed=seed,
        observations=observations,
        actions=actions,
        rewards=rewards,
        terminations=terminations,
        truncations=truncations,
        infos={key: np.array([each[key] for each in infos]) for key in info},
    )


def write_dataset(
    dataset_id: str, env: gym.Env, episodes: Iterable[Any], policy: str, *, overwrite: bool
) -> int:
    """Write episodes as they come, under a scratch id until all are there. Returns their steps."""
    folder, scratch_id = folder_for(dataset_id, overwrite=overwrite), f"partial-{secrets.token_hex(6)}-v0"
    scratch = folder_for(scratch_id, overwrite=False)
    from minari import create_dataset_from_buffers, namespace

    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "`(author|author_email|code_permalink)` is set to None")
            about = f"Episodes of the yard-env policy {policy}"
            dataset = create_dataset_from_buffers(
                scratch_id, episodes, env, eval_env=env, algorithm_name=policy, description=about
            )
        metadata = scratch / "data" / "metadata.json"  # Minari itself cannot rename a data set.
        metadata.write_text(json.dumps(json.loads(metadata.read_text()) | {"dataset_id": dataset_id}))
        steps, space = int(dataset.total_steps), dataset_id.rpartition("/")[0]
        if space and space not in namespace.list_local_namespaces():
            namespace.create_namespace(space)
        folder.mkdir(exist_ok=True)
        if (folder / "data").exists():
            (folder / "data").rename(scratch / "replaced")
        (scratch / "data").rename(folder / "data")
    except OSError as error:
        raise _unwritable(error) from None
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return steps


def _unwritable(error: OSError) -> InputError:
    place, reason = error.filename or "the data set", str(error.strerror or error).lower()
    return InputError(f"{place}: cannot be written ({reason}); set MINARI_DATASETS_PATH to another folder")
