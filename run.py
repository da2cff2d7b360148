"""Set up .venv with the tested versions, then run something in it. Needs only Python 3.11 or later.

python run.py demo                      or any other `yard` command, with its arguments
python run.py docs [SPHINX ARGUMENTS]   builds the manual as a web site
python run.py test [PYTEST ARGUMENTS]
python run.py lint
"""

from __future__ import annotations  # So that an older Python gets as far as saying so.

import hashlib
import os
import re
import subprocess
import sys
import venv
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = ("plot", "xlsx", "multiagent", "offline", "video", "cluster", "exact", "agents")
TOOLS_FOR = {"test": "dev", "lint": "dev", "docs": "docs"}
"""The extra that a command needs beyond those. It is installed only when that command is first used."""
SITE = ROOT / "build" / "docs"
TORCH_INDEX = "https://download.pytorch.org/whl/cpu"


def call(tool: str, *arguments: str, cwd: Path | None = ROOT) -> None:
    """Run one of the virtual environment's programs, and exit as it does if it fails."""
    if code := subprocess.call([str(TOOLS / tool), *arguments], cwd=cwd):
        sys.exit(code)


def pip(*arguments: str, silent: bool = False) -> bool:
    """Whether this installs. Only wheels count: to build a library from its source fails, but slowly."""
    command = [str(TOOLS / "python"), "-m", "pip", "install", "--quiet", "--only-binary=:all:", *arguments]
    return subprocess.call(command, cwd=ROOT, stderr=subprocess.DEVNULL if silent else None) == 0


def prefer_cpu_torch() -> None:
    """On Linux, PyPI's torch brings gigabytes of CUDA. Try pip's own sources, and then torch's index."""
    installed = [path.name for path in VENV.glob("lib/*/site-packages/torch-*.dist-info")]
    if sys.platform != "linux" or any("+cpu" not in name for name in installed):
        return
    (pinned,) = re.findall(r"^torch==\S+", (ROOT / "constraints.txt").read_text(), re.MULTILINE)
    index = ("--index-url", TORCH_INDEX)
    for source in ([f"{pinned}+cpu"], [pinned, *index], ["torch", *index]):
        if pip(*source, "--no-deps", "--retries=0", "--timeout=10", silent=True):
            return
    print("Note: torch's CPU build is out of reach, so this takes the usual, larger one.", file=sys.stderr)


def install() -> str:
    """Install as much as this machine can have. Returns a notice if that is not what was tested."""
    print("Installing into .venv; the first time, this takes a few minutes.", file=sys.stderr)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    prefer_cpu_torch()
    if pip("-c", "constraints.txt", "-e", ".[all]"):
        return ""
    print("The tested versions did not install; trying others.", file=sys.stderr)
    notice = "Note: .venv has other versions than the tested ones{}. Delete it to try again."
    if pip("-e", ".[all]", silent=True):
        return notice.format("")
    if not pip("-e", "."):
        sys.exit("Nothing could be installed. Check the network, or run this with Python 3.11.")
    missing = [extra for extra in EXTRAS if not pip("-e", f".[{extra}]", silent=True)]
    return notice.format(f", and lacks the extras {', '.join(missing)}" if missing else "")


def install_tools(extra: str) -> str:
    """Install an extra of tools. Returns a notice if those are not the tested ones."""
    print(f"Installing the extra {extra} into .venv.", file=sys.stderr)
    if pip("-c", "constraints.txt", "-e", f".[{extra}]", silent=True):
        return ""
    if not pip("-e", f".[{extra}]"):
        sys.exit(f"The extra {extra} could not be installed. Check the network, or use Python 3.11.")
    return f"Note: the extra {extra} has other versions than the tested ones."


def once(stamp: Path, work: Callable[[], str]) -> None:
    """Do the work, unless it has been done since the requirements last changed. Print its notice anyway."""
    needs = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(needs + bytes(ROOT)).hexdigest()
    if not (stamp.exists() and stamp.read_text().startswith(digest)):
        stamp.write_text(digest + work())
    if notice := stamp.read_text()[len(digest) :]:
        print(notice, file=sys.stderr)


def set_up(command: str) -> None:
    """Install whatever the command needs and .venv does not have yet."""
    once(VENV / "installed", install)
    if extra := TOOLS_FOR.get(command):
        once(VENV / f"installed-{extra}", lambda: install_tools(extra))


def main(command: str = "", *arguments: str) -> None:
    if not command or sys.version_info < (3, 11):
        sys.exit(__doc__)
    set_up(command)
    if command == "test":
        call("pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments)
    elif command == "lint":
        call("ruff", "check")
        call("ruff", "format", "--check")
        call("lint-imports")
        call("mypy")
    elif command == "docs":
        call("sphinx-build", "--fail-on-warning", "--fresh-env", *arguments, "docs", str(SITE))
        print(f"Open {(SITE / 'index.html').as_uri()}")
    else:
        call("yard", command, *arguments, cwd=None)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
