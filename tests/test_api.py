"""Every public name is in the API reference and has a full docstring, and the examples in those run."""

import ast
import doctest
import importlib
import inspect
import json
import re
import shutil
import sys
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

import yard_env
from yards import EXAMPLES

ROOT = Path(__file__).parent.parent
PACKAGES = ("yard_env", "yard_baselines", "yard_agents", "yard_bench")
SOURCES = {
    ".".join(path.relative_to(folder.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in (Path(importlib.util.find_spec(name).origin).parent for name in PACKAGES)
    for path in folder.rglob("*.py")
}
RELEASED = json.loads((ROOT / "tests/compat/names.json").read_text())
MAIN = [
    *("yard_env.YardEnv", "yard_env.BatchedYardEnv", "yard_env.YardVecEnv", "yard_env.generate"),
    *("yard_env.Instance", "yard_env.Recipe", "yard_env.Schedule", "yard_env.check", "yard_env.measure"),
    *("yard_bench.solve", "yard_bench.compare", "yard_bench.Results", "yard_bench.load_set"),
    *("yard_baselines.Policy", "yard_agents.train", "yard_agents.Dispatcher", "yard_env.sim.Simulation"),
]


def find(name):
    module, _, attribute = name.rpartition(".")
    return getattr(importlib.import_module(module), attribute)


def is_code(thing):
    """Whether it is a class or a function of ours, and not a constant or a type alias."""
    return callable(thing) and getattr(thing, "__module__", "").startswith(PACKAGES)


@cache
def public_names():
    exporting = [name for name, path in SOURCES.items() if "\n__all__ = " in path.read_text("utf-8")]
    names = {f"{module}.{name}" for module in exporting for name in importlib.import_module(module).__all__}
    return sorted(names | {f"{module}.{name}" for module in RELEASED for name in RELEASED[module]})


@cache
def listed_names():
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/reference/api/*.rst"))
    return re.findall(r"^\.\. auto\w+:: (\S+)", pages, re.MULTILINE)


@cache
def described_values(owner):
    """The constants of a module, or the fields of a class, whose assignment is followed by a docstring."""
    if inspect.isclass(owner):
        body = ast.parse(inspect.getsource(owner)).body[0].body
    else:
        body = ast.parse(SOURCES[owner].read_text("utf-8")).body
    return {
        name.id
        for first, second in pairwise(body)
        if isinstance(second, ast.Expr) and isinstance(second.value, ast.Constant)
        for name in ast.walk(first)
        if isinstance(first, ast.Assign | ast.AnnAssign) and isinstance(getattr(name, "ctx", 0), ast.Store)
        if isinstance(name, ast.Name)
    }


def gaps_in_function(function, text):
    """What a docstring leaves out. A summary that begins with "Return" describes the result."""
    function = inspect.unwrap(getattr(function, "py_func", function))
    code = ast.parse(inspect.cleandoc("\n" + inspect.getsource(function))).body[0]
    arguments = {each.arg for each in ast.iter_child_nodes(code.args) if isinstance(each, ast.arg)}
    arguments -= {"self", "cls"}
    section = re.split(r"\n\S", text.partition("\nArgs:")[2])[0]
    described = set(re.findall(r"^    \**(\w+):", section, re.MULTILINE))
    yield from (f"the argument {name}" for name in sorted(arguments - described))
    yield from (f"{name} is no argument" for name in sorted(described - arguments))
    if ast.unparse(code.returns) != "None" and not re.search(r"\AReturn |^Returns:", text, re.MULTILINE):
        yield "the result"
    for node in ast.walk(code):
        if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call):
            error = ast.unparse(node.exc.func).rpartition(".")[2]
            if error not in text.partition("\nRaises:")[2]:
                yield f"the error {error}"


def members_of(cls):
    """The public methods and properties that our code gives a class, each with the class that has it."""
    found = {name: (owner, each) for owner in reversed(cls.__mro__) for name, each in vars(owner).items()}
    for name, (owner, member) in found.items():
        is_member = inspect.isroutine(member) or isinstance(member, property)
        is_hook = name.startswith(("_", "model_"))  # Python's or pydantic's.
        if is_member and not is_hook and is_code(owner) and name not in getattr(cls, "_fields", ()):
            yield owner, name, member


def gaps_in_class(cls):
    text = inspect.cleandoc(cls.__doc__ or "")
    if is_code(cls.__init__) and "__init__" in vars(cls) and not hasattr(cls, "__dataclass_fields__"):
        yield from gaps_in_function(cls.__init__, text)
    fields = {name for name in inspect.get_annotations(cls) if not name.startswith("_")}
    for name in sorted(fields - described_values(cls)):
        if not name.isupper() and f"\n    {name}:" not in text:
            yield f"the field {name}"
    for owner, name, member in members_of(cls):
        own_text = inspect.cleandoc(getattr(owner, name).__doc__ or "")
        if not own_text and not any(hasattr(base, name) for base in owner.__mro__[1:]):
            yield f"{name}: a docstring"  # One that overrides another may rely on that.
        elif own_text and (inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)):
            yield from (f"{name}: {gap}" for gap in gaps_in_function(member, own_text))


def gaps_in(name):
    thing, short = find(name), name.rpartition(".")[2]
    if inspect.ismodule(thing):
        return [] if thing.__doc__ else ["a docstring"]
    if not is_code(thing):
        homes = (module for module in SOURCES if vars(sys.modules.get(module, sys)).get(short) is thing)
        return [] if any(short in described_values(module) for module in homes) else ["a docstring"]
    if not thing.__doc__:
        return ["a docstring"]
    return list(
        gaps_in_class(thing) if inspect.isclass(thing) else gaps_in_function(thing, inspect.getdoc(thing))
    )


def test_every_public_name_is_in_the_reference():
    def identity(name):
        return find(name) if is_code(find(name)) else name.rpartition(".")[2]

    listed = set(map(identity, listed_names()))
    assert [name for name in public_names() if identity(name) not in listed] == []


def test_every_docstring_gives_the_arguments_result_errors_and_fields():
    assert [f"{name}: {gap}" for name in listed_names() for gap in gaps_in(name)] == []


def test_the_main_names_have_an_example():
    assert [name for name in MAIN if ">>> " not in find(name).__doc__] == []


@pytest.mark.parametrize("file", ["pyproject.toml", "CITATION.cff", "docs/reference/versions.md"])
def test_the_version_to_cite_is_this_one(file):
    stated = re.findall(
        r'(?:^version:|^version =|Version) "?([\d.]+\d)', (ROOT / file).read_text("utf-8"), re.MULTILINE
    )
    assert stated == [yard_env.__version__]


@pytest.mark.parametrize("module", [name for name in SOURCES if ">>> " in SOURCES[name].read_text("utf-8")])
def test_the_examples_run(module, tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    # With empty globals, an example must import all that it uses, as its reader will have to.
    failed, tried = doctest.testmod(importlib.import_module(module), globs={}, optionflags=doctest.ELLIPSIS)
    assert tried and not failed
