"""From what an export says to an instance, and to the terminal's words for its parts."""

from collections import Counter
from typing import Any, NamedTuple

from yard_env.model.instance import Instance
from yard_env.spreadsheets import current_plan
from yard_env.spreadsheets.blocks import JoinedBlocks, join_blocks
from yard_env.spreadsheets.cells import label
from yard_env.spreadsheets.options import ImportOptions
from yard_env.spreadsheets.plan import sub_tours
from yard_env.spreadsheets.positions import block_key
from yard_env.spreadsheets.reading import ParsedExport
from yard_env.spreadsheets.stacks import UNKNOWN, stack_up
from yard_env.spreadsheets.stock import StockLot
from yard_env.spreadsheets.table import Table
from yard_env.terminal.record import PlannedMove, Terminal, YardBox


class ImportResult(NamedTuple):
    """All that comes of an import."""

    instance: Instance
    terminal: Terminal
    row: JoinedBlocks


def build(export: ParsedExport, options: ImportOptions, name: str) -> ImportResult:
    """The instance and its terminal record."""
    stock, plan, lots, loads, _, quay_cranes = export
    places = (lot.place for lot in lots)
    row = join_blocks(
        places, options.blocks, options.block_gap, options.bay_numbering == "odd-even", stock.sheet
    )
    tours = [
        {"type": first.type, "count": sum(load.count for load in (first, *rest))}
        | {"ship_bay": first.ship_bay, "quay_crane": first.quay_crane}
        for first, *rest in sub_tours(plan, loads)
    ]
    containers, words, lots = (_stacked if options.stacks else _piled)(export, row, options)
    listed = {stock.container(lot.row): n for n, lot in enumerate(lots) if lot.type}
    for load in (load for load in loads if load.container):
        lots[listed[load.container]].sub_tour = load.sub_tour
    cranes = current_plan.yard_cranes(plan, loads, {key: row.bay(lots[n].place) for key, n in listed.items()})
    fields = {"name": name, **options.machines(row.bays, len(cranes), len(quay_cranes)), **containers}
    instance = Instance.from_dict(fields | {"load_plan": tours}, f"{stock.sheet.path} and {plan.sheet.path}")
    unscored = current_plan.why_unscored(plan, loads, bool(cranes))
    numbers = {key: number for number, key in enumerate(cranes, 1)}
    turns = [
        PlannedMove(
            box=listed[load.container], crane=numbers.get(block_key(plan.text(load.row, "yard-crane")))
        )
        for load in ([] if unscored else current_plan.as_worked(plan, loads))
    ]
    terminal = Terminal.describing(
        instance,
        tick_seconds=options.tick_seconds,
        yard_cranes=list(cranes.values()),
        quay_cranes=quay_cranes if any(quay_cranes) else [],
        boxes=[_box(stock, lot) for lot in lots],
        current=turns,
        unscored=unscored,
        **words,
    )
    return ImportResult(instance, terminal, row)


def _piled(
    export: ParsedExport, row: JoinedBlocks, _: ImportOptions
) -> tuple[dict[str, Any], dict[str, Any], list[StockLot]]:
    """The instance's keys for its containers, the record's, and the lots in the instance's order."""
    lots = sorted((lot for lot in export.lots if lot.type), key=lambda lot: (row.bay(lot.place), lot.type))
    counts: Counter[tuple[int, str]] = Counter()
    for lot in lots:
        counts[row.bay(lot.place), lot.type] += lot.count
    return {"stock": [{"bay": bay, "type": kind, "count": n} for (bay, kind), n in counts.items()]}, {}, lots


def _stacked(
    export: ParsedExport, row: JoinedBlocks, options: ImportOptions
) -> tuple[dict[str, Any], dict[str, Any], list[StockLot]]:
    """The same with stacks, where all that the plan does not want is of one type."""
    wanted = {load.type for load in export.loads}
    other = "other"
    while other in wanted:
        other += "*"
    stacks, rows, tiers = stack_up(export.stock, export.lots, row, options.rows, options.tiers)
    keys = {
        "stacking": {
            "rows": len(rows),
            "tiers": len(tiers),
            "rehandle_time": options.rehandle_time or options.handling_time,
        },
        "stacks": [
            {
                "bay": bay,
                "row": number,
                "containers": [lot.type if lot.type in wanted else other for lot in stack],
            }
            for (bay, number), stack in stacks.items()
        ],
    }
    return keys, {"rows": rows, "tiers": tiers}, [lot for stack in stacks.values() for lot in stack]


def _box(stock: Table, lot: StockLot) -> YardBox:
    container, kind = (
        ("", "") if lot.row is UNKNOWN else (stock.text(lot.row, role) for role in ("container", "type"))
    )
    block, bay, row, tier, spelling = lot.place
    return YardBox(
        container=label(container),
        type=lot.label or kind,
        block=block,
        bay=bay,
        row=row,
        tier=tier,
        spelling=spelling,
        count=lot.count,
        sub_tour=lot.sub_tour,
    )
