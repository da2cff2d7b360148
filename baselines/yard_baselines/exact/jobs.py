"""Lifts and rehandles whose time and spot are open, and how they keep out of each other's way.

Paths are not variables, since the pairwise rule of `yard_baselines.lanes` says when they exist.
"""

from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, CpSolver, Domain, IntVar, LinearExpr

from yard_baselines.exact.spots import Spot
from yard_baselines.timetable import Visit


class OpenJob(NamedTuple):
    """A lift or a rehandle."""

    start: IntVar
    length: int
    bay: IntVar
    lane: IntVar
    offset: IntVar
    spots: dict[Spot, IntVar]

    def visit(self, solver: CpSolver, tour: int = 0) -> Visit:
        """As it is made in the solution that `solver` holds."""
        spot = next(spot for spot, chosen in self.spots.items() if solver.value(chosen))
        return Visit(solver.value(self.start), spot.crane, spot.bay, 1, tour, spot.side)


def new_job(model: CpModel, spots: list[Spot], length: int, horizon: int) -> OpenJob:
    """A job at one of these spots that starts by `horizon`."""
    chosen = [model.new_bool_var("") for _ in spots]
    model.add_exactly_one(chosen)

    def of_chosen(values: list[int]) -> IntVar:
        variable = model.new_int_var_from_domain(Domain.from_values(values), "")
        model.add(variable == LinearExpr.weighted_sum(chosen, values))
        for literal, value in zip(chosen, values, strict=True):
            model.add(variable == value).only_enforce_if(literal)
        return variable

    start = model.new_int_var(0, horizon, "")
    model.add(start >= LinearExpr.weighted_sum(chosen, [spot.earliest for spot in spots]))
    return OpenJob(
        start,
        length,
        bay=of_chosen([spot.bay for spot in spots]),
        lane=of_chosen([spot.lane for spot in spots]),
        offset=of_chosen([spot.offset for spot in spots]),
        spots=dict(zip(spots, chosen, strict=True)),
    )


def ways_apart(model: CpModel, drmg: bool, one: OpenJob, other: OpenJob, either_order: bool) -> list[IntVar]:
    """Two jobs are side by side, or `other` follows `one` with time to give way, or perhaps the reverse."""
    ways = [
        _beside(model, drmg, one, other),
        _beside(model, drmg, other, one),
        _follows(model, drmg, one, other),
    ]
    return [*ways, _follows(model, drmg, other, one)] if either_order else ways


def _beside(model: CpModel, drmg: bool, left: OpenJob, right: OpenJob) -> IntVar:
    holds = model.new_bool_var("")
    lanes = right.lane - left.lane
    # The outer lanes of a DRMG are one gantry.
    model.add(lanes == 1 if drmg else lanes >= 1).only_enforce_if(holds)
    model.add(left.offset <= right.offset).only_enforce_if(holds)
    return holds


def _follows(model: CpModel, drmg: bool, first: OpenJob, second: OpenJob) -> IntVar:
    holds = model.new_bool_var("")
    pause = second.start - first.start - first.length
    drives = [second.offset - first.offset]
    if drmg:
        drives.append(second.bay - first.bay)
    model.add(pause >= 0).only_enforce_if(holds)
    for drive in drives:
        model.add(pause >= drive).only_enforce_if(holds)
        model.add(pause >= -drive).only_enforce_if(holds)
    return holds
