"""The decorators, and the cache on disk: it is used, and it is never stale."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest

from yard_env.compiled import expanded, inlined, inner, kernel, record, rng

SOURCES = {
    "constants.py": "import numpy as np\nSIZE, STEP, TABLE = 1, 10, np.array([100])",
    "callee.py": "from yard_env.compiled import inlined\n@inlined\ndef part(): return 1000",
    "caller.py": """
import constants
from callee import part
from constants import STEP, TABLE
from yard_env.compiled import kernel

@kernel
def total(): return constants.SIZE + STEP + TABLE[0] + part() + 10000
""",
}
# Each step edits a file, keeping its size and its time as an installer may, and imports all anew.
STEPS = """
import os, pathlib, sys

def run(name=None, old="", new=""):
    if name:
        file = pathlib.Path("lib", name)
        stamp = file.stat().st_mtime_ns
        file.write_text(file.read_text().replace(old, new))
        os.utime(file, ns=(stamp, stamp))
    for module in ("constants", "callee", "caller"):
        sys.modules.pop(module, None)
    from caller import total
    print(total(), "loaded" if total.stats.cache_hits else "compiled")

sys.path.append(os.path.abspath("lib"))
run()
run()
run("constants.py", "= 1,", "= 2,")
run("constants.py", " 10,", " 20,")
run("constants.py", "[100]", "[200]")
run("callee.py", "1000", "2000")
run("caller.py", "10000", "20000")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache lies elsewhere")
@pytest.mark.parametrize("read_only", [False, True])
def test_a_change_to_any_callee_or_constant_compiles_anew(tmp_path, read_only):
    (tmp_path / "lib").mkdir()
    for name, text in SOURCES.items():
        (tmp_path / "lib" / name).write_text(text)
    if read_only:  # A file in the folder's place stops root too, which permissions would not.
        (tmp_path / "lib" / "__pycache__").touch()
    variables = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "home"), "NUMBA_CACHE_DIR": ""}

    def lines(code):
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=variables, text=True).splitlines()

    changed = [f"{total} compiled" for total in (11112, 11122, 11222, 12222, 22222)]
    assert lines(STEPS) == ["11111 compiled", "11111 loaded", *changed]
    assert lines(STEPS.partition("run()\n")[0] + "run()") == ["22222 loaded"]
    assert any((tmp_path / ("home" if read_only else "lib")).rglob("total-*.nbc"))


def test_compiling_is_announced_once_and_loading_not_at_all(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from yard_env.compiled import kernel\n"
        "@kernel\ndef one(): return 1\n@kernel\ndef two(): return 2\nprint(one() + two())"
    )
    runs = [subprocess.run([sys.executable, "mine.py"], cwd=tmp_path, capture_output=True) for _ in range(2)]
    assert [(run.stdout.strip(), run.stderr.count(b"is compiling")) for run in runs] == [(b"3", 1), (b"3", 0)]


def test_threads_compile_side_by_side_and_leave_numbas_settings_alone():
    def times(factor):
        return kernel(lambda number: factor * number)(7)

    before = dict(vars(numba.config))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(times, range(4))) == [0, 7, 14, 21]
    assert vars(numba.config) == before


@pytest.mark.parametrize("decorator", [inner, inlined])
def test_python_is_refused_what_only_compiled_code_may_call(decorator):
    @decorator
    def double(number):
        return 2 * number

    assert kernel(lambda number: double(number))(4) == 8
    with pytest.raises(TypeError, match="double can be called only by compiled code"):
        double(4)


def test_an_expanded_function_serves_python_and_compiled_code():
    halves = expanded(lambda number: (number // 2, number % 2))
    assert halves(7) == kernel(lambda number: halves(number))(7) == (3, 1)


def test_the_random_numbers_are_those_of_splitmix64():
    draw, stream = kernel(lambda stream: rng.next_bits(stream)), rng.new_stream(0)
    assert [draw(stream), draw(stream)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


def test_a_field_that_python_could_not_read_is_refused():
    with pytest.raises(ValueError, match="would hide the field 'size'"):
        record(np.int32, "first", "size")
