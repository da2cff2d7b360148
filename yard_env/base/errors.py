"""The errors that the suite raises on purpose. Anything else is a bug.

A message that advises an argument writes it as in Python, in backticks: `vessel=`, or `overwrite=True`.
The `yard` command shows its own flag in that place.
"""

import difflib
import importlib.util
import json
from collections.abc import Iterable


class YardError(Exception):
    """The base class of all errors that the suite raises on purpose. Its message is meant for the user."""


class InputError(YardError, ValueError):
    """A file, an argument or an action cannot be used. The message says where, and how to put it right."""


class UnknownArgumentError(InputError, TypeError):
    """A keyword that is not known. Other libraries probe for keywords, and look for Python's own words."""


class DiskFullError(InputError):
    """A file cannot be written for lack of room."""


class MissingExtraError(YardError, ImportError):
    """A feature needs an optional library that is not installed. The message gives the command."""


class RuleViolationError(YardError):
    """A schedule breaks a rule of the yard. `check` raises this.

    Each argument is also an attribute. Cranes, bays and calls count from 1, and are None if they play no
    part.

    Args:
        rule: The number of the rule, from 1 to 14.
        problem: What is wrong, in words.
        crane: The crane that breaks the rule.
        bay: The bay at which it happens.
        tick: The tick at which it happens.
        call: The call of the road truck that it concerns.
    """

    def __init__(
        self,
        rule: int,
        problem: str,
        crane: int | None = None,
        bay: int | None = None,
        tick: int | None = None,
        call: int | None = None,
    ) -> None:
        super().__init__(rule, problem, crane, bay, tick, call)
        self.rule, self.problem, self.crane, self.bay, self.tick = rule, problem, crane, bay, tick
        self.call = call

    def __str__(self) -> str:
        place = {"crane": self.crane, "bay": self.bay, "tick": self.tick, "call": self.call}
        where = "".join(f", {word} {value}" for word, value in place.items() if value is not None)
        return f"rule {self.rule} ({RULE_NAMES[self.rule - 1]}){where}: {self.problem}"


RULE_NAMES = (
    "movement",
    "lift",
    "stock",
    "sequence",
    "buffer",
    "rail",
    "DRMG",
    "range",
    "quay",
    "delay",
    "stacks",
    "quay cranes",
    "road trucks",
    "crane motion",
)

_MOST_LISTED = 60


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown name: the nearest known one, or else a list of them."""
    names = list(known)
    # A name that ends the word, as in "num_cranes", is likelier than one that only shares more letters.
    endings = [name for name in names if word.endswith(f"_{name}")]
    nearest = difflib.get_close_matches(word, endings or names, n=1, cutoff=0.5)
    if nearest:
        return f"did you mean '{nearest[0]}'?"
    rest = len(names) - _MOST_LISTED
    return f"choose from {', '.join(names[:_MOST_LISTED])}" + f" and {rest:,} more" * (rest > 0)


def argument(name: str, value: object) -> str:
    """An argument as a message advises it, for a value that may hold any text."""
    literal = json.dumps(value, ensure_ascii=False).replace("`", r"\x60")
    return f"`{name}={literal}`"


def is_installed(module: str) -> bool:
    """Whether a library can be imported. It is not loaded."""
    try:
        return importlib.util.find_spec(module) is not None
    except (ImportError, ValueError):
        return False


def require_extra(extra: str, feature: str, *modules: str) -> None:
    """Fail with the install command unless the `modules` that `feature` needs can be imported."""
    for module in modules:
        if not is_installed(module):
            raise MissingExtraError(
                f"{feature} needs {module}, which is not installed; "
                f'in your clone of yard-env run: pip install ".[{extra}]"'
            )
