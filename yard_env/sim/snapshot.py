"""The state of an episode in the instance's own terms, for rules in Python and for tabular methods."""

from dataclasses import dataclass, field
from typing import NamedTuple

from yard_env.engine.block import AnyYard
from yard_env.engine.cranes import LIFT, PARK
from yard_env.engine.order import needs_choice

VERBS = ("work", "lift", "park")


class CraneState(NamedTuple):
    """A crane and its order."""

    bay: int
    verb: str | None
    """One of work, lift and park; None while it awaits an order."""
    target: int | None
    sub_tour: int | None
    """The sub-tour that its claimed container is for."""
    lifted: int | None
    """How many ticks its lift has lasted, if it has begun."""
    yields_to: int
    """How many cranes have right of way over it."""


class Pile(NamedTuple):
    """The unclaimed containers of one type in one bay."""

    bay: int
    type: str
    count: int  # type: ignore[assignment]


@dataclass(frozen=True)
class State:
    """A hashable snapshot. States that differ only in `tick` are equal. Cranes and sub-tours count from 1."""

    tick: int = field(compare=False)
    crane: int | None
    """The crane that awaits this step's order; None when a sub-tour is to be chosen, and after the end."""
    cranes: tuple[CraneState, ...]
    stock: tuple[Pile, ...]
    """What the cranes can reach of the types in the load plan, by bay."""
    order: tuple[int, ...]
    """The loading order, as far as it is settled."""
    unclaimed: tuple[int, ...]
    """What each sub-tour still needs, in the load plan's order."""

    @property
    def current(self) -> int | None:
        """The first sub-tour of the order that has containers unclaimed."""
        return next((number for number in self.order if self.unclaimed[number - 1]), None)


def snapshot(yard: AnyYard, types: tuple[str, ...], done: bool) -> State:
    """The state in a block. `types` names its kinds."""
    tick, acting, placed = yard.head[["tick", "acting", "placed"]].item()
    numbers = yard.tours["number"].tolist()
    rows = yard.cranes[["bay", "verb", "target", "place", "lifting", "lift_start", "precedence"]].tolist()
    ranks = sorted(precedence for _, verb, *_, precedence in rows if verb <= PARK)
    cranes = tuple(
        CraneState(
            bay,
            VERBS[verb] if verb <= PARK else None,
            target if verb <= PARK else None,
            numbers[place] if verb <= LIFT else None,
            tick - since if lifting else None,
            ranks.index(precedence) if verb <= PARK else len(ranks),
        )
        for bay, verb, target, place, lifting, since, precedence in rows
    )
    return State(
        tick=tick,
        crane=None if done or needs_choice(yard.head, yard.head["front"]) else acting + 1,
        cranes=cranes,
        stock=tuple(Pile(bay, types[kind], count) for bay, kind, count, *_ in yard.piles.tolist() if count),
        order=tuple(numbers[:placed]),
        unclaimed=tuple(
            left for _, left in sorted(zip(numbers, yard.tours["unclaimed"].tolist(), strict=True))
        ),
    )
