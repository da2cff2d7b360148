"""What the columns of the two files mean together: the container, the type, and whether a row is one box."""

from itertools import pairwise, product

from yard_env.base.errors import InputError, suggest
from yard_env.spreadsheets import patterns
from yard_env.spreadsheets.cells import identity
from yard_env.spreadsheets.columns import missing
from yard_env.spreadsheets.headers import PLAN, STOCK
from yard_env.spreadsheets.names import columns_argument, is_vague, same_name
from yard_env.spreadsheets.sizes import size_of
from yard_env.spreadsheets.table import Table


def pair_columns(stock: Table, plan: Table) -> None:
    """Settle the roles that the files must agree on."""
    # One list can serve as both only if it has an order.
    if (stock.header, stock.rows) == (plan.header, plan.rows) and not plan.columns.keys() & {
        "sequence",
        "time",
    }:
        raise InputError(f"{plan.sheet}: is the stock again; give the load plan's file or `plan_sheet=`")
    _pair_containers(stock, plan)
    for table in (stock, plan):
        _drop_vague_count(table)
    _find_port(plan, stock, alone="port" not in stock.columns)
    _find_port(stock, plan, alone=not plan.columns.keys() & {"port", "type"})
    for table in (stock, plan):
        # Beside a port, a type such as `40HC` is the size.
        both = {"port", "type"} <= table.columns.keys() and not table.named("type")
        if both and table.lacks("size") and table.mostly("type", size_of):
            table.columns["size"] = table.columns.pop("type")
    _choose_types(stock, plan)


def check_names_exist(stock: Table, plan: Table) -> None:
    """Each name that the user gave must be in one of the files; the other file keeps its usual one."""
    headings = [heading for heading in stock.header.cells + plan.header.cells if heading]
    for name in (name for names in stock.given.values() for name in names if name):
        if not any(same_name(heading, name) for heading in headings):
            raise InputError(f"{stock.sheet} and {plan.sheet}: no column {name!r}; {suggest(name, headings)}")


def both_have(stock: Table, plan: Table, role: str) -> bool:
    return role in stock.columns and role in plan.columns


def shared(stock: Table, plan: Table, pair: tuple[int, int]) -> set[str]:
    """The values that a column of the stock and one of the plan both have."""
    return stock.names(pair[0]).keys() & plan.names(pair[1]).keys()


def _candidates(table: Table, role: str) -> list[int]:
    return [table.columns[role]] if role in table.columns else table.unknown() * table.lacks(role)


def _pair_containers(stock: Table, plan: Table) -> None:
    """Numbers of any make name containers if each stands once in the plan, and once in the stock."""

    def are_ids(table: Table, column: int) -> bool:
        values = table.sample(column)
        return len(set(values)) > max(0.9 * len(values), 2) and table.mostly(column, patterns.is_serial)

    options = [[n for n in _candidates(table, "container") if are_ids(table, n)] for table in (stock, plan)]
    for ours, theirs in product(*options):
        if 2 * len(shared(stock, plan, (ours, theirs))) > len(plan.names(theirs)):
            stock.columns["container"], plan.columns["container"] = ours, theirs
            return


def _drop_vague_count(table: Table) -> None:
    """Beside container numbers, a column such as "Number" numbers the rows and does not count containers."""
    vague = "count" in table.columns and is_vague(table.rank("count", "count"), "count")
    if vague and "container" in table.columns and table.mostly("container", lambda name: len(name) > 4):
        del table.columns["count"]


