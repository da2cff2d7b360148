"""The yards of a comparison: shipped sets, files, folders and instances."""

import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from yard_bench.comparison.layout import printable
from yard_bench.comparison.records import ComparedYard
from yard_bench.comparison.reference import Known, read_reference
from yard_bench.sets import SET_NAMES, load_set
from yard_env import Delay, InputError, Instance
from yard_env.base.arguments import plain
from yard_env.base.errors import suggest
from yard_env.base.files import StrPath
from yard_env.spreadsheets.cells import identity

YardSource = Instance | StrPath
OWN_SET = "your yards"


class Selected(NamedTuple):
    """An instance, and its row in the results."""

    yard: ComparedYard
    instance: Instance


def select(
    sources: YardSource | Iterable[YardSource],
    *,
    first: int | None = None,
    delay: Delay | None = None,
    reference: StrPath | None = None,
) -> list[Selected]:
    """The yards that `sources` name, set by set. All that are not from a shipped set form one set."""
    if first is not None and not (isinstance(first := plain(first), int) and first >= 1):
        raise InputError(f"first: found {first!r}; give a whole number from 1")
    sets: dict[str, dict[str, tuple[Instance, Known]]] = {}
    own: list[tuple[str, Instance]] = []
    for source in [sources] if isinstance(sources, Instance | str | os.PathLike) else sources:
        if isinstance(source, str) and (name := source.strip().lower()) in SET_NAMES:
            sets[name] = {
                c.instance.name: (c.instance, Known(c.lower_bound, c.best_known)) for c in load_set(name)
            }
        else:
            sets.setdefault(OWN_SET, {})
            own += _own_yards(source)
    if not sets:
        raise InputError(f"yards: none given; name instance files or one of {', '.join(SET_NAMES)}")
    if reference is not None and not own:
        raise InputError(f"{reference}: is for your own yards, and the sets have their figures; leave it out")
    distinct = list(_each_once(own))
    known = {} if reference is None else read_reference(reference, [name for name, _ in distinct])
    for name, instance in distinct:
        sets[OWN_SET][_unused(name, sets[OWN_SET])] = instance, known.get(identity(name), Known())
    return [
        _selected(set_name, name, *member, delay)
        for set_name, members in sets.items()
        for name, member in list(members.items())[:first]
    ]


def with_bound(selected: Selected) -> Selected:
    """The yard with a lower bound, which is computed if it has none."""
    from yard_baselines.bounds import lower_bound

    yard, instance = selected
    if yard.lower_bound is None:
        yard = yard.replace(lower_bound=lower_bound(instance).value)
    return Selected(yard, instance)


def instance_files(path: Path) -> list[Path]:
    """The file itself, or a folder's JSON files other than schedules."""
    if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name.
        return [path]
    found = sorted(path.glob("[!.]*.[jJ][sS][oO][nN]"))
    if files := [file for file in found if not file.name.endswith(".schedule.json")]:
        return files
    raise InputError(f"{path}: holds no instance files; make some with `yard generate`")


def _own_yards(source: YardSource) -> Iterator[tuple[str, Instance]]:
    if isinstance(source, Instance):
        yield printable(source.name), source
        return
    path = Path(source)
    if not (os.path.lexists(path) or path.suffix):
        cure = suggest(path.name.lower(), SET_NAMES)
        raise InputError(f"{source}: is no set, file or folder; {cure}")
    for file in instance_files(path):
        yield printable(file.stem), Instance.load(file)


def _each_once(yards: list[tuple[str, Instance]]) -> Iterable[tuple[str, Instance]]:
    """Without the repeats and copies of an earlier one, which would narrow the intervals."""
    distinct: dict[str, tuple[str, Instance]] = {}
    for name, instance in yards:
        if (first := distinct.setdefault(instance.model_dump_json(), (name, instance))[0]) != name:
            print(f"Leaving out {name}: it is the same yard as {first}", file=sys.stderr)
    return distinct.values()


def _unused(name: str, taken: dict[str, tuple[Instance, Known]]) -> str:
    return name if name not in taken else _unused(f"{name} ({len(taken) + 1})", taken)


def _selected(set_name: str, name: str, instance: Instance, known: Known, delay: Delay | None) -> Selected:
    if delay is not None:
        instance = instance.replace(delay=delay)
    delayed = instance.delay is not None and instance.delay.probability * instance.delay.ticks > 0
    yard = ComparedYard(
        set=set_name,
        name=name,
        quay=instance.quay is not None,
        buffer=instance.lookahead > 0,
        lower_bound=known.lower_bound,  # Delays only lengthen a schedule, so the bound holds under them.
        best_known=None if delayed else known.best_known,
    )
    return Selected(yard, instance)
