"""The cache of compiled code: it is used, it is never stale, and nothing in it can stop a run."""

import ast
import os
import subprocess
import sys
import types
from pathlib import Path

import numba
import numpy as np
import pytest

from yard_env.compiled.private.cache import prune
from yard_env.compiled.turns import taking_turns

HEAD = """
import enum, types, typing
import numba, numba.extending, numpy as np
from yard_env.compiled import by_reference, expanded, inlined, inner, kernel, part_of, record
from yard_env.compiled.jit import separate
"""
# In each of these, `f(np.arange(10))` gives the number that stands for the question mark.
CACHED = {
    "body": "f = kernel(lambda a: a[?])",
    "constant slice": "f = kernel(lambda a: a[?:9][0])",
    "constant": "K = ?\nf = kernel(lambda a: K)",
    "array": "K = np.array([0] * 2000 + [?] + [0] * 2000)\nf = kernel(lambda a: K[2000])",
    "slice": "K = slice(?, 9)\nf = kernel(lambda a: a[K][0])",
    "nested tuple": "K = (0, (np.int32(?), 1.0))\nf = kernel(lambda a: K[1][0])",
    "module": "m = types.ModuleType('m'); m.K = ?\nf = kernel(lambda a: m.K)",
    "enum": "class E(enum.IntEnum): K = ?\nf = kernel(lambda a: E.K.value)",
    "enum member": "K = enum.Enum('E', {'K': ?}).K\nf = kernel(lambda a: K.value)",
    "default": "f = kernel(lambda a, k=?: k)",
    "callee's default": "g = inner(lambda k=?: k)\nf = kernel(lambda a: g())",
    "callee's callee": "K = ?\nh = inlined(lambda: K)\ng = inner(lambda: h())\nf = kernel(lambda a: g())",
    "separate": "h = inner(lambda: ?)\ng = separate(lambda: h())\nf = kernel(lambda a: g())",
    "expanded": "g = expanded(lambda: ?)\nf = kernel(lambda a: g())",
    "njit": "g = numba.njit(lambda: ?)\nf = kernel(lambda a: g())",
    "nested function": "K = ?\n@kernel\ndef f(a):\n    def g(): return K\n    return g()",
    "cell": "f = (lambda k: kernel(lambda a: k))(?)",
    "callee in a cell": "f = (lambda g: kernel(lambda a: g()))(inner(lambda: ?))",
    "record": "R = record(np.int64, *'abcde'[:?], 'k')\nf = kernel(lambda a: part_of(a, 0, 1, R)[0].k)",
    "order of fields": (
        "T = typing.NamedTuple('T', [(name, int) for name in ('jk' if ? == 3 else 'kj')])\n"
        "f = kernel(lambda a: by_reference(T(5, 3)).k)"
    ),
}
NEVER_CACHED = {
    "register_jitable": "@numba.extending.register_jitable\ndef g(): return ?\nf = kernel(lambda a: g())",
    "overload": "def g(): pass\nnumba.extending.overload(g)(lambda: lambda: ?)\nf = kernel(lambda a: g())",
    "overloaded method": (
        "numba.extending.overload_method(numba.types.Array, 'k')(lambda a: lambda a: ?)\n"
        "f = kernel(lambda a: a.k())"
    ),
}
DOUBLE = """
import numpy as np
from yard_env.compiled import kernel

@kernel
def double(values):
    for n in range(len(values)):
        values[n] *= 2
    return values[-1]

print(double(np.arange(64)), "loaded" if double.stats.cache_hits else "compiled")
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty cache, for this process and for those that it starts."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    numba.config.reload_config()
    yield tmp_path / "cache" / "yard-env-kernels"
    monkeypatch.undo()
    numba.config.reload_config()


def define(source, file="mine.py"):
    module = types.ModuleType("mine")
    exec(compile(HEAD + source, file, "exec"), vars(module))
    return module


def outcome(function):
    return function(np.arange(10)), "loaded" if function.stats.cache_hits else "compiled"


def start(*arguments, cwd=None, **variables):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-B", *arguments], cwd=cwd, env=os.environ | variables, **pipes)


def printed(process):
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    return output.strip()


@pytest.mark.parametrize("source", CACHED.values(), ids=CACHED)
def test_an_edit_to_anything_that_a_kernel_uses_compiles_it_anew(source):
    outcomes = [outcome(define(source.replace("?", value)).f) for value in "353"]
    assert outcomes == [(3, "compiled"), (5, "compiled"), (3, "loaded")]


def test_a_kernel_that_uses_an_extension_of_numba_is_compiled_in_each_process():
    def script(value):
        steps = [
            f"{each.replace('?', value)}\nanswers.append(f(np.arange(10)))" for each in NEVER_CACHED.values()
        ]
        return "\n".join([HEAD, "answers = []", *steps, "print(answers)"])

    answers = [ast.literal_eval(printed(start("-c", script(value)))) for value in "35"]
    assert answers == [[3, 3, 3], [5, 5, 5]]


def test_code_that_a_kernel_cannot_reach_and_its_place_do_not_matter():
    source = "OTHER = ?\nother = inner(lambda: OTHER)\ng = inner(lambda: 7)\nf = kernel(lambda a: g())"
    assert outcome(define(source.replace("?", "3"), "here.py").f) == (7, "compiled")
    assert outcome(define("# Moved\n" + source.replace("?", "5"), "there.py").f) == (7, "loaded")


def test_a_file_that_is_edited_after_its_import_leaves_no_old_code_for_the_next_run(tmp_path):
    (tmp_path / "mine.py").write_text(HEAD + "f = kernel(lambda: 3)")
    edit = "file = pathlib.Path('mine.py'); file.write_text(file.read_text().replace('3', '5'))"
    code = f"import mine, pathlib; {edit}; print(mine.f())"
    assert [printed(start("-c", code, cwd=tmp_path)) for _ in range(2)] == ["3", "5"]


@pytest.mark.parametrize("decorator", ["inner", "numba.njit"])
def test_a_callee_that_was_compiled_with_an_older_global_is_not_cached_under_the_newer(decorator):
    source = f"K = 3\nh = expanded(lambda: K)\ng = {decorator}(lambda: h())\nf = kernel(lambda a: g())\n"
    uncached = "@numba.extending.register_jitable\ndef zero(): return 0\nkernel(lambda: g() + zero())()"
    notebook = define(source + uncached)
    notebook.K = 5
    assert outcome(notebook.f) == (3, "compiled")  # numba has frozen the global in `g`.
    assert outcome(define(source.replace("K = 3", "K = 5")).f) == (5, "compiled")


def test_closures_that_separate_processes_have_cached_are_not_mixed_up():
    code = f"""{HEAD}
