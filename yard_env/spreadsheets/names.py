"""The usual names of columns."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from yard_env.spreadsheets.cells import keyword

# For each role, groups of names from the surest to the vaguest. Case, spaces and punctuation do not count.
USUAL_NAMES = {
    "block": ("block, yard block, blk, bloc, blok, bloque, bloco", "yard area, area, zone, yard zone"),
    "bay": ("yard bay, block bay, stock bay, yd bay", "bay, baie, bahia, baia"),
    "position": (
        "yard position, yard location, yard slot, yard pos, yard loc, yard address, current position",
        "position, location, pos, loc, current location, stack position, stellplatz, posicion, positie",
        "slot, address",
    ),
    "port": (
        "pod, port of discharge, discharge port, disch port, dis port, discharging port, dport, pod 1",
        "destination port, dest port, destination, dest, port, spod, loeschhafen, loschhafen",
    ),
    "type": (
        "type, container type, cntr type, ctr type, cont type, box type, typ, tipo, containertyp",
        "group, container group, class, container class, load group, type of container",
        "type iso, iso type, iso, size type, unit type, equipment type",
    ),
    "count": (
        "count, quantity, qty, number of containers, no of containers, nr of containers, num containers, "
        "container count, container qty, container quantity, no containers, n containers, "
        "total containers, containers to load, number of boxes, no of boxes, box count, "
        "number of units, no of units, unit count, cnt, anzahl, menge, aantal, cantidad, quantite",
        "containers, boxes, units, cntrs, ctrs, moves, lifts, amount, stock, demand, total, number, num, n",
    ),
    "sequence": (
        "sequence, seq, load sequence, load seq, loading sequence, load order, loading order, "
        "move sequence, move seq, work sequence, sub tour, reihenfolge, secuencia, volgorde",
        "order, step, tour, move, no, nr",
    ),
    "ship-bay": ("ship bay, vessel bay, stowage bay, stow bay, vsl bay", "bay"),
    "container": ("container, unit, cntr, ctr, cont, box, equipment, eqp, contenedor, conteneur",),
    "vessel": (
        "outbound vessel, ob vessel, ob actual visit, ob visit, outbound visit, outbound carrier, ob carrier",
        "vessel, ship, vsl, schiff, buque, navire",
        "vessel visit, visit, vessel voyage, voyage",
    ),
    "category": (
        "category, cat, kind, move kind, move type, move, movement, operation, activity, direction, flow, "
        "status, import export, imp exp, ie, ei, load discharge, ld, unit category, kategorie",
    ),
    # Numbers that are known not to be counts.
    "other": (
        "row, tier, yard row, yard tier, stack, lane, level, height, size, length, weight, gross weight, "
        "vgm, wt, id, index, line, iso, crane, qc, stowage, stow, cell",
    ),
}
ROLES = tuple(role for role in USUAL_NAMES if role not in ("port", "other"))
NAMED = -1
"""The rank of a name that the user gave, which goes before all the usual ones."""

SIZE_TYPE = 2
"""The rank of the type names that mean a container's size and build, not where it is going."""

_RANKS = {
    role: {keyword(name): rank for rank, group in enumerate(groups) for name in group.split(",")}
    for role, groups in USUAL_NAMES.items()
}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_SUFFIX = re.compile("(?<=.)(number|nbr|num|no|nr|id|code|name)$")

Given = Mapping[str, Sequence[str]]
"""The user's own column names for some roles. An empty name says that no column has the role."""


def rank(heading: str, role: str, given: Given) -> int | None:
    """How surely a heading names the role, the lower the surer; None if it does not."""
    if heading and any(same_name(heading, name) for name in given.get(role, ())):
        return NAMED
    if "" in given.get(role, ()) or any(
        same_name(heading, name) for names in given.values() for name in names
    ):
        return None
    return _usual_ranks(heading).get(role)


@lru_cache(maxsize=4096)
def _usual_ranks(heading: str) -> dict[str, int]:
    """The roles that a heading names: as it is, without its brackets, or without an ending such as "No."."""
    heading = heading.replace("#", "no")
    bare = keyword(_BRACKETS.sub("", heading))
    words = (_SUFFIX.sub("", bare), bare, keyword(heading))
    return {role: ranks[word] for word in words for role, ranks in _RANKS.items() if word in ranks}


def is_vague(found: int | None, role: str) -> bool:
    """Whether a rank is that of the role's last group of names, which often mean something else."""
    return found == len(USUAL_NAMES[role]) - 1


def is_exact(heading: str, role: str) -> bool:
    """Whether a heading is a usual name with nothing added, as "POD" is and "POD name" is not."""
    return keyword(heading) in _RANKS[role]


def same_name(heading: str, name: str) -> bool:
    """Whether the user means this heading."""
    return (keyword(heading) or heading) == (keyword(name) or name)
