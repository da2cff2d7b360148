"""The released ids' step rates, beside those of an earlier commit: python benchmarks/release.py COMMIT

Each version runs in a process of its own, and the two take turns. A figure is the best of the rounds.
"""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NAMES = ("Rail-v0", "Port-v0", "RailShortlist-v0", "PortShortlist-v0")
WAYS = ("single", "batched")
ROUNDS = 25


def serve() -> None:
    """For each line of input that names an id and a way, print its rate."""
    from speed import batched, rate, single

    runs = {}
    for line in sys.stdin:
        name, way = line.split()
        if line not in runs:
            env_id = f"YardCrane/{name}"
            runs[line] = single(env_id) if way == "single" else batched(env_id, 300)
        print(rate(runs[line]), flush=True)


def server(checkout: Path) -> subprocess.Popen:
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    return subprocess.Popen(
        [sys.executable, __file__], env=environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )


def ask(process: subprocess.Popen, name: str, way: str) -> float:
    print(name, way, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main(commit: str) -> None:
    archive = subprocess.run(
        ["git", "archive", commit, "yard_env"], cwd=ROOT, capture_output=True, check=True
    )
    with tempfile.TemporaryDirectory() as earlier:
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(earlier, filter="data")
        with server(Path(earlier)) as then, server(ROOT) as now:
            print(f"| Steps a second | {commit} | Now | Time a step |\n|---|--:|--:|--:|")
            for name in NAMES:
                for way in WAYS:
                    rounds = [(ask(then, name, way), ask(now, name, way)) for _ in range(ROUNDS)]
                    old, new = map(max, zip(*rounds, strict=True))
                    rates = f"{round(old, -3):,.0f} | {round(new, -3):,.0f}"
                    print(f"| {name}, {way} | {rates} | {100 * (old / new - 1):+.1f} % |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) > 1 else serve()
