"""The `Player` of the network "options", which compiled code evaluates."""

import math
import time
from collections.abc import Sequence
from functools import partial

from yard_agents.options.columns import columns_for, extras_of
from yard_agents.options.elimination import NetworkElimination
from yard_agents.options.inference import Layers
from yard_agents.options.network import OptionsNetwork
from yard_agents.options.playing import finish, next_action
from yard_agents.options.scale import usual_lift
from yard_agents.options.search import network_passes
from yard_agents.threads import map_on
from yard_baselines.coverage import is_retrieval
from yard_baselines.general.planning import improve, plan_retrieval
from yard_baselines.general.replanning import Replanning
from yard_baselines.settings import SearchSettings
from yard_env import Instance
from yard_env.sim import Shape, Simulation

_FIRST_PASS_SECONDS = 0.5
"""What a small yard's first pass may always take. One through very wide bays would need a minute."""
_STATES_FOR_A_FUTURE = 208
"""So that the usual effort gives as many imagined futures as `replan` has."""


class OptionsPlayer:
    """`families.Player` describes its methods. `rescales` is for weights that know only the usual times."""

    is_compiled = True

    def __init__(self, network: OptionsNetwork, rescales: bool = False) -> None:
        self.network, self._rescales = network, rescales
        self._layers: dict[tuple[bool, bool], Layers] = {}
        self._latest: tuple[Instance | None, int] = (None, 0)

    def _layers_for(self, simulation: Simulation) -> Layers:
        shape = simulation.shape
        if (extras := (shape.gate, shape.trolley)) not in self._layers:
            self._layers[extras] = Layers.of(self.network, columns_for(shape))
        return self._layers[extras]._replace(least_lift=self._least_lift(simulation.instance))

    def _least_lift(self, instance: Instance) -> int:
        """It is kept for the latest yard, as `act` needs it at every decision."""
        yard, ticks = self._latest
        if self._rescales and yard is not instance:
            self._latest = _, ticks = instance, usual_lift(instance)
        return ticks

    def misfit(self, instance: Instance) -> str | None:
        if (extras := extras_of(self.network.columns)) is None:
            return (
                f"its weights read the columns {self.network.columns}, and {instance.name!r} shows "
                f"{columns_for(Shape.of(instance))}; train on yards of that kind, or upgrade yard-env"
            )
        if instance.gate and not extras[0]:
            return f"was trained without road trucks, and {instance.name!r} has them; train on such yards"
        return None

    def act(self, simulation: Simulation) -> int:
        return next_action(simulation, self._layers_for(simulation))

    def play(self, starts: Sequence[Simulation], threads: int = 1) -> list[Simulation]:
        with map_on(threads) as each:
            return list(
                each(lambda start: start.copy().run(finish(start, self._layers_for(start))[1]), starts)
            )

    def search(
        self, root: Simulation, seed: int, states: int | None, deadline: float, is_small: bool
    ) -> Sequence[int]:
        if is_retrieval(root.instance):
            return self._search_bays(root, states, deadline)
        self.act(root)  # This compiles, if need be, before the first pass is timed.
        first_deadline = max(deadline, time.perf_counter() + _FIRST_PASS_SECONDS) if is_small else deadline
        opening = partial(network_passes, weights=self._layers_for(root), deadline=first_deadline)
        return improve(root.as_port(), opening, states or 100 * root.instance.containers**2, deadline).actions

    def _search_bays(self, root: Simulation, states: int | None, deadline: float) -> Sequence[int]:
        """Trying rows by the network is so much slower than by a rule that it only gives the plan to beat."""
        return plan_retrieval(
            root, partial(finish, weights=self._layers_for(root)), states or math.inf, deadline
        ).actions

    def replanning(self, root: Simulation, seed: int, states: int | None, deadline: float) -> Replanning:
        """What plays an episode with road trucks, trying the likeliest orders in imagined futures."""
        guide = NetworkElimination(root, self._layers_for(root))
        futures = None if states is None else states // _STATES_FOR_A_FUTURE
        roll_outs = futures and futures * guide.branches * root.instance.lifts
        return Replanning(root, SearchSettings(roll_outs, None), seed, deadline, guide)
