"""Draw docs/images/ again: a frame of each environment, and the manual's diagrams."""

import subprocess
import sys
import tempfile
from pathlib import Path

import gymnasium as gym
from PIL import Image

from yard_baselines.rules import Greedy
from yard_env import ENV_IDS

IMAGES = Path(__file__).resolve().parent / "images"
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


def telling_frame(env_id: str) -> Image.Image:
    """A decision in the first half of an episode, with much going on."""
    env, policy = gym.make(env_id, render_mode="rgb_array").unwrapped, Greedy()
    env.reset(seed=1)
    if "Retrieval" in env_id:  # The crane starts at the next container, and the stacks are full.
        return Image.fromarray(env.render())
    policy.reset(env)
    moments = []
    while (overall := env.view().overall).progress < 0.45:
        buffering = "buffered" in overall.dtype.names and overall.buffered > 0
        lifting = sum(crane.lifted is not None for crane in env.state.cranes)
        moments.append(((buffering, bool(env.state.rehandling), lifting, overall.progress), env.render()))
        env.step(policy.act(env))
    return Image.fromarray(max(moments, key=lambda moment: moment[0])[1])


def diagram(name: str) -> bytes:
    """The picture that its commands make."""
    with tempfile.TemporaryDirectory() as folder:
        for command in DIAGRAMS[name].strip().splitlines():
            subprocess.run([sys.executable, "-m", "yard_bench", *command.split()[1:]], cwd=folder, check=True)
        return Path(folder, name).read_bytes()


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    for env_id in (each for each in ENV_IDS if "Shortlist" not in each and "Options" not in each):
        name = gym.spec(env_id).name.replace("TwoBlock", "two-block").replace("PortGate", "port-gate").lower()
        telling_frame(env_id).save(IMAGES / f"{name}.png", optimize=True)
    for name in DIAGRAMS:
        (IMAGES / name).write_bytes(diagram(name))
