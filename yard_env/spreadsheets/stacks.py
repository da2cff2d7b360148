"""Containers in rows and tiers, as the stacks of rule 11."""

import string
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_ROWS, MAX_TIERS
from yard_env.spreadsheets.blocks import JoinedBlocks, clash
from yard_env.spreadsheets.names import columns_argument
from yard_env.spreadsheets.positions import block_key
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.stock import StockLot
from yard_env.spreadsheets.table import Table

UNKNOWN = Row(0, [])
"""The row of a container that no row lists, but that another stands on."""


class Stacks(NamedTuple):
    """The lots by bay and row, from the bottom up, and what the terminal calls the rows and tiers."""

    lots: dict[tuple[int, int], list[StockLot]]
    rows: list[str]
    tiers: list[str]


def has_slot(lot: StockLot) -> bool:
    return lot.count == 1 and bool(lot.place.row and lot.place.tier)


def stack_up(
    stock: Table, lots: list[StockLot], row: JoinedBlocks, rows: int | None, tiers: int | None
) -> Stacks:
    """Put each lot in its slot, in a yard of the given size or else of the least that will do."""
    for lot in lots:
        if lot.type and not has_slot(lot):
            raise InputError(
                f"{stock.sheet}: row {lot.row.number}: is not one container with a row and a tier, which "
                f"`stacks=True` needs; name the columns with {columns_argument('row', 'tier')}, "
                "or give `position_pattern=`"
            )
    lots = list(filter(has_slot, lots))
    row_names, tier_names = (_scale(stock, part, lots) for part in ("row", "tier"))
    row_of, tier_of = (
        {block_key(name): n for n, name in enumerate(names, 1)} for names in (row_names, tier_names)
    )
    slots: dict[tuple[int, int], dict[int, StockLot]] = defaultdict(dict)
    for lot in lots:
        stack = slots[row.bay(lot.place), row_of[block_key(lot.place.row)]]
        if (first := stack.setdefault(tier_of[block_key(lot.place.tier)], lot)) is not lot:
            raise clash(stock, first, lot, "a slot holds one container, so mend one of the two")
    stacks = {key: _filled(slots[key], tier_names) for key in sorted(slots)}
    width, height = _size(stock, stacks, rows, tiers)
    return Stacks(stacks, row_names[:width], tier_names[:height])


def _scale(stock: Table, part: str, lots: list[StockLot]) -> list[str]:
    """The names of all the rows or tiers that there could be, in the style of those that the lots have."""
    seen = {getattr(lot.place, part).upper(): lot for lot in lots}
    most = MAX_ROWS if part == "row" else MAX_TIERS
    if 2 * sum(name.isdecimal() for name in seen) > len(seen):
        first = 0 if any(not name.strip("0") for name in seen) else 1
        names = [str(n).zfill(min(map(len, seen))) for n in range(first, first + most)]
    else:  # Many terminals skip the letters that look like digits.
        names = [letter for letter in string.ascii_uppercase if letter in seen or letter not in "IO"]
    known = set(map(block_key, names))
    for name, lot in seen.items():
        if block_key(name) not in known:
            raise InputError(
                f"{stock.sheet}: row {lot.row.number}: found {name!r} as the {part}; with `stacks=True`, "
                f"write every {part} as a number up to {most}, or every one as a letter"
            )
    return names


def _filled(stack: dict[int, StockLot], names: list[str]) -> list[StockLot]:
    top = stack[max(stack)]
    return [
        stack.get(tier)
        or replace(
            top, row=UNKNOWN, place=top.place._replace(tier=names[tier - 1]), type="", label="", sub_tour=None
        )
        for tier in range(1, max(stack) + 1)
    ]


def _size(
    stock: Table, stacks: dict[tuple[int, int], list[StockLot]], rows: int | None, tiers: int | None
) -> tuple[int, int]:
    """The rows and tiers of the yard. Rule 11 needs room in each bay to dig out any container."""
    used = max(row for _, row in stacks), max(map(len, stacks.values()))
    for option, given, least in (("rows", rows, used[0]), ("tiers", tiers, used[1])):
        if given is not None and given < least:
            raise InputError(f"{option}: found {given}, but {stock.sheet} uses {least}; give at least that")
    held = Counter(bay for (bay, _), stack in stacks.items() for _ in stack)
    bay, fullest = held.most_common(1)[0]
    width = rows or max(used[0], 1 + (fullest > 1))
    needed = -(-(fullest - 1) // max(width - 1, 1))
    height = tiers or max(used[1], needed)
    place = next(stack[0].place for key, stack in stacks.items() if key[0] == bay)
    crowd = f"bay {place.bay}{f' of block {place.block}' * bool(place.block)} holds {fullest} containers"
    if fullest > (width - 1) * height + 1:
        raise InputError(
            f"{stock.sheet}: {crowd}, too many to dig in {width} rows of {height} tiers, as a rehandle "
            "stays in its bay; raise `rows=` or `tiers=`"
        )
    if height > used[1] and tiers is None:
        stock.notes.append(f"{crowd}, so stacks must be allowed {height} high for all to be dug out")
    return width, height
