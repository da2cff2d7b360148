"""`yard generate`: random yards from a recipe and a seed."""

from pathlib import Path
from typing import Annotated, Any

import typer

from yard_bench.cli.options import Delays, Force, check_outputs, parse_delay, parse_motion
from yard_env import RECIPES, InputError, Quay, Recipe, generate
from yard_env.base.arguments import checked_seed
from yard_env.base.files import write_files
from yard_env.base.progress import tracked
from yard_env.model.recipes import find_recipe

MAX_COUNT = 10_000


def _size(meaning: str, metavar: str = "N") -> typer.models.OptionInfo:
    return typer.Option(metavar=metavar, help=meaning)


def command(
    context: typer.Context,
    recipe: Annotated[str, typer.Argument(metavar="RECIPE", help=f"{', '.join(RECIPES)}.")] = "large",
    seed: Annotated[int, _size("The seed of the first yard; each further yard takes the next.")] = 0,
    count: Annotated[int, _size("How many yards to draw.")] = 1,
    out: Annotated[Path | None, _size("Write the one yard here instead of printing it.", "FILE")] = None,
    out_dir: Annotated[Path | None, _size("Write DIR/<recipe>-01.json and so on.", "DIR")] = None,
    bays: Annotated[int | None, _size("Bays in each block.")] = None,
    blocks: Annotated[int | None, _size("Blocks, each with its own crane.")] = None,
    containers: Annotated[
        str | None, _size("Containers in the load plan; with calls, 0 for no ship.", "N[-M]")
    ] = None,
    types: Annotated[int | None, _size("Container types.")] = None,
    sub_tours: Annotated[str | None, _size("Sub-tours in the load plan.", "N[-M]")] = None,
    cranes: Annotated[int | None, _size("Cranes.")] = None,
    fill: Annotated[float | None, _size("The share of bays that hold stock.", "SHARE")] = None,
    mixed: Annotated[float | None, _size("The chance that a bay holds a second type.", "P")] = None,
    surplus: Annotated[float | None, _size("Stock beyond the load plan, as a share of it.", "SHARE")] = None,
    handling_time: Annotated[int | None, _size("The length of a lift.", "TICKS")] = None,
    system: Annotated[str | None, _size("The kind of crane.", "rail|drmg")] = None,
    clearance: Annotated[int | None, _size("Empty bays between rail cranes.")] = None,
    lookahead: Annotated[int | None, _size("Sub-tours that cranes may work ahead.")] = None,
    buffer_capacity: Annotated[int | None, _size("Containers that the buffer holds.")] = None,
    quay: Annotated[bool, typer.Option("--quay", help="Make the load order a decision.")] = False,
    ship_bays: Annotated[int | None, _size("Ship-bays that the sub-tours go to.")] = None,
    delay: Delays = None,
    motion: Annotated[str | None, _size("The ticks of a bay, a stop and a row.", "BAY,STOP,ROW")] = None,
    tick_seconds: Annotated[float | None, _size("How long a tick is.", "SECONDS")] = None,
    rows: Annotated[int | None, _size("Stacks in each bay; 0 for none.")] = None,
    tiers: Annotated[int | None, _size("The most containers in a stack.")] = None,
    rehandle_time: Annotated[int | None, _size("The length of a rehandle.", "TICKS")] = None,
    dig_ahead: Annotated[
        bool | None, typer.Option(help="Whether a crane may rehandle from any stack.")
    ] = None,
    retrieve: Annotated[float | None, _size("The share of slots filled, all to retrieve.", "SHARE")] = None,
    upside_down: Annotated[
        float | None, _size("The chance that all stacks are in the worst order.", "P")
    ] = None,
    unwanted: Annotated[
        float | None, _size("Containers only in the way, as a share of the plan.", "SHARE")
    ] = None,
    types_per_bay: Annotated[int | None, _size("The types that a bay of a port is meant for.")] = None,
    quay_cranes: Annotated[int | None, _size("Quay cranes; 0 for none.")] = None,
    cycle_time: Annotated[int | None, _size("How long a quay crane takes for a container.", "TICKS")] = None,
    trip_time: Annotated[int | None, _size("A truck's drive, one way.", "TICKS")] = None,
    trucks: Annotated[int | None, _size("Trucks for each quay crane; 0 for no limit.")] = None,
    calls: Annotated[int | None, _size("The load: how many road trucks call; 0 for none.")] = None,
    day: Annotated[int | None, _size("The time over which the calls are booked.", "TICKS")] = None,
    window: Annotated[int | None, _size("The window length: a truck comes within it.", "TICKS")] = None,
    notice: Annotated[int | None, _size("The notice: how far ahead an arrival is known.", "TICKS")] = None,
    stored: Annotated[int | None, _size("The fullness: containers for the road at the start.")] = None,
    ship_weight: Annotated[int | None, _size("What a tick of the ship counts, in ticks of a truck.")] = None,
    force: Force = False,
) -> None:
    """Draw random yards by a recipe, with any of its sizes changed."""
    given = {name: context.params[name] for name in Recipe.model_fields} | {
        "containers": _span("--containers", containers),
        "sub_tours": _span("--sub-tours", sub_tours),
        "quay": Quay() if quay else None,
        "delay": None if delay is None else parse_delay(delay),
        "motion": None if motion is None else parse_motion(motion),
    }
    sizes: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
    sizes |= {"trucks": None} if trucks == 0 else {}
    find_recipe(recipe, **sizes)
    if not 1 <= count <= MAX_COUNT:
        raise InputError(f"--count: found {count}; give 1 to {MAX_COUNT:,}")
    checked_seed(seed, count)
    if out_dir and out:
        raise InputError("--out and --out-dir both say where to write; choose one")
    if out_dir:
        _write_set(recipe.lower(), seed, count, sizes, out_dir, force)
    elif count > 1:
        raise InputError("--count: several yards need a folder; give --out-dir DIR")
    elif out:
        check_outputs(out, overwrite=force)
        generate(recipe, seed, **sizes).save(out, overwrite=force)
        print(f"Wrote {out}")
    else:
        print(generate(recipe, seed, **sizes).to_json(), end="")


def _write_set(recipe: str, seed: int, count: int, sizes: dict[str, Any], folder: Path, force: bool) -> None:
    """Write yards whose names do not give away their seed."""
    paths = [folder / f"{recipe}-{number:0{max(len(str(count)), 2)}}.json" for number in range(1, count + 1)]
    check_outputs(*paths, overwrite=force)
    drawn = (
        (path, generate(recipe, seed + n, **sizes).replace(name=path.stem)) for n, path in enumerate(paths)
    )
    contents = ((path, instance.to_json().encode()) for path, instance in drawn)
    write_files(tracked(contents, "Drawing", count), overwrite=True)
    print(f"Wrote {paths[0]}" + f" to {paths[-1].name}" * (count > 1))


def _span(option: str, text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    least, dash, most = text.partition("-")
    try:
        return int(least), int(most if dash else least)
    except ValueError:
        raise InputError(f"{option}: found {text!r}; give a number or a range, such as 450-550") from None
