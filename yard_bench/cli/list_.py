"""`yard list`: the names that the other commands take."""

from collections.abc import Sequence
from json import dumps
from typing import Annotated

import typer

from yard_bench.policies.names import BUILT_IN, missing_extra
from yard_bench.sets import SET_NAMES, load_set
from yard_env import ENV_IDS, RECIPES, Recipe


def command(json: Annotated[bool, typer.Option("--json", help="Print the lists as JSON.")] = False) -> None:
    """List the policies, benchmark sets, recipes and environments."""
    lists = {
        "policies": {
            name: policy.about + f" (needs the {policy.extra} extra)" * bool(missing_extra(name))
            for name, policy in BUILT_IN.items()
        },
        "sets": {name: _describe_set(name) for name in SET_NAMES},
        "recipes": {name: _describe_recipe(recipe) for name, recipe in RECIPES.items()},
        "environments": dict.fromkeys(ENV_IDS, ""),
    }
    if json:
        print(dumps(lists, indent=2))
        return
    blocks = (
        "\n".join([title.capitalize(), *(f"  {name:14}{about}".rstrip() for name, about in rows.items())])
        for title, rows in lists.items()
    )
    print("\n\n".join(blocks))


def _describe_set(name: str) -> str:
    yards = [case.instance for case in load_set(name)]
    work = _describe_work([yard.containers for yard in yards], len(yards[0].calls))
    return f"{len(yards)} yards of {' and '.join(work)}"


def _describe_work(containers: Sequence[int], calls: int) -> list[str]:
    span = "-".join(map(str, dict.fromkeys((min(containers), max(containers)))))
    return [f"{span} containers"] * any(containers) + [f"{calls} calls"] * bool(calls)


def _describe_recipe(recipe: Recipe) -> str:
    if recipe.retrieve:
        return f"1 rail crane, up to {recipe.length} bays and {recipe.retrieved} containers, stacks, motion"
    cranes = "DRMG" if recipe.system == "drmg" else f"{recipe.cranes} rail cranes"
    parts = [cranes, f"{recipe.length} bays", *_describe_work(recipe.containers, recipe.calls)]
    traits = {
        f"{recipe.blocks} blocks": recipe.blocks > 1,
        f"look-ahead {recipe.lookahead}": recipe.lookahead,
        "quay": recipe.quay,
        "mixed bays": recipe.mixed,
        "stacks": recipe.rows and not recipe.calls,  # Calls imply them.
        f"{recipe.quay_cranes} quay cranes": recipe.quay_cranes,
    }
    return ", ".join(parts + [trait for trait, present in traits.items() if present])
