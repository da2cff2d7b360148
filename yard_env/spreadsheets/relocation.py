"""The text format of Caserta, Voß and Sniedovich's block relocation benchmark."""

import re
import reprlib
from collections import Counter

from yard_env.base import limits
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, decode, read_bytes
from yard_env.model.instance import Instance
from yard_env.spreadsheets.cells import tidy

_HEADROOM = 2
"""The tiers above the highest stack, as is usual with the benchmark."""


def import_relocation(path: StrPath, *, tiers: int | None = None, name: str = "relocation") -> Instance:
    """One bay and one crane, where a lift and a rehandle each take a tick.

    The first line has the numbers of stacks and of containers, with perhaps the height limit between them.
    Each further line has a stack's height, and then its containers' places in the order, from the bottom up.
    """
    (first, head), *lines = _numbers(path)
    if len(head) not in (2, 3):
        raise InputError(
            f"{path}: line {first}: should give the numbers of stacks and of containers, like '3 9'"
        )
    for number, (height, *stack) in lines:
        if height != len(stack):
            raise InputError(
                f"{path}: line {number}: has the height {height}, but {len(stack)} containers; mend it"
            )
    stacks = [stack for _, (_, *stack) in lines]
    turns = Counter(turn for stack in stacks for turn in stack)
    if (len(stacks), turns.total()) != (head[0], head[-1]) or not turns:
        raise InputError(
            f"{path}: line {first}: announces {head[0]} stacks and {head[-1]} containers, but "
            f"{len(stacks)} and {turns.total()} follow; give a line for each stack, and some containers"
        )
    if tiers is None:
        tiers = head[1] if len(head) == 3 else max(map(len, stacks)) + _HEADROOM
    fields = {
        "name": tidy(name)[: limits.MAX_NAME_LENGTH],
        "bays": 1,
        "handling_time": 1,
        "cranes": [{"start": 1}],
        "stacking": {"rows": len(stacks), "tiers": tiers, "rehandle_time": 1},
        "stacks": [
            {"bay": 1, "row": row, "containers": stack} for row, stack in enumerate(stacks, 1) if stack
        ],
        "load_plan": [{"type": turn, "count": count} for turn, count in sorted(turns.items())],
    }
    return Instance.from_dict(fields, path)


def _numbers(path: StrPath) -> list[tuple[int, list[int]]]:
    """The lines that are neither empty nor comments, each with its number."""
    cure = "a file on its own must be a block relocation problem; with a stock list, give the load plan too"
    text, _ = decode(data := read_bytes(path)) or (data.decode("latin-1"), None)
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        parts = re.findall(r"[^ ,;]+", tidy(line.partition("#")[0]))
        if wrong := [part for part in parts if not re.fullmatch("[0-9]{1,9}", part)]:
            raise InputError(
                f"{path}: line {number}: found {reprlib.repr(wrong[0])}, not a whole number; {cure}"
            )
        if parts:
            lines.append((number, list(map(int, parts))))
    if not lines:
        raise InputError(f"{path}: is empty; {cure}")
    return lines
