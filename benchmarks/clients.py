"""Run the examples of docs/guides/libraries.md on every id, with the real libraries.

Name some libraries, or parts of ids such as Shortlist, to run only those. The libraries are no dependencies
of ours, so install them into an environment of their own:

    pip install ".[all]" rl_zoo3 torchrl tianshou supersuit "minari[create]"
"""

import os
import re
import runpy
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch

from yard_env import ENV_IDS

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "guides" / "libraries.md"
PACKAGES = {"rl zoo": "rl_zoo3"}


def run(section: str, env_id: str) -> None:
    names: dict[str, object] = {}
    section = re.sub(r"YardCrane/Rail(Shortlist)?-v0", env_id, section)
    if "Shortlist" in env_id:  # The rules may name any bay.
        section = section.replace("--policy greedy", "--policy random --reward objective")
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["MINARI_DATASETS_PATH"] = folder
        shutil.copytree(ROOT / "examples" / "rl_zoo", "examples/rl_zoo")
        for language, code in re.findall(r"^```(py|sh)\n(.*?)^```", section, re.MULTILINE | re.DOTALL):
            if language == "py":
                exec(compile(code, PAGE.name, "exec"), names)
            else:
                for line in code.replace("\\\n", "").splitlines():
                    run_command(shlex.split(line, comments=True))


def run_command(words: list[str]) -> None:
    """Run `yard ...` or `python -m ...` briefly, and in this process, which has loaded torch already."""
    module, *arguments = ["yard_bench", *words[1:]] if words[0] == "yard" else words[2:]
    arguments += ["--n-timesteps", "1", "--eval-freq", "-1"] * (module == "rl_zoo3.train")
    arguments += ["--first", "2"] * (arguments[0] == "compare")
    try:
        with patch("sys.argv", [module, *arguments]):
            runpy.run_module(module, run_name="__main__")
    except SystemExit as ended:
        if ended.code:
            raise


if __name__ == "__main__":
    sections = {part.partition("\n")[0].lower(): part for part in PAGE.read_text("utf-8").split("\n## ")[1:]}
    sections = {PACKAGES.get(name, name): section for name, section in sections.items()}
    env_ids = [env_id for env_id in ENV_IDS if any(word in env_id for word in sys.argv[1:])] or ENV_IDS
    for library in [name for name in sections if name in sys.argv[1:]] or sections:
        for env_id in env_ids:
            run(sections[library], env_id)
            print(f"{library} {version(library)} runs {env_id}", flush=True)
