"""Run the examples of docs/libraries.md on every id, with the real libraries. Name some to run only those.

They are no dependencies of ours, so install them into an environment of their own:

    pip install ".[all]" torchrl tianshou supersuit "minari[create]"
"""

import os
import re
import shlex
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from yard_env import ENV_IDS

PAGE = Path(__file__).parent.parent / "docs" / "libraries.md"


def run(section: str, env_id: str) -> None:
    names: dict[str, object] = {}
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MINARI_DATASETS_PATH"] = folder
        for language, text in re.findall(r"^```(py|sh)\n(.*?)^```", section, re.MULTILINE | re.DOTALL):
            code = text.replace("YardCrane/Rail-v0", env_id)
            if language == "sh":
                subprocess.run([sys.executable, "-m", "yard_bench", *shlex.split(code)[1:]], check=True)
            else:
                exec(compile(code, PAGE.name, "exec"), names)


if __name__ == "__main__":
    for section in PAGE.read_text("utf-8").split("\n## ")[1:]:
        library = section.partition("\n")[0].lower()
        if library in sys.argv[1:] or not sys.argv[1:]:
            for env_id in ENV_IDS:
                run(section, env_id)
                print(f"{library} {version(library)} runs {env_id}", flush=True)
