"""From a stock list and a load plan to an `Instance`, with an account of every row."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from yard_env.base import limits
from yard_env.base.documents import Model, Whole
from yard_env.base.errors import InputError, suggest
from yard_env.base.files import StrPath
from yard_env.model.instance import Instance
from yard_env.model.parts import Clearance, Duration, Lookahead, System
from yard_env.spreadsheets import layouts
from yard_env.spreadsheets.cells import identity, label, tidy
from yard_env.spreadsheets.plan import PlanLine, read_loads, sub_tours
from yard_env.spreadsheets.positions import Block, block_key, join_blocks
from yard_env.spreadsheets.sheets import open_sheets
from yard_env.spreadsheets.sifting import keep_one_vessel, sift
from yard_env.spreadsheets.stock import Lot, choose_place_columns, read_piles
from yard_env.spreadsheets.table import PLAN, STOCK, Table, find_table, listed


class _Equipment(Model):
    cranes: Annotated[Whole, Field(ge=1, le=limits.MAX_CRANES)]
    system: System
    handling_time: Duration
    clearance: Clearance
    lookahead: Lookahead
    block_gap: Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
    bay_numbering: Literal["consecutive", "odd-even"]


def import_instance(
    stock: StrPath,
    plan: StrPath,
    *,
    name: str | None = None,
    cranes: int = 2,
    system: str = "rail",
    handling_time: int = 8,
    clearance: int = 0,
    lookahead: int = 0,
    block_gap: int = 3,
    bay_numbering: str = "consecutive",
    position_pattern: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    vessel: str | None = None,
    sheet: str | None = None,
    plan_sheet: str | None = None,
    encoding: str | None = None,
    report: Callable[[str], object] = print,
) -> Instance:
    """The instance that a stock list and a load plan describe, each a CSV, TSV or Excel file.

    `columns` names columns by role, such as `{"type": "Type ISO"}`; an empty name ignores the role.
    `report` is given the summary: the columns used, the rows left out, and where each block's bays went.
    The other arguments are the options of `yard import`. Whatever is ambiguous raises `InputError`.
    """
    settings = _Equipment.from_dict(
        {"cranes": cranes, "system": system, "handling_time": handling_time, "clearance": clearance}
        | {"lookahead": lookahead, "block_gap": block_gap, "bay_numbering": bay_numbering.strip().lower()}
    )
    given = layouts.given_names(columns or {})
    stock_table = find_table(open_sheets(stock, sheet, encoding), STOCK, given)
    plan_table = find_table(open_sheets(plan, plan_sheet or sheet, encoding), PLAN, given)
    choose_place_columns(stock_table, position_pattern)
    vessel = _keep_containers(stock_table, plan_table, vessel)
    piles = read_piles(stock_table, position_pattern, settings.bay_numbering == "odd-even")
    loads = read_loads(plan_table)
    spelling = _spellings([pile.type for pile in piles if pile.count], [load.type for load in loads])
    piles = [pile._replace(type=spelling.get(identity(pile.type), "")) for pile in piles]
    tours = [tour._replace(type=spelling[identity(tour.type)]) for tour in sub_tours(plan_table, loads)]
    _check_supply(stock_table, piles, plan_table, tours)
    blocks = join_blocks((pile.place for pile in piles), settings.block_gap, stock_table.sheet)
    counts: Counter[tuple[int, str]] = Counter()
    for place, kind, count in piles:
        counts[blocks[block_key(place.block)].offset + place.bay, kind] += count
    fields = {
        "name": tidy(Path(stock).name.partition(".")[0] if name is None else name)[: limits.MAX_NAME_LENGTH],
        **_yard(settings, max(bay for bay, _ in counts)),
        "stock": [{"bay": bay, "type": kind, "count": n} for (bay, kind), n in sorted(counts.items()) if n],
        "load_plan": [{"type": tour.type, "count": tour.count, "ship_bay": tour.ship_bay} for tour in tours],
    }
    instance = Instance.from_dict(fields, f"{stock} and {plan}")
    lines = [
        *_account("Stock", stock_table),
        *_account("Plan", plan_table),
        *[f"Vessel: {vessel}"] * bool(vessel),
    ]
    report("\n".join([*lines, *_describe(instance, blocks.values(), settings)]))
    return instance


def _keep_containers(stock: Table, plan: Table, vessel: str | None) -> str | None:
    """Settle what the columns mean, keep the rows that are containers for one vessel, and name it."""
    # One list can serve as both only if it has a sequence.
    if (stock.header, stock.rows) == (plan.header, plan.rows) and "sequence" not in plan.columns:
        raise InputError(f"{plan.sheet}: is the stock again; give the load plan's file or --plan-sheet")
    layouts.check_names_exist(stock, plan)
    for table in (stock, plan):
        layouts.drop_vague_count(table)
    layouts.choose_type_columns(stock, plan)
    sift(stock)
    sift(plan, {identity(stock.text(row, "type")) for row in stock.rows})
    for table in (stock, plan):
        layouts.check_rows_are_containers(table)
    return keep_one_vessel(stock, plan, vessel)


def _spellings(stocked: list[str], planned: list[str]) -> dict[str, str]:
    """One spelling for each type: one that both files use, else one with capitals, and the commonest such."""
    uses, shared = Counter(stocked + planned), set(stocked) & set(planned)
    ranked = sorted(uses, key=lambda name: (name in shared, name in shared or not name.islower(), uses[name]))
    return {identity(name): label(name) for name in ranked}


def _check_supply(stock: Table, piles: list[Lot], plan: Table, tours: list[PlanLine]) -> None:
    """Say in the files' own terms why the stock cannot meet the plan."""
    held: Counter[str] = Counter()
    for pile in piles:
        held[pile.type] += pile.count
    for table, found in ((stock, held.total()), (plan, tours)):
        if not found:
            raise InputError(
                f"{table.sheet}: no containers under the header in row {table.header.number}"
                f"{_left_out(table)}; export the list again"
            )
    wanted: Counter[str] = Counter()
    for tour in tours:
        if not held[tour.type]:
            cure = suggest(tour.type, sorted(+held)[:50])
            where = f"column {stock.heading('type')!r} of {stock.sheet}"
            raise plan.error(tour.row, "type", f"{where} has no such type{_left_out(stock)}; {cure}")
        wanted[tour.type] += tour.count
        if wanted[tour.type] > held[tour.type]:
            raise plan.error(
                tour.row,
                "type",
                f"by here the plan needs {wanted[tour.type]} of that type, but {stock.sheet} holds "
                f"{held[tour.type]}{_left_out(stock)}; add the missing stock or shorten the plan",
            )


