"""Which rows are for this ship. A column that splits the stock and has the plan's value is likely to tell."""

import re
from itertools import product

from yard_env.base.errors import InputError, argument
from yard_env.spreadsheets.cells import identity, is_placeholder, keyword, tidy, words
from yard_env.spreadsheets.names import columns_argument, is_hinted, usual_ranks
from yard_env.spreadsheets.pairing import shared
from yard_env.spreadsheets.patterns import are_alike, is_name
from yard_env.spreadsheets.sheets import Row
from yard_env.spreadsheets.table import Table, listed

_OVERLAND = {"truck", "gentruck", "train", "gentrain", "rail", "road", "lkw", "camion"}


def keep_one_vessel(stock: Table, plan: Table, wanted: str | None, named: set[str]) -> str | None:
    """Leave out other vessels' rows, and name the vessel. `named` are the containers that the plan lists."""
    _choose_columns(stock, plan, wanted and identity(tidy(wanted)), bool(named))
    in_stock, in_plan = _vessels(stock), _vessels(plan)
    if wanted is not None and not in_stock and not in_plan:
        raise InputError(
            f"{stock.sheet}: no column for the vessel; name it with {columns_argument('vessel')}"
        )
    if wanted is None and len(in_plan) > 1:
        raise _several(plan, in_plan)
    if in_plan:
        wanted = _keep(plan, wanted or min(in_plan.values()), spared=None if len(in_plan) == 1 else set())
    if in_stock and stock.columns["vessel"] not in stock.filters:
        own = _vessels(stock, named)
        if wanted is None:
            wanted = _only(stock, own if named else _in_title(plan, stock, in_stock))
        elif len(own) == 1 and identity(wanted) not in in_stock and _is_code_of(min(own), wanted):
            wanted = min(own.values())
        if wanted is not None and (own or not named):
            wanted = _keep(stock, wanted, spared=named)
    return wanted


def _choose_columns(stock: Table, plan: Table, wanted: str | None, listing: bool) -> None:
    """Of the columns that may name the vessel, take those that agree; failing that, those that hint at it."""
    ours, theirs = _agreeing(stock, plan, wanted)
    if len(ours) > 1 and "vessel" not in stock.columns:
        if not listing:
            raise stock.ambiguity_error(ours[0], f"or {stock.shown(ours[1])} may be the vessel", "vessel")
        ours = []
    if not ours and stock.lacks("vessel") and not listing:
        ours = [n for n in _candidates(stock) if _is_hinted(stock, n)]
    if not theirs and plan.lacks("vessel"):
        theirs = [n for n in _candidates(plan) if _is_hinted(plan, n) and len(plan.names(n)) == 1]
    for table, columns in ((stock, ours), (plan, theirs)):
        if columns:
            table.columns["vessel"] = columns[0]


def _agreeing(stock: Table, plan: Table, wanted: str | None) -> tuple[list[int], list[int]]:
    """The columns of each file that have the user's vessel, or else one of the other file's."""
    ours, theirs = _candidates(stock), _candidates(plan)
    if wanted is not None:
        return [n for n in ours if wanted in stock.names(n)], [n for n in theirs if wanted in plan.names(n)]
    pairs = [pair for pair in product(ours, theirs) if _agree(stock, plan, *pair)]
    return [n for n, m in pairs if m == pairs[0][1]], [m for _, m in pairs]


def _agree(stock: Table, plan: Table, ours: int, theirs: int) -> bool:
    """Whether two columns, of which at least one is about vessels, share a name."""
    about = [
        table.rank(n, "vessel") is not None or _is_hinted(table, n)
        for table, n in ((stock, ours), (plan, theirs))
    ]
    if not (about[1] or (about[0] and len(plan.names(theirs)) == 1)):
        return False
    return any(len(name.encode()) >= 3 for name in shared(stock, plan, (ours, theirs)))


def _candidates(table: Table) -> list[int]:
    """The columns that may name the vessel, likeliest first. An unknown one may be the inbound vessel."""
    if "vessel" not in table.columns:
        unknown = table.unknown() * table.lacks("vessel")
        return sorted(unknown, key=lambda n: not _is_hinted(table, n))
    others = [n for n in table.unused() if table.rank(n, "vessel") is not None and not table.named("vessel")]
    return [table.columns["vessel"], *others]


def _is_hinted(table: Table, column: int) -> bool:
    return is_hinted(table.heading(column), "vessel") and table.mostly(column, is_name)


def _vessels(table: Table, containers: set[str] | None = None) -> dict[str, str]:
    """The vessels that a table names, or that it gives for some containers."""
    rows = (row for row in table.rows if containers is None or table.container(row) in containers)
    names = dict.fromkeys(table.text(row, "vessel") for row in rows)
    return {identity(n): n for n in names if not is_placeholder(n) and keyword(n) not in _OVERLAND}


def _in_title(plan: Table, stock: Table, vessels: dict[str, str]) -> dict[str, str]:
    """The vessels that a line above the plan's header names, or all if it names none."""
    title = f" {words(plan.title)} "
    found = {key: name for key, name in vessels.items() if is_name(name) and f" {words(name)} " in title}
    labelled = any("vessel" in usual_ranks(label) for label in re.findall(r"(\w+) ?:", plan.title))
    if labelled and not any(are_alike(name, plan.title) for name in vessels):
        raise InputError(
            f"{stock.sheet}: column {stock.shown('vessel')} has no vessel that the title of {plan.sheet} "
            "names; check that both files are for one ship, and choose it with `vessel=`"
        )
    return found or vessels


def _is_code_of(code: str, name: str) -> bool:
    """Whether these are one ship, as `ALF026E` and `MV Alfa` are. A name's first word may be the line's."""
    return keyword(code) in keyword(name) or words(name).rpartition(" ")[2][:3] in keyword(code)


def _only(table: Table, vessels: dict[str, str]) -> str | None:
    if len(vessels) > 1:
        raise _several(table, vessels)
    return min(vessels.values(), default=None)


def _several(table: Table, vessels: dict[str, str]) -> InputError:
    return InputError(
        f"{table.sheet}: column {table.heading('vessel')!r} names several vessels "
        f"({listed(vessels.values())}); choose one with `vessel=`, "
        f"or say {columns_argument('vessel', heading='')} if they are none"
    )


def _keep(table: Table, wanted: str, spared: set[str] | None) -> str:
    """Keep a vessel's rows. Those with no vessel are kept for the `spared` containers, or if None for all."""
    vessels, chosen, heading = _vessels(table), identity(tidy(wanted)), table.heading("vessel")
    if chosen not in vessels:
        raise InputError(
            f"{table.sheet}: column {heading!r} has no vessel {wanted!r}, only {listed(vessels.values())}; "
            "check that both files are for one ship, "
            f"and if it has two names say {argument('where', {heading: 'NAME'})}"
        )

    def reason(row: Row) -> str | None:
        if is_placeholder(name := table.text(row, "vessel")):
            return None if spared is None or table.container(row) in spared else "with no vessel"
        return None if identity(name) == chosen else "not for this vessel"

    table.leave_out(reason)
    return vessels[chosen]
