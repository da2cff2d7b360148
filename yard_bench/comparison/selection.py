"""The yards of a comparison: shipped sets, files, folders and instances."""

import glob
import hashlib
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from yard_bench.comparison.layout import printable
from yard_bench.comparison.records import ComparedSet, ComparedYard, Reported
from yard_bench.comparison.reference import ReferenceValues, read_reference
from yard_bench.sets import SET_NAMES, load_set
from yard_bench.sets.cases import digests_of
from yard_env import Delay, InputError, Instance
from yard_env.base.arguments import plain
from yard_env.base.errors import suggest
from yard_env.base.files import StrPath, files_under
from yard_env.spreadsheets.cells import identity

YardSource = Instance | StrPath
OWN_SET = "your yards"


class SelectedYard(NamedTuple):
    """An instance, and its row in the results."""

    yard: ComparedYard
    instance: Instance


def select(
    sources: YardSource | Iterable[YardSource],
    *,
    first: int | None = None,
    delay: Delay | None = None,
    reference: StrPath | None = None,
    reference_unit: str | None = None,
    by_folder: bool = False,
) -> list[SelectedYard]:
    """The yards that `sources` name, set by set.

    All that are not from a shipped set form one set. With `by_folder`, each of several folders or
    patterns is a set.
    """
    if first is not None and not (isinstance(first := plain(first), int) and first >= 1):
        raise InputError(f"first: found {first!r}; give a whole number from 1")
    if reference is None and reference_unit is not None:
        raise InputError(
            "reference_unit: is that of a reference file; name one with `reference=`, or leave it out"
        )
    listed = [sources] if isinstance(sources, Instance | str | os.PathLike) else list(sources)
    for source in listed:
        if not isinstance(source, Instance | str | os.PathLike):
            cure = (
                "give its .instance"
                if hasattr(source, "instance")
                else "give a set's name, a path or an Instance"
            )
            raise InputError(f"yards: found a {type(source).__name__}; {cure}")
    folders = _folder_names(listed) if by_folder else {}
    sets: dict[str, dict[str, tuple[Instance, ReferenceValues]]] = {}
    own: dict[str, list[tuple[str, Instance]]] = {}
    for source in listed:
        if name := _shipped_name(source):
            sets[name] = {
                c.instance.name: (c.instance, ReferenceValues(c.lower_bound, c.best_known))
                for c in load_set(name)
            }
        else:
            name = folders.get(_real_folder(source), OWN_SET)
            sets.setdefault(name, {})
            own.setdefault(name, []).extend(_own_yards(source))
    if not sets:
        raise InputError(f"yards: none given; name instance files or one of {', '.join(SET_NAMES)}")
    own = {set_name: list(_each_once(yards)) for set_name, yards in own.items()}
    known = {} if reference is None else _known(reference, [yard for yards in own.values() for yard in yards])
    for set_name, yards in own.items():
        for name, instance in yards:
            if reference is None:
                sets[set_name][_unused(name, sets[set_name])] = instance, ReferenceValues()
            elif identity(name) in known:
                values = known[identity(name)].in_ticks(instance, reference_unit)
                sets[set_name][_unused(name, sets[set_name])] = instance, values
            else:
                print(f"Leaving out {name}: {reference} has no row for it", file=sys.stderr)
    return [
        selected_yard(set_name, name, *member, delay)
        for set_name, members in sets.items()
        for name, member in list(members.items())[:first]
    ]


def sets_of(selection: Sequence[SelectedYard]) -> Iterator[ComparedSet]:
    """The digests of each set: of its two files if it is shipped, or else of its yards as they are played."""
    for name in dict.fromkeys(yard.set for yard, _ in selection):
        if name in SET_NAMES:
            yards, records = digests_of(name)
            yield ComparedSet(name=name, yards=yards, records=records)
        else:
            text = "".join(instance.to_json() for yard, instance in selection if yard.set == name)
            yield ComparedSet(name=name, yards=hashlib.sha256(text.encode()).hexdigest())


def with_bound(selected: SelectedYard) -> SelectedYard:
    """The yard with a lower bound, which is computed if it has none and the bounds know its rules."""
    from yard_baselines.bounds import lower_bound
    from yard_baselines.coverage import BOUNDS

    yard, instance = selected
    if yard.lower_bound is None and instance.rules <= BOUNDS["lower_bound"]:
        yard = yard.replace(lower_bound=lower_bound(instance).value)
    return SelectedYard(yard, instance)


