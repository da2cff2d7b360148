"""`yard list`: the names that the other commands take."""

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
    sizes = [case.instance.lifts for case in load_set(name)]
    return f"{len(sizes)} yards of {min(sizes)}-{max(sizes)} containers"


def _describe_recipe(recipe: Recipe) -> str:
    cranes = "DRMG" if recipe.system == "drmg" else f"{recipe.cranes} rail cranes"
    containers = "-".join(map(str, dict.fromkeys(recipe.containers)))
    parts = [cranes, f"{recipe.length} bays", f"{containers} containers"]
    traits = {
        f"{recipe.blocks} blocks": recipe.blocks > 1,
        f"look-ahead {recipe.lookahead}": recipe.lookahead,
        "quay": recipe.quay,
        "mixed bays": recipe.mixed,
        "stacks": recipe.rows,
        f"{recipe.quay_cranes} quay cranes": recipe.quay_cranes,
    }
    return ", ".join(parts + [trait for trait, present in traits.items() if present])
