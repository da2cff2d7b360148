"""The flat interface of each engine."""

from collections.abc import Callable

from yard_env.engine.engines import PLAIN, PORT
from yard_env.engine.plain import actions as plain_actions
from yard_env.engine.plain import clock as plain_clock
from yard_env.engine.port import actions as port_actions
from yard_env.engine.port import clock as port_clock
from yard_env.engine.shape import Shape
from yard_env.interfaces.flat import gate, plain, port
from yard_env.interfaces.flat.masks import write_plain_mask, write_port_mask
from yard_env.interfaces.interface import Interface
from yard_env.interfaces.kernels import Kernels, kernels_of
from yard_env.rewards.costs import wasted_cost

_SPACE_SIZES = tuple(size for size in Shape._fields if size != "trolley")


class FlatInterface(Interface):
    name, space_sizes, has_estimate = "flat", _SPACE_SIZES, False

    @classmethod
    def with_room(cls, shape: Shape) -> Interface:
        kind = GateInterface if shape.gate else PortInterface if shape.quay_cranes else PlainInterface
        return kind(Shape(*shape))


class PlainInterface(FlatInterface):
    engine, named, parts_of = PLAIN, plain.Observation, staticmethod(plain.parts_of)
    kernels = kernels_of(
        "plain",
        PLAIN,
        begin=plain_clock.begin,
        take_action=plain_actions.take_action,
        observe=plain.observe,
        write_mask=write_plain_mask,
        wasted_cost=wasted_cost,
        estimated_cost=wasted_cost,
    )


def _port_kernels(name: str, observe: Callable[..., None]) -> Kernels:
    return kernels_of(
        name,
        PORT,
        begin=port_clock.begin,
        take_action=port_actions.take_action,
        observe=observe,
        write_mask=write_port_mask,
        wasted_cost=wasted_cost,
        estimated_cost=wasted_cost,
    )


class PortInterface(FlatInterface):
    engine, named, parts_of = PORT, port.PortObservation, staticmethod(port.parts_of)
    kernels = _port_kernels("port", port.observe)


class GateInterface(FlatInterface):
    engine, named, parts_of = PORT, gate.GateObservation, staticmethod(gate.parts_of)
    kernels = _port_kernels("gate", gate.observe)
