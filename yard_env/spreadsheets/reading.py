"""From two files to the lots of the stock and the loads of the plan, with an account of every row."""

from typing import NamedTuple

from yard_env.base.errors import InputError
from yard_env.base.files import StrPath
from yard_env.spreadsheets import blocks, matching, pairing, row_filters, unknown_columns
from yard_env.spreadsheets.cells import identity, label
from yard_env.spreadsheets.columns import assign_roles, choose_place
from yard_env.spreadsheets.headers import PLAN, STOCK, TableKind, find_table
from yard_env.spreadsheets.names import Given, columns_argument, given_names, is_given, usual_ranks
from yard_env.spreadsheets.options import ImportOptions
from yard_env.spreadsheets.order_columns import find_order
from yard_env.spreadsheets.plan import PlanLine, keep_requests, read_loads
from yard_env.spreadsheets.positions import spellings
from yard_env.spreadsheets.sheets import open_sheets
from yard_env.spreadsheets.stock import StockLot, read_lots
from yard_env.spreadsheets.table import Table
from yard_env.spreadsheets.vessels import keep_one_vessel


class ParsedExport(NamedTuple):
    """What the two files say."""

    stock: Table
    plan: Table
    lots: list[StockLot]
    """With stacks all containers; else those for this vessel."""
    loads: list[PlanLine]
    vessel: str | None
    quay_cranes: list[str]


def read_export(stock_path: StrPath, plan_path: StrPath, options: ImportOptions) -> ParsedExport:
    """Settle what the columns mean, keep the rows for one ship, and match the stock with the plan."""
    given = given_names(options.columns or {})
    stock = _open_table(stock_path, options.sheet, options.encoding, STOCK, given)
    plan = _open_table(plan_path, options.plan_sheet or options.sheet, options.encoding, PLAN, given)
    _settle_columns(stock, plan, options.position_pattern)
    listing = pairing.both_have(stock, plan, "container")
    vessel = _keep_rows(stock, plan, options, listing)
    lots = _lots(stock, plan, options, listing)
    unknown_columns.check_crane_columns(plan, stock, {identity(lot.place.block) for lot in lots})
    find_order(plan)
    for table in (stock, plan):
        pairing.check_rows_are_containers(table)
    if listing:
        matching.keep_stocked(stock, plan, options.skip_missing)
    plan.require_rows()
    stock.require_rows()
    loads, quay_cranes = read_loads(plan, listing)
    matching.match(stock, lots, plan, loads)
    matching.check_supply(stock, lots, plan, loads)
    if options.exact_units:
        _make_exact(stock, lots, plan, loads)
    return ParsedExport(stock, plan, lots, loads, vessel, quay_cranes)


def _open_table(
    path: StrPath, sheet: str | None, encoding: str | None, contents: TableKind, given: Given
) -> Table:
    sheets = open_sheets(path, sheet, encoding, lambda cell: usual_ranks(cell) or is_given(cell, given))
    return find_table(sheets, contents, given)


def _settle_columns(stock: Table, plan: Table, pattern: str | None) -> None:
    pairing.check_names_exist(stock, plan)
    assign_roles(stock, STOCK)
    assign_roles(plan, PLAN)
    choose_place(stock, None if pattern is None else spellings(pattern, False)[0])
    pairing.pair_columns(stock, plan)


def _keep_rows(stock: Table, plan: Table, options: ImportOptions, listing: bool) -> str | None:
    """Keep the rows that are containers to be loaded on one vessel, and name it."""
    row_filters.keep_entries(stock)
    row_filters.keep_entries(plan, {identity(stock.text(row, "type")) for row in stock.rows})
    row_filters.keep_where((stock, plan), options.where or {})
    for table in (stock, plan):
        row_filters.keep_loads(table, table is plan)
    keep_requests(plan, listing)
    plan.require_rows()
    vessel = keep_one_vessel(
        stock, plan, options.vessel, {plan.container(row) for row in plan.rows if listing} - {""}
    )
    unknown_columns.settle_shared_columns(stock, plan, listing and all(map(plan.container, plan.rows)))
    row_filters.drop_duplicates(plan)
    return vessel


def _lots(stock: Table, plan: Table, options: ImportOptions, listing: bool) -> list[StockLot]:
    containers = {plan.container(row) for row in plan.rows if listing} - {""}
    types = {identity(plan.text(row, "type")) for row in plan.rows if not (listing and plan.container(row))}
    lots = read_lots(
        stock,
        spellings(options.position_pattern, "block" in stock.columns),
        lambda row: stock.container(row) in containers or identity(stock.text(row, "type")) in types,
    )
    row_filters.drop_duplicates(stock)
    lots = [lot for lot in lots if stock.left_out.get(lot.row.number) != "listed twice"]
    blocks.tell_blocks_apart(stock, lots)
    if options.blocks:
        lots = blocks.keep_blocks(stock, lots, options.blocks)
    return [lot for lot in lots if options.stacks or not lot.count or lot.row.number not in stock.left_out]


def _make_exact(stock: Table, lots: list[StockLot], plan: Table, loads: list[PlanLine]) -> None:
    """Make each container a type of its own."""
    if unnamed := [load for load in loads if not load.container]:
        raise InputError(
            f"{plan.sheet}: row {unnamed[0].row.number}: `exact_units=True` needs its container's number, "
            f"in both files; name the columns with {columns_argument('container')}"
        )
    names = {}
    for lot in (lot for lot in lots if lot.type):
        lot.type = names[stock.container(lot.row)] = label(stock.text(lot.row, "container"))
    for load in loads:
        load.type = names[load.container]
