"""The three text layouts in which benchmarks of block relocation and container retrieval are published."""

import re
import reprlib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, decode, read_bytes
from yard_env.spreadsheets.cells import tidy

_HEAD_BYTES = 16_384
"""A file in a folder is told from others by so much of its beginning."""
_LABELS = ("tiers", "stacks", "containers")
_NUMBER = re.compile("[0-9]{1,9}")
_FIRST_LINES = (
    "a file on its own must be a relocation or retrieval problem, which begins with the numbers of stacks "
    "and containers like '3 9' (Caserta), or like 'Tiers: 5', or like 'NAME 1 16 6 70 70' (Lee and Lee); "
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


class Problem(NamedTuple):
    """The sizes that a file announces, and its stacks by bay and row. A container is its turn to leave."""

    bays: int
    rows: int
    tiers: int | None
    containers: int
    stacks: dict[tuple[int, int], list[int]]
    is_lees: bool = False
    """Whether the file has the layout of Lee and Lee's retrieval yards."""
    path: StrPath = ""

    def turns(self) -> Counter[int]:
        """How many containers have each turn."""
        return Counter(turn for stack in self.stacks.values() for turn in stack)


def read_problem(path: StrPath) -> Problem:
    """What a file holds. Its first line tells the layout."""
    lines = list(_lines(path, read_bytes(path)))
    if not lines:
        raise InputError(f"{path}: is empty; {_FIRST_LINES}")
    problem = (_reader_for(lines[0]) or _read_caserta)(lines)
    if (found := problem.turns().total()) != problem.containers or not found:
        raise lines[0].error(
            f"announces {problem.containers} containers, but {found} follow; list them, at least one"
        )
    return problem._replace(path=path)


def looks_like_problem(path: Path) -> bool:
    """Whether a file begins as one of the layouts does. One that cannot be opened may, for all we know."""
    try:
        with path.open("rb") as file:
            first = next(_lines(path, file.read(_HEAD_BYTES)), None)
    except OSError:
        return True
    return first is not None and _reader_for(first) is not None


def _reader_for(first: _Line) -> Callable[[list[_Line]], Problem] | None:
    words = first.words
    if len(words) == 2 and words[0].lower() in _LABELS:
        return _read_labelled
    if len(words) == 6 and all(map(_NUMBER.fullmatch, words[1:])):
        return _read_lee
    return _read_caserta if len(words) in (2, 3) and all(map(_NUMBER.fullmatch, words)) else None


def _read_caserta(lines: list[_Line]) -> Problem:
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


def _read_labelled(lines: list[_Line]) -> Problem:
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


def _read_lee(lines: list[_Line]) -> Problem:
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
    return Problem(bays, rows, tiers, containers, stacks, is_lees=True)


def _one_bay(head: _Line, rows: int, tiers: int | None, containers: int, stacks: list[list[int]]) -> Problem:
    if len(stacks) != rows:
        raise head.error(f"announces {rows} stacks, but {len(stacks)} follow; give a line for each stack")
    return Problem(1, rows, tiers, containers, {(1, row): stack for row, stack in enumerate(stacks, 1)})


def _lines(path: StrPath, data: bytes) -> Iterator[_Line]:
    text, _ = decode(data) or (data.decode("latin-1"), None)
    for number, line in enumerate(text.splitlines(), 1):
        if words := re.findall(r"[^ ,;:]+", tidy(line.partition("#")[0])):
            yield _Line(f"{path}: line {number}", words)
