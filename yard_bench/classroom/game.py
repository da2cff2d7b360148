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
from yard_env import ENV_IDS, InputError, Instance, Schedule, YardEnv, measure
from yard_env.base.arguments import checked_seed
from yard_env.base.durations import duration_text
from yard_env.base.errors import suggest
from yard_env.base.progress import showing
from yard_env.base.rounding import is_under
from yard_env.drawing.scene import crane_names, shown, time_text
from yard_env.envs.registry import find_id
from yard_env.model.parts import Motion

_SHIP_HELP = """\
Load the ship quickly. A drive takes {drive} a bay, and a lift {handling}.
The plan's sub-tours are served in turn, each from bays that hold its type.
Type an order, or its first letters. A number alone means work, or choose.
  work BAY   drive there and lift until the bay or the sub-tour runs out
  lift BAY   drive there and lift one container
  choose N   with a quay, load sub-tour N next
"""
_GENERAL_HELP = """\
  park BAY   drive there and wait; `stay` waits here
  undo   auto (greedy does the rest)   help   quit
"""
_QUAY_CRANES_HELP = "After the bay, name the quay crane that the container is for: `lift 12 3`.\n"
_MOTION_HELP = "Work at another bay takes {stop} longer, and the trolley {row} a row.\n"
_STACKS_HELP = "The min-max rule digs for you. To dig yourself:\n  show BAY   list its stacks\n"
_DIG_HELP = "  dig BAY    go there for one rehandle\n"
_PICK_HELP = "  pick BAY   as lift, but ask at the bay\n"
_AT_BAY_HELP = "  at the bay: move ROW ROW   take ROW   rule (the min-max rule does the rest)\n"
_GATE_HELP = """\
Serve the road trucks quickly: each counts from its arrival until its lift ends.
A lift takes {handling}. You learn of a truck {notice} before it comes.
  collect CALL     fetch the container that this call's truck collects
  store BAY CALL   put what it brings into that bay; no CALL means the first
  Add `by hand` to be asked at the bay, where `put ROW` sets the container down.
"""
_WORDS = (
    *("work", "lift", "park", "choose", "stay", "undo", "auto", "help", "quit"),
    *("pick", "dig", "move", "take", "rule", "show", "collect", "store", "put"),
)
_LINE = re.compile(r"([a-z?]*)\s*((?:[0-9]{1,9}(?:[ ,]+|$)){0,2})(by hand)?")
_TITLES = {
    "work": "work or lift at",
    "collect": "collect call",
    "store": "store at",
    "park": "park at",
    "dig": "dig at",
    "choose": "choose sub-tour",
    "take": "take from row",
    "move": "move from row",
    "put": "put on row",
}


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
    """Ask for orders until all the work is done. None if the player leaves before then."""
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
    parts = (
        _SHIP_HELP * bool(instance.load_plan),
        _GATE_HELP * bool(instance.gate),
        _GENERAL_HELP,
        _QUAY_CRANES_HELP * bool(instance.quay_cranes),
        _MOTION_HELP * bool(instance.motion),
        _STACKS_HELP * bool(instance.stacking),
        _DIG_HELP * bool(instance.stacking and instance.digs_ahead),
        _PICK_HELP * bool(instance.stacking and instance.load_plan),
        _AT_BAY_HELP * bool(instance.stacking),
    )
    motion = instance.motion or Motion()
    ticks = {
        "handling": instance.handling_time,
        "notice": instance.gate.notice if instance.gate else 0,
        "drive": motion.bay_time,
        "stop": motion.stop_time,
        "row": motion.row_time * bool(instance.stacking),
    }
    return "".join(parts).format_map(
        {key: duration_text(n, instance.tick_seconds) for key, n in ticks.items()}
    )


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
        words = (word for word in _WORDS if word != "choose" or not env.instance.gate)  # `c` is then collect.
        word = next((word for word in words if word.startswith(start)), "help")
        if word in ("undo", "auto", "quit"):
            return word
        if word == "stay" and crane:
            word, numbers = "park", [env.state.cranes[crane - 1].bay]
        verb = "auto" if word == "rule" else f"{word}_by_hand" if typed and typed[3] else word
        if word == "help":
            print(_help(env.instance))
        elif word == "show":
            print(_stacks(env, numbers))
        elif (action := _action_for(env, verb, numbers)) is not None:
            return action
        else:
            print(f"Not possible now. {_choices(env)}")


