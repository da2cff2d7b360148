"""`yard record`: a policy's episodes as a Minari data set."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import gymnasium as gym
from typer import Argument, Option

from yard_bench.cli.options import Delays, Force, TimeLimit, Trust, parse_delay
from yard_bench.cli.solve import reporting_policy_errors
from yard_bench.policies.names import tidy_name
from yard_bench.policies.recording import episode, folder_for, write_dataset
from yard_bench.policies.solving import prepared
from yard_env import Instance
from yard_env.base.arguments import checked_seconds, checked_seed, whole
from yard_env.base.progress import tracked
from yard_env.envs.registry import find_id

MAX_EPISODES = 100_000


def command(
    env_id: Annotated[str, Argument(metavar="ENV_ID", help="Such as YardCrane/Rail-v0.")],
    dataset: Annotated[str, Option(metavar="ID", help="Minari's id for it, such as yard/rail-greedy-v0.")],
    policy: Annotated[
        str,
        Option(
            metavar="NAME", help="A name from `yard list`, a trained folder, a .zip model, module:attribute."
        ),
    ] = "greedy",
    episodes: Annotated[int, Option(metavar="N", help="How many to record.")] = 100,
    seed: Annotated[
        int, Option(metavar="N", help="The first episode's; each further one takes the next.")
    ] = 0,
    time_limit: TimeLimit = None,
    instance: Annotated[Path | None, Option(metavar="FILE", help="Play this yard every time.")] = None,
    reward: Annotated[
        str | None,
        Option(
            metavar="NAME|SUM",
            help="What a step pays, such as wasted or makespan+0.5*driving; by default, as the id does.",
        ),
    ] = None,
    delay: Delays = None,
    trust: Trust = False,
    force: Force = False,
) -> None:
    """Record a policy's episodes as a Minari data set, for offline reinforcement learning."""
    env_id, policy = find_id(env_id), tidy_name(policy)
    checked_seed(seed, whole("--episodes", episodes, 1, MAX_EPISODES))
    checked_seconds("--time-limit", time_limit)
    arguments: dict[str, Any] = {"reward": reward.lower()} if reward else {}
    arguments |= {"instance": Instance.load(instance)} if instance else {}
    arguments |= {"delay": parse_delay(delay)} if delay else {}
    folder = folder_for(dataset, overwrite=force)
    env: Any = gym.make(env_id, same_info=True, **arguments)
    env.reset(seed=seed)

    def played() -> Iterator[Any]:
        with reporting_policy_errors(policy):
            player = prepared(policy, [env.unwrapped.instance] if time_limit else (), trust=trust)
        for each in tracked(range(seed, seed + episodes), "Recording", episodes):
            with reporting_policy_errors(policy):
                buffer = episode(env, player, each, time_limit)
            yield buffer

    steps = write_dataset(dataset, env, played(), policy, overwrite=force)
    print(f"Wrote {folder}: {episodes:,} episodes, {steps:,} steps")
