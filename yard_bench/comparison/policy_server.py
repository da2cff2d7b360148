"""The program inside a `Sandbox`: it loads a policy, and solves the yards that it is sent."""

import faulthandler
import json
import os
import pickle
import sys
import time
import traceback
from io import BufferedReader
from typing import Any, BinaryIO

from yard_bench.comparison.sandbox import COMPILING
from yard_bench.policies.own import describe_error
from yard_bench.policies.solving import played, prepared
from yard_bench.policies.warming import warm_up, warm_up_engine
from yard_bench.workers.orphans import end_group_with, end_with
from yard_env import InputError, Instance, Recipe
from yard_env.base.compiling import relay_compiling
from yard_env.base.progress import showing

_ORPHAN_SECONDS = 30


class PolicyServer:
    """Each method answers one request. An answer with the key "error" is a failure."""

    def start(self, kind: Recipe) -> dict[str, Any]:
        """Compile the engine, which is on no policy's clock."""
        # Importing it may compile too, which must wait until `main` has set up the way to say so.
        from yard_bench.policies import identity

        self._identity = identity
        warm_up_engine(kind)
        return {}

    def load(self, source: str | bytes, import_path: tuple[str, ...], trust: bool) -> dict[str, Any]:
        """Load the policy that has this name, or this pickle."""
        sys.path += [folder for folder in import_path if folder not in sys.path]
        self._policy = prepared(source if isinstance(source, str) else pickle.loads(source), trust=trust)
        return {}

    def warm(self, kind: Recipe) -> dict[str, Any]:
        """Let the policy compile for a kind of yard."""
        warm_up(self._policy, kind)
        return {}

    def solve(self, instance: Instance, seed: int, time_limit: float | None) -> dict[str, Any]:
        """The policy's schedule, still to be checked, the time that it took, and how it was made."""
        began = time.perf_counter()
        schedule = played(self._policy, instance, seed, time_limit)
        seconds = time.perf_counter() - began
        return {
            "schedule": schedule.model_dump(mode="json"),
            "seconds": seconds,
            "illegal": schedule.illegal_actions,
            "weights": self._identity.weights_digest(self._policy, instance),
            "played": self._identity.how_played(self._policy, instance),
        }


def _failure(error: BaseException) -> dict[str, Any]:
    # An InputError from the environment means a bad action; from elsewhere, a refusal of the input.
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    from_env = frame.f_globals.get("__name__", "").startswith("yard_env.")
    return {
        "error": describe_error(error),
        "bad_input": isinstance(error, InputError),
        "refused": isinstance(error, InputError) and not from_env,
    }


def main() -> None:
    """Answer requests until the parent goes away."""
    end_with(int(sys.argv.pop(1)))
    end_group_with(int(sys.argv.pop(1)))
    # The pipes are moved aside, so that a policy's `print` goes to stderr and its `input` meets the end.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    with showing("Serving", show=False):  # The parent shows the progress.
        _serve(requests, answers, nowhere)
    os._exit(0)  # A thread that a policy left running must not keep the process alive.


def _serve(requests: BufferedReader, answers: BinaryIO, nowhere: int) -> None:
    def restart_alarm() -> None:
        """Where nothing else can, this ends the process if the parent is killed while a policy hangs."""
        faulthandler.dump_traceback_later(seconds + _ORPHAN_SECONDS, exit=True, file=nowhere)

    def on_compiling() -> None:
        restart_alarm()
        _send(answers, COMPILING)

    relay_compiling(on_compiling)
    server = PolicyServer()
    while requests.peek(1):
        method, arguments, seconds = pickle.load(requests)
        restart_alarm()
        try:
            answer = getattr(server, method)(*arguments)
        except BaseException as error:
            answer = _failure(error)
        faulthandler.cancel_dump_traceback_later()
        try:
            _send(answers, json.dumps(answer).encode() + b"\n")
        except OSError:
            break


def _send(answers: BinaryIO, line: bytes) -> None:
    answers.write(line)
    answers.flush()


if __name__ == "__main__":
    main()
