"""Block relocation problems, in the three text layouts in which benchmarks are published."""

import re
import reprlib
from collections import Counter
from typing import NamedTuple

from yard_env.base import limits
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, decode, read_bytes
from yard_env.model.instance import Instance
from yard_env.spreadsheets.cells import tidy

_HEADROOM = 2
"""The tiers above the highest stack, as is usual with Caserta's benchmark."""
_LABELS = ("tiers", "stacks", "containers")
_NUMBER = re.compile("[0-9]{1,9}")
_FIRST_LINES = (
    "a file on its own must be a block relocation problem, which begins with the numbers of stacks and "
    "containers like '3 9' (Caserta), or like 'Tiers: 5', or like 'NAME 1 16 6 70 70' (Lee and Lee); "
    "with a stock list, give the load plan too"
)


class _Line(NamedTuple):
    """A line that is neither empty nor a comment."""

    place: str
    words: list[str]

    def error(self, problem: str) -> InputError:
        return InputError(f"{self.place}: {problem}")

    def numbers(self, start: int = 0, cure: str = "mend it") -> list[int]:
        for word in self.words[start:]:
            if not _NUMBER.fullmatch(word):
                raise self.error(f"found {reprlib.repr(word)}, not a whole number; {cure}")
        return list(map(int, self.words[start:]))


class _Problem(NamedTuple):
    """The sizes that a file announces, and its stacks by bay and row."""

    bays: int
    rows: int
    tiers: int | None
    containers: int
    stacks: dict[tuple[int, int], list[int]]


def import_relocation(path: StrPath, *, tiers: int | None = None, name: str = "relocation") -> Instance:
    """A yard with one crane, where a lift and a rehandle each take a tick.

    The file's first line tells its layout: Caserta's, one with labelled lines, or Lee and Lee's.
    `tiers` takes the place of the file's height limit.
    """
    lines = _lines(path)
    first = lines[0].words
    if first[0].lower() in _LABELS and len(first) == 2:
        problem = _read_labelled(lines)
    elif len(first) == 6 and all(map(_NUMBER.fullmatch, first[1:])):
        problem = _read_lee(lines)
    else:
        problem = _read_caserta(lines)
    turns = Counter(turn for stack in problem.stacks.values() for turn in stack)
    if turns.total() != problem.containers or not turns:
        raise lines[0].error(
            f"announces {problem.containers} containers, but {turns.total()} follow; list them, at least one"
        )
    if tiers is None:
        highest = max(map(len, problem.stacks.values()))
        tiers = highest + _HEADROOM if problem.tiers is None else problem.tiers
    fields = {
        "name": tidy(name)[: limits.MAX_NAME_LENGTH],
        "bays": problem.bays,
        "handling_time": 1,
        "cranes": [{"start": 1}],
        "stacking": {"rows": problem.rows, "tiers": tiers, "rehandle_time": 1},
        "stacks": [
            {"bay": bay, "row": row, "containers": stack}
            for (bay, row), stack in problem.stacks.items()
            if stack
        ],
        "load_plan": [{"type": turn, "count": count} for turn, count in sorted(turns.items())],
    }
    return Instance.from_dict(fields, path)


def _read_caserta(lines: list[_Line]) -> _Problem:
    """`stacks [tiers] containers`, and then for each stack its height and its containers."""
    head = lines[0].numbers(cure=_FIRST_LINES)
    if len(head) not in (2, 3):
        raise lines[0].error(f"has {len(head)} numbers; {_FIRST_LINES}")
    stacks = []
    for line in lines[1:]:
        height, *stack = line.numbers()
        if height != len(stack):
            raise line.error(f"has the height {height}, but {len(stack)} containers; mend it")
        stacks.append(stack)
    return _one_bay(lines[0], head[0], head[1] if len(head) == 3 else None, head[-1], stacks)


def _read_labelled(lines: list[_Line]) -> _Problem:
    """`Tiers: 5`, `Stacks: 3` and `Containers: 9`, and then for each stack `Stack 0:` and its containers."""
    sizes: dict[str, int] = {}
    stacks: dict[int, list[int]] = {}
    for line in lines:
        label, numbers = line.words[0].lower(), line.numbers(1)
        if label in _LABELS and label not in sizes and len(numbers) == 1:
            sizes[label] = numbers[0]
        elif label == "stack" and numbers and numbers[0] not in stacks:
            stacks[numbers[0]] = numbers[1:]
        else:
            raise line.error(
                "is unknown or a repeat; write 'Tiers: 5', 'Stacks: 3' or 'Stack 0: 4 1', each once"
            )
    for label in ("stacks", "containers"):
        if label not in sizes:
            raise lines[0].error(f"the number of {label} is missing; add a line like '{label.title()}: 9'")
    in_order = [stacks[number] for number in sorted(stacks)]
    return _one_bay(lines[0], sizes["stacks"], sizes.get("tiers"), sizes["containers"], in_order)


def _read_lee(lines: list[_Line]) -> _Problem:
    """`name bays rows tiers containers groups`, then `bay row height` and each container's id and turn."""
    bays, rows, tiers, containers, _ = lines[0].numbers(1)
    stacks = {}
    for line in lines[1:]:
        numbers = line.numbers()
        if len(numbers) < 3 or len(numbers) != 3 + 2 * numbers[2]:
            raise line.error("should have a bay, a row, a height and two numbers for each container; mend it")
        bay, row = numbers[:2]
        if (bay, row) in stacks or not (1 <= bay <= bays and 1 <= row <= rows):
            raise line.error(
                f"has bay {bay}, row {row}; use bays 1 to {bays} and rows 1 to {rows}, each once"
            )
        stacks[bay, row] = numbers[4::2]
    return _Problem(bays, rows, tiers, containers, stacks)


def _one_bay(head: _Line, rows: int, tiers: int | None, containers: int, stacks: list[list[int]]) -> _Problem:
    if len(stacks) != rows:
        raise head.error(f"announces {rows} stacks, but {len(stacks)} follow; give a line for each stack")
    return _Problem(1, rows, tiers, containers, {(1, row): stack for row, stack in enumerate(stacks, 1)})


def _lines(path: StrPath) -> list[_Line]:
    text, _ = decode(data := read_bytes(path)) or (data.decode("latin-1"), None)
    lines = []
    for number, line in enumerate(text.splitlines(), 1):
        if words := re.findall(r"[^ ,;:]+", tidy(line.partition("#")[0])):
            lines.append(_Line(f"{path}: line {number}", words))
    if not lines:
        raise InputError(f"{path}: is empty; {_FIRST_LINES}")
    return lines
