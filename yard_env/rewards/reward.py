"""An environment's argument `reward`, checked."""

import math
from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from yard_env.base.arguments import plain
from yard_env.base.errors import InputError, suggest
from yard_env.engine.measures import STEP_MEASURES
from yard_env.model.weights import SYNONYMS, weights_of
from yard_env.rewards.changes import Changes
from yard_env.rewards.costs import ESTIMATE, OBJECTIVE, WASTED, WEIGHTED

RewardLike: TypeAlias = str | Mapping[str, float] | Callable[[Changes], float]
"""A name, weights of the measures as a dict or as a sum in text, or a function of the measures' changes."""

_NAMES = {"objective": OBJECTIVE, "wasted": WASTED, "estimate": ESTIMATE}


class Reward:
    """`cost` and `weights` are for compiled code. The value of a `function` replaces that reward."""

    def __init__(self, reward: RewardLike) -> None:
        self.cost, self.weights = OBJECTIVE, np.zeros(len(STEP_MEASURES))
        self.function = reward if callable(reward) else None
        if isinstance(reward, str) and reward in _NAMES:
            self.cost = _NAMES[reward]
        elif isinstance(reward, Mapping) or _is_sum(reward):
            self.cost = WEIGHTED
            for measure, weight in weights_of("reward", reward, STEP_MEASURES).items():
                self.weights[STEP_MEASURES.index(measure)] = weight
        elif self.function is None:
            raise InputError(
                f"reward: found {reward!r}; {suggest(str(reward), _NAMES)} Weights such as "
                '{"makespan": 1, "driving": 0.5} and a function of the measures\' changes serve too'
            )

    def of(self, changes: Changes, place: Callable[[], str]) -> float:
        """What the function makes of a step. `place` says in words which step that was."""
        assert self.function
        try:
            reward = plain(self.function(changes))
        except Exception as error:
            raise self._error(f"failed in {place()} ({type(error).__name__}: {error})") from error
        if not (isinstance(reward, Real) and math.isfinite(reward)):
            raise self._error(f"gave {reward!r} in {place()}; let it return a finite number")
        return float(reward)

    def _error(self, problem: str) -> InputError:
        name = getattr(self.function, "__name__", None) or repr(self.function)
        return InputError(f"reward: the function {name} {problem}")


def _is_sum(reward: Any) -> bool:
    """Whether it is text that is meant as a sum of measures, and not as a name."""
    if not isinstance(reward, str):
        return False
    return not reward.strip().isidentifier() or reward.strip().lower() in (*STEP_MEASURES, *SYNONYMS)


OBJECTIVE_REWARD, WASTED_REWARD = Reward("objective"), Reward("wasted")
