"""How the policies' time grows with the yard, and how they keep a time limit: python benchmarks/growth.py

Times are CPU time after compilation, and include writing the schedule out and checking it. It takes about
eight minutes.
"""

import time
from collections.abc import Callable
from functools import partial

from yard_baselines.bounds import lower_bound
from yard_bench.policies.solving import played, prepared
from yard_env import RECIPES, Instance, generate
from yard_env.base import limits

SEED = 10**6  # The rules were tuned on lower seeds.
FACTORS = (1, 10, 100)
RULES = (
    *(("greedy", recipe) for recipe in ("rail", "buffer", "ship", "port")),
    *(("sweep", "rail"), ("priority", "ship"), ("priority", "port"), ("ppo", "rail"), ("ppo", "port")),
)
PLANNERS = ("search", "sa", "tabu", "ga", "exact", "ppo-search")
LIMITS = (2, 10)


def scaled(name: str, factor: int) -> Instance:
    """So many times the containers, sub-tours and bays; beyond the most bays allowed, more rows instead."""
    recipe = RECIPES[name]
    sizes = {key: factor * max(getattr(recipe, key)) for key in ("containers", "sub_tours")}
    bays = min(factor * recipe.bays, limits.MAX_BAYS)
    return generate(name, SEED, bays=bays, rows=round(recipe.rows * factor * recipe.bays / bays), **sizes)


def largest(recipe: str, cranes: int, **more: int) -> Instance:
    sizes = {"bays": limits.MAX_BAYS, "containers": limits.MAX_CONTAINERS, "sub_tours": limits.MAX_SUB_TOURS}
    return generate(recipe, SEED, cranes=cranes, types=200, **sizes, **more)


def seconds(job: Callable[[], object]) -> float:
    began = time.process_time()
    job()
    return time.process_time() - began


def solving(name: str, yard: Instance, time_limit: float | None = None) -> float:
    return seconds(partial(played, prepared(name, [yard]), yard, 0, time_limit))


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def print_growth() -> None:
    row("Microseconds a container", "Recipe", *(f"× {factor}" for factor in FACTORS))
    print("|---|---|" + "--:|" * len(FACTORS))
    for name, recipe in RULES:
        yards = [scaled(recipe, factor) for factor in FACTORS]
        row(f"`{name}`", f"`{recipe}`", *(f"{1e6 * solving(name, y) / y.containers:.0f}" for y in yards))


def print_limits(yards: dict[str, Instance], policies: tuple[str, ...]) -> None:
    cases = [(yard, limit) for yard in yards.values() for limit in LIMITS]
    row("Seconds", *(f"{name}, limit {limit}" for name in yards for limit in LIMITS))
    print("|---|" + "--:|" * len(cases))
    for name in policies:
        row(f"`{name}`", *(f"{solving(name, *case):.1f}" for case in cases))
    row("`yard bound`", *(f"{seconds(partial(lower_bound, y, time_limit=limit)):.1f}" for y, limit in cases))


def print_thesis_limits() -> None:
    yards = {f"{cranes} cranes": largest("quay", cranes) for cranes in (2, limits.MAX_CRANES)}
    print_limits(yards, (*PLANNERS, "sweep-search", "qysh", "greedy", "sweep"))


def print_port_limits() -> None:
    port = largest("port", limits.MAX_CRANES, quay_cranes=limits.MAX_QUAY_CRANES, rows=18, unwanted=0)
    print_limits({"Port": port}, (*PLANNERS, "greedy", "priority", "ppo"))


if __name__ == "__main__":
    for section in (print_growth, print_thesis_limits, print_port_limits):
        section()
        print()
