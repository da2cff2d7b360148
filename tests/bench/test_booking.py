"""The study of booking windows and notice changes nothing else about a yard."""

import runpy
from pathlib import Path

from yard_env import generate

STUDY = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks" / "booking.py"))


def test_a_shorter_window_is_any_equal_part_of_the_calls_own_and_all_else_stays():
    yard = generate("gate", calls=60, day=1500)
    cut = STUDY["rebooked"](yard, 100, 7, seed=0)
    pairs = list(zip(yard.calls, cut.calls, strict=True))
    parts = {tuple(tick - old.window[0] for tick in new.window) for old, new in pairs}
    assert parts == {(opens, opens + 99) for opens in range(0, 500, 100)}
    assert all(new.replace(window=old.window) == old for old, new in pairs)
    assert cut.gate.notice == 7 and cut.replace(gate=yard.gate) == yard
    assert STUDY["rebooked"](yard, *STUDY["USUAL"], seed=0) == yard
