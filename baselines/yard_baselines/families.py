"""The one place that chooses between the two families of methods, `plain` and `general`.

A policy that plays every yard checks its settings, and then calls the method of the yard's family.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from yard_baselines.coverage import is_port
from yard_baselines.general import greedy as general_greedy
from yard_baselines.general import metaheuristics as general_metaheuristics
from yard_baselines.general import planning as general_planning
from yard_baselines.general import replanning as general_replanning
from yard_baselines.general.replay import PortReplay
from yard_baselines.plain import greedy as plain_greedy
from yard_baselines.plain import planning as plain_planning
from yard_baselines.plain import replanning as plain_replanning
from yard_baselines.plain.metaheuristics import annealing, genetic, tabu
from yard_baselines.playing import Actions
from yard_baselines.replay import Replay
from yard_baselines.settings import Breeding, Cooling, SearchSettings, TabuSettings
from yard_env import Instance, Schedule
from yard_env.sim import Simulation


class Replanning(Protocol):
    """One episode of `replan`."""

    def act(self, simulation: Simulation) -> int:
        """The action for the decision that the episode is waiting on."""


class Family(NamedTuple):
    """The methods behind the policies. The last two arguments of a search are its seed and its deadline."""

    greedy_action: Callable[[Simulation], int]
    greedy_trajectory: Callable[[Simulation], tuple[float, Actions]]
    anneal: Callable[[Instance, Cooling, int, float], Schedule]
    tabu_search: Callable[[Instance, TabuSettings, int, float], Schedule]
    evolve: Callable[[Instance, Breeding, int, float], Schedule]
    search: Callable[[Instance, SearchSettings, int, float], Schedule]
    replanning: Callable[[Simulation, SearchSettings, int, float], Replanning]
    replay: Callable[[Instance, Schedule], Replay]
    tabu_iterations: int
    """This and the next two are defaults. They differ because the engine decodes a string more slowly."""
    population: int
    generations: int


PLAIN = Family(
    greedy_action=plain_greedy.greedy_action,
    greedy_trajectory=plain_greedy.greedy_trajectory,
    anneal=annealing.anneal,
    tabu_search=tabu.tabu_search,
    evolve=genetic.evolve,
    search=plain_planning.best_schedule,
    replanning=plain_replanning.Replanning,
    replay=Replay,
    tabu_iterations=1_000,
    population=200,
    generations=500,
)
GENERAL = Family(
    greedy_action=general_greedy.greedy_action,
    greedy_trajectory=general_greedy.greedy_trajectory,
    anneal=general_metaheuristics.anneal,
    tabu_search=general_metaheuristics.tabu_search,
    evolve=general_metaheuristics.evolve,
    search=general_planning.best_schedule,
    replanning=general_replanning.Replanning,
    replay=PortReplay,
    tabu_iterations=100,
    population=30,
    generations=32,
)


def family_of(instance: Instance) -> Family:
    """The plain family for a yard that has only the thesis's rules, and the general one for any other."""
    return GENERAL if is_port(instance) else PLAIN
