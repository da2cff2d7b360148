"""Run the tests on the lowest versions that pyproject.toml allows, and on conda-forge's newest Python.

It needs `micromamba`. The environments are kept for the next run; delete their folder to renew them.
Some libraries come late to a new Python, so the tests that need those are skipped there, and the summary says
so. Other arguments go to pytest.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def lower_limits() -> dict[str, str]:
    """The lowest allowed version of each library."""
    requirements = PROJECT["dependencies"] + [each for extra in EXTRAS.values() for each in extra]
    matches = (re.match(r"([\w-]+)(?:\[.*\])?>=([\d.]+)", each) for each in requirements)
    return {match[1]: match[2] for match in matches if match}


def python_in(environment: Path) -> Path:
    return environment / ("python.exe" if os.name == "nt" else "bin/python")


def create(environment: Path, python: str) -> None:
    if not python_in(environment).exists():
        options = ["--yes", "--quiet", "--override-channels", "--channel=conda-forge"]
        subprocess.run(["micromamba", "create", *options, "--prefix", environment, python, "pip"], check=True)


def install(environment: Path, extras: str, *options: str) -> bool:
    """Whether this checkout installs with these extras. Only wheels count, as in run.py."""
    command = [python_in(environment), "-m", "pip", "install", "--quiet", "--only-binary=:all:", *options]
    return subprocess.call([*command, "--editable", f".[{extras}]"], cwd=ROOT) == 0


def set_up(environment: Path) -> list[str]:
    """Make or update the environment that the folder's name stands for. Returns the extras that it lacks."""
    if environment.name == "lowest":
        create(environment, PROJECT["requires-python"].replace(">=", "python="))
        pins = environment / "lowest.txt"
        pins.write_text("".join(f"{name}=={version}\n" for name, version in lower_limits().items()))
        if not install(environment, "all,dev", "--constraint", str(pins)):
            sys.exit("The lowest versions do not install together; raise a limit in pyproject.toml.")
        return []
    create(environment, "python" if environment.name == "newest" else f"python={environment.name}")
    if install(environment, "all,dev"):
        return []
    if not install(environment, "dev"):
        sys.exit(f"The required libraries do not install in {environment}; name an older Python with --on.")
    return [extra for extra in EXTRAS if extra != "all" and not install(environment, extra)]


def passes(environment: Path, arguments: list[str]) -> bool:
    """Print the versions, and run pytest."""
    python = python_in(environment)
    subprocess.run([python, "--version"], check=True)
    installed = subprocess.check_output([python, "-m", "pip", "list", "--format=freeze"], text=True).split()
    ours = lower_limits()
    print(*(each for each in installed if each.split("==")[0].lower().replace("_", "-") in ours), flush=True)
    path = os.pathsep.join([str(python.parent), os.environ["PATH"]])
    variables = os.environ | {"PATH": path, "NUMBA_CACHE_DIR": str(environment / "numba-cache")}
    return subprocess.call([python, "-m", "pytest", *arguments], cwd=ROOT, env=variables) == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--folder", type=Path, default=ROOT / ".versions", help="where the environments lie")
    parser.add_argument("--on", default="lowest,newest", help="any of lowest, newest and Pythons like 3.14")
    options, for_pytest = parser.parse_known_args()
    names = options.on.split(",")
    if not all(re.fullmatch(r"lowest|newest|3\.\d+", name) for name in names):
        parser.error("--on takes lowest, newest or a Python such as 3.14, with commas between them")
    if not shutil.which("micromamba"):
        sys.exit("micromamba is not on the PATH; install it from conda-forge.")
    outcomes = []
    for name in names:
        environment = options.folder.resolve() / name
        missing = set_up(environment)
        plugin = ["-p", "missing_extras"] if missing else []
        outcomes.append((name, passes(environment, [*plugin, *for_pytest]), missing))
    for name, passed, missing in outcomes:
        without = f", without the extras {', '.join(missing)}" if missing else ""
        print(f"{name}: {'passed' if passed else 'FAILED'}{without}")
    sys.exit(not all(passed for _, passed, _ in outcomes))


if __name__ == "__main__":
    main()
