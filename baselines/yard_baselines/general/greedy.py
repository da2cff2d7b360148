"""The thesis's greedy heuristic, as weights on the features of the options."""

from yard_baselines.general.rule import finish, next_action
from yard_baselines.general.weights import greedy_rule
from yard_baselines.playing import Actions
from yard_env.sim import Simulation


def greedy_action(simulation: Simulation) -> int:
    """The rule's action for the decision that a simulation is waiting on."""
    return next_action(simulation, greedy_rule(simulation.instance))


def greedy_trajectory(start: Simulation) -> tuple[float, Actions]:
    """The objective and the actions of the rule's episode from `start`, which is left as it is."""
    return finish(start, greedy_rule(start.instance))
