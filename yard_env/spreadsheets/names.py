"""What headings and words usually mean. The lists are in `names.toml`."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path

from yard_env.base.errors import InputError, argument, suggest
from yard_env.spreadsheets.cells import keyword, tidy, words

Given = Mapping[str, Sequence[str]]
"""The user's own column names for some roles. An empty name says that no column has the role."""

NAMED = -1
"""The rank of a name that the user gave, which goes before all the usual ones."""

_LISTS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
ROLES = tuple(role for role in _LISTS["roles"] if role != "port")
_RANKS = {
    role: {keyword(name): rank for rank, group in enumerate(entry["names"]) for name in group.split(",")}
    for role, entry in _LISTS["roles"].items()
}
_HINTS = {
    role: re.compile(unicodedata.normalize("NFKD", re.sub(r"\n *", "", entry["hint"])))
    for role, entry in _LISTS["roles"].items()
    if "hint" in entry
}
_MOVES = {words(word): move for move, listed in _LISTS["moves"].items() for word in listed.split(",")}
_MOVE = re.compile("|".join(word if word >= "\u1100" else rf"\b{word}\b" for word in _MOVES))

_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_SUFFIX = re.compile("(?<=.)(number|nummer|nbr|num|no|nr|id|code|name)$")
_PREFIX = re.compile("^(from|current|curr|source|src|yard|yd|stock|unit|container|cntr|ctr|cont)+(?=.)")


def given_names(columns: Mapping[str, str | Sequence[str]]) -> Given:
    """The user's column names, tidied, by role."""
    given: dict[str, list[str]] = {}
    for written, names in columns.items():
        role = written.strip().lower().replace("_", "-").replace(" ", "-")
        if role not in ROLES:
            raise InputError(f"columns: no column has the role {written!r}; {suggest(role, ROLES)}")
        given.setdefault(role, []).extend(map(tidy, [names] if isinstance(names, str) else names))
    return given


def columns_argument(*roles: str, heading: str = "NAME") -> str:
    """The argument that gives each of the roles to a column, as a message advises it."""
    return argument("columns", dict.fromkeys(roles, heading))


def rank(heading: str, role: str, given: Given) -> int | None:
    """How surely a heading names the role, the lower the surer; None if it does not."""
    if heading and any(same_name(heading, name) for name in given.get(role, ())):
        return NAMED
    if "" in given.get(role, ()) or is_given(heading, given):
        return None
    return usual_ranks(heading).get(role)


def is_given(heading: str, given: Given) -> bool:
    """Whether the user has said what this column is."""
    return any(name and same_name(heading, name) for names in given.values() for name in names)


@lru_cache(maxsize=4096)
def usual_ranks(heading: str) -> dict[str, int]:
    """The roles that a heading names: as a whole, else without a start such as "From", else in one script."""
    heading = heading.replace("#", "no")
    bare = keyword(_BRACKETS.sub("", heading))
    latin, other = re.sub("[^a-z]", "", keyword(heading)), re.sub("[a-z]", "", keyword(heading))
    short = _PREFIX.sub("", bare)
    for spellings in ((bare, keyword(heading)), (short,), (other, latin) if not other.isascii() else ()):
        forms = [*(_SUFFIX.sub("", spelling) for spelling in spellings), *spellings]
        if found := {role: ranks[form] for form in forms for role, ranks in _RANKS.items() if form in ranks}:
            return found
    return {}


def is_hinted(heading: str, role: str) -> bool:
    """Whether a part of the heading points to the role."""
    return role in _HINTS and bool(_HINTS[role].search(words(heading)))


def is_known(heading: str) -> bool:
    """Whether a heading is the usual name of a role, or of something that does not bear on the yard."""
    return bool(usual_ranks(heading)) or is_hinted(heading, "ignore")


def is_vague(found: int | None, role: str) -> bool:
    """Whether a rank is that of the role's last group of names, which often mean something else."""
    return found is not None and 0 < found == len(_LISTS["roles"][role]["names"]) - 1


def is_exact(heading: str, role: str) -> bool:
    """Whether a heading is a usual name with nothing added, as "POD" is and "POD name" is not."""
    return keyword(heading) in _RANKS[role]


def same_name(heading: str, name: str) -> bool:
    """Whether the user means this heading."""
    return (keyword(heading) or heading) == (keyword(name) or name)


@lru_cache(maxsize=4096)
def move_of(text: str) -> str | None:
    """What a cell of a category column says: "load", "import", "discharge move" or "other move"."""
    return _MOVES[found[0]] if (found := _MOVE.search(words(text))) else None