def instance_files(path: Path) -> list[Path]:
    """The file itself, or the JSON files other than schedules that a pattern matches or a folder holds.

    A folder that has none of its own stands for those in its sub-folders.
    """
    if _is_pattern(path):
        matches = sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207 - Path.glob takes no absolute path.
        if files := _instances_among(matches):
            return files
        raise InputError(f"{path}: matches no instance files; check the pattern")
    if not os.path.isdir(path):  # noqa: PTH112 - Path.is_dir raises on an overlong name.
        return [path]
    if files := _instances_among(sorted(path.glob("[!.]*"))) or _instances_among(files_under(path)):
        return files
    raise InputError(f"{path}: holds no instance files; make some with `yard generate` or `yard import`")


def _instances_among(files: Iterable[Path]) -> list[Path]:
    return [f for f in files if f.suffix.lower() == ".json" and not f.name.endswith(".schedule.json")]


def _is_pattern(path: StrPath) -> bool:
    return any(mark in os.fspath(path) for mark in "*?[") and not os.path.lexists(path)


def _shipped_name(source: YardSource) -> str | None:
    return name if isinstance(source, str) and (name := source.strip().lower()) in SET_NAMES else None


def _real_folder(source: YardSource) -> str:
    """The one spelling of a folder's path or of a pattern, or "" for any other source."""
    if isinstance(source, Instance) or _shipped_name(source):
        return ""
    return os.path.realpath(source) if os.path.isdir(source) or _is_pattern(source) else ""  # noqa: PTH112


def _folder_names(sources: Sequence[YardSource]) -> dict[str, str]:
    """What each folder is called, if there are several: by its name, or by its path if that name is taken."""
    given = (source for source in reversed(sources) if not isinstance(source, Instance))
    paths = {real: Path(source) for source in given if (real := _real_folder(source))}
    names = {real: printable(Path(os.path.abspath(path)).name) for real, path in paths.items()}  # noqa: PTH100
    taken = [*names.values(), *SET_NAMES, OWN_SET, ""]
    for real, name in names.items():
        if _is_pattern(paths[real]):
            names[real] = printable(paths[real].as_posix())
        elif taken.count(name) > 1:
            names[real] = printable(f"{paths[real].as_posix()}/")
    return names if len(names) > 1 else {}


def _known(reference: StrPath, yards: Sequence[tuple[str, Instance]]) -> dict[str, ReferenceValues]:
    """The figures of a reference file, which tells yards apart by their names alone."""
    if not yards:
        raise InputError(f"{reference}: is for your own yards, and the sets have their figures; leave it out")
    by_name: dict[str, Instance] = {}
    for name, instance in yards:
        if by_name.setdefault(identity(name), instance) != instance:
            raise InputError(f"{reference}: cannot tell apart two yards named {name!r}; rename one of them")
    return read_reference(reference, [name for name, _ in yards])


def _own_yards(source: YardSource) -> Iterator[tuple[str, Instance]]:
    if isinstance(source, Instance):
        yield printable(source.name), source
        return
    path = Path(source)
    if not (os.path.lexists(path) or path.suffix or _is_pattern(path)):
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


def _unused(name: str, taken: dict[str, tuple[Instance, ReferenceValues]]) -> str:
    return name if name not in taken else _unused(f"{name} ({len(taken) + 1})", taken)


def selected_yard(
    set_name: str, name: str, instance: Instance, known: ReferenceValues, delay: Delay | None
) -> SelectedYard:
    """An instance with the delays put on it, and its row."""
    if delay is not None:
        instance = instance.replace(delay=delay)
    delayed = instance.delay is not None and instance.delay.probability * instance.delay.most > 0
    reported = tuple(Reported(method=method, objective=figure) for method, figure in known.reported)
    yard = ComparedYard(
        set=set_name,
        name=name,
        quay=instance.quay is not None,
        buffer=instance.lookahead > 0,
        lower_bound=known.lower_bound,  # Delays only lengthen a schedule, so the bound holds under them.
        best_known=None if delayed else known.best_known,
        reported=None if delayed else reported or None,
        reference_unit=known.unit,
        tick_seconds=instance.tick_seconds,
        calls=len(instance.calls) or None,
        ship=bool(instance.load_plan) if instance.gate else None,
    )
    return SelectedYard(yard, instance)
