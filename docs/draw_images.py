"""Draw docs/images/ again: a film of each environment, the manual's diagrams, and the labelled block.

    python docs/draw_images.py [NAME ...]

Without names, such as port.gif, it draws them all.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import gymnasium as gym
from draw_block import block

from yard_bench import solve
from yard_env.drawing import draw_film

IMAGES = Path(__file__).resolve().parent / "images"
FILMS = {  # The problem, the yard's seed, the first tick, the ticks between two frames, and the frames.
    "rail.gif": ("Rail", 1, 300, 2, 150),
    "drmg.gif": ("DRMG", 10, 1080, 2, 150),  # Here the cranes pass each other.
    "two-block.gif": ("TwoBlock", 1, 300, 2, 150),
    "buffer.gif": ("Buffer", 1, 700, 2, 150),
    "quay.gif": ("Quay", 1, 300, 2, 150),
    "stacks.gif": ("Stacks", 1, 600, 2, 140),
    "ship.gif": ("Ship", 1, 600, 2, 150),
    "port.gif": ("Port", 1, 600, 2, 120),
    "gate.gif": ("Gate", 1, 6100, 2, 120),
    "port-gate.gif": ("PortGate", 1, 1000, 2, 110),
    "retrieval.gif": ("Retrieval", 1, 0, 40, 150),
    "tiny.gif": ("Tiny", 1, 0, 1, 30),
}
DIAGRAMS = {
    "greedy-vs-ppo.png": """
        yard generate large --out yard.json
        yard solve yard.json --policy greedy --out-dir greedy
        yard solve yard.json --policy ppo --out-dir ppo
        yard render yard.json greedy/yard.schedule.json ppo/yard.schedule.json --out greedy-vs-ppo.png
    """,
    "port-diagram.png": """
        yard generate port --out port.json
        yard solve port.json --policy priority --out-dir priority
        yard solve port.json --policy ppo --out-dir ppo
        yard render port.json priority/port.schedule.json ppo/port.schedule.json --out port-diagram.png
    """,
    "gate-diagram.png": """
        yard generate gate --out gate.json
        yard solve gate.json --policy fcfs --out-dir fcfs
        yard solve gate.json --policy priority --out-dir priority
        yard render gate.json fcfs/gate.schedule.json priority/gate.schedule.json --out gate-diagram.png
    """,
    "retrieval-diagram.png": """
        yard generate retrieval --out retrieval.json
        yard solve retrieval.json --policy greedy --out-dir greedy
        yard render retrieval.json greedy/retrieval.schedule.json --end 72000 --out retrieval-diagram.png
    """,
}


def film(name: str) -> bytes:
    """A stretch of an episode that the trained dispatcher plays."""
    problem, seed, start, step, frames = FILMS[name]
    env = gym.make(f"YardCrane/{problem}-v0").unwrapped
    env.reset(seed=seed)
    titled = {f"{problem}-v0, played by PPO": solve(env.instance, "ppo")}
    return draw_film(env.instance, titled, start=start, end=start + step * (frames - 1), frames=frames).gif


def diagram(name: str) -> bytes:
    """The picture that its commands make."""
    with tempfile.TemporaryDirectory() as folder:
        for command in DIAGRAMS[name].strip().splitlines():
            subprocess.run([sys.executable, "-m", "yard_bench", *command.split()[1:]], cwd=folder, check=True)
        return Path(folder, name).read_bytes()


if __name__ == "__main__":
    for name in sys.argv[1:] or ["block.png", *FILMS, *DIAGRAMS]:
        content = block() if name == "block.png" else film(name) if name in FILMS else diagram(name)
        (IMAGES / name).write_bytes(content)
