"""The rows of a stock list, as containers at places."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from yard_env.base.errors import argument
from yard_env.base.limits import MAX_BAYS, MAX_CONTAINERS
from yard_env.spreadsheets import positions
from yard_env.spreadsheets.cells import has_two_readings, is_placeholder, keyword, label, number
from yard_env.spreadsheets.names import columns_argument
from yard_env.spreadsheets.positions import Place
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table

_HIGHEST_BAY = 2 * MAX_BAYS  # as written, which odd-even numbering halves


@dataclass
class StockLot:
    """What one row puts in the yard. An empty bay is a lot of none: it still tells how long its block is."""

    row: Row
    place: Place
    count: int
    type: str = ""
    """In the instance; empty unless it may be loaded, or is of a type that nobody wants."""
    label: str = ""
    """The type for people to read."""
    sub_tour: int | None = None
    """The one that lists it."""


def read_lots(
    stock: Table, forms: Sequence[re.Pattern[str]], needed: Callable[[Row], bool]
) -> list[StockLot]:
    """A lot for each container that has a place in the yard, also those that have been left out."""
    role = "bay" if "bay" in stock.columns else "position"
    places = positions.parse_positions({stock.text(row, role) for row in stock.entries}, forms)
    kept = {stock.container(row) for row in stock.rows} - {""}
    lots = {}
    for row in stock.entries:
        if row.number in stock.left_out:
            container = keyword(stock.text(row, "container"))
            if (place := _place(stock, row, role, places)) and container not in kept:
                lots[row.number] = StockLot(row, place, 1)
                kept |= {container} - {""}
        elif place := _place(stock, row, role, places):
            lots[row.number] = StockLot(row, place, _count(stock, row))
        elif needed(row) or "count" in stock.columns:
            _refuse_misspelt(stock, row, role, some_are_read=bool(places))
    stock.leave_out(lambda row: _reason(stock, row, lots.get(row.number), needed))
    return list(lots.values())


def _reason(stock: Table, row: Row, lot: StockLot | None, needed: Callable[[Row], bool]) -> str | None:
    if lot is None:
        return "with no position"
    if lot.count == 0:
        return "with no containers"
    return (
        None
        if keyword(stock.name(row, "type")) or "count" in stock.columns or needed(row)
        else "with no type"
    )


def _count(stock: Table, row: Row) -> int:
    if "count" not in stock.columns:
        return 1
    kind = stock.text(row, "type")
    blank = not keyword(stock.text(row, "count")) and keyword(kind) in ("", "empty")
    count = 0 if blank else stock.whole(row, "count", 0, MAX_CONTAINERS)
    if count and not kind and "type" in stock.columns:
        raise stock.error(row, "type", "write the containers' type there")
    return count


def _place(stock: Table, row: Row, role: str, places: dict[str, Place]) -> Place | None:
    """The place from the position, with what that leaves out taken from columns of their own."""
    text = stock.text(row, role)
    place = places.get(text)
    if role == "bay" and not (place and place.tier):
        place = _bare_bay(text)
    if place is None or not 1 <= int(place.bay) <= _HIGHEST_BAY:
        return None
    block, in_row, tier, area = (label(stock.name(row, role)) for role in ("block", "row", "tier", "area"))
    block = " ".join(filter(None, (area, place.block or block)))
    return Place(block, place.bay, place.row or in_row, place.tier or tier, place.spelling)


def _bare_bay(text: str) -> Place | None:
    """A bay in a column of its own, such as `07`, `Bay 7` or `7.0`."""
    text = re.sub("(?i)^bay ?", "", text)
    value = None if has_two_readings(text) else number(text)
    if value is None or value != int(value):
        return None
    return Place("", text if text.isascii() and text.isdecimal() else str(int(value)))


def _refuse_misspelt(stock: Table, row: Row, role: str, some_are_read: bool) -> None:
    """A place that cannot be read is an error, unless it is none, or a name such as `CFS1` among slots."""
    text = stock.name(row, role)
    if is_placeholder(text):
        return
    if role == "bay" and ("count" in stock.columns or not text[0].isalpha() or not some_are_read):
        raise stock.error(row, role, f"write a whole number from 1 to {MAX_BAYS:,}")
    if positions.may_be_a_slot(text) or not some_are_read:
        raise stock.error(
            row,
            role,
            "write it as block-bay-row-tier, like A2-07-05-1; or give its spelling, like "
            f"{argument('position_pattern', positions.EXAMPLE_PATTERN)}; "
            f"or if it lacks the block, give {columns_argument('block')}",
        )
