"""The terminal's own plan as a schedule: its containers, yard cranes and order, played under our rules.

Whatever the export does not say is done as well as a plain rule can: a free crane drives ahead to its next
bay, and what is in the way is put where it is least in the way again.
"""

from collections import defaultdict, deque
from math import inf
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.model.instance import Instance
from yard_env.model.schedule import Schedule
from yard_env.sim import Simulation
from yard_env.terminal.moves import places
from yard_env.terminal.record import Terminal


class Fetch(NamedTuple):
    """A move of the plan. The box is an index into the terminal's."""

    box: int
    bay: int
    sub_tour: int


class CurrentPlan(NamedTuple):
    """A checked schedule, and what had to be assumed for it."""

    schedule: Schedule
    assumed: str | None


def current_plan(instance: Instance, terminal: Terminal, seed: int = 0) -> CurrentPlan:
    """Play the terminal's own plan under our rules, so that a policy can be compared with it.

    Args:
        instance: The imported yard.
        terminal: The record that was imported with it.
        seed: The seed of the delays, if the yard has any.

    Returns:
        A named tuple of the checked `schedule` and `assumed`. The second says in words what had to be assumed
        about the cranes, or is None.

    Raises:
        InputError: If the record does not fit the yard, or has no plan that can be played.
    """
    terminal.require_fit(instance)
    if obstacle := terminal.obstacle(instance):
        raise InputError(f"the current plan cannot be scored, as {obstacle}")
    bays = [bay for bay, _ in places(instance, terminal)]
    fetches = [
        Fetch(turn.box, bays[turn.box], terminal.boxes[turn.box].sub_tour or 0) for turn in terminal.current
    ]
    named = [None if turn.crane is None else turn.crane - 1 for turn in terminal.current]
    cranes = [
        [
            crane if crane is not None and crane in _cranes_in_reach(instance, fetch) else guess
            for crane, guess, fetch in zip(named, guesses, fetches, strict=True)
        ]
        for guesses in (_by_zone(instance, fetches), _by_nearness(instance, fetches))
    ]
    others = sum(crane != given for crane, given in zip(cranes[0], named, strict=True))
    schedules = [
        _PlanReplay(instance, terminal, fetches, each, seed).play() for each in cranes[: 1 + bool(others)]
    ]
    best = min(schedules, key=lambda schedule: schedule.makespan)
    if not terminal.yard_cranes:
        return CurrentPlan(best, "the list names no yard cranes, so moves are shared out by zone or nearness")
    given = f"{others:,} of the moves had no crane that can reach them, and were given one"
    return CurrentPlan(best, given if others else None)


def _cranes_in_reach(instance: Instance, fetch: Fetch) -> list[int]:
    return [crane for crane, (first, last) in enumerate(instance.reach) if first <= fetch.bay <= last]


def _by_zone(instance: Instance, fetches: list[Fetch]) -> list[int]:
    """Each crane has a stretch of the row, with an equal share of the work."""
    bays = sorted(fetch.bay for fetch in fetches)
    zones = {bay: n * len(instance.cranes) // len(bays) for n, bay in enumerate(bays)}
    return [
        min(_cranes_in_reach(instance, fetch), key=lambda crane: abs(crane - zones[fetch.bay]))
        for fetch in fetches
    ]


def _by_nearness(instance: Instance, fetches: list[Fetch]) -> list[int]:
    """Each move goes to the crane whose last move was nearest."""
    at, cranes = [crane.start for crane in instance.cranes], []
    for fetch in fetches:
        cranes.append(
            crane := min(_cranes_in_reach(instance, fetch), key=lambda crane: abs(at[crane] - fetch.bay))
        )
        at[crane] = fetch.bay
    return cranes


class _PlanReplay:
    """Each crane works through its list. The earliest move of all can always be ordered, so none sticks."""

    def __init__(
        self, instance: Instance, terminal: Terminal, fetches: list[Fetch], cranes: list[int], seed: int
    ) -> None:
        self.instance = instance
        self.simulation = Simulation(instance.replace(quay=None) if instance.quay else instance, seed)
        self.lists = [
            deque(f for f, k in zip(fetches, cranes, strict=True) if k == crane)
            for crane in range(len(instance.cranes))
        ]
        self.in_hand: dict[int, Fetch] = {}
        self.taking: dict[int, int] = {}
        self.due = {fetch.box: turn for turn, fetch in enumerate(fetches)}
        self.stacks: dict[tuple[int, int], list[int]] = defaultdict(list)
        for box, place in enumerate(places(instance, terminal)):
            self.stacks[place].append(box)

    def play(self) -> Schedule:
        simulation = self.simulation
        while not simulation.done:
            self._note_lifts()
            crane = int(simulation.records.head.acting)
            digging = self.instance.stacking and simulation.records.head.at_bay
            simulation.step(self._dig(crane) if digging else self._order(crane))
        if simulation.records.head.illegal:
            raise InputError(
                "the current plan cannot be scored, as the rules do not let its cranes keep to it"
            )
        return simulation.schedule()

    def _order(self, crane: int) -> int:
        """Fetch the crane's next box if it is its turn, or else wait at its bay."""
        shape, own = self.simulation.shape, self.lists[crane]
        if not own:
            return shape.action("park", int(self.simulation.records.cranes[crane].bay))
        quay_crane = self.instance.load_plan[own[0].sub_tour - 1].quay_crane or 1
        action = shape.action("pick" if shape.rows else "lift", own[0].bay, quay_crane)
        if not (self.simulation.action_masks()[action] and self._claims(crane, action) == own[0].sub_tour):
            return shape.action("park", own[0].bay)
        self.in_hand[crane] = own.popleft()
        return action

    def _claims(self, crane: int, action: int) -> int:
        """The sub-tour that an order would be for."""
        trial = self.simulation.copy()
        trial.step(action)
        return int(trial.records.tours[trial.records.cranes[crane].place].number)

    def _dig(self, crane: int) -> int:
        """Take the box if it is on top, or else move what is, by the min-max rule."""
        assert self.instance.stacking
        box, bay, _ = self.in_hand[crane]
        rows = {row: self.stacks[bay, row] for row in range(1, self.instance.stacking.rows + 1)}
        row = next(row for row, stack in rows.items() if box in stack)
        if rows[row][-1] == box:
            self.taking[crane] = row
            return self.simulation.shape.action("take", row)
        due = self.due.get(top := rows[row].pop(), len(self.due))
        soonest = {
            other: min((self.due.get(below, len(self.due)) for below in stack), default=inf)
            for other, stack in rows.items()
            if other != row and len(stack) < self.instance.stacking.tiers
        }
        to_row = min(
            soonest, key=lambda other: (0, soonest[other]) if soonest[other] >= due else (1, -soonest[other])
        )
        rows[to_row].append(top)
        self.taking.pop(crane, None)
        return self.simulation.shape.action("move", row, to_row)

    def _note_lifts(self) -> None:
        """Take out of the stacks what has been lifted since the last decision."""
        for crane, row in list(self.taking.items()):
            if self.simulation.records.cranes[crane].row != row - 1:
                box, bay, _ = self.in_hand[crane]
                # While it waited for its truck, another crane may have put a like box in its place.
                lifted = self.stacks[bay, row].pop()
                for stack in (
                    stack
                    for (at, _), stack in self.stacks.items()
                    if lifted != box and at == bay and box in stack
                ):
                    stack[stack.index(box)] = lifted
                del self.taking[crane]
