"""A note on an environment's spaces that says which environment made them.

A trained model keeps its spaces, so the note tells later what it was trained on. It is an attribute that
holds JSON text: comparing spaces ignores it, pickling keeps it, and stable-baselines3 writes it into its
.zip files, where it can be read without unpickling.
"""

import json
from typing import Any, NamedTuple, Self

from gymnasium import Space

from yard_env.base.errors import InputError
from yard_env.engine.shape import Shape

ATTRIBUTE = "yard_env_origin"
_FORMAT = 1


class Origin(NamedTuple):
    """The environment that a space belongs to."""

    interface: str
    """How it shows a decision: "flat", "shortlist" or "options"."""
    shape: Shape
    recipe: str = ""
    """The name of the recipe that draws its yards, if they come from a named one."""

    @property
    def shows_vector(self) -> bool:
        """Whether its observation is one vector. The others are dicts of arrays."""
        return self.interface in ("flat", "shortlist")

    def mark(self, *spaces: Space[Any]) -> None:
        """Write this on the spaces."""
        text = json.dumps({"format": _FORMAT, **self._asdict(), "shape": self.shape._asdict()})
        for space in spaces:
            setattr(space, ATTRIBUTE, text)

    @classmethod
    def read(cls, text: str) -> Self:
        """From the text that `mark` wrote."""
        fields = json.loads(text)
        if fields["format"] != _FORMAT:
            raise InputError("its spaces were made by a later release of yard-env; upgrade yard-env")
        shape = Shape(**{name: Shape.__annotations__[name](size) for name, size in fields["shape"].items()})
        return cls(str(fields["interface"]).lower(), shape, str(fields["recipe"]))
