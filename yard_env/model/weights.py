"""A weighted sum of measures, as a reward or an objective: reading it, checking it and writing it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from yard_env.base.arguments import plain
from yard_env.base.errors import InputError, suggest

MEASURES = (
    "makespan",
    "objective",
    "quay_travel",
    "driving",
    "lifting",
    "rehandling",
    "rehandles",
    "blocked",
    "idle",
    "quay_idle",
    "truck_wait",
    "turn_time",
)
"""The fields of `Measures` that add up step by step. `quay_idle` is summed over the quay cranes."""
TURN_MEASURES = ("turn_time", "mean_turn_time", "p95_turn_time", "longest_turn_time")
"""Those of road trucks."""
COMPARED_MEASURES = tuple(dict.fromkeys(MEASURES + TURN_MEASURES))
"""All that finished schedules may be compared by."""
MAX_WEIGHT = 1e9
SYNONYMS = {"ticks": "makespan", "blocking": "blocked"}
_EXAMPLE = '"makespan+0.5*driving"'
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?"
_TERM = re.compile(
    rf"""(?P<sign>[+-]?) \s*
    (?: (?P<before>[+-]?{_NUMBER}) \s* \* \s* )?
    (?P<measure>[a-z_]\w*) \s*
    (?: \* \s* (?P<after>[+-]?{_NUMBER}) \s* )?""",
    re.VERBOSE | re.IGNORECASE,
)


def weights_of(argument: str, value: Any, known: Sequence[str] = COMPARED_MEASURES) -> dict[str, float]:
    """The weight of each measure in a sum.

    Args:
        argument: What the value is called in messages, such as "reward".
        value: Text such as "makespan+0.5*driving", or a mapping such as {"makespan": 1, "driving": 0.5}.
            Letter case does not matter. "ticks" stands for "makespan", and "blocking" for "blocked".
        known: The measures that may be used.

    Returns:
        The weights that are not 0, in the order of `known`. Those of a repeated measure are added up.

    Raises:
        InputError: If the value is no such sum, names an unknown measure, or weighs nothing.
    """
    if not isinstance(value, str | Mapping):
        raise InputError(
            f"{argument}: found {_brief(value)}; give a sum such as {_EXAMPLE}, or a dict of weights"
        )
    totals = dict.fromkeys(known, 0.0)
    for name, weight in _terms(argument, value) if isinstance(value, str) else value.items():
        measure = _measure(argument, name, known)
        totals[measure] += _weight(argument, measure, weight)
    if not any(totals.values()):
        raise InputError(f"{argument}: {_brief(value)} weighs nothing; give a measure a weight other than 0")
    return {measure: weight for measure, weight in totals.items() if weight}


def formula_of(weights: Mapping[str, float]) -> str:
    """The sum as text that `weights_of` reads back, such as "makespan + 0.5*driving"."""
    text = ""
    for measure, weight in weights.items():
        factor = "" if abs(weight) == 1 else repr(float(abs(weight))).removesuffix(".0") + "*"
        text += f" {'-' if weight < 0 else '+'} {factor}{measure}"
    return text.removeprefix(" + ").strip()


def _terms(argument: str, text: str) -> list[tuple[str, float]]:
    terms: list[tuple[str, float]] = []
    text, position = text.strip().replace("\N{MINUS SIGN}", "-"), 0
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None or (terms and not term["sign"]):
            raise InputError(
                f"{argument}: cannot read {_brief(text)} from {_brief(text[position:])} on; "
                f"write a sum of measures, each times a number, such as {_EXAMPLE}"
            )
        weight = float(term["before"] or 1) * float(term["after"] or 1)
        terms.append((term["measure"], -weight if term["sign"] == "-" else weight))
        position = term.end()
    return terms


def _measure(argument: str, name: Any, known: Sequence[str]) -> str:
    word = str(name).strip().lower()
    if (measure := SYNONYMS.get(word, word)) not in known:
        raise InputError(
            f"{argument}: {_brief(name)} is no measure that it can weigh; {suggest(word, known)}"
        )
    return measure


def _weight(argument: str, measure: str, weight: Any) -> float:
    weight = plain(weight)
    if isinstance(weight, bool) or not (isinstance(weight, int | float) and abs(weight) <= MAX_WEIGHT):
        raise InputError(
            f"{argument}: the weight of {measure} is {_brief(weight)}; "
            f"use a number from {-MAX_WEIGHT:g} to {MAX_WEIGHT:g}"
        )
    return float(weight)


def _brief(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 80 else f"{text[:77]}..."
