"""The state of an episode in the instance's own terms, for rules in Python and for tabular methods."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from yard_env.compiled import NONE
from yard_env.engine.memory import AnyState
from yard_env.engine.order import needs_choice
from yard_env.engine.port.contents import named_stacks
from yard_env.engine.port.state import BOOKED, CLAIMED, NOTICED, PortState
from yard_env.engine.verbs import LIFT, PARK
from yard_env.generators.template import Template

VERBS = ("work", "lift", "park")


class CraneState(NamedTuple):
    """A crane and its order, as part of a `State`."""

    bay: int
    """The bay that it is at."""
    verb: str | None
    """Its order: work, lift, park, pick, dig, collect or store. It is None while it awaits one."""
    target: int | None
    """The bay that it has been sent to."""
    sub_tour: int | None
    """The sub-tour that its claimed container is for."""
    lifted: int | None
    """How many ticks its lift or rehandle has lasted, if it has begun."""
    yields_to: int
    """How many cranes have right of way over it."""


class Pile(NamedTuple):
    """The unclaimed containers of one type in one bay."""

    bay: int
    """The bay that holds them."""
    type: str
    """The name of their type."""
    count: int  # type: ignore[assignment]
    """How many there are."""


class QuayCraneState(NamedTuple):
    """A quay crane and its trucks, as part of a `State`."""

    in_hand: int
    """The ticks from now until it ends the loads whose times are already known."""
    trucks_back: tuple[int, ...]
    """The ticks from now until each truck of those loads is back in the yard."""


class Truck(NamedTuple):
    """A road truck whose arrival has been noticed, and that has not left."""

    call: int
    """Its position in the gate's calls, from 1."""
    arrives_in: int
    """The ticks until it arrives. This is below 0 for a truck that is waiting."""
    crane: int | None
    """The crane that has been sent to it."""


class CraneMotion(NamedTuple):
    """What the time of a crane's next move depends on."""

    point: int
    """Its exact position. One bay is `bay_time` points long."""
    last_bay: int
    """The bay of its last lift or rehandle, or else the one at which it started."""
    trolley: int
    """The row that its trolley is over. The truck lane is row 0."""


@dataclass(frozen=True)
class State:
    """A snapshot of an episode in the yard's own terms, for hand-written rules and tabular methods.

    Get it from `YardEnv.state` or `Simulation.state`. It is hashable, and two states that differ only in
    `tick` are equal. Cranes and sub-tours count from 1.

    Example:
        >>> import gymnasium as gym
        >>> env = gym.make("yard_env:YardCrane/Tiny-v0").unwrapped
        >>> observation, info = env.reset(seed=0)
        >>> env.state.crane, env.state.current
        (1, 1)
    """

    tick: int = field(compare=False)
    """The time now."""
    crane: int | None
    """The crane that awaits an order. It is None when a sub-tour is to be chosen, and after the end."""
    cranes: tuple[CraneState, ...]
    """Each crane, with its order."""
    stock: tuple[Pile, ...]
    """The unclaimed containers that a crane can reach and the load plan has a use for, by bay."""
    order: tuple[int, ...]
    """The numbers of the sub-tours in loading order, as far as that is settled."""
    unclaimed: tuple[int, ...]
    """How many containers each sub-tour still needs a crane for, in the load plan's order."""
    stacks: tuple[tuple[int, int, tuple[str | None, ...]], ...] = ()
    """Each stack's bay, row and types from the bottom up, as the moves under way will leave it.

    A container that nobody wants has the type None.
    """
    quay_cranes: tuple[QuayCraneState, ...] = ()
    """Each quay crane, with its trucks."""
    at_bay: bool = False
    """Whether `crane` is asked how to dig, and not for an order."""
    rehandling: tuple[int, ...] = ()
    """The cranes that are in the middle of a rehandle."""
    trucks: tuple[Truck, ...] = ()
    """The road trucks whose arrival is known and that have not left, in order of arrival."""
    booked: tuple[int, ...] = ()
    """The numbers of the calls whose arrival is not known yet."""
    motion: tuple[CraneMotion, ...] = ()
    """The exact position of each crane and its trolley, if the yard has `motion`."""

    @property
    def current(self) -> int | None:
        """The first sub-tour of the order that has containers unclaimed."""
        return next((number for number in self.order if self.unclaimed[number - 1]), None)


