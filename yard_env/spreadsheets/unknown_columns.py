"""Columns of unknown name whose values could change what is loaded. They are used, or refused."""

from collections import Counter, defaultdict

from yard_env.base.errors import InputError, argument
from yard_env.base.limits import MAX_QUAY_CRANES
from yard_env.spreadsheets import patterns
from yard_env.spreadsheets.cells import identity, number, words
from yard_env.spreadsheets.names import columns_argument, same_name
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table
from yard_env.spreadsheets.times import parse_time

_MOST_VESSELS = 50
_MOST_BY_CHANCE = 5  # rows that may fit a plan by chance


def settle_shared_columns(stock: Table, plan: Table, all_named: bool) -> None:
    """Any further column that the files share narrows the choice. With named containers none is refused."""
    for theirs in _open_columns(plan):
        names = plan.names(theirs)
        namesakes = [n for n in _open_columns(stock) if same_name(stock.heading(n), plan.heading(theirs))]
        telling = {name for name in names if patterns.is_name(name)}
        matches = [n for n in namesakes if names.keys() & stock.names(n).keys()]
        matches = matches or [n for n in _open_columns(stock) if telling & stock.names(n).keys()]
        if all_named:
            if len(names) == len(telling) == 1 and matches and matches == namesakes:
                _narrow(stock, matches[0], plan, theirs, spared={""})
        elif len(names) > 1:
            if any(_splits_a_type(stock, n) for n in matches) and not _measures(plan, theirs):
                raise plan.ambiguity_error(
                    theirs, "may tell which containers can be loaded", "vessel", "class"
                )
        elif len(matches) > 1:
            raise stock.ambiguity_error(
                matches[0], f"or {stock.shown(matches[1])} may be the vessel", "vessel"
            )
        elif matches:
            _narrow(stock, matches[0], plan, theirs, spared=set())
        elif namesakes and telling:
            raise stock.ambiguity_error(
                namesakes[0], f"never has the plan's {min(names.values())!r}", "vessel"
            )
    if not all_named:
        _check_stock_only_columns(stock, plan)


def _open_columns(table: Table) -> list[int]:
    return table.unknown("vessel")


def _is_figure(text: str) -> bool:
    return patterns.is_number(text) or parse_time(text) is not None


def _measures(table: Table, column: int) -> bool:
    """Whether a column has each container's own figure, such as its weight."""
    return table.mostly(column, _is_figure) and len(table.names(column)) > 4


def _splits_a_type(table: Table, column: int) -> bool:
    found = defaultdict(set)
    for row in table.rows:
        found[identity(table.text(row, "type"))].add(identity(row.cells[column]))
    return any(len(values) > 1 for values in found.values())


def _narrow(stock: Table, ours: int, plan: Table, theirs: int, spared: set[str]) -> None:
    """Keep the stock that has the one value which the whole plan has."""
    ((name, written),) = plan.names(theirs).items()
    if _is_figure(written) and stock.rank(ours, "vessel") is None:
        if _splits_a_type(stock, ours):
            raise stock.ambiguity_error(
                ours, f"is {written} in the whole plan, so it may be the vessel", "vessel"
            )
        return
    stock.filters[ours] = plan.filters[theirs] = f"only {written}"
    reason = f"whose {stock.heading(ours)!r} is not {written}"
    stock.leave_out_by(ours, lambda found: None if found == name or found in spared else reason)


def _check_stock_only_columns(stock: Table, plan: Table) -> None:
    """Columns of the stock that the plan does not share, but that may still name the vessel."""
    clues = [*words(plan.title).split(), *(plan.names("vessel") if "vessel" in plan.columns else ())]
    for column in _open_columns(stock):
        names = list(filter(patterns.is_name, stock.names(column)))
        if (
            stock.rank(column, "vessel") is not None
            and len(stock.names(column)) > 1
            and not stock.named("vessel")
        ):
            heading = stock.heading(column)
            raise InputError(
                f"{stock.sheet}: column {stock.shown(column)} tells calls of the vessel apart; choose with "
                f"{argument('where', {heading: 'VALUE'})}, "
                f"or say {columns_argument('ignore', heading=heading)}"
            )
        if not stock.lacks("vessel") or len(names) > _MOST_VESSELS or not _splits_a_type(stock, column):
            continue
        if any(patterns.are_alike(name, clue) for name in names for clue in clues):
            raise stock.ambiguity_error(
                column, "has a name like one in the plan, so it may be the vessel", "vessel"
            )
        if len(stock.rows) > _MOST_BY_CHANCE and _demand(plan, plan.rows) in _supplies(stock, column):
            raise stock.ambiguity_error(
                column, "sets apart just what the plan loads, so it may be the vessel", "vessel"
            )


def _demand(table: Table, rows: list[Row]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for row in rows:
        counts[identity(table.text(row, "type"))] += int(number(table.text(row, "count") or "1") or 0)
    return counts


def _supplies(stock: Table, column: int) -> list[Counter[str]]:
    """What the stock holds for each value of a column."""
    parts = defaultdict(list)
    for row in stock.rows:
        parts[identity(row.cells[column])].append(row)
    return [_demand(stock, rows) for name, rows in parts.items() if patterns.is_name(name)]


def check_crane_columns(plan: Table, stock: Table, blocks: set[str]) -> None:
    """A few numbered names in the plan, which the stock does not have, may be cranes."""
    roles = [role for role in ("quay-crane", "yard-crane") if plan.lacks(role)]
    stocked = [blocks, *(set(stock.names(n)) for n in stock.unused())]
    for column in plan.unknown() * ("quay-crane" in roles):
        names, bare = set(plan.names(column)), plan.mostly(column, patterns.is_number)
        of_the_stock = any(same_name(plan.heading(column), heading) for heading in stock.header.cells)
        if of_the_stock or (not bare and any(names <= each for each in stocked)):
            continue
        if len(names) <= min(MAX_QUAY_CRANES, len(plan.rows) - 1) and patterns.are_crane_names(names):
            if bare and not plan.columns.keys() & {"count", "container"}:
                raise plan.ambiguity_error(column, "may be a count, or name cranes", "count", *roles)
            raise plan.ambiguity_error(column, "may name cranes", *roles)
