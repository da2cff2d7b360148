"""What an import has made of the files, for the user to check."""

from collections.abc import Iterator

from yard_env.model.instance import Instance
from yard_env.spreadsheets.building import ImportResult
from yard_env.spreadsheets.options import ImportOptions
from yard_env.spreadsheets.reading import ParsedExport
from yard_env.spreadsheets.sizes import size_of
from yard_env.spreadsheets.stacks import has_slot
from yard_env.spreadsheets.table import Table, listed
from yard_env.terminal.record import Terminal


def summarise(export: ParsedExport, imported: ImportResult, options: ImportOptions) -> str:
    instance, terminal, _ = imported
    lines = [
        *_account("Stock", export.stock),
        *_account("Plan", export.plan),
        *[f"Vessel: {export.vessel}"] * bool(export.vessel),
        *_yard(imported),
        *_ship(instance, terminal),
        _times(instance, terminal.tick_seconds),
        f"Current plan: cannot be scored, as {obstacle}"
        if (obstacle := terminal.obstacle(instance))
        else "Current plan: kept, and `yard solve` will score it",
        *_limits(export, options),
    ]
    return "\n".join(lines)


def _account(title: str, table: Table) -> Iterator[str]:
    uses = sorted([*((n, role) for role, n in table.columns.items()), *table.filters.items()])
    yield f"{title}: {table.sheet}"
    yield "  columns: " + ", ".join(f"{use} = {table.heading(column)!r}" for column, use in uses)
    used = {column for column, _ in uses}
    if rest := [
        table.shown(n)
        for n, cell in enumerate(table.header.cells)
        if n not in used and (cell or table.sample(n))
    ]:
        yield f"  passed over: {', '.join(rest)}"
    yield f"  rows: {len(table.rows):,} used" + f", left out {table.left_out_summary()}" * bool(
        table.left_out
    )
    yield from (f"  note: {note}" for note in table.notes)


def _yard(imported: ImportResult) -> Iterator[str]:
    instance, terminal, row = imported
    for block in row.blocks.values():
        if block.name or row.odd_even:
            title = f"Block {block.name}" if block.name else "Yard"
            written = f"1-{2 * block.bays} (odd-even)" if row.odd_even else f"1-{block.bays}"
            yield f"{title}: bays {written} become {block.offset + 1}-{block.offset + block.bays}"
    piles = instance.piles()
    starts = ", ".join(str(crane.start) for crane in instance.cranes)
    names = f" ({', '.join(terminal.yard_cranes)})" * (len(terminal.yard_cranes) == len(instance.cranes))
    cranes = f"{instance.system} cranes{names} starting at {starts}"
    yield f"Yard: {instance.bays} bays, {piles.total():,} containers, {cranes}"
    if instance.stacking:
        wanted = set(instance.types)
        others = sum(count for (_, kind), count in piles.items() if kind not in wanted)
        unknown = sum(not (box.container or box.type) for box in terminal.boxes)
        yield (
            f"Stacks: rows {terminal.rows[0]}-{terminal.rows[-1]} in every bay, {len(terminal.tiers)} tiers "
            f"(`rows=`, `tiers=`); {others:,} containers are only in the way"
            + f", {unknown:,} of them unknown ones under others"
            * bool(unknown)
        )


def _ship(instance: Instance, terminal: Terminal) -> Iterator[str]:
    yield f"Load plan: {instance.containers:,} containers in {len(instance.load_plan):,} sub-tours"
    for number, name in enumerate(terminal.quay_cranes if instance.quay_cranes else (), 1):
        counts = [tour.count for tour in instance.load_plan if tour.quay_crane == number]
        yield f"  quay crane {number} is {name}: {sum(counts):,} containers in {len(counts):,} sub-tours"
    yield f"Types: {listed(sorted(instance.types), 20)}"
    if unwanted := sorted({row.type for row in instance.stock} - set(instance.types)):
        yield f"In stock but not in the plan: {listed(unwanted, 20)}"


def _times(instance: Instance, tick: float) -> str:
    ticks = {"a lift": instance.handling_time}
    if instance.stacking:
        ticks["a rehandle"] = instance.stacking.rehandle_time
    if motion := instance.motion:
        ticks |= {"a bay": motion.bay_time, "a stop": motion.stop_time}
        ticks |= {"a row": motion.row_time} if instance.stacking else {}
    trucks = ""
    for quay in (instance.quay_cranes or ())[:1]:
        ticks |= {"a quay crane's cycle": quay.cycle_time, "a truck's trip": quay.trip_time}
        trucks = f"; {quay.trucks or 'unlimited'} trucks a quay crane"
    times = ", ".join(f"{what} {count} ({count * tick:g} s)" for what, count in ticks.items())
    return f"Ticks of {tick:g} s: {times}{trucks}"


def _limits(export: ParsedExport, options: ImportOptions) -> Iterator[str]:
    """What the model leaves out of this yard, and the options that would put it in."""
    if not any(load.container for load in export.loads):
        if "container" in export.plan.columns:
            yield "The stock has no container numbers, so those of the plan cannot be kept to."
        yield "Containers of one type are interchangeable: a schedule may take any of them."
    elif not options.exact_units:
        yield "Only listed containers are loaded. Those of one type are interchangeable; see `exact_units=`."
    if not options.stacks and all(has_slot(lot) for lot in export.lots if lot.type):
        yield "Rows and tiers are left out, so no container is in the way; `stacks=True` would keep them."
    sizes = ((size_of(export.stock.text(lot.row, "size")), int(lot.place.bay) % 2) for lot in export.lots)
    bays = {(size.length != "20 ft", odd) for size, odd in sizes if size}
    if bays == {(True, 0), (False, 1)} and options.bay_numbering != "odd-even":
        yield '20 ft boxes stand in odd bays and longer ones in even bays; see `bay_numbering="odd-even"`.'
    if options.stacks:
        yield "A 40 ft box counts in one bay: if it lies over two 20 ft stacks, the second is taken as free."
    yield "Weights, heights, holds and twin lifts are not modelled."