def make(k):
    g = inner(lambda a: a[k:].sum())
    return kernel(lambda a: g(a))
"""
    for k in (7, 8, 9):  # Only the first tries numba's private parts, so the others run exactly alike.
        printed(start("-c", code + f"make({k})(np.arange(10))"))
    both = """
f, g, a = make(8), make(9), np.arange(10)
print(f(a), g(a), kernel(lambda a: (f(a), g(a)))(a), len(f.stats.cache_hits), len(g.stats.cache_hits))
"""
    assert printed(start("-c", code + both)) == "17 9 (17, 9) 1 1"


@pytest.mark.parametrize("decorator", ["kernel", "separate", "inner", "numba.njit"])
def test_functions_that_call_each_other_in_a_circle_also_run_in_the_next_process(decorator):
    code = f"""{HEAD}
is_even = {decorator}(lambda n: True if n == 0 else is_odd(n - 1))
is_odd = {decorator}(lambda n: False if n == 0 else is_even(n - 1))
print(kernel(lambda: is_even(6))(), kernel(lambda: is_odd(6))())
"""
    assert [printed(start("-c", code)) for _ in range(2)] == ["True False"] * 2


def test_a_scripts_own_classes_come_back_from_its_kernels():
    code = f"""{HEAD}
class Colour(enum.Enum): RED = 1
class Failure(Exception): pass

@kernel
def fail(): raise Failure

try:
    fail()
except Failure:
    print(kernel(lambda: (Colour.RED, 0))()[0] is Colour.RED)