def _find_port(table: Table, other: Table, alone: bool) -> None:
    """Where no heading names the type, it is a column that has the other file's types, or else port codes."""
    sized = "type" in table.columns and not table.named("type") and table.mostly("type", size_of)
    if "port" in table.columns or not (sized or table.lacks("type")):
        return
    types = {name for role in ("port", "type") if role in other.columns for name in other.names(role)}
    # A heading that is itself a type is the first row of a list with no header.
    columns = [n for n in table.unknown() if identity(table.heading(n)) not in types]
    found = [n for n in columns if types & table.names(n).keys()]
    if alone and not found:
        found = [n for n in columns if table.mostly(n, patterns.is_port)]
    found = [n for n in found if len(table.names(n)) > 1] or found
    if len(found) > 1:
        raise table.ambiguity_error(
            found[0], f"or {table.shown(found[1])} may be the port of discharge", "type"
        )
    if found and identity(table.heading(found[0])) not in table.names(found[0]):
        table.columns["port"] = found[0]


def _choose_types(stock: Table, plan: Table) -> None:
    """Where the files have both a type and a port, the likelier leads, and the other is the class."""
    counted = both_have(stock, plan, "count")
    ours, theirs = (_type_columns(table, counted) for table in (stock, plan))
    if not (ours and theirs):
        _check_one_type_will_do(stock, plan, ours or theirs)
    pairs = list(product(ours or [-1], theirs or [-1]))
    agreeing = [pair for pair in pairs if -1 not in pair and shared(stock, plan, pair)]
    chosen = (agreeing or pairs)[0]
    second = next((pair for pair in agreeing if pair[0] != chosen[0] and pair[1] != chosen[1]), None)
    for side, table in enumerate((stock, plan)):
        for role in ("port", "type"):
            table.columns.pop(role, None)
        if chosen[side] >= 0:
            table.columns["type"] = chosen[side]
        if second and table.lacks("class"):
            table.columns["class"] = second[side]


def _type_columns(table: Table, counted: bool) -> list[int]:
    """The columns that may give the type, likeliest first. A list of containers goes by port if it can."""
    if table.named("type"):
        return [table.columns["type"]]
    if not table.columns.keys() & {"port", "type"} and {"size", "count"} <= table.columns.keys():
        return [table.columns.pop("size")]
    roles = ("type", "port") if counted else ("port", "type")
    return [table.columns[role] for role in roles if role in table.columns]


def _check_one_type_will_do(stock: Table, plan: Table, found: list[int]) -> None:
    """A file may lack the type only if container numbers lead to the other's."""
    if found and both_have(stock, plan, "container"):
        return
    table = plan if not _type_columns(plan, False) else stock
    if "size" in table.columns:
        raise InputError(
            f"{table.sheet}: row {table.header.number}: no column for the port of discharge (POD); "
            f"name it with {columns_argument('type')}, "
            f"or go by size with {columns_argument('type', heading=table.heading('size'))}"
        )
    raise missing(table, "type", STOCK if table is stock else PLAN)


def check_rows_are_containers(table: Table) -> None:
    """Without a count, a row is one container. Refuse if it looks as if the count was only not found."""
    numbered = "container" in table.columns and not table.mostly("container", patterns.is_count)
    placed = "tier" in table.columns or (
        "position" in table.columns and table.mostly("position", patterns.is_position)
    )
    if not table.lacks("count") or numbered or placed:
        return
    cure = (
        f"name the column with {columns_argument('count')}, "
        f"or say {columns_argument('count', heading='')} if each row is one container"
    )
    for column in [*table.unknown(), *(n for role, n in table.columns.items() if role == "container")]:
        if table.mostly(column, patterns.is_count):
            place = f"row {table.header.number}, column {table.heading(column)!r}"
            raise InputError(f"{table.sheet}: {place}: may be a count; {cure}")
    by_port = any(table.rank(n, "port") is not None for n in range(len(table.header.cells)))
    by_port |= "type" in table.columns and table.mostly("type", patterns.is_port)
    if not (by_port or table.columns.keys() & {"position", "container"}):
        marks = [[identity(table.text(row, role)) for role in ("block", "bay", "type")] for row in table.rows]
        repeats = pairwise(sorted(marks) if "bay" in table.columns else marks)
        if marks and not any(before == after for before, after in repeats):
            raise InputError(f"{table.sheet}: row {table.header.number}: no column for the count; {cure}")
