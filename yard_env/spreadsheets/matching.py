"""Which containers may fill which slots: the type of each lot and of each load."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from yard_env.base.errors import InputError, suggest
from yard_env.spreadsheets.cells import identity, is_placeholder, label
from yard_env.spreadsheets.names import columns_argument
from yard_env.spreadsheets.pairing import both_have, shared
from yard_env.spreadsheets.plan import PlanLine
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.sizes import SPECIAL_BUILDS, Size, read_sizes
from yard_env.spreadsheets.stock import StockLot
from yard_env.spreadsheets.table import Table, listed

_ROLES = ("type", "size", "size", "class")


class Attributes(NamedTuple):
    """What a row says of a container, or of a slot. None where it does not say."""

    type: str | None
    length: str | None
    build: str | None
    group: str | None
    choice: str = ""
    """Sets the slots that any container may fill apart from those that name theirs."""


def keep_stocked(stock: Table, plan: Table, skip_missing: bool) -> None:
    """Each container that the plan lists must be there to be loaded."""
    ready = {stock.container(row) for row in stock.rows}
    absent = [row for row in plan.rows if plan.container(row) and plan.container(row) not in ready]
    if absent and not skip_missing:
        name = plan.container(absent[0])
        rows = (row.number for row in stock.entries if stock.container(row) == name)
        why = next((f"row {n} of {stock.sheet} is left out ({stock.left_out[n]})" for n in rows), None)
        raise plan.error(
            absent[0],
            "container",
            (why or f"{stock.sheet} does not have it")
            + f", and {len(absent) - 1:,} more are missing" * (len(absent) > 1)
            + "; mend the files, or load without such containers with `skip_missing=True`",
        )
    numbers = {row.number for row in absent}
    plan.leave_out(lambda row: "missing from the stock" if row.number in numbers else None)


def match(stock: Table, lots: list[StockLot], plan: Table, loads: list[PlanLine]) -> None:
    """Give each load its type, and each lot that may be loaded. Leave the others out."""
    lots = [lot for lot in lots if lot.row.number not in stock.left_out]
    stock_sizes, plan_sizes = _sizes(stock, plan), _sizes(plan, stock)
    stocked = {lot.row.number: _attributes(stock, lot.row, stock_sizes) for lot in lots}
    planned = {load.row.number: _attributes(plan, load.row, plan_sizes) for load in loads}
    held, wanted = _listed(stock, lots, stocked, plan, loads, planned)
    slots = {n: attributes for n, attributes in planned.items() if n not in wanted}
    free = {n: attributes for n, attributes in stocked.items() if n not in held}
    _check_both_tell(stock, list(free.values()), plan, list(slots.values()))
    free, slots = _without_untold_builds(stock, free, slots), _without_untold_builds(plan, slots, free)
    ports = {_key(attributes.type) for attributes in slots.values()}
    if held:
        slots = {n: attributes._replace(choice="(any)") for n, attributes in slots.items()}
        free = {
            n: attributes._replace(choice="(any)")
            for n, attributes in free.items()
            if _key(attributes.type) in ports
        }
    held, wanted = held | free, wanted | slots
    names = _names(list(held.values()), list(wanted.values()))
    for load in loads:
        load.type = names[wanted[load.row.number]]
    types = {load.type for load in loads}
    misfits = {
        n
        for n, attributes in free.items()
        if names[attributes] not in types and _key(attributes.type) in ports
    }
    stock.leave_out(lambda row: None if row.number in held else "not on the load list")
    stock.leave_out(lambda row: "of a size or class that fits no slot" if row.number in misfits else None)
    for lot in lots:
        if lot.row.number not in stock.left_out:
            lot.type = lot.label = names[held[lot.row.number]]


def _key(text: str | None) -> str:
    return identity(text or "")


def _sizes(table: Table, other: Table) -> dict[str, Size]:
    ours, theirs = ({each.text(row, "size") for row in each.rows} for each in (table, other))
    return read_sizes(ours, theirs)


def _attributes(table: Table, row: Row, sizes: dict[str, Size]) -> Attributes:
    size, group = (
        None if is_placeholder(text := table.name(row, role)) else text for role in ("size", "class")
    )
    length, build = sizes[size] if size else (None, None)
    return Attributes(table.name(row, "type") or None, length, build, group)


def _listed(
    stock: Table,
    lots: list[StockLot],
    stocked: dict[int, Attributes],
    plan: Table,
    loads: list[PlanLine],
    planned: dict[int, Attributes],
) -> tuple[dict[int, Attributes], dict[int, Attributes]]:
    """What both files say of each listed container, by its row in the stock and by its row in the plan."""
    rows = {stock.container(lot.row): lot.row for lot in lots}
    # One file may have a port's code and the other its name.
    comparable = both_have(stock, plan, "type") and (
        stock.named("type") != plan.named("type")
        or shared(stock, plan, (stock.columns["type"], plan.columns["type"]))
    )
    held, wanted = {}, {}
    for load in (load for load in loads if load.container):
        row = rows[load.container]
        ours, theirs = stocked[row.number], planned[load.row.number]
        if not {ours.build, theirs.build} <= SPECIAL_BUILDS:
            # One file may call a reefer `40HC`, or have letters of its own for it.
            build = max(ours.build, theirs.build, key=lambda each: (each in SPECIAL_BUILDS, bool(each)))
            ours, theirs = ours._replace(build=build), theirs._replace(build=build)
        for role, one, other in zip(_ROLES, ours, theirs, strict=False):
            if one and other and _key(one) != _key(other) and (comparable or role != "type"):
                found = f"row {row.number} of {stock.sheet} has {stock.text(row, role)!r} for that container"
                raise plan.error(load.row, role, f"{found}, so mend one of the two")
        merged = ours._replace(**{key: value for key, value in theirs._asdict().items() if value is not None})
        if merged.type is None:
            raise plan.error(load.row, "container", "neither file gives its type, so write that in one")
        held[row.number] = wanted[load.row.number] = merged
    return held, wanted


def _check_both_tell(stock: Table, lots: list[Attributes], plan: Table, slots: list[Attributes]) -> None:
    """If one file has a type in two sizes or classes, the other must say which is which."""
    ports = {_key(attributes.type) for attributes in slots}
    for role, field in (("size", "length"), ("size", "build"), ("class", "group")):
        for table, rows, other in ((stock, lots, plan), (plan, slots, stock)):
            if role in table.columns and role not in other.columns:
                split = [port for port, values in _values(rows, field).items() if len(values - {None}) > 1]
                if ports.intersection(split):
                    raise InputError(
                        f"{table.sheet}: column {table.shown(role)} splits a type, but {other.sheet} has no "
                        f"column for the {role}; name that with {columns_argument(role)}, or let any fill "
                        f"any slot with {columns_argument(role, heading='')}"
                    )


def _without_untold_builds(
    table: Table, ours: dict[int, Attributes], theirs: dict[int, Attributes]
) -> dict[int, Attributes]:
    """Where the other file gives only the lengths of a type, any build will do, and a note says so."""
    untold = {port for port, builds in _values(theirs.values(), "build").items() if builds == {None}}
    builds = _values(ours.values(), "build")
    if mixed := sorted(port.upper() for port in untold if len(builds[port] - {None}) > 1):
        table.notes.append(
            f"the other file gives only lengths for {listed(mixed)}, so reefers and other builds count as "
            "plain boxes there; to keep them apart, give it codes such as 45R1 too"
        )
    return {n: each._replace(build=None) if _key(each.type) in untold else each for n, each in ours.items()}


def _values(rows: Iterable[Attributes], field: str) -> dict[str, set[str | None]]:
    """The values that each type has for an attribute."""
    found = defaultdict(set)
    for attributes in set(rows):
        value = getattr(attributes, field)
        found[_key(attributes.type)].add(value and identity(value))
    return found


def _names(held: list[Attributes], wanted: list[Attributes]) -> dict[Attributes, str]:
    """The name of a type has each further attribute in which containers of that type differ."""
    values = {field: _values(held + wanted, field) for field in Attributes._fields[1:]}
    spelt = _spellings(
        *([text for attributes in rows for text in attributes if text] for rows in (held, wanted))
    )

    def tells(field: str, port: str) -> bool:
        found = values[field][port]
        return len({build or "" for build in found} if field == "build" else found - {None}) > 1

    def name(attributes: Attributes) -> str:
        further = (getattr(attributes, field) for field in values if tells(field, _key(attributes.type)))
        return " ".join(spelt[identity(part)] for part in (attributes.type, *further) if part)

    return {attributes: name(attributes) for attributes in {*held, *wanted}}


def _spellings(stocked: list[str], planned: list[str]) -> dict[str, str]:
    """One spelling for each name: one that both files use, else one with capitals, and the commonest such."""
    uses, both = Counter(stocked + planned), set(stocked) & set(planned)
    ranked = sorted(uses, key=lambda name: (name in both, name in both or not name.islower(), uses[name]))
    return {identity(name): label(name) for name in ranked}


def check_supply(stock: Table, lots: list[StockLot], plan: Table, loads: list[PlanLine]) -> None:
    """Say in the files' own terms why the stock cannot meet the plan."""
    held: Counter[str] = Counter()
    for lot in lots:
        held[lot.type] += lot.count * bool(lot.type)
    wanted: Counter[str] = Counter()
    for load in loads:
        wanted[load.type] += load.count
        if not held[load.type]:
            cure = suggest(load.type, sorted(+held)[:50]) if +held else "check that the files belong together"
            problem = f"{stock.sheet} has no such type as {load.type!r}{stock.aside()}; {cure}"
            raise plan.error(load.row, "type", problem)
        if wanted[load.type] > held[load.type]:
            raise plan.error(
                load.row,
                "type",
                f"by here the plan needs {wanted[load.type]} of {load.type!r}, but {stock.sheet} holds "
                f"{held[load.type]}{stock.aside()}; add the missing stock or shorten the plan",
            )
