"""`yard refresh`: the maintainer's command that improves the sets' bounds and best known schedules."""

from pathlib import Path
from typing import Annotated

import typer

from yard_bench.cli.options import Jobs, Seed, TimeLimit, Trust, check_outputs
from yard_bench.policies.names import tidy_name
from yard_bench.sets.cases import SET_NAMES, read_set, set_name
from yard_bench.sets.storage import DATA, records_file
from yard_env import InputError
from yard_env.base.arguments import checked_seconds, checked_seed
from yard_env.base.rounding import in_full


def command(
    sets: Annotated[list[str] | None, typer.Argument(metavar="[SET]...", help="Default: all.")] = None,
    policy: Annotated[
        str | None, typer.Option(metavar="NAME", help="Look for better schedules with this policy.")
    ] = None,
    bounds: Annotated[bool, typer.Option("--bounds", help="Look for better lower bounds.")] = False,
    schedules: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Take better schedules from DIR/<yard>.schedule.json.")
    ] = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    jobs: Jobs = 1,
    trust: Trust = False,
    data: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder of the sets. Default: the package's own.")
    ] = None,
) -> None:
    """For maintainers: improve the sets' records. No record gets worse, and no yard changes.

    Without --policy, --bounds or --schedules it does --policy search --bounds.
    """
    from yard_bench.sets.refresh import Attempt, offered_schedule, refresh_set

    if not (policy or bounds or schedules):
        policy, bounds = "search", True
    checked_seed(seed)
    checked_seconds("--time-limit", time_limit)
    effort = Attempt(policy and tidy_name(policy), seed, time_limit, bounds, schedules, trust)
    names, folder = list(dict.fromkeys(map(set_name, sets or SET_NAMES))), data or DATA
    stored = {name: read_set(name, folder)[0] for name in names}
    if sets and (without := [name for name in names if not stored[name].has_records]):
        raise InputError(f"{without[0]}: has road trucks, and so no records; name other sets")
    names = [name for name in names if stored[name].has_records]
    yards = [instance for name in names for instance in stored[name].yards]
    check_outputs(*(records_file(name, folder) for name in names), overwrite=True)
    if schedules and not sum(offered_schedule(instance, schedules) is not None for instance in yards):
        raise InputError(
            f"{schedules}: has no schedule of these sets; name them like {yards[0].name}.schedule.json"
        )

    improved = 0
    for name in names:
        for old, new in refresh_set(name, folder, effort, jobs=jobs):
            improved += 1
            print(
                f"{new.name}: {in_full(old.lower_bound)} to {in_full(old.best_known)} "
                f"is now {in_full(new.lower_bound)} to {in_full(new.best_known)}"
            )
    print(f"Improved {improved} of {len(yards)} records.")
