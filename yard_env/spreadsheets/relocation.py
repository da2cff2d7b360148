"""Yards from the published benchmarks of block relocation and of container retrieval."""

from pathlib import Path
from typing import Any

from yard_env.base import limits
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.model.instance import Instance
from yard_env.model.recipes import RECIPES
from yard_env.spreadsheets.cells import tidy
from yard_env.spreadsheets.problem_files import Problem, read_problem

_HEADROOM = 2
"""The tiers above the highest stack, as is usual with Caserta's benchmark."""


def import_relocation(path: StrPath, *, tiers: int | None = None, name: str = "relocation") -> Instance:
    """Read a problem from a published benchmark of block relocation.

    Args:
        path: The file. Its first line tells its layout: Caserta's, labelled lines, or Lee and Lee's.
        tiers: How high a stack may be. By default it is the file's limit, or else two more than the highest
            stack.
        name: The name of the yard.

    Returns:
        A yard with one crane, in which a lift and a rehandle each take one tick.

    Raises:
        InputError: If the file cannot be read, or does not hold a valid problem.
    """
    return relocation_yard(read_problem(path), tiers, name)


def import_retrieval(path: StrPath, *, tiers: int | None = None, name: str | None = None) -> Instance:
    """Read a problem from Lee and Lee's benchmark of container retrieval.

    Args:
        path: A file in their layout.
        tiers: How high a stack may be. By default it is the file's limit.
        name: The name of the yard. By default it is named after the file.

    Returns:
        A yard with the crane, the times and the rules of the recipe "retrieval".

    Raises:
        InputError: If the file cannot be read, or has another layout.
    """
    problem = read_problem(path)
    if not problem.is_lees:
        raise InputError(
            f"{path}: does not begin like 'NAME 1 16 6 70 70', as Lee and Lee's files do; "
            "read it with import_relocation"
        )
    return retrieval_yard(problem, tiers, Path(path).stem if name is None else name)


def relocation_yard(problem: Problem, tiers: int | None, name: str) -> Instance:
    settings = {"handling_time": 1, "cranes": [{"start": 1}], "stacking": {"rehandle_time": 1}}
    return _yard(problem, tiers, name, settings)


def retrieval_yard(problem: Problem, tiers: int | None, name: str) -> Instance:
    settings = RECIPES["retrieval"].settings()
    _, first_bay = min((turn, bay) for (bay, _), stack in problem.stacks.items() for turn in stack)
    settings |= {"cranes": [{"start": first_bay}], "stacking": dict(settings["stacking"])}
    return _yard(problem, tiers, name, settings)


def _yard(problem: Problem, tiers: int | None, name: str, settings: dict[str, Any]) -> Instance:
    if tiers is None:
        highest = max(map(len, problem.stacks.values()))
        tiers = highest + _HEADROOM if problem.tiers is None else problem.tiers
    fields = {
        "name": tidy(name)[: limits.MAX_NAME_LENGTH],
        "bays": problem.bays,
        "stacking": settings["stacking"] | {"rows": problem.rows, "tiers": tiers},
        "stacks": [
            {"bay": bay, "row": row, "containers": stack}
            for (bay, row), stack in problem.stacks.items()
            if stack
        ],
        "load_plan": [{"type": turn, "count": count} for turn, count in sorted(problem.turns().items())],
    }
    return Instance.from_dict(settings | fields, problem.path)
