"""The one place that chooses between the two families of network, "sweeps" and "options"."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import torch

from yard_agents.options.columns import extras_of, weights_for
from yard_agents.options.network import OptionsNetwork, columns_in
from yard_agents.options.player import OptionsPlayer
from yard_agents.settings import Settings
from yard_agents.sweeps.network import SweepsNetwork
from yard_agents.sweeps.player import SweepsPlayer
from yard_baselines.coverage import is_port, is_retrieval
from yard_baselines.lanes import never_meet
from yard_env import InputError, Instance
from yard_env.sim import Shape, Simulation

Network = SweepsNetwork | OptionsNetwork


class Player(Protocol):
    """A trained network, ready to play."""

    is_compiled: bool
    """Whether `play` runs in compiled code, and so is much quicker than calling `act` at each step."""

    @property
    def network(self) -> Network: ...

    def misfit(self, instance: Instance) -> str | None:
        """Why it cannot play a yard, and the cure; or None if it can."""

    def act(self, simulation: Simulation) -> int:
        """The likeliest action for the decision that a simulation is waiting on."""

    def play(self, starts: Sequence[Simulation], threads: int = 1) -> list[Simulation]:
        """A copy of each simulation, played to its end by the likeliest actions."""

    def search(
        self, root: Simulation, seed: int, states: int | None, deadline: float, is_small: bool
    ) -> Sequence[int]:
        """The best actions that a search of about `states` states finds; with None, as many as time allows.

        They fall short of the end if the deadline ends the first pass. A small yard's is given more time.
        """


class Learner(Protocol):
    """What a run asks of the algorithm that trains its network."""

    @property
    def network(self) -> Network: ...

    @property
    def optimizer(self) -> torch.optim.Optimizer: ...

    def begin(self, rng: np.random.Generator) -> None:
        """Get ready to play, with yards and probabilities from `rng`."""

    def update(self, remaining: float) -> dict[str, float]:
        """Collect one rollout and learn from it, with that share of the run to go. Returns statistics."""


def network_like(settings: Settings, tensors: Mapping[str, torch.Tensor]) -> Network:
    """An untrained network for stored weights to be put in."""
    if settings.network == "options":
        return OptionsNetwork(columns_in(tensors), settings.width)
    return SweepsNetwork(settings.width)


def player_of(network: Network, *, is_shipped: bool = False) -> Player:
    """The player of a network as it is now. A user's network is shown each yard as in its training."""
    return (
        OptionsPlayer(network, is_shipped) if isinstance(network, OptionsNetwork) else SweepsPlayer(network)
    )


def new_learner(yards: Sequence[Mapping[str, Any]], settings: Settings, device: str, threads: int) -> Learner:
    """An untrained learner. `yards` has the environment's arguments for each item of `settings.yards`."""
    # Playing needs neither module, and the second loads stable-baselines3.
    from yard_agents.options.learner import OptionsLearner
    from yard_agents.sweeps.learner import SweepsLearner

    learner = OptionsLearner if settings.network == "options" else SweepsLearner
    return learner(yards, settings, device, threads)


def copy_weights(start: Network, network: Network) -> None:
    """Give a network the weights of another of its family. Columns that are new count for nothing."""
    weights = start.state_dict()
    if isinstance(start, OptionsNetwork) and isinstance(network, OptionsNetwork):
        weights = weights_for(weights, start.columns, network.columns)
    network.load_state_dict(weights)


def with_family(settings: Settings, env_id: str, shapes: Sequence[Shape], start: Network | None) -> Settings:
    """The settings with the network that the id, its yards and the starting weights call for."""
    is_options_id, has_port = "Options" in env_id, any(shape.quay_cranes for shape in shapes)
    family = settings.network or ("options" if has_port or is_options_id else "sweeps")
    if start:
        family = "options" if isinstance(start, OptionsNetwork) else "sweeps"
        if settings.network not in (None, family):
            raise InputError(f'start_from: has the network "{family}"; leave that out of the settings')
    if isinstance(start, OptionsNetwork) and extras_of(start.columns) is None:
        raise InputError(f"start_from: its weights read the columns {start.columns}; upgrade yard-env")
    if family == "options":
        return settings.for_options(road_trucks=any(shape.gate for shape in shapes))
    if has_port or is_options_id:
        lack = "knows no stacks or quay cranes" if has_port else "does not read an Options id"
        raise InputError(
            f'the network "sweeps" {lack}; leave it out of the settings, '
            'and start from weights for a port, such as `start_from="port"`'
        )
    return settings


def problem_of(instance: Instance) -> str:
    """The shipped dispatcher that suits a yard."""
    if is_port(instance) or is_retrieval(instance):
        return "general"
    if instance.quay:
        return "quay"
    if instance.lookahead and instance.buffer_capacity != 0:
        return "buffer"
    if instance.system == "drmg":
        return "drmg"
    return "two-block" if len(instance.cranes) > 1 and never_meet(instance.reach) else "rail"
