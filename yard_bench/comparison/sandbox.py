"""A child process for policies to run in, so that one that hangs or dies takes nothing else with it.

This guards against accidents, not malice: the child has all the rights of the user.
"""

import json
import os
import signal
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

import cloudpickle

from yard_env.base.compiling import compiling
from yard_env.base.limits import MAX_FILE_BYTES

COMPILING = b"compiling\n"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")


class OverrunError(Exception):
    """The child gave no answer in time, and has been stopped."""


class DiedError(Exception):
    """The child ended without an answer."""

    def __init__(self, code: int) -> None:
        how = f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
        super().__init__(f"its process ended ({how.lower()})")
        self.from_outside = -code in (signal.SIGTERM, getattr(signal, "SIGKILL", signal.SIGTERM))


class Sandbox:
    """A running `yard_bench.comparison.policy_server`. Requests go in as pickles; only JSON comes back."""

    def __init__(self, folder: str) -> None:
        theirs, ours = os.pipe()  # Nothing is sent: the child ends when our end closes.
        self._process = subprocess.Popen(
            [
                sys.executable,
                "-P",
                "-m",
                "yard_bench.comparison.policy_server",
                str(os.getpid()),
                str(theirs),
            ],
            pass_fds=[theirs] if sys.platform == "linux" else (),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder if os.path.isdir(folder) else None,  # noqa: PTH112
            env=_ONE_THREAD | os.environ,
            start_new_session=True,
        )
        os.close(theirs)
        self.close = weakref.finalize(self, _stop, self._process, ours)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def ask(self, method: str, *arguments: Any, seconds: float) -> dict[str, Any]:
        """The answer of one of the server's methods, which has `seconds` to give it.

        The time starts again with each kernel that it compiles, so a first use on a slow machine is no fault.
        """
        assert self._process.stdin
        overrun = threading.Event()

        def expire() -> None:
            overrun.set()
            _kill(self._process)

        alarm = threading.Timer(seconds, expire)

        def restart() -> None:
            nonlocal alarm
            alarm.cancel()
            alarm = threading.Timer(seconds, expire)
            alarm.start()

        alarm.start()
        try:
            with suppress(OSError, ValueError):
                self._process.stdin.write(cloudpickle.dumps((method, arguments, seconds)))
                self._process.stdin.flush()
                return self._answer(on_compiling=restart)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(timeout=5)
        finally:
            alarm.cancel()
        self.close()
        raise OverrunError if overrun.is_set() else DiedError(self._process.returncode)

    def _answer(self, on_compiling: Callable[[], None]) -> dict[str, Any]:
        """The child's next line, after any that say that it compiles."""
        assert self._process.stdout
        lines = iter(partial(self._process.stdout.readline, MAX_FILE_BYTES), None)
        if (line := next(lines)) == COMPILING:
            with compiling():
                while line == COMPILING:
                    on_compiling()
                    line = next(lines)
        return json.loads(line)


def _kill(process: subprocess.Popen[bytes]) -> None:
    """Kill the child and, where there are process groups, whatever it has started."""
    with suppress(OSError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _stop(process: subprocess.Popen[bytes], pipe: int) -> None:
    _kill(process)
    os.close(pipe)
    with suppress(OSError), process:  # Closes the pipes and waits.
        pass
