"""Annealing what is left of a plan again and again, as delays occur."""

import math
import time
from functools import partial

from yard_baselines.plain.annealer.cooling import FRESH, GENTLE, improve
from yard_baselines.plain.annealer.effort import Effort
from yard_baselines.plain.annealer.remaining_plan import Job, RemainingPlan
from yard_baselines.plain.annealer.starts import plan_of_schedule, zoned_plan
from yard_baselines.plain.decoder.tables import Tables, tables_of
from yard_baselines.settings import SearchSettings
from yard_env import State
from yard_env.compiled.rng import new_stream
from yard_env.sim import Simulation
from yard_env.sim.plain import PARK, PlainState

_FIRST_PLAN, _REVISIONS = 0.4, 0.5
"""Their shares of the effort. The rest is for playing the episode."""
_ROUTINE = 150
"""How many times in an episode the plan is revised as a matter of routine."""
_HEAT = (0.3,)
_FOCUS = 2
"""In how many stages, plus the look-ahead, the moves of a revision begin."""


class Replanning:
    """One episode. The loading order stays that of the first plan."""

    def __init__(self, simulation: Simulation, settings: SearchSettings, seed: int, deadline: float) -> None:
        instance, delay = simulation.instance.replace(delay=None), simulation.instance.delay
        assert delay is not None
        start, effort = settings.warm_start, Effort(settings.iterations, deadline)
        self._handling, self._delay = instance.handling_time, delay
        self._containers = instance.containers
        self._effort, self._stream = effort, new_stream(seed)
        mean = instance.handling_time + delay.probability * (delay.least + delay.most) / 2
        yard = tables_of(instance)
        plan = zoned_plan(instance, yard) if start is None else plan_of_schedule(instance, yard, start)
        yard, heats = yard._replace(handling=round(mean)), FRESH if start is None else GENTLE
        plan = improve(yard, plan, effort.part(_FIRST_PLAN), self._stream, heats)
        self._remaining = RemainingPlan(yard._replace(has_quay=False, makespan_weight=1.0), plan)
        self._order = (plan.stages["tour"] + 1).tolist()
        self._places = {number: place for place, number in enumerate(self._order)}
        self._began = time.perf_counter()
        self._claims = self._claims_when_revised = 0
        self._ran_out_in = [-1] * len(instance.cranes)

    def act(self, simulation: Simulation) -> int:
        view, mask, action = simulation.records, simulation.action_masks(), simulation.shape.action
        crane, front, placed = view.head[["acting", "front", "placed"]].item()
        if placed < len(self._order) and mask[choice := action("choose", self._order[placed])]:
            return choice
        served = partial(_place_served, view, front)
        job, bay = self._remaining.next_job(crane, front, served)
        # A crane that has parked would not hear of a new plan.
        if PARK not in view.cranes["verb"].tolist() and self._is_due(crane, front, job):
            self._revise(simulation.state)
            job, bay = self._remaining.next_job(crane, front, served)
        if job is None:
            return action("park", bay or view.cranes[crane].bay)
        self._remaining.claim(job, served)
        self._claims += 1
        return action("lift", job.bay)

    def _is_due(self, crane: int, front: int, job: Job | None) -> bool:
        routines = (self._claims - self._claims_when_revised) * _ROUTINE / self._containers
        if (job is None or job.place > front) and self._ran_out_in[crane] < front and routines >= 0.1:
            self._ran_out_in[crane] = front
            return True
        return routines >= 1

    def _revise(self, state: State) -> None:
        """Anneal what is left, with the effort that the lifts since the last revision have earned."""
        share = _REVISIONS * (self._claims - self._claims_when_revised) / self._containers
        self._claims_when_revised, deadline = self._claims, self._effort.deadline
        if deadline < math.inf:
            progress = self._claims / self._containers * _REVISIONS / (1 - _FIRST_PLAN)
            deadline = self._began + (deadline - self._began) * progress
        effort, remaining = Effort(self._effort.iterations, deadline, share), self._remaining
        if effort.seconds_left > 0:
            yard = self._yard_as_of(state)
            remaining.plan = improve(
                yard, remaining.plan, effort, self._stream, _HEAT, _FOCUS + yard.lookahead
            )

    def _yard_as_of(self, state: State) -> Tables:
        """Each crane starts where, and when, its claimed lift is expected to end."""
        yard, opens = self._remaining.yard, 0
        cranes = yard.cranes.copy()
        cranes["start"] = [crane.bay for crane in state.cranes]
        claims = sorted((self._places[c.sub_tour], k) for k, c in enumerate(state.cranes) if c.sub_tour)
        for place, k in claims:
            bay, _, target, _, lifted, _ = state.cranes[k]
            earlier = place < self._remaining.first - yard.lookahead
            if lifted is None:
                ready = max(abs((target or bay) - bay), 0 if earlier else opens) + yard.handling
            else:
                ready = self._expected_length(yard, lifted) - lifted
            cranes["start"][k], cranes["ready"][k] = target, ready
            opens = max(opens, ready) if earlier else opens
        return yard._replace(cranes=cranes, opens=opens)

    def _expected_length(self, yard: Tables, lifted: int) -> int:
        """Of a lift that has lasted so many ticks."""
        if lifted < self._handling:
            return int(yard.handling)
        least = max(self._delay.least, lifted - self._handling + 1)
        return self._handling + (least + self._delay.most) // 2


def _place_served(view: PlainState, front: int, job: Job) -> int | None:
    """A lift takes the container of its bay that is wanted soonest."""
    if job.place == front:
        return front
    if job.place > front + view.head.lookahead or view.head.ahead >= view.head.capacity:
        return None
    piles = view.piles[view.bays[job.bay].pile : view.bays[job.bay + 1].pile]
    return int(view.kinds["place"][piles["kind"][piles["count"] > 0]].min())
