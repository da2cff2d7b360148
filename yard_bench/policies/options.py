"""A torch module or a function over the observations of the Options ids, as a policy."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_baselines.playing import report_claims
from yard_baselines.policy import Policy
from yard_bench.policies.own import describe_error
from yard_env import InputError, Instance, Schedule, YardEnv, generate
from yard_env.base.arguments import checked_seed
from yard_env.base.seeding import hiding
from yard_env.sim import Options, Simulation, simulation_of

Observation = dict[str, NDArray[np.float32]]


class OptionsPolicy(Policy):
    """Turns your own network or function for the Options ids into a `Policy`, for yards of any size.

    The network sees nothing but the observation that an Options id would give, so it cannot foresee a delay.
    It is not asked when there is only one option.

    Args:
        function: A plain function receives the observation as NumPy arrays. A torch module, or a method of
            one, receives tensors on its own device with a batch axis of 1, and runs in eval mode without
            gradients. Either returns the number of a row of "options", or a score for each row. The row in
            use with the highest score is taken. The scores may be a torch distribution, or the first item of
            a tuple.
        name: What error messages call it. By default it is the function's own name.

    Raises:
        InputError: If `function` is not callable. During play, also if it fails or returns anything else; the
            message then names the step and the yard.

    Example:
        >>> from yard_bench import OptionsPolicy, solve
        >>> from yard_env import generate
        >>> first_option = OptionsPolicy(lambda observation: 0)
        >>> solve(generate("small"), first_option).makespan
        80
    """

    def __init__(self, function: Callable[[Any], Any], *, name: str | None = None) -> None:
        if not callable(function) or isinstance(function, type):
            found = f"the class {function.__name__}" if callable(function) else f"a {type(function).__name__}"
            raise InputError(
                f"OptionsPolicy: found {found}; give a torch module or a function of the observation"
            )
        self.function = function
        self.name = name or getattr(function, "__name__", type(function).__name__)

    @property
    def module(self) -> Any:
        """The torch module that is asked, or None for a plain function."""
        owner, torch = getattr(self.function, "__self__", self.function), sys.modules.get("torch")
        return owner if torch and isinstance(owner, torch.nn.Module) else None

    def act(self, env: YardEnv | Simulation) -> int:
        simulation = simulation_of(env, interfaces=("flat", "options"))
        if simulation.interface == "options":
            return self._row(simulation, simulation.observation(), simulation.action_masks())
        options = Options(simulation)
        return options.action(self._row(simulation, options.observation, options.mask))

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        # An Options env keeps its counts from step to step, where `Options` would count the whole yard anew.
        env = YardEnv(instance=instance, options=True)
        env.reset(seed=seed)
        with hiding(seed := checked_seed(seed)):
            self.reset(env, seed=self._own_seed(env.instance, seed), time_limit=time_limit)
            while not env.done:
                env.step(self.act(env))
                report_claims(env.simulation.records.head)
        return env.schedule()

    def warm_up(self) -> None:
        OptionsPolicy(lambda observation: 0).solve(generate("small"))

    def _row(self, simulation: Simulation, observation: Observation, mask: NDArray[np.int8]) -> int:
        if (in_use := int(mask.sum())) == 1:
            return 0
        try:
            return _row_of(self._answer(observation), in_use, len(mask))
        except Exception as error:
            place = f"step {simulation.records.head.steps + 1} of the yard {simulation.instance.name!r}"
            raise InputError(f"{self.name}, at {place}: {describe_error(error)}") from error

    def _answer(self, observation: Observation) -> Any:
        if (module := self.module) is None:
            return self.function(observation)
        import torch

        floats = (each for each in chain(module.parameters(), module.buffers()) if each.is_floating_point())
        like = next(floats, torch.zeros(0, dtype=torch.float32))
        with _evaluating(module), torch.no_grad():
            return self.function(
                {key: torch.from_numpy(rows[None]).to(like) for key, rows in observation.items()}
            )


@contextmanager
def _evaluating(module: Any) -> Iterator[None]:
    """Eval mode for a while, as the module may be in the middle of its training."""
    training = [each for each in module.modules() if each.training]
    if training:
        module.eval()
    try:
        yield
    finally:
        for each in training:
            each.training = True


def _row_of(answer: Any, in_use: int, rows: int) -> int:
    """The row that an answer stands for. Scores may leave out rows that are not in use."""
    numbers = _numbers_in(answer)
    if numbers.ndim == 0 and numbers.dtype.kind in "iu":
        if not 0 <= numbers < in_use:
            raise InputError(f"returned row {numbers}, which is not in use; return 0 to {in_use - 1}")
        return int(numbers)
    if numbers.ndim != 1 or numbers.dtype.kind not in "biuf" or not in_use <= len(numbers) <= rows:
        raise InputError(
            f"returned a {type(answer).__name__} ({numbers.dtype}, shape {numbers.shape}); "
            f'return a score for each of the {rows} rows of "options", or the whole number of one row'
        )
    if np.isnan(numbers[:in_use]).any():
        raise InputError("gave a row in use the score NaN; look for a division by 0, or damaged weights")
    return int(numbers[:in_use].argmax())


def _numbers_in(answer: Any) -> NDArray[Any]:
    """The scores or the row's number as an array, without axes of length 1."""
    if isinstance(answer, tuple) and answer:
        answer = answer[0]
    answer = getattr(answer, "logits", answer)
    if hasattr(answer, "detach"):
        answer = answer.detach().cpu()
        answer = answer.double() if answer.is_floating_point() else answer  # NumPy has no bfloat16.
    return np.asarray(answer).squeeze()
