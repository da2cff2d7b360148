"""`yard play`: be the dispatcher."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from yard_bench.cli.options import Force, check_outputs
from yard_bench.policies.warming import kind_of, warm_up_engine
from yard_env.base.progress import showing


def command(
    yard: Annotated[
        str, Argument(metavar="YARD", help="An environment id, a shipped set or an instance file.")
    ] = "YardCrane/Tiny-v0",
    seed: Annotated[
        int, Option(metavar="N", help="Which yard of the id or set, from 0; and the delays and arrivals.")
    ] = 0,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write your schedule.")] = None,
    force: Force = False,
) -> None:
    """Be the dispatcher, and see how you compare."""
    from yard_bench.classroom.game import find_yard, play, scoreboard

    check_outputs(out, overwrite=force)
    with showing("Starting"):
        instance, best_known = find_yard(yard, seed)
        warm_up_engine(kind_of(instance))
    if schedule := play(instance, seed):
        if out:
            schedule.save(out, overwrite=force)
        print(scoreboard(instance, schedule, seed, best_known) + f"\nWrote {out}" * bool(out))
