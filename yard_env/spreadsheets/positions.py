"""From a position in the terminal's spelling to a block and a bay, and from blocks to one row of bays."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_BAYS, MAX_NAME_LENGTH
from yard_env.spreadsheets.cells import identity, label

EXAMPLE_PATTERN = "Y-MED-{block:2}{bay:2}{row:1}{tier:2}"

_MARK = r"(?: ?[-‐–./_:,] ?| )"  # noqa: RUF001
_PART, _BAY = r"[^\W_]+", "(?P<bay>[0-9]{1,4})"
FULL_POSITION = re.compile(rf"(?P<block>{_PART}){_MARK}{_BAY}(?:{_MARK}{_PART}){{2}}")
# Three parts are read only if they can mean one thing: `A07-05-1` may be bay 7 of A or bay 5 of A07.
_WITH_BLOCK = (
    FULL_POSITION,
    re.compile(rf"(?P<block>[^\W\d_]+){_MARK}{_BAY}{_MARK}{_PART}"),
    re.compile(rf"(?P<block>(?=\d*[^\W\d_]){_PART}){_MARK}{_BAY}"),
    re.compile("(?P<bay>[0-9]{1,3})(?:[.,]0)?"),
)
_AFTER_BLOCK = re.compile(rf"{_BAY}(?:{_MARK}{_PART}){{2}}")
_OUTSIDE = re.compile(r"[VTR]-([^\W\d_]|\w+$)|gate|vessel|ship|barge|truck|rail|train", re.IGNORECASE)
_FIELD = re.compile(r"\{(block|bay|row|tier|any)(?::([1-9][0-9]?))?\}", re.IGNORECASE)
_MAX_FIELDS = 6

BlockKey = tuple[str | int, ...]


class Place(NamedTuple):
    """A bay of a block. A yard of one block may leave it unnamed."""

    block: str
    bay: int


class Block(NamedTuple):
    """A block in the joined row: its bay n is the row's bay `offset` + n."""

    name: str
    offset: int
    bays: int


def spellings(pattern: str | None, block_column: bool) -> tuple[re.Pattern[str], ...]:
    """The forms that a position may take: the user's pattern, or else the usual ones."""
    if pattern is None:
        return (*_WITH_BLOCK, _AFTER_BLOCK) if block_column else _WITH_BLOCK
    try:
        spelling = re.compile(pattern if "(?P<" in pattern else _expression(pattern), re.IGNORECASE)
    except (re.error, OverflowError) as error:
        raise InputError(
            f"position pattern {pattern!r}: {error}; write it like '{EXAMPLE_PATTERN}'"
        ) from None
    if "bay" not in spelling.groupindex:
        raise InputError(f"position pattern {pattern!r}: has no {{bay}}; write it like '{EXAMPLE_PATTERN}'")
    return (spelling,)


def _expression(template: str) -> str:
    fields = list(_FIELD.finditer(template))
    if len(fields) > _MAX_FIELDS or "{" in _FIELD.sub("", template):
        raise re.error(f"use at most {_MAX_FIELDS} of {{block}}, {{bay}}, {{row}}, {{tier}} and {{any}}")
    expression, done = "", 0
    for found in fields:
        name = found[1].lower()
        body = ("[0-9]" if name == "bay" else ".") + (f"{{{found[2]}}}" if found[2] else "{1,12}?")
        body = body.removesuffix("?") if name == "bay" else body
        expression += re.escape(template[done : found.start()])
        expression += f"(?P<{name}>{body})" if name in ("block", "bay") else body
        done = found.end()
    return expression + re.escape(template[done:])


def parse_positions(texts: Iterable[str], forms: Iterable[re.Pattern[str]]) -> dict[str, Place]:
    """The place of each text in the first form that is used, and of others in the same blocks."""
    narrow = {text: unicodedata.normalize("NFKC", text) for text in texts if len(text) <= MAX_NAME_LENGTH}
    readings = [
        {
            text: Place(found.groupdict().get("block") or "", int(found["bay"]))
            for text in narrow
            if (found := form.fullmatch(narrow[text])) and (found["bay"] or "").isdecimal()
        }
        for form in forms
    ]
    usual = next(filter(None, readings), {})
    blocks = {block_key(place.block) for place in usual.values()}
    places = {text: place for reading in readings for text, place in reading.items()}
    return {text: place for text, place in places.items() if block_key(place.block) in blocks} | usual


def is_outside_yard(text: str) -> bool:
    """Whether a position names no slot at all, or the gate, a vessel, a truck or a train."""
    return not any(map(str.isdigit, text)) or bool(_OUTSIDE.match(text))


@lru_cache(maxsize=4096)
def block_key(name: str) -> BlockKey:
    """Sorts blocks naturally, A2 before A10, and makes one block of `a2`, `A 2` and `A02`."""
    parts = re.split("([0-9]{1,18})", identity(name).replace(" ", ""))
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts))


def join_blocks(places: Iterable[Place], gap: int, source: object) -> dict[BlockKey, Block]:
    """The blocks end to end in natural order, each from bay 1 to its highest, with `gap` bays between."""
    highest: dict[BlockKey, Place] = {}
    for place in sorted(set(places), key=lambda place: place.bay):
        highest[block_key(place.block)] = place
    blocks, offset = {}, 0
    for key, place in sorted(highest.items()):
        blocks[key] = Block(label(place.block).upper(), offset, place.bay)
        offset += place.bay + gap
    if offset - gap > MAX_BAYS:
        raise InputError(
            f"{source}: its {len(blocks)} blocks make a row of {offset - gap:,} bays, over the limit of "
            f"{MAX_BAYS:,}; keep only the blocks that these cranes serve, or lower --block-gap"
        )
    return blocks
