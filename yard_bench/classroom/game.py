"""An episode played at the terminal, an order a line."""

import os
import re
from collections import defaultdict
from itertools import groupby
from typing import Any

import gymnasium as gym

from yard_bench.policies.names import load_policy
from yard_bench.policies.solving import solve
from yard_bench.sets import SET_NAMES, load_set
from yard_bench.workers.progress import starting
from yard_env import ENV_IDS, InputError, Instance, Schedule, YardEnv, measure
from yard_env.base.arguments import checked_seed
from yard_env.base.errors import suggest
from yard_env.base.rounding import is_under
from yard_env.drawing.scene import crane_names
from yard_env.envs.registry import find_id

HELP = """\
Load the ship in few ticks. A drive takes a tick a bay, and a lift {handling} ticks.
The plan's sub-tours are served in turn, each from bays that hold its type.
Type an order, or its first letters. A number alone means work, or choose.
  work BAY   drive there and lift until the bay or the sub-tour runs out
  lift BAY   drive there and lift one container
  park BAY   drive there and wait; `stay` waits here
  choose N   with a quay, load sub-tour N next
  undo   auto (greedy does the rest)   help   quit
"""
_QUAY_CRANES_HELP = "After the bay, name the quay crane that the container is for: `lift 12 3`.\n"
_STACKS_HELP = """\
Work and lift dig by the min-max rule. To dig yourself:
  pick BAY   as lift, but ask at the bay      dig BAY   go there for one rehandle
  at the bay: move ROW ROW   take ROW   rule (the min-max rule does the rest)
"""
_GATE_HELP = """\
Serve the road trucks quickly too: each counts from its arrival to the end of its lift.
You learn of a truck {notice} ticks before it comes.
"""
_WORDS = (
    *("work", "lift", "park", "choose", "stay", "undo", "auto", "help", "quit"),
    *("pick", "dig", "move", "take", "rule"),
)
_LINE = re.compile(r"([a-z?]*)\s*((?:[0-9]{1,9}(?:[ ,]+|$)){0,2})")


def find_yard(name: str, seed: int) -> tuple[Instance, float | None]:
    """The yard of a set, a file or an environment id, and its best known objective if it has one."""
    checked_seed(seed)
    if name.lower() in SET_NAMES:
        cases = load_set(name.lower())
        if seed >= len(cases):
            raise InputError(f"seed: found {seed}; the set {name} has the yards 0 to {len(cases) - 1}")
        return cases[seed].instance, None if cases[seed].instance.delay else cases[seed].best_known
    if os.path.lexists(name) or "." in name:
        return Instance.load(name), None
    try:
        env = YardEnv(**gym.spec(find_id(name)).kwargs)
    except InputError:
        raise InputError(f"{name}: is no set, id or file; {suggest(name, (*SET_NAMES, *ENV_IDS))}") from None
    env.reset(seed=seed)
    return env.instance, None


def play(instance: Instance, seed: int) -> Schedule | None:
    """Ask for orders until the ship is loaded. None if the player leaves before then."""
    env = YardEnv(instance=instance, render_mode="ansi")
    env.reset(seed=seed)
    actions: list[int] = []
    print(_help(instance))
    while not env.done:
        print(f"{env.render()}\n{_choices(env)}")
        match _ask(env):
            case "quit":
                problem = "Work is left" if instance.gate else "The ship is not loaded"
                print(f"{problem}, so there is no score.")
                return None
            case "undo":
                del actions[-1:]
                env.reset(seed=seed)
                for action in actions:
                    env.step(action)
            case "auto":
                greedy = load_policy("greedy")
                greedy.reset(env, seed=seed)
                while not env.done:
                    env.step(greedy.act(env))
            case int(action):
                actions.append(action)
                env.step(action)
        print()
    print(env.render())
    return env.schedule()


def _help(instance: Instance) -> str:
    more = _QUAY_CRANES_HELP * bool(instance.quay_cranes) + _STACKS_HELP * bool(instance.stacking)
    if instance.gate:
        more += _GATE_HELP.format(notice=instance.gate.notice)
    return HELP.format(handling=instance.handling_time) + more


def _ask(env: YardEnv) -> int | str:
    """A legal action, or one of "undo", "auto" and "quit"."""
    crane = env.state.crane
    prompt = f"crane {crane_names(env.instance)[crane - 1]}> " if crane else "quay> "
    while True:
        try:
            typed = _LINE.fullmatch(input(prompt).strip().lower())
        except EOFError:
            return "quit"
        except UnicodeDecodeError:
            typed = None
        start, numbers = (typed[1], list(map(int, re.findall(r"\d+", typed[2])))) if typed else ("?", [])
        start = start or ("help" if not numbers else "work" if crane else "choose")
        word = next((word for word in _WORDS if word.startswith(start)), "help")
        if word in ("undo", "auto", "quit"):
            return word
        if word == "stay" and crane:
            word, numbers = "park", [env.state.cranes[crane - 1].bay]
        order, legal = ("auto" if word == "rule" else word, *numbers), _legal(env)
        if word == "help":
            print(_help(env.instance))
        elif (action := legal.get(order, legal.get((*order, 1)) if numbers else None)) is not None:
            return action
        else:
            print(f"Not possible now. {_choices(env)}")


def _legal(env: YardEnv) -> dict[tuple[Any, ...], int]:
    return {env.describe(action): action for action in env.action_masks().nonzero()[0].tolist()}


def _choices(env: YardEnv) -> str:
    titles = {"work": "work or lift at", "park": "park at", "dig": "dig at", "choose": "choose sub-tour"}
    titles |= {"take": "take from row", "move": "move from row"}
    numbers: dict[tuple[str, str], set[int]] = defaultdict(set)
    for verb, *arguments in _legal(env):
        if verb in titles:
            whose = f" for quay crane {arguments[1]}" if verb == "work" and env.instance.quay_cranes else ""
            numbers[titles[verb], whose].add(arguments[0])
    choices = [f"{title} {_spans(sorted(found))}{whose}" for (title, whose), found in numbers.items()]
    return "You may " + "; ".join(choices + ["leave it to the rule"] * env.state.at_bay) + "."


def _spans(numbers: list[int]) -> str:
    """Rising numbers, with runs shortened: 1, 4-7."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def scoreboard(instance: Instance, schedule: Schedule, seed: int, best_known: float | None) -> str:
    """The player beside greedy and the best known, which for a yard without a record a policy supplies."""

    def score(policy: str) -> float:
        return measure(instance, solve(instance, policy, seed=seed)).objective

    scores = {"you": measure(instance, schedule).objective, "greedy": score("greedy")}
    if (best := best_known) is None:
        with starting():
            best = min(score("priority" if instance.gate else "search"), scores["greedy"])
    lines = [f"{'objective' if instance.quay or instance.gate else 'makespan':>21}"]
    for name, value in (scores | {"best known": best}).items():
        gap = f"  {100 * (value / best - 1):+.1f} %" if best and value != best else ""
        lines.append(f"{name:11}{value:10,.10g}{gap}")
    return "\n".join(lines + ["You have beaten the best known schedule."] * is_under(scores["you"], best))