"""
    assert [printed(start("-c", code)) for _ in range(2)] == ["True", "True"]


def test_processors_that_fill_one_folder_at_once_each_load_their_own_code(folder):
    processors = [{}, {"NUMBA_CPU_NAME": "generic"}]
    together = [start("-c", DOUBLE, **processor) for processor in processors * 2]
    assert {printed(process).split()[0] for process in together} == {"126"}
    assert len(list(folder.glob("double-*"))) == 2 and not list(folder.glob(".*"))
    assert [printed(start("-c", DOUBLE, **processor)) for processor in processors] == ["126 loaded"] * 2


@pytest.mark.parametrize(
    "damage",
    [
        lambda own, other: b"",
        lambda own, other: own[: len(own) // 2],
        lambda own, other: own[:500] + bytes(200) + own[700:],
        lambda own, other: other,
    ],
    ids=["empty", "cut short", "a hole", "another kernel's"],
)
def test_a_damaged_file_is_compiled_anew_and_replaced(damage, folder):
    source = "@kernel\ndef f(a): return a[3]\n@kernel\ndef g(a): return a[5]"
    first = define(source)
    outcome(first.f), outcome(first.g)
    own, other = sorted(folder.iterdir())
    own.write_bytes(damage(own.read_bytes(), other.read_bytes()))
    assert [outcome(define(source).f) for _ in range(2)] == [(3, "compiled"), (3, "loaded")]


def test_a_full_disk_costs_only_the_caching_and_leaves_no_file(folder, monkeypatch):
    def write_half(file, contents):
        with file.open("wb") as opened:
            opened.write(contents[: len(contents) // 2])
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert outcome(define("f = kernel(lambda a: a[3])").f) == (3, "compiled")
    assert not list(folder.iterdir())


def test_the_first_writable_folder_is_used(tmp_path, monkeypatch):
    (tmp_path / "mine.py").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    for place in (tmp_path / "cache", tmp_path / "__pycache__", tmp_path / "home"):
        assert outcome(define("f = kernel(lambda a: a[3])", tmp_path / "mine.py").f) == (3, "compiled")
        assert len(list(place.rglob("*.nbc"))) == 1
        place.rename(place.with_suffix(".old"))
        place.touch()  # A file in the folder's place stops root too, which permissions would not.
    assert outcome(define("f = kernel(lambda a: a[3])", tmp_path / "mine.py").f) == (3, "compiled")


def test_a_folder_over_its_limit_loses_the_files_that_have_gone_unused_for_longest(folder):
    source = "@kernel\ndef f(a): return a[3]\n@kernel\ndef g(a): return a[5]"
    first = define(source)
    outcome(first.f), outcome(first.g)
    older, newer = sorted(folder.iterdir())
    os.utime(older, (1, 1))
    os.utime(newer, (2, 2))
    assert outcome(define(source).f) == (3, "loaded")
    prune(folder, older.stat().st_size + 1)
    assert list(folder.iterdir()) == [older]


def test_compiling_is_announced_once_and_loading_not_at_all():
    code = HEAD + "print(kernel(lambda: 1)() + kernel(lambda: 2)())"
    runs = [start("-c", code).communicate() for _ in range(2)]
    assert [(output, errors.count("is compiling")) for output, errors in runs] == [("3\n", 1), ("3\n", 0)]


def test_a_separate_function_is_compiled_once_and_stored_with_each_kernel_that_calls_it(folder):
    code = f"""{HEAD}
@separate
def g(a): return a[3]
f, h, a = kernel(lambda a: g(a)), kernel(lambda a: 2 * g(a)), np.arange(10)
print(f(a), h(a), [each.stats.cache_misses.total() for each in (f, g, h)])
"""
    assert printed(start("-c", code)) == "3 6 [1, 1, 1]"
    next(folder.glob("g-*")).unlink()
    assert printed(start("-c", code)) == "3 6 [0, 0, 0]"


@pytest.mark.skipif(sys.platform == "win32", reason="it has no file locks")
def test_a_kernel_that_another_process_is_compiling_is_waited_for_and_loaded(folder, monkeypatch):
    source = "f = kernel(lambda a: a[3])"
    outcome(define(source).f)
    (file,) = folder.iterdir()
    hidden, other = file.rename(folder.parent / "hidden"), taking_turns(file.with_suffix(".lock"))
    other.__enter__()

    def finish(seconds):
        hidden.rename(file)
        other.__exit__(None, None, None)

    monkeypatch.setattr("yard_env.compiled.turns.time.sleep", finish)
    assert outcome(define(source).f) == (3, "loaded")
    assert list(folder.iterdir()) == [file]
