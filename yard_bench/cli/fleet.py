"""`yard fleet`: what yard cranes and trucks are worth to a port."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.options import Force, TimeLimit, Trust, check_outputs
from yard_env import InputError
from yard_env.base.arguments import whole
from yard_env.base.errors import require_extra
from yard_env.base.files import atomic_path

_MOST_YARDS = 1_000


def command(
    policy: Annotated[
        str, typer.Option(metavar="NAME", help="The policy that runs each fleet.")
    ] = "priority",
    yards: Annotated[int, typer.Option(metavar="N", help="Generated yards for each figure.")] = 20,
    time_limit: TimeLimit = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Also draw it, as .png or .svg.")] = None,
    trust: Trust = False,
    force: Force = False,
) -> None:
    """Find how many yard cranes and trucks a port needs, and whether to pool the cranes."""
    seeds = range(whole("--yards", yards, 1, _MOST_YARDS))
    if out:
        if out.suffix.lower() not in (".png", ".svg"):
            raise InputError(f"{out}: cannot tell what to draw; end the name with .png or .svg")
        require_extra("plot", "--out", "matplotlib")
    check_outputs(out, overwrite=force)

    from yard_bench.comparison.layout import Column, paragraph, text_table
    from yard_bench.fleet.study import CRANES, TRUCKS, Method, pooling, sizing
    from yard_bench.policies.solving import prepared

    method = Method(prepared(policy, trust=trust), time_limit, seeds)
    width = shutil.get_terminal_size((110, 24)).columns
    sizes, pools = sizing(method), pooling(method)
    grid = [Column("yard", "cranes", list(map(str, CRANES)))] + [
        Column(str(trucks), "trucks", [f"{each.makespan:.0f}" for each in sizes if each.trucks == trucks])
        for trucks in TRUCKS
    ]
    means = [f"{each.makespan:.0f}" + (f" ± {each.interval:.0f}" if each.interval else "") for each in pools]
    layouts = [
        Column("", "stock, yard cranes", [each.layout for each in pools]),
        Column("yard", "cranes", [str(each.cranes) for each in pools]),
        Column("mean", "makespan", means),
    ]
    about = (
        f"Mean makespans of {policy} on {yards} port yards, with 4 quay cranes and so many trucks for each:"
    )
    print("\n\n".join([paragraph(about, width), text_table(grid, width), text_table(layouts, width)]))
    if out:
        from yard_bench.fleet.figure import save_figure

        with atomic_path(out, overwrite=force) as scratch:
            save_figure(sizes, pools, scratch)
