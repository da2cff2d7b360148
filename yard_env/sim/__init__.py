"""The simulation layer: read an episode's state, copy it and step it, from Python or from compiled code.

`Simulation` is one episode, and `Simulations` a batch that can branch. Compiled code takes a simulation's
`memory`, and plays it with the functions of `yard_env.sim.port`, which know every rule, or with those of
`yard_env.sim.plain` if `shape.quay_cranes` is 0. `Shortlist` and `Options` show a decision as their ids do.
"""

from yard_env.engine.memory import Memory
from yard_env.engine.order import weighed
from yard_env.engine.shape import Shape
from yard_env.sim.batch import Simulations
from yard_env.sim.options import Options
from yard_env.sim.shortlist import Shortlist
from yard_env.sim.simulation import Simulation, simulation_of

__all__ = ["Memory", "Options", "Shape", "Shortlist", "Simulation", "Simulations", "simulation_of", "weighed"]
