"""`yard import` of published relocation and retrieval problems: one file, or a folder of them."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from yard_bench.cli.options import check_outputs
from yard_env import InputError, Instance
from yard_env.base.files import files_under, write_files
from yard_env.base.progress import tracked
from yard_env.terminal.record import save_yard

if TYPE_CHECKING:
    from yard_env.spreadsheets.problem_files import Problem


def import_file(source: Path, out: Path, tiers: int | None, relocation: bool, force: bool) -> None:
    """Write the yard of one problem, and say how it was read."""
    from yard_env.spreadsheets.problem_files import read_problem

    instance = _yard(read_problem(source), out, tiers, relocation)
    save_yard(out, instance, None, overwrite=force)
    assert instance.stacking
    stacks, costs = f"{instance.stacking.rows} stacks", "the containers plus the relocations"
    if instance.bays > 1:
        stacks, costs = f"{instance.bays} bays of {stacks}", f"{costs} plus the bays driven"
    if instance.motion:
        costs = f"Lee and Lee's crane time, in ticks of {instance.tick_seconds:g} s"
    print(
        f"{'Container retrieval' if instance.motion else 'Block relocation'}: {instance.containers} "
        f"containers in {stacks}, at most {instance.stacking.tiers} high (--tiers). "
        f"The makespan is {costs}.\nWrote {out}"
    )


def import_folder(folder: Path, out_dir: Path, tiers: int | None, relocation: bool, force: bool) -> None:
    """Write the yard of each problem under a folder, in the same sub-folders.

    A broken file stops it all. A sound one that our rules do not allow is named and left out, as the user
    cannot mend a published benchmark.
    """
    from yard_env.spreadsheets.problem_files import looks_like_problem, read_problem
    from yard_env.spreadsheets.table import listed

    files = files_under(folder)
    targets = {
        file: out_dir / file.relative_to(folder).with_suffix(".json")
        for file in files
        if looks_like_problem(file)
    }
    if not targets:
        raise InputError(
            f"{folder}: holds no relocation or retrieval problems; "
            "for spreadsheets, name the stock list and the load plan"
        )
    check_outputs(*targets.values(), overwrite=force)
    contents, refusals, retrievals = {}, [], 0
    for file, target in tracked(targets.items(), "Importing", len(targets)):
        problem = read_problem(file)
        try:
            instance = _yard(problem, target, tiers, relocation)
        except InputError as error:
            refusals.append(error)
        else:
            contents[target] = instance.to_json().encode()
            retrievals += instance.motion is not None
    if not contents:
        raise refusals[0]
    write_files(contents.items(), overwrite=True)
    if others := [file.relative_to(folder).as_posix() for file in files if file not in targets]:
        print(f"Passing over what is no problem file: {listed(others, 5)}", file=sys.stderr)
    for refusal in refusals:
        print(f"Leaving out {refusal}", file=sys.stderr)
    kinds = {"container retrieval": retrievals, "block relocation": len(contents) - retrievals}
    counts = ", ".join(f"{count} of {kind}" for kind, count in kinds.items() if count)
    print(f"Wrote {len(contents)} of {len(targets)} yards to {out_dir}: {counts}")


def _yard(problem: Problem, out: Path, tiers: int | None, relocation: bool) -> Instance:
    from yard_env.spreadsheets.relocation import relocation_yard, retrieval_yard

    if problem.is_lees and not relocation:
        return retrieval_yard(problem, tiers, Path(problem.path).stem)
    return relocation_yard(problem, tiers, out.stem)