def snapshot(yard: AnyState, template: Template, done: bool) -> State:
    """The state in a memory that comes from this template."""
    types = template.types
    tick, acting, placed = yard.head[["tick", "acting", "placed"]].item()
    numbers = yard.tours["number"].tolist()
    rows = yard.cranes[["bay", "verb", "target", "place", "lifting", "lift_start", "precedence"]].tolist()
    ranks = sorted(precedence for _, verb, *_, precedence in rows if verb <= PARK)
    cranes = tuple(
        CraneState(
            bay,
            VERBS[verb] if verb <= PARK else None,
            target if verb <= PARK else None,
            numbers[place] if verb <= LIFT and numbers else None,
            tick - since if lifting else None,
            ranks.index(precedence) if verb <= PARK else len(ranks),
        )
        for bay, verb, target, place, lifting, since, precedence in rows
    )
    is_port = isinstance(yard, PortState)
    front = yard.quays[0].front if is_port else yard.head.front
    state = State(
        tick=tick,
        crane=None if done or needs_choice(yard.head, front) else acting + 1,
        cranes=cranes,
        stock=tuple(Pile(bay, types[kind], count) for bay, kind, count, *_ in yard.piles.tolist() if count),
        order=tuple(numbers[:placed] if yard.head.chooses_order else sorted(numbers)),
        unclaimed=tuple(
            left for _, left in sorted(zip(numbers, yard.tours["unclaimed"].tolist(), strict=True))
        ),
    )
    return _with_port(state, yard, template) if is_port else state


def _with_port(state: State, yard: PortState, template: Template) -> State:
    cranes = list(state.cranes)
    for k, (pile, by_hand, c) in enumerate(yard.cranes[["pile", "by_hand", "call"]].tolist()):
        if c != NONE:
            cranes[k] = cranes[k]._replace(verb="store" if yard.calls[c].brings else "collect", sub_tour=None)
        elif cranes[k].verb == "lift" and pile == NONE:
            cranes[k] = cranes[k]._replace(verb="dig", sub_tour=None)
        elif by_hand:
            cranes[k] = cranes[k]._replace(verb="pick")
    motion = yard.cranes[["point", "last_bay", "trolley"]].tolist() if template.yards.motion else ()
    returns = yard.returns.reshape(len(yard.quays), -1) - state.tick
    return replace(
        state,
        cranes=tuple(cranes),
        stacks=tuple(named_stacks(yard, template.types, template.containers)),
        quay_cranes=tuple(
            QuayCraneState(max(free - state.tick, 0), tuple(sorted(back[back > 0].tolist())))
            for free, back in zip(yard.quays["free"].tolist(), returns, strict=True)
        ),
        at_bay=bool(state.crane and yard.head.at_bay),
        rehandling=tuple((yard.cranes["rehandling"].nonzero()[0] + 1).tolist()),
        trucks=_trucks(yard, state.tick),
        booked=tuple(sorted(yard.calls["number"][yard.calls["stage"] == BOOKED].tolist())),
        motion=tuple(CraneMotion(point, bay, row + 1) for point, bay, row in motion),
    )


def _trucks(yard: PortState, tick: int) -> tuple[Truck, ...]:
    calls, noticed = yard.calls, yard.notices[: yard.head.noticed]
    sent = {c: k + 1 for k, c in enumerate(yard.cranes["call"].tolist())}
    present = noticed[np.isin(calls["stage"][noticed], (NOTICED, CLAIMED))]
    return tuple(
        Truck(number, arrival - tick, sent.get(c))
        for c, (number, arrival) in zip(
            present.tolist(), calls[["number", "latest"]][present].tolist(), strict=True
        )
    )
