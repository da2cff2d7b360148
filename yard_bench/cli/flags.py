"""Messages name Python's arguments, as in `overwrite=True`. Here they are reworded with a command's flags."""

import ast
import inspect
import re
from collections.abc import Callable, Sequence

_ARGUMENT = re.compile(r"`(\w+)=([^`]*)`")
_PARAMETERS = {"overwrite": "force", "columns": "column"}
"""The arguments that a command knows by another name."""


def with_flags(text: str, command: Callable[..., object]) -> str:
    """The text, with a flag in place of each argument in backticks that the command has."""
    known = inspect.signature(command).parameters

    def reword(found: re.Match[str]) -> str:
        name = _PARAMETERS.get(found[1], found[1])
        try:
            return _as_typed(_flag(name), ast.literal_eval(found[2] or "True")) if name in known else found[0]
        except (SyntaxError, ValueError):  # These are another library's words, or the user's.
            return found[0]

    return _ARGUMENT.sub(reword, text)


def with_flag_first(message: str, typed: Sequence[str]) -> str:
    """A message that begins with an argument's name, with the flag instead if that is among those `typed`."""
    name = message.partition(": ")[0]
    flag = _flag(_PARAMETERS.get(name, name))
    is_flag = name not in typed and any(word.partition("=")[0] == flag for word in typed)
    return flag + message.removeprefix(name) if is_flag else message


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _as_typed(flag: str, value: object) -> str:
    if isinstance(value, dict):
        return " ".join(f'{flag} "{key}={each}"' for key, each in value.items())
    if value is True:
        return flag
    return f"{flag} {value}" if re.fullmatch(r"[-\w./]+", str(value)) else f'{flag} "{value}"'
