"""The rows of a stock list, as containers at places."""

from typing import NamedTuple

from yard_env.base.limits import MAX_BAYS, MAX_CONTAINERS
from yard_env.spreadsheets import positions
from yard_env.spreadsheets.cells import is_placeholder, keyword
from yard_env.spreadsheets.positions import Place
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.sifting import is_repeat
from yard_env.spreadsheets.table import Table

_HIGHEST_BAY = 2 * MAX_BAYS  # as written, which odd-even numbering halves


class Lot(NamedTuple):
    """What one row puts in the yard. An empty bay is a pile of none: it still tells how long its block is."""

    place: Place
    type: str
    count: int  # type: ignore[assignment]


def choose_place_columns(table: Table, pattern: str | None) -> None:
    """Keep the position column or the bay column, whichever says more."""
    if not {"bay", "position"} <= table.columns.keys():
        return
    written = table.values(table.columns["position"])
    whole = "block" not in table.columns and any(map(positions.FULL_POSITION.fullmatch, written))
    by_position = table.named("position") or pattern is not None or whole
    by_position |= not table.values(table.columns["bay"])
    del table.columns["bay" if by_position and not table.named("bay") else "position"]


def read_piles(table: Table, pattern: str | None, odd_even: bool) -> list[Lot]:
    """A pile for each row that has a place in the yard."""
    written = {table.text(row, "position") or table.text(row, "bay") for row in table.rows}
    places = positions.parse_positions(written, positions.spellings(pattern, "block" in table.columns))
    piles, rows = [], []
    seen: dict[str, Row] = {}
    for row in table.rows:
        place, kind = _place(table, row, places), table.name(row, "type")
        if place is None:
            table.leave_out(row, "with no position")
        elif is_repeat(table, row, seen):
            table.leave_out(row, "listed twice")
        elif "count" not in table.columns and not keyword(kind):
            table.leave_out(row, "with no type")
        else:
            bay = (place.bay + 1) // 2 if odd_even else place.bay
            piles.append(Lot(place._replace(bay=bay), kind, _count(table, row)))
            rows.append(row)
    _check_blocks_are_named(table, rows, piles)
    return piles


def _count(table: Table, row: Row) -> int:
    if "count" not in table.columns:
        return 1
    kind = table.text(row, "type")
    blank = not keyword(table.text(row, "count")) and keyword(kind) in ("", "empty")
    count = 0 if blank else table.whole(row, "count", 0, MAX_CONTAINERS)
    if count == 0:
        table.leave_out(row, "with no containers")
    elif not kind:
        raise table.error(row, "type", "write the containers' type there")
    return count


def _place(table: Table, row: Row, places: dict[str, Place]) -> Place | None:
    block = table.name(row, "block")
    role = "bay" if "bay" in table.columns else "position"
    if is_placeholder(text := table.name(row, role)):
        return None
    if role == "bay" and not positions.FULL_POSITION.fullmatch(text):
        return Place(block, table.whole(row, "bay", 1, _HIGHEST_BAY))
    place = places.get(text)
    if place is None and positions.is_outside_yard(text):
        return None
    if place is None:
        raise table.error(
            row,
            role,
            "write it as block-bay-row-tier, like A2-07-05-1, or give its spelling, "
            f"like --position-pattern '{positions.EXAMPLE_PATTERN}'",
        )
    if not 1 <= place.bay <= _HIGHEST_BAY:
        raise table.error(row, role, f"that is bay {place.bay}, but bays count from 1 to {MAX_BAYS:,}")
    return Place(place.block or block, place.bay)


def _check_blocks_are_named(table: Table, rows: list[Row], piles: list[Lot]) -> None:
    unnamed = [row for row, pile in zip(rows, piles, strict=True) if not pile.place.block]
    if 0 < len(unnamed) < len(rows):
        role = next(role for role in ("block", "position", "bay") if role in table.columns)
        raise table.error(unnamed[0], role, "other rows name their block, so name this row's too")
