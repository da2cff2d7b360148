"""Choosing the template for a yard."""

from yard_env.engine.shape import Shape
from yard_env.generators.plain_template import PlainTemplate
from yard_env.generators.port_template import PlainRecipeTemplate, PortTemplate
from yard_env.generators.retrieval import RetrievalTemplate
from yard_env.generators.template import Template
from yard_env.model.instance import Instance
from yard_env.model.recipes import Recipe


def template_of(yards: Instance | Recipe, shape: Shape | None = None, name: str = "") -> Template:
    """One yard or a recipe's, with the room of `shape`, or else no more than is needed.

    This is where the engine is chosen: a shape with room for a quay crane calls for the port's.
    """
    shape = shape or Shape.of(yards)
    if not shape.quay_cranes:
        return PlainTemplate(yards, shape, name)
    if isinstance(yards, Recipe) and yards.retrieve:
        return RetrievalTemplate(yards, shape, name)
    is_plain_recipe = isinstance(yards, Recipe) and not yards.is_port
    return (PlainRecipeTemplate if is_plain_recipe else PortTemplate)(yards, shape, name)
