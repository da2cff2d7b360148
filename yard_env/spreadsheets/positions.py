"""From a position in the terminal's spelling to a block, a bay, a row and a tier."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_NAME_LENGTH
from yard_env.spreadsheets.cells import identity, keyword

EXAMPLE_PATTERN = "Y-MED-{block:2}{bay:2}{row:1}{tier:2}"

_MARK = r"(?: ?[-‐–./_:,] ?| )"  # noqa: RUF001
_PART, _BAY = r"[^\W_]+", "(?P<bay>[0-9]{1,4})"
_SLOT = rf"{_BAY}{_MARK}(?P<row>{_PART}){_MARK}(?P<tier>{_PART})"
# A site such as `Y-TML-` may come first, where it cannot be taken for the block.
_SITE = rf"(?P<site>[Yy]-{_PART}{_MARK}|(?:{_PART}{_MARK}){{1,2}}(?=\d*[^\W\d_]))"
FULL_POSITION = re.compile(rf"{_SITE}??(?P<block>{_PART}){_MARK}{_SLOT}")
# Three parts are read only if they can mean one thing: `A07-05-1` may be bay 7 of A or bay 5 of A07.
_WITH_BLOCK = (
    FULL_POSITION,
    re.compile(rf"(?P<block>[^\W\d_]+){_MARK}{_BAY}{_MARK}(?P<row>{_PART})"),
    re.compile(rf"(?P<block>(?=\d*[^\W\d_]){_PART}){_MARK}{_BAY}"),
    re.compile("(?P<bay>[0-9]{1,3})(?:[.,]0)?"),
)
_AFTER_BLOCK = re.compile(_SLOT)
_OUTSIDE = re.compile(r"[VTR]-([^\W\d_]|\w+$)|gate|vessel|ship|barge|truck|rail|train", re.IGNORECASE)
_FIELD = re.compile(r"\{(block|bay|row|tier|any)(?::([1-9][0-9]?))?\}", re.IGNORECASE)
_MAX_FIELDS = 6

BlockKey = tuple[str | int, ...]


class Place(NamedTuple):
    """Where a container stands, as the export wrote it. A yard of one block may leave that unnamed."""

    block: str
    bay: str
    row: str = ""
    tier: str = ""
    spelling: str = ""
    """The whole position, with `{row}` and `{tier}` where those stand."""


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
        expression += f"(?P<{name}>{body})" if name != "any" else body
        done = found.end()
    return expression + re.escape(template[done:])


def parse_positions(texts: Iterable[str], forms: Iterable[re.Pattern[str]]) -> dict[str, Place]:
    """The place of each text in the first form that is used, and of others in the same blocks."""
    narrow = {text: unicodedata.normalize("NFKC", text) for text in texts if len(text) <= MAX_NAME_LENGTH}
    readings = [
        {
            text: found
            for text in narrow
            if (found := form.fullmatch(narrow[text]))
            and (found["bay"] or "").isdecimal()
            and not (found.groupdict().get("site") and _OUTSIDE.match(text))
        }
        for form in forms
    ]
    usual = next(filter(None, readings), {})
    sites = {keyword(found.groupdict().get("site") or "") for found in usual.values()} - {""}
    places = {
        text: _place(found, len(sites) > 1) for each in (*readings, usual) for text, found in each.items()
    }
    blocks = {block_key(places[text].block) for text in usual}
    return {text: place for text, place in places.items() if place.tier or block_key(place.block) in blocks}


def _place(found: re.Match[str], with_site: bool) -> Place:
    parts, spelling = found.groupdict(""), found[0]
    for name in sorted(filter(parts.get, ("row", "tier")), key=found.start, reverse=True):
        spelling = f"{spelling[: found.start(name)]}{{{name}}}{spelling[found.end(name) :]}"
    block = parts.get("site", "") * with_site + parts.get("block", "")
    return Place(block, parts["bay"], parts.get("row", ""), parts.get("tier", ""), spelling)


def may_be_a_slot(text: str) -> bool:
    """Whether a position has the figures of a slot, and names no gate, vessel, truck or train."""
    figures = sum(map(str.isdigit, text)) >= 5 or len(re.findall("[0-9]+", text)) >= 2
    return figures and not _OUTSIDE.match(text)


@lru_cache(maxsize=4096)
def block_key(name: str) -> BlockKey:
    """Sorts blocks naturally, A2 before A10, and makes one block of `a2`, `A 2` and `A02`."""
    parts = re.split("([0-9]{1,18})", identity(name).replace(" ", ""))
    return tuple(int(part) if index % 2 else part for index, part in enumerate(parts))
