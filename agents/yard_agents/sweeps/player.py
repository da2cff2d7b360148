"""The `Player` of the network "sweeps", which torch evaluates."""

from collections.abc import Sequence

import numpy as np

from yard_agents.sweeps.features.encoder import encode
from yard_agents.sweeps.inference import best_actions, encode_rows
from yard_agents.sweeps.network import SweepsNetwork
from yard_agents.sweeps.search import best_episode
from yard_baselines.coverage import is_port
from yard_env import Instance
from yard_env.compiled import NONE
from yard_env.sim import Simulation, Simulations


class SweepsPlayer:
    """`families.Player` describes its methods."""

    is_compiled = False

    def __init__(self, network: SweepsNetwork) -> None:
        self.network = network

    def misfit(self, instance: Instance) -> str | None:
        if not is_port(instance):
            return None
        return (
            f"was trained without stacks or quay cranes, which {instance.name!r} has; "
            "use ppo, or train on a port such as YardCrane/Port-v0"
        )

    def act(self, simulation: Simulation) -> int:
        encoded = encode(simulation.observation()[None], simulation.action_masks()[None], simulation.shape)
        return int(best_actions(self.network, encoded)[0])

    def play(self, starts: Sequence[Simulation], threads: int = 1) -> list[Simulation]:
        # One batch for torch is quicker than a share for each thread.
        episodes = Simulations(starts)
        while len(running := np.flatnonzero(~episodes.done)):
            actions = np.full(len(starts), NONE)
            actions[running] = best_actions(self.network, encode_rows(episodes, running))
            episodes.step(actions)
        return [episodes[row] for row in range(len(starts))]

    def search(
        self, root: Simulation, seed: int, states: int | None, deadline: float, is_small: bool
    ) -> Sequence[int]:
        return best_episode(self.network, root, seed, states, deadline, is_small)
