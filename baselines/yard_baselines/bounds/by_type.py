"""A relaxation without look-ahead that falls apart into one small CP-SAT model for each type.

Sub-tours take turns, so the makespan is the sum of their durations. Those of one type share its stock, and
are tied to the others only by where the cranes stand as one ends and the next begins. That tie is cut: each
sub-tour may begin with its cranes anywhere, but pays the price of the bays where it leaves them and is
repaid that of the bays where it found them. Over a real schedule the payments cancel, so any prices give a
bound. Good ones make it count the drives between sub-tours.
"""

from collections import defaultdict
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from yard_baselines.bounds.best_case import BestCase
from yard_baselines.bounds.cpsat import Budget
from yard_baselines.bounds.flow import Prices, Sweeps

SCALE = 20
"""Prices are whole multiples of 1/SCALE of a tick."""
_FORBIDDEN = 10**7
_SETTINGS = {"cp_model_probing_level": 0, "symmetry_level": 0, "cut_level": 0, "max_presolve_iterations": 1}


class TypeModel:
    """The sub-tours of one type. `prices` is empty, or holds every (sub-tour, crane) of a fixed order."""

    def __init__(self, yard: BestCase, kind: str, sweeps: Sweeps, prices: Prices) -> None:
        self._yard, self._kind, self._sweeps, self._prices = yard, kind, sweeps, prices
        self._model = CpModel()
        self._costs: list[LinearExpr] = []
        self._least_payments = 0
        self._taken: dict[int, list[IntVar]] = defaultdict(list)
        for tour, sub_tour in enumerate(yard.tours):
            if sub_tour.type == kind:
                self._add_tour(tour)
        for bay, taken in self._taken.items():
            self._model.add(LinearExpr.sum(taken) <= yard.piles[kind][bay])

    def solve(self, budget: Budget, share: float, known: int) -> int:
        """A bound on the durations and payments, in 1/SCALE ticks, given a `known` one on the durations."""
        bound, _ = budget.minimise(self._model, LinearExpr.sum(self._costs), share, **_SETTINGS)
        return max(int(bound), SCALE * known) + self._least_payments

    def _add_tour(self, tour: int) -> None:
        yard, model, count = self._yard, self._model, self._yard.tours[tour].count
        duration = model.new_int_var(0, yard.longest(tour), "")
        self._costs.append(SCALE * duration)
        choices, lifts = [], []
        for crane in range(len(yard.starts)):
            choices.append([model.new_bool_var("") for _ in self._sweeps[tour, crane]])
            lifts.append(self._add_crane(tour, crane, choices[-1], duration))
        model.add(LinearExpr.sum([taken for own in lifts for taken in own.values()]) == count)
        for crowd in yard.crowds(list(yard.piles[self._kind])):
            in_turn = LinearExpr.sum([own[bay] for own in lifts for bay in crowd if bay in own])
            model.add(duration >= yard.handling * in_turn)
        self._keep_order(tour, choices)

    def _add_crane(self, tour: int, crane: int, chosen: list[IntVar], duration: IntVar) -> dict[int, IntVar]:
        """Let the crane choose a sweep; return what it takes from each bay."""
        yard, model, sweeps = self._yard, self._model, self._sweeps[tour, crane]
        model.add_exactly_one(chosen)
        lifts = {}
        for bay in yard.bays_of(self._kind, crane):
            most = min(yard.piles[self._kind][bay], yard.tours[tour].count)
            lifts[bay], passed = model.new_int_var(0, most, ""), model.new_bool_var("")
            model.add(
                passed == LinearExpr.sum([c for c, s in zip(chosen, sweeps, strict=True) if bay in s.bays])
            )
            model.add(lifts[bay] <= most * passed)
            self._taken[bay].append(lifts[bay])
        total = model.new_int_var(0, yard.tours[tour].count, "")
        model.add(total == LinearExpr.sum(list(lifts.values())))
        model.add(total <= LinearExpr.weighted_sum(chosen, [sweep.capacity for sweep in sweeps]))
        model.add(duration >= LinearExpr.weighted_sum(chosen, [sweep.least_time for sweep in sweeps]))
        spare = model.new_int_var(0, yard.longest(tour), "")
        span = LinearExpr.weighted_sum(chosen, [sweep.span for sweep in sweeps])
        model.add(duration == yard.handling * total + span + spare)
        if tour == 0 and not yard.any_order:
            start = yard.starts[crane]
            drives = [min(abs(s.bays[0] - start), abs(s.bays[-1] - start)) if s.bays else 0 for s in sweeps]
            model.add(spare >= yard.bay_time * LinearExpr.weighted_sum(chosen, drives))
        if self._prices:
            self._pay(tour, crane, chosen, spare)
        return lifts

    def _pay(self, tour: int, crane: int, chosen: list[IntVar], spare: IntVar) -> None:
        """The payment falls with the spare ticks, in which the crane drives before and after its sweep.

        It is bounded by tangents: for each slope, the least of the payment plus slope × ticks driven.
        """
        bays = np.arange(self._yard.bays + 1)
        leaving = self._price(tour + 1, crane)
        finding = -self._price(tour, crane) if tour else _FORBIDDEN * (bays != self._yard.starts[crane])
        least = int(leaving.min() + finding.min())
        most = int(leaving.max() + (finding.max() if tour else 0))
        payment = self._model.new_int_var(0, most - least, "")
        self._costs.append(payment)
        self._least_payments += least
        steepest = -(-SCALE // len(self._yard.starts))
        for slope in sorted({steepest * step // 3 for step in range(4)}):
            to, away = (_with_drive(price, slope * self._yard.bay_time) for price in (finding, leaving))
            heights = [
                min(to[s.bays[0]] + away[s.bays[-1]], to[s.bays[-1]] + away[s.bays[0]])
                if s.bays
                else (to + away).min()
                for s in self._sweeps[tour, crane]
            ]
            tangent = LinearExpr.weighted_sum(chosen, [int(height) - least for height in heights])
            self._model.add(payment + slope * spare >= tangent)

    def _price(self, tour: int, crane: int) -> NDArray[np.int64]:
        if tour == len(self._yard.tours):
            return np.zeros(self._yard.bays + 1, dtype=np.int64)
        price = self._prices[tour, 0 if self._yard.has_twins else crane]
        longest_drive = self._yard.bay_time * self._yard.bays
        return np.rint(SCALE * np.minimum(price - price.min(), longest_drive)).astype(np.int64)

    def _keep_order(self, tour: int, choices: list[list[IntVar]]) -> None:
        """Rail cranes' sweeps begin and end in their order, since a sweep holds every pile that is passed,
        be it only to give way. Twins can be sorted, except at their starts."""
        yard = self._yard
        swappable = yard.has_twins and (tour > 0 or yard.any_order)
        for end in (0, -1) if yard.on_rail else (0,) if swappable else ():
            for left, right in pairwise(range(len(choices))):
                lower = [sweep.bays[end] if sweep.bays else 0 for sweep in self._sweeps[tour, left]]
                upper = [sweep.bays[end] if sweep.bays else yard.bays for sweep in self._sweeps[tour, right]]
                self._model.add(
                    LinearExpr.weighted_sum(choices[left], lower)
                    <= LinearExpr.weighted_sum(choices[right], upper)
                )


def _with_drive(price: NDArray[np.int64], slope: int) -> NDArray[np.int64]:
    """For each bay, the least over all bays of their price plus `slope` times the distance."""
    ramp = slope * np.arange(len(price))
    from_left = np.minimum.accumulate(price - ramp) + ramp
    from_right = np.minimum.accumulate((price + ramp)[::-1])[::-1] - ramp
    return np.minimum(from_left, from_right)
