"""Which block each container stands in, and the blocks end to end as one row of bays."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from yard_env.base.errors import InputError, suggest
from yard_env.base.limits import MAX_BAYS
from yard_env.spreadsheets import patterns
from yard_env.spreadsheets.cells import identity, label, tidy
from yard_env.spreadsheets.names import columns_argument
from yard_env.spreadsheets.positions import BlockKey, Place, block_key
from yard_env.spreadsheets.stock import StockLot
from yard_env.spreadsheets.table import Table


class Block(NamedTuple):
    """A block in the joined row: its bay n is the row's bay `offset` + n."""

    name: str
    offset: int
    bays: int


@dataclass(frozen=True)
class JoinedBlocks:
    """The blocks of a yard as one row."""

    blocks: dict[BlockKey, Block]
    odd_even: bool

    @property
    def bays(self) -> int:
        return max(block.offset + block.bays for block in self.blocks.values())

    def bay(self, place: Place) -> int:
        return self.blocks[block_key(place.block)].offset + _in_block(place, self.odd_even)


def _in_block(place: Place, odd_even: bool) -> int:
    return (int(place.bay) + 1) // 2 if odd_even else int(place.bay)


def join_blocks(
    places: Iterable[Place], order: Sequence[str], gap: int, odd_even: bool, source: object
) -> JoinedBlocks:
    """Each block from bay 1 to its highest, with `gap` bays between, in `order` or else naturally."""
    highest = {block_key(place.block): place for place in sorted(places, key=lambda place: int(place.bay))}
    blocks, offset = {}, 0
    for key in dict.fromkeys(block_key(tidy(name)) for name in order) or sorted(highest):
        if key in highest:
            blocks[key] = Block(highest[key].block.upper(), offset, _in_block(highest[key], odd_even))
            offset += blocks[key].bays + gap
    if offset - gap > MAX_BAYS:
        raise InputError(
            f"{source}: its {len(blocks)} blocks make a row of {offset - gap:,} bays, over the limit of "
            f"{MAX_BAYS:,}; keep those that these cranes serve with `blocks=`, or lower `block_gap=`"
        )
    return JoinedBlocks(blocks, odd_even)


def keep_blocks(stock: Table, lots: list[StockLot], names: Sequence[str]) -> list[StockLot]:
    """The lots in the user's blocks."""
    present = {block_key(lot.place.block): lot.place.block for lot in lots}
    wanted = {block_key(tidy(name)): name for name in names}
    for key in wanted.keys() - present.keys():
        raise InputError(
            f"{stock.sheet}: has no block {wanted[key]!r}; {suggest(wanted[key], present.values())}"
        )
    elsewhere = {lot.row.number for lot in lots if block_key(lot.place.block) not in wanted}
    stock.leave_out(lambda row: "in another block" if row.number in elsewhere else None)
    return [lot for lot in lots if lot.row.number not in elsewhere]


def tell_blocks_apart(stock: Table, lots: list[StockLot]) -> None:
    """Two containers in one slot mean that a column for the block was missed. Use it, or ask for it."""
    named = any(lot.place.block for lot in lots)
    role = "area" if named else "block"
    unknown = stock.unknown("block", *["position"] * (not named)) * stock.lacks(role)
    clashes = _clashes(lots)
    suspects = [n for n in unknown if _may_be_blocks(stock, n, named) and _splits_a_block(lots, n)]
    cures = [n for n in unknown if clashes and not _clashes(lots, n) and 2 * len(stock.names(n)) <= len(lots)]
    if len(sure := [n for n in cures if n in suspects]) == 1 and len(clashes) > 1:
        stock.columns[role] = sure[0]
        for lot in lots:
            lot.place = lot.place._replace(block=f"{label(lot.row.cells[sure[0]])} {lot.place.block}".strip())
    elif suspects or (cures and (not named or len(clashes) > 1)):
        column = (sure or suspects or cures)[0]
        raise stock.ambiguity_error(column, "may tell blocks apart", role, *["row"] * (not lots[0].place.row))
    elif not named and (repeating := [n for n in unknown if _repeats_bays(stock, lots, n)]):
        raise stock.ambiguity_error(repeating[0], "may tell blocks apart", role)
    elif clashes and not named:
        raise clash(stock, *clashes[0], f"name the column of the block with {columns_argument('block')}")
    elif clashes:
        first, second = (lot.row.number for lot in clashes[0])
        stock.notes.append(f"{len(clashes):,} slots are given twice, first in rows {first} and {second}")
    _check_all_are_named(stock, lots)


def clash(stock: Table, first: StockLot, second: StockLot, cure: str) -> InputError:
    """The error for two containers in one slot."""
    block, bay, row, tier, _ = second.place
    slot = f"block {block}, " * bool(block) + f"bay {bay}, row {row}, tier {tier}"
    return InputError(
        f"{stock.sheet}: rows {first.row.number} and {second.row.number} are both in {slot}; {cure}"
    )


def _clashes(lots: list[StockLot], column: int | None = None) -> list[tuple[StockLot, StockLot]]:
    """The pairs that share a slot, and with a `column` its value too."""
    slots: dict[object, StockLot] = {}
    found = []
    for lot in lots:
        block, bay, row, tier, _ = lot.place
        further = column is not None and identity(lot.row.cells[column])
        slot = block_key(block), int(bay), block_key(row), block_key(tier), further
        if row and tier and (first := slots.setdefault(slot, lot)) is not lot:
            found.append((first, lot))
    return found


def _may_be_blocks(stock: Table, column: int, named: bool) -> bool:
    """By its heading; and where no block is known, by its values or by standing just before the bay."""
    names = set(stock.names(column))
    if patterns.are_flags(names) or len(names) > max(2, len(stock.entries) / 2):
        return False
    if stock.rank(column, "block") is not None:
        return True
    before_bay = column + 1 == stock.columns.get("bay", stock.columns.get("position"))
    return not named and (
        before_bay or stock.mostly(column, patterns.is_block) or column in _spare_numbers(stock)
    )


def _spare_numbers(stock: Table) -> list[int]:
    """The unknown columns of small numbers, if there are more than could be a missing row and tier."""
    small = [n for n in stock.unknown() if stock.mostly(n, lambda text: text.isdecimal() and len(text) <= 2)]
    missing = len({"row", "tier"} - stock.columns.keys()) if stock.lacks("count") else 0
    counts = not stock.columns.keys() & {"count", "container", "tier"}  # Those are asked for as the count.
    return small if "bay" in stock.columns and not counts and len(small) > missing else []


def _repeats_bays(stock: Table, lots: list[StockLot], column: int) -> bool:
    """Whether a counted list has a bay's type several times, once for each value of a column."""
    piles = [(int(lot.place.bay), identity(stock.text(lot.row, "type"))) for lot in lots]
    apart = {(pile, identity(lot.row.cells[column])) for pile, lot in zip(piles, lots, strict=True)}
    return (
        "count" in stock.columns
        and len(set(piles)) < len(apart) == len(lots)
        and all(name for _, name in apart)
    )


def _splits_a_block(lots: list[StockLot], column: int) -> bool:
    found = defaultdict(set)
    for lot in lots:
        found[block_key(lot.place.block)].add(identity(lot.row.cells[column]))
    return any(len(values - {""}) > 1 for values in found.values())


def _check_all_are_named(stock: Table, lots: list[StockLot]) -> None:
    unnamed = [lot for lot in lots if not lot.place.block]
    if 0 < len(unnamed) < len(lots):
        role = next(role for role in ("block", "position", "bay") if role in stock.columns)
        raise stock.error(unnamed[0].row, role, "other rows name their block, so name this row's too")