def _action_for(env: YardEnv, verb: str, numbers: list[int]) -> int | None:
    """The legal action that was typed. A quay crane that is left out is 1, and a call the first in line."""
    legal = _legal(env)
    if len(numbers) == 1 and (verb, *numbers) not in legal:
        numbers = [*numbers, *(_queues(env)["store"][:1] if verb.startswith("store") else [1])]
    return legal.get((verb, *numbers))


def _queues(env: YardEnv) -> dict[str, list[int]]:
    """For `collect` and `store`, the calls of the trucks that wait for a crane to be sent."""
    if not env.instance.gate:
        return {"collect": [], "store": []}
    yard = env.simulation.records
    queues = yard.collections[: yard.head.collections], yard.deliveries[: yard.head.deliveries]
    collect, store = (yard.calls["number"][queue].tolist() for queue in queues)
    return {"collect": collect, "store": store}


def _legal(env: YardEnv) -> dict[tuple[Any, ...], int]:
    """The legal actions by verb and arguments. A truck goes by its call, and not by its place in a queue."""
    legal, queues = {}, _queues(env)
    for action in env.action_masks().nonzero()[0].tolist():
        verb, *arguments = env.describe(action)
        if queue := queues.get(verb.removesuffix("_by_hand")):
            arguments[-1] = queue[arguments[-1] - 1]
        legal[verb, *arguments] = action
    return legal


def _choices(env: YardEnv) -> str:
    legal = _legal(env)
    brought = _spans(sorted({arguments[1] for verb, *arguments in legal if verb == "store"}))
    numbers: dict[tuple[str, str], set[int]] = defaultdict(set)
    for verb, *arguments in legal:
        if verb in _TITLES:
            whose = f" for quay crane {arguments[1]}" if verb == "work" and env.instance.quay_cranes else ""
            numbers[_TITLES[verb], f" for call {brought}" if verb == "store" else whose].add(arguments[0])
    choices = [f"{title} {_spans(sorted(found))}{whose}" for (title, whose), found in numbers.items()]
    return "You may " + "; ".join(choices + ["leave it to the rule"] * env.state.at_bay) + "."


def _stacks(env: YardEnv, bays: list[int]) -> str:
    """A line for each stack of these bays, from the bottom up, with the windows of the booked containers."""
    windows = {
        call.collects: f" ({'-'.join(time_text(env.instance, tick) for tick in call.window)})"
        for call in env.instance.calls
    }
    lines = [
        f"bay {bay}, row {row}: "
        + ", ".join(shown(name, 20) + windows.get(name, "") if name else "(stays)" for name in names)
        for bay, row, names in env.state.stacks
        if bay in bays
    ]
    return "\n".join(lines) or "There are no stacks to show. Name a bay that has some: `show 3`."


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
        with showing("Solving"):
            best = min(score("priority" if instance.gate else "search"), scores["greedy"])
    is_makespan = not (instance.quay or instance.gate)
    lines = [f"{'makespan' if is_makespan else 'objective':>21}"]
    for name, value in (scores | {"best known": best}).items():
        gap = f"  {100 * (value / best - 1):+.1f} %" if best and value != best else ""
        time = f"  ({duration_text(value, instance.tick_seconds)})" * bool(
            is_makespan and instance.tick_seconds
        )
        lines.append(f"{name:11}{value:10,.10g}{time}{gap}")
    return "\n".join(lines + ["You have beaten the best known schedule."] * is_under(scores["you"], best))
