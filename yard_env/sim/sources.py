"""Choosing the books that a yard's rules call for."""

from yard_env.engine.plain.source import PlainSource
from yard_env.engine.port.source import PortSource
from yard_env.engine.shape import Shape
from yard_env.engine.shortlist.source import PlainShortlistSource, ShortlistSource
from yard_env.engine.source import Source
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


def source_of(yards: Instance | Recipe, shape: Shape | None = None, name: str = "") -> Source:
    """The source of one yard, or of a recipe's, in spaces of `shape` or else as small as they can be."""
    shape = shape or Shape.of(yards)
    return (PortSource if shape.quay_cranes else PlainSource)(yards, shape, name)


def shortlist_source_of(yards: Instance | Recipe, name: str = "") -> Source:
    """The source of the same yards as `source_of`, with a shortlist for each decision."""
    shape = Shape.of(yards)
    if isinstance(yards, Recipe) and not shape.quay_cranes:
        return PlainShortlistSource(yards, shape, name)
    return ShortlistSource(yards, shape, name)