def _left_out(table: Table) -> str:
    return f" [left out: {table.leave_out_summary()}]" if table.left_out else ""


def _yard(settings: _Equipment, bays: int) -> dict[str, object]:
    """The cranes evenly spread, ends included, in a row long enough for them to reach every bay."""
    if settings.system == "drmg" and settings.cranes != 2:
        raise InputError(f"cranes: found {settings.cranes}; a DRMG has two gantries, so use 2")
    bays = max(bays, settings.cranes * (1 + settings.clearance) if settings.system == "rail" else 2)
    starts = [1 + crane * (bays - 1) // max(settings.cranes - 1, 1) for crane in range(settings.cranes)]
    rules = settings.model_dump(include={"system", "handling_time", "clearance", "lookahead"})
    return {"bays": bays, "cranes": [{"start": start} for start in starts], **rules}


def _account(title: str, table: Table) -> Iterator[str]:
    left_out = sum(map(len, table.left_out.values()))
    yield f"{title}: {table.sheet}"
    yield "  columns: " + ", ".join(f"{role} = {table.heading(role)!r}" for role in table.columns)
    yield f"  rows: {table.size - left_out:,} used" + f", left out {table.leave_out_summary()}" * bool(
        left_out
    )


def _describe(instance: Instance, blocks: Iterable[Block], settings: _Equipment) -> Iterator[str]:
    odd_even = settings.bay_numbering == "odd-even"
    for block in blocks:
        if block.name or odd_even:
            title = f"Block {block.name}" if block.name else "Yard"
            written = f"1-{2 * block.bays} (odd-even)" if odd_even else f"1-{block.bays}"
            yield f"{title}: bays {written} become {block.offset + 1}-{block.offset + block.bays}"
    stocked = sum(row.count for row in instance.stock)
    starts = ", ".join(str(crane.start) for crane in instance.cranes)
    yield f"Yard: {instance.bays} bays, {stocked:,} containers, {instance.system} cranes starting at {starts}"
    yield f"Load plan: {instance.containers:,} containers in {len(instance.load_plan)} sub-tours"
    yield f"Types: {listed(sorted(instance.types), 20)}"
    if unwanted := sorted({row.type for row in instance.stock} - set(instance.types)):
        yield f"In stock but not in the plan: {listed(unwanted, 20)}"
    yield "Containers of one type are interchangeable: a schedule may take another than the list names."
