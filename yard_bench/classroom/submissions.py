"""What the students have handed in. Everything in their folder is graded, or accounted for."""

import os
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from yard_bench.comparison.layout import printable
from yard_env import InputError
from yard_env.base.files import read_text

_NOTES = (".txt", ".md", ".csv", ".json", ".log")
_CURES = {
    ".ipynb": "is a notebook; export it as a .py file",
    **dict.fromkeys((".zip", ".tar", ".gz", ".tgz", ".7z", ".rar"), "is an archive; unpack it into a folder"),
}


class Submissions(NamedTuple):
    """Each student's policy, why each other submission cannot be run, and the remaining files."""

    policies: dict[str, str]
    unusable: dict[str, str]
    passed_over: list[str]


def submissions(folder: Path) -> Submissions:
    """A policy is NAME.py, NAME/policy.py, the model NAME.zip, or the trained folder NAME."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}); give the students' folder") from None
    found = Submissions({}, {}, [])
    for path in paths:
        name = printable(path.name)
        if path.name.startswith((".", "_")) or _is_a_note(path):
            found.passed_over.append(name)
        elif path.is_dir() or path.suffix.lower() == ".py" or _holds_a_model(path):
            student = name if path.is_dir() else printable(path.stem)
            found.policies[name if student in found.policies else student] = str(_source(path).absolute())
        else:
            found.unusable[name] = _CURES.get(
                path.suffix.lower(), "is no .py file; if it is Python, rename it"
            )
    if not found.policies and not found.unusable:
        raise InputError(f"{folder}: holds no policies; give each student a NAME.py or a folder NAME")
    return found


def _holds_a_model(path: Path) -> bool:
    if path.is_file():
        with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
            return any(Path(name).name == "policy.pth" for name in archive.namelist())
    return False


def _is_a_note(path: Path) -> bool:
    if path.is_file() and path.suffix.lower() in _NOTES and not path.stem.lower().endswith(".py"):
        with suppress(InputError):
            return "def " not in read_text(path)
    return False


def _source(path: Path) -> Path:
    code = next(path.glob("[pP][oO][lL][iI][cC][yY].[pP][yY]"), path / "policy.py")
    trained = any(path.glob("*.safetensors")) and not os.path.lexists(code)
    return code if path.is_dir() and not trained else path
