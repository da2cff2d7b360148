"""Makes autodoc show what a user of the API needs: our fields and methods, and none of pydantic's."""

import builtins
import dataclasses
import inspect
import re
import sys
import typing
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from docutils import nodes
from pydantic import BaseModel
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.pycode import ModuleAnalyzer
from sphinx.util.nodes import make_refnode
from sphinx.util.typing import stringify_annotation

PACKAGES = ("yard_env", "yard_baselines", "yard_agents", "yard_bench")


def is_ours(thing: Any) -> bool:
    return (getattr(thing, "__module__", None) or "").startswith(PACKAGES)


def is_record(cls: Any) -> bool:
    """Whether a class is made from its fields."""
    return issubclass(cls, BaseModel | tuple) or dataclasses.is_dataclass(cls)


def text_beside(module: str, owner: str, name: str) -> list[str]:
    """The docstring that follows the assignment of a constant or a field."""
    return ModuleAnalyzer.for_module(module).find_attr_docs().get((owner, name), [])


def fields_of(cls: type) -> Iterator[tuple[str, Any, Any]]:
    """Each public field's name, its type without pydantic's checks, and its default if it has one."""
    if issubclass(cls, BaseModel):
        hints = {name: field.annotation for name, field in cls.model_fields.items()}
    else:
        hints = inspect.get_annotations(cls, eval_str=True)
    arguments = inspect.signature(cls).parameters if is_record(cls) else {}
    for name, hint in typing.get_type_hints(SimpleNamespace(__annotations__=hints)).items():
        if not name.startswith("_"):
            yield name, hint, arguments[name].default if name in arguments else inspect.Parameter.empty


def take_attributes(lines: list[str]) -> dict[str, list[str]]:
    """Remove the section "Attributes" from a docstring, and return its items."""
    if "Attributes:" not in lines:
        return {}
    first = lines.index("Attributes:")
    stop = next((n for n in range(first + 1, len(lines)) if not lines[n].startswith(" ")), len(lines))
    _, *parts = re.split(r"^    (\w+): ", "\n".join(lines[first:stop]), flags=re.MULTILINE)
    del lines[first:stop]
    return {name: [" ".join(text.split())] for name, text in zip(parts[::2], parts[1::2], strict=True)}


def add_fields(cls: type, lines: list[str]) -> None:
    """List a class's fields in one way, whether its docstring describes them or each has its own."""
    texts = take_attributes(lines)
    for name, hint, default in fields_of(cls):
        beside = (
            text_beside(base.__module__, base.__qualname__, name) for base in filter(is_ours, cls.__mro__)
        )
        lines += ["", f".. attribute:: {name}", "   :no-contents-entry:"]
        if hint is not Any:
            lines.append(f"   :type: {stringify_annotation(hint, 'smart')}")
        if default is not inspect.Parameter.empty and re.fullmatch(r"[^<]{1,30}", repr(default)):
            lines.append(f"   :value: {default!r}")
        lines += ["", *(f"   {line}" for line in texts.pop(name, None) or next(filter(None, beside), []))]
    for name, text in texts.items():
        lines += ["", f".. attribute:: {name}", "   :no-contents-entry:", "", f"   {text[0]}"]
    lines.append("")


def complete_docstring(app: Sphinx, what: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    if what == "class":
        add_fields(thing, lines)
    elif what == "data":  # Autodoc looks only in the module that exports a constant.
        short = name.rpartition(".")[2]
        modules = (each for each in sorted(sys.modules) if each.startswith(PACKAGES))
        homes = (each for each in modules if vars(sys.modules[each]).get(short) is thing)
        lines[:] = next(filter(None, (text_beside(home, "", short) for home in homes)), [])


def skip_member(app: Sphinx, what: str, name: str, member: Any, skip: bool, options: Any) -> bool:
    """Keep only our own methods and properties that have a docstring. `add_fields` lists the fields."""
    code = member.fget if isinstance(member, property) else member
    is_internal = name.startswith(("_", "model_")) or name in (options.exclude_members or ())
    return is_internal or not (inspect.isroutine(code) and is_ours(code) and code.__doc__)


def shorten_signature(
    app: Sphinx, what: str, name: str, thing: Any, options: Any, signature: str | None, result: str | None
) -> tuple[str, str | None] | None:
    """Leave out a record's fields, which are listed below it, and defaults that print as no valid Python."""
    if what == "class" and is_record(thing):
        return "", None
    return (re.sub(r"=<.*?>+(?=[,)])", "=...", signature), result) if signature else None


def unlink_builtins(app: Sphinx, page: nodes.document) -> None:
    """Sphinx would link the type `set` or `range` to a field of that name."""
    for link in list(page.findall(pending_xref)):
        if (
            link.get("refdomain") == "py"
            and link["reftype"] == "class"
            and hasattr(builtins, link["reftarget"])
        ):
            link["reftarget"] = f"builtins.{link['reftarget']}"


def tidy_types(app: Sphinx, domain: str, kind: str, content: nodes.Element) -> None:
    """Leave out types that are harder to read than the words beside them, and keep the errors last."""
    for fields in (each for each in content if isinstance(each, nodes.field_list)):
        for field in list(fields):
            if field[0].astext().startswith("type ") and len(re.sub(r"\w+\.", "", field[1].astext())) > 40:
                fields.remove(field)
        fields.children.sort(key=lambda field: field[0].astext().startswith("raises"))


def link_full_names(app: Sphinx, page: nodes.document) -> None:
    """On any page, a full name in backticks, such as `yard_env.generate`, leads to its reference."""
    for code in list(page.findall(nodes.literal)):
        is_name = re.fullmatch(rf"({'|'.join(PACKAGES)})(\.\w+)+", code.astext())
        if is_name and isinstance(code.parent, nodes.paragraph):
            place = {"refdomain": "py", "reftype": "obj", "refdoc": app.env.docname}
            code.replace_self(pending_xref("", code.deepcopy(), reftarget=code.astext(), **place))


def link_by_short_name(
    app: Sphinx, env: BuildEnvironment, node: nodes.Element, text: nodes.Element
) -> nodes.Element | None:
    """Link a class, or a function of a top-level package, from a docstring in any other module."""
    if node.get("refdomain") != "py":
        return None
    target, objects = node["reftarget"], env.domains.python_domain.objects
    names = [name for name in objects if name.endswith(f".{target}") and not objects[name].aliased]
    names = [name for name in names if target[0].isupper() or name.count(".") == 1]
    if len(names) != 1:
        return None
    found = objects[names[0]]
    return make_refnode(app.builder, node["refdoc"], found.docname, found.node_id, text, names[0])


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("autodoc-process-docstring", complete_docstring, priority=400)  # Before napoleon.
    app.connect("autodoc-process-signature", shorten_signature)
    app.connect("autodoc-skip-member", skip_member)
    app.connect("object-description-transform", tidy_types, priority=600)  # After autodoc has added them.
    app.connect("doctree-read", unlink_builtins)
    app.connect("doctree-read", link_full_names)
    app.connect("missing-reference", link_by_short_name)
    return {"parallel_read_safe": True}
