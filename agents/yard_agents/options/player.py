"""The `Player` of the network "options", which compiled code evaluates."""

import time
from collections.abc import Sequence
from functools import partial

from yard_agents.options.inference import Layers
from yard_agents.options.network import GATE_COLUMNS, SHOWN_COLUMNS, OptionsNetwork
from yard_agents.options.playing import finish, next_action
from yard_agents.options.search import network_passes
from yard_agents.threads import map_on
from yard_baselines.general.planning import improve
from yard_env import Instance
from yard_env.sim import Simulation

_FIRST_PASS_SECONDS = 0.5
"""What a small yard's first pass may always take. One through very wide bays would need a minute."""


class OptionsPlayer:
    """`families.Player` describes its methods."""

    is_compiled = True

    def __init__(self, network: OptionsNetwork) -> None:
        self.network, self._layers = network, Layers.of(network)

    def misfit(self, instance: Instance) -> str | None:
        shown = GATE_COLUMNS if instance.gate else SHOWN_COLUMNS
        if self.network.columns == shown:
            return None
        if self.network.columns in (GATE_COLUMNS, SHOWN_COLUMNS):
            own, other = ("without", "has them") if instance.gate else ("with", "has none")
            return (
                f"was trained {own} road trucks, and {instance.name!r} {other}; train on yards of that kind"
            )
        return (
            f"its weights read the columns {self.network.columns}, and {instance.name!r} shows "
            f"{shown}; train on yards of that kind, or upgrade yard-env"
        )

    def act(self, simulation: Simulation) -> int:
        return next_action(simulation, self._layers)

    def play(self, starts: Sequence[Simulation], threads: int = 1) -> list[Simulation]:
        with map_on(threads) as each:
            return list(each(lambda start: start.copy().run(finish(start, self._layers)[1]), starts))

    def search(
        self, root: Simulation, seed: int, states: int | None, deadline: float, is_small: bool
    ) -> Sequence[int]:
        self.act(root)  # This compiles, if need be, before the first pass is timed.
        first_deadline = max(deadline, time.perf_counter() + _FIRST_PASS_SECONDS) if is_small else deadline
        opening = partial(network_passes, weights=self._layers, deadline=first_deadline)
        return improve(root.as_port(), opening, states or 100 * root.instance.containers**2, deadline).actions
