"""The decorators, with numba's private parts and without them."""

import gc
import os
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba
import numpy as np
import pytest
from numba import literal_unroll

from yard_env.compiled import expanded, inlined, inner, jit, kernel, record, rng

EVERY_PART = """
import gymnasium as gym
import numpy as np
from yard_env.compiled import kernel, rng
from yard_env.compiled.products import multiply

inputs, matrix = np.linspace(0, 1, 5, dtype="f4"), np.linspace(0, 1, 200, dtype="f4").reshape(5, 40)
out = np.zeros(40, "f4")
kernel(lambda inputs, matrix, out: multiply(inputs, matrix, matrix[0], out))(inputs, matrix, out)
print(out.tolist(), kernel(lambda stream: rng.below(stream, 1000))(rng.new_stream(3)))
"""
RESET = """
env = gym.make("yard_env:YardCrane/Tiny-v0")
print(gym.spaces.flatten(env.observation_space, env.reset(seed=0)[0]).tolist())
"""
# Each takes from us a private part of numba, and leaves numba itself working.
MISSING = "import numba; numba.njit(lambda: 0)(); del numba.core.caching.NullCache"
CHANGED = "import numba.core.codegen; numba.core.codegen.JITCodeLibrary = type('Other', (), {})"


def run(code, **variables):
    command = [sys.executable, "-c", code]
    ended = subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr
    return ended


def test_the_installed_numba_has_the_private_parts():
    assert type(kernel(lambda: 0)).__module__ == "yard_env.compiled.private.dispatchers"


@pytest.mark.parametrize(
    ("change", "code"), [(MISSING, EVERY_PART + RESET), (CHANGED, EVERY_PART)], ids=["missing", "changed"]
)
def test_without_numbas_private_parts_the_results_are_the_same(change, code, tmp_path, capsys):
    exec(code, {"__name__": "script"})
    public = run(change + code, NUMBA_CACHE_DIR=str(tmp_path))
    assert public.stdout == capsys.readouterr().out
    assert public.stderr.count("cannot use its quick way") == 1 and "Traceback" not in public.stderr


def test_the_numba_that_the_warning_advises_is_the_pinned_one():
    assert f"numba=={jit._TESTED_NUMBA}." in (Path(__file__).parents[2] / "constraints.txt").read_text()


@pytest.mark.parametrize("private", [True, False], ids=["private", "public"])
def test_python_runs_while_a_kernel_does(private, monkeypatch):
    if not private:
        monkeypatch.setattr(jit, "_dispatchers", None)

    @kernel
    def wait_for_python(flags, index, most):
        flags[0] = 1
        for _ in range(most):
            flags[index] += 1  # As this may be any flag, the next line must read its own anew.
            if flags[1]:
                return True
        return False

    def answer():
        while not flags[0]:
            pass
        flags[1] = 1

    flags = np.zeros(3, np.int64)
    threading.Thread(target=answer, daemon=True).start()
    assert wait_for_python(flags, 2, 10**10)


def test_threads_compile_side_by_side_and_leave_numbas_settings_alone():
    def times(factor):
        return kernel(lambda number: factor * number)(7)

    before = dict(vars(numba.config))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(times, range(4))) == [0, 7, 14, 21]
    assert vars(numba.config) == before


@pytest.mark.parametrize("decorator", [inner, inlined, jit.separate])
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


def test_a_users_functions_keep_all_that_numba_can_do():
    @kernel
    def total(numbers):
        found = 0.0
        for number in literal_unroll(numbers):
            found += number
        return found

    assert total((1, 2.5)) == 3.5


def test_kernels_may_call_each_other_in_a_circle():
    @kernel
    def is_even(number):
        return True if number == 0 else is_odd(number - 1)

    @kernel
    def is_odd(number):
        return False if number == 0 else is_even(number - 1)

    assert (is_even(6), is_even(7)) == (True, False)


def test_plain_numba_gets_its_own_copy_of_all_that_a_function_calls():
    add = inner(lambda number: number + 1)
    double = jit.separate(lambda number: 2 * add(number))
    outer = kernel(lambda number: add(double(number)))
    plain = numba.njit(lambda number: outer(number) + double(number))
    assert plain(3) == 17
    # Or else `cache=True` would store machine code that no other process could load.
    assert not re.search(r"^declare .*lambda", plain.inspect_llvm(plain.signatures[0]), re.MULTILINE)


def test_compiling_leaves_the_collector_and_numbas_typing_as_they_were():
    before = numba.types.Function.get_call_type
    with pytest.raises(numba.TypingError):
        kernel(lambda number: number.missing)(1)
    ours = inner(rng.below.py_func)  # Not compiled yet.
    assert numba.njit(lambda stream: ours(stream, 5))(rng.new_stream(0)) == 4
    assert gc.isenabled() and numba.types.Function.get_call_type is before
