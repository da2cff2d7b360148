"""`yard demo`: the first command, which sets the trained dispatcher beside the baselines."""

import sys
from typing import Annotated, NamedTuple

import typer

from yard_bench.comparison.layout import Column, paragraph, text_table
from yard_bench.comparison.results import Results
from yard_bench.comparison.running import compare
from yard_bench.policies.names import missing_extra
from yard_bench.policies.warming import kind_of, warm_ups
from yard_bench.sets import load_set
from yard_env import YardError
from yard_env.base.compiling import Job, compiling_ahead

_WIDTH = 80
_LABELS = {
    "greedy": "greedy rule",
    "sa": "simulated annealing",
    "ga": "genetic algorithm",
    "fcfs": "first come, first served",
    "sweep": "our best rule",
    "priority": "our best rule",
    "ppo": "trained by PPO",
}
_NEXT = """Next, try:
  yard play                                     be the dispatcher yourself
  yard compare rail --policies greedy,search    compare others, with intervals"""
_NEXT_WITH_TORCH = """
  yard train YardCrane/Port-v0 --out runs/mine  train a dispatcher of your own"""


class _Table(NamedTuple):
    sets: tuple[str, ...]
    policies: tuple[str, ...]
    """The others are compared with the first."""
    about: str
    figure: str = "makespan"
    digits: int = 0
    seeds: int = 1


_TABLES = (
    _Table(
        ("rail", "drmg"),
        ("greedy", "sa", "ga", "sweep", "ppo"),
        "The thesis's problems. Two cranes load a ship: on one rail they cannot pass each other, and DRMG "
        "gantries can. Each figure is the mean time to load the ship (the makespan) in ticks; "
        "lower is better.",
    ),
    _Table(
        ("port",),
        ("greedy", "priority", "ppo"),
        "The port. Four yard cranes dig containers out of stacks, and trucks take them to four quay cranes. "
        "Each figure is again a mean makespan.",
    ),
    _Table(
        ("gate",),
        ("fcfs", "priority", "ppo"),
        "The gate. Road trucks bring and collect containers at uncertain times. Each figure is the mean "
        "number of ticks that a truck spends at the block (its turn time); lower is better.",
        figure="mean_turn_time",
        digits=1,
        seeds=2,
    ),
)


def command(
    first: Annotated[int | None, typer.Option(metavar="N", help="Use only N yards of each set.")] = None,
) -> None:
    """See the trained dispatcher beside the baselines, on the main problems."""
    tables: tuple[_Table, ...] = _TABLES
    if problem := missing_extra("ppo"):
        print(f"Leaving out ppo: {problem}", file=sys.stderr)
        tables = tuple(table._replace(policies=table.policies[:-1]) for table in tables)
    with compiling_ahead([job for table in tables for job in _warm_ups(table)]):
        for table in tables:
            results = compare(
                table.sets, table.policies, baseline=table.policies[0], seeds=table.seeds, first=first
            )
            print(_text(table, results), end="\n\n", flush=True)
    print(_NEXT if problem else _NEXT + _NEXT_WITH_TORCH)


def _warm_ups(table: _Table) -> list[Job]:
    kind = kind_of(load_set(table.sets[0])[0].instance)
    return warm_ups((name, kind) for name in table.policies)


def _text(table: _Table, results: Results) -> str:
    if failed := next((run for run in results.runs if run.status != "solved"), None):
        raise YardError(f"{failed.policy} has not solved {failed.yard}: {failed.problem}")
    columns = [Column("", "policy", [f"{name:10}{_LABELS[name]}" for name in table.policies])]
    for name in table.sets:
        means = [getattr(results.row(policy, name), table.figure) for policy in table.policies]
        changes = [f"{100 * (mean / means[0] - 1):+z.1f} %" for mean in means[1:]]
        columns.append(Column("", name, [f"{mean:.{table.digits}f}" for mean in means]))
        columns.append(Column("", f"vs {results.baseline}", ["", *changes]))
    return f"{paragraph(table.about, _WIDTH)}\n\n{text_table(columns, _WIDTH)}"
