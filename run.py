"""Set up .venv with the tested versions, then run something in it. Needs only Python 3.11 or later.

python run.py test [PYTEST ARGUMENTS]
python run.py lint
python run.py compare [ARGUMENTS]      or any other `yard` command
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")


def call(tool: str, *arguments: str, cwd: Path | None = ROOT) -> None:
    """Run one of the virtual environment's programs, and exit as it does if it fails."""
    if code := subprocess.call([str(TOOLS / tool), *arguments], cwd=cwd):
        sys.exit(code)


def set_up() -> None:
    """Install everything, unless that has been done since the requirements last changed."""
    needs = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    stamp, digest = VENV / "installed", hashlib.sha256(needs + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing into .venv; the first time, this takes a few minutes.", file=sys.stderr)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    call("python", "-m", "pip", "install", "--quiet", "-c", "constraints.txt", "-e", ".[all,dev]")
    stamp.write_text(digest)


def main(command: str = "", *arguments: str) -> None:
    if not command or sys.version_info < (3, 11):
        sys.exit(__doc__)
    set_up()
    if command == "test":
        call("pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile", *arguments)
    elif command == "lint":
        call("ruff", "check")
        call("ruff", "format", "--check")
        call("lint-imports")
        call("mypy")
    else:
        call("yard", command, *arguments, cwd=None)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
