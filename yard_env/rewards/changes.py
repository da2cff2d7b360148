"""How much each measure has grown, as users read it."""

from collections.abc import Iterable
from typing import Any

from yard_env.base.errors import suggest
from yard_env.engine.measures import STEP_MEASURES
from yard_env.model.weights import SYNONYMS


class Changes(dict[str, Any]):
    """A dict of the measures, whose items are attributes too: `changes["driving"]` or `changes.driving`."""

    __slots__ = ()

    @classmethod
    def of(cls, values: Iterable[Any]) -> "Changes":
        return cls(zip(STEP_MEASURES, values, strict=True))

    def __missing__(self, name: str) -> Any:
        if name in SYNONYMS:
            return self[SYNONYMS[name]]
        raise KeyError(f"{name!r} is no measure; {suggest(str(name), STEP_MEASURES)}")

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError as error:
            raise AttributeError(error.args[0]) from None
