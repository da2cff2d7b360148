"""Anything with `predict` as a policy."""

import copy
import inspect
import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from yard_baselines.playing import report_claims
from yard_baselines.policy import Policy
from yard_bench.policies.models.scaling import Scale, was_normalised
from yard_bench.policies.models.spaces import ModelSpaces
from yard_env import InputError, Instance, Schedule, YardEnv, generate
from yard_env.envs.fitting import Fit, Vectors
from yard_env.envs.origin import ATTRIBUTE
from yard_env.sim import Shortlist, Simulation, simulation_of
from yard_env.sim.options import Options

_FOR_TRAINING = ("env", "rollout_buffer", "replay_buffer", "_vec_normalize_env", "_logger")
_BARE = "a network alone does not tell if it was trained under VecNormalize; give the model, not its `policy`"


class ModelPolicy(Policy):
    """Takes a model's likeliest action, in the spaces that it was trained in.

    `seen` are unscaled observations from its training. A model without `spaces` is shown the yard's own.
    `network` is what holds its weights.
    """

    def __init__(
        self,
        name: str,
        predict: Callable[..., Any],
        spaces: ModelSpaces | None = None,
        seen: Vectors | None = None,
        scale: Scale | None = None,
        *,
        masked: bool = True,
        network: Any = None,
    ) -> None:
        self._name, self._predict, self.network = name, predict, network
        self._scale, self._spaces = scale or Scale.none(assumed=True), spaces
        self._fit = spaces and Fit(spaces.size, spaces.actions, seen, spaces.origin)
        self._takes = _keywords(predict) - ({"action_masks"} if not masked else set())
        self._memory: Any = None  # A recurrent model's state.

    def reset(self, env: YardEnv, *, seed: int = 0, time_limit: float | None = None) -> None:
        self._memory = None
        if self._fit and not (self._fit.is_shortlist or self._fit.is_options):
            simulation = simulation_of(env)
            if self._start(simulation.instance, seed).shape != simulation.shape:
                raise InputError(
                    f"policy {self._name}: was trained with other spaces than this environment has; "
                    "use the id and the sizes that it was trained on"
                )

    def act(self, env: YardEnv | Simulation) -> int:
        simulation = simulation_of(env, shortlist=True)
        fit = self._fit
        if simulation.interface != "flat" or not (fit and (fit.is_shortlist or fit.is_options)):
            return self._ask(simulation.observation(), simulation.action_masks())
        # In training it was never asked where it had no choice.
        offer = Shortlist(simulation) if fit.is_shortlist else Options(simulation)
        return offer.action(self._ask(offer.observation, offer.mask) if offer.mask.sum() > 1 else 0)

    def _ask(self, observation: Any, mask: NDArray) -> int:
        with naming(f"policy {self._name}"):
            parts = self._spaces.arranged(observation, mask) if self._spaces else {None: observation}
        shown = {key: self._scale.applied(key, values) for key, values in parts.items()}
        offered = {
            "deterministic": True,
            "action_masks": mask,
            "state": self._memory,
            "episode_start": np.array([self._memory is None]),
        }
        answer = self._predict(shown.get(None, shown), **{key: offered[key] for key in self._takes})
        action, self._memory = answer if isinstance(answer, tuple) else (answer, None)
        return action.item() if hasattr(action, "item") and math.prod(action.shape) == 1 else action

    def solve(self, instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Schedule:
        simulation, self._memory = self._start(instance, seed), None
        head = simulation.records.head
        while not simulation.done:
            simulation.step(self.act(simulation))
            report_claims(head)
        schedule, illegal = simulation.schedule(), int(head.illegal)
        return schedule.replace(illegal_actions=illegal) if illegal else schedule

    def played(self, instance: Instance) -> str:
        """In words, how it plays a yard that fits it."""
        where = self._fit.describe(instance) if self._fit else "in each yard's own flat spaces"
        masks = "with masks" if "action_masks" in self._takes else "without masks"
        sees_mask = self._spaces and any(map(self._spaces.is_mask, self._spaces.parts))
        if sees_mask and "action_masks" not in self._takes:
            masks = "with masks only in its observation"
        return f"{where}, {self._scale.about}, {masks}, and with no other wrapper"

    def warm_up(self) -> None:
        if self._fit:
            with suppress(InputError):
                self.solve(generate("small"))

    def _start(self, instance: Instance, seed: int) -> Simulation:
        with naming(f"policy {self._name}"):
            return self._fit.start(instance, seed) if self._fit else Simulation(instance, seed)


def policy_of(model: Any, name: str) -> ModelPolicy:
    """The policy of a model in memory. It holds no environment, so that it can go to another process."""
    if not (hasattr(model, "observation_space") and hasattr(model, "action_space")):
        return ModelPolicy(name, model.predict, network=model)
    with naming(f"policy {name}"):
        observations, actions = model.observation_space, model.action_space
        origin = getattr(actions, ATTRIBUTE, None) or getattr(observations, ATTRIBUTE, None)
        spaces = ModelSpaces.read(repr(observations), repr(actions), origin)
        if hasattr(model, "obs_to_tensor"):
            warnings.warn(f"policy {name}: {_BARE}", stacklevel=1)
        if not hasattr(model, "get_vec_normalize_env"):
            return ModelPolicy(name, model.predict, spaces, network=model)
        normaliser = model.get_vec_normalize_env()
        seen, original = (spaces.vectors(vars(model)[key]) for key in ("_last_obs", "_last_original_obs"))
        normalised, scale = was_normalised(seen, original), Scale.none(assumed=seen is None and not model.env)
        if normaliser and normaliser.norm_obs:
            seen, scale = original, Scale.of(normaliser, spaces, "scaled by its VecNormalize")
        elif normalised and not normaliser:
            raise InputError(
                "was trained under VecNormalize, or else loaded with env=, which hides whether it was; "
                "load it with env=VecNormalize.load(...) in the first case, and without env= in the second"
            )
    light = copy.copy(model)
    vars(light).update(dict.fromkeys(_FOR_TRAINING))
    return ModelPolicy(name, light.predict, spaces, seen, scale, network=model.policy)


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Begin the message of any bad input with `place`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _keywords(predict: Callable[..., Any]) -> set[str]:
    """Those of stable-baselines3's that a function names. One that takes any is asked to be deterministic."""
    parameters = inspect.signature(predict).parameters
    takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
    named = {"deterministic", "action_masks", "state", "episode_start"} & set(list(parameters)[1:])
    return named | {"deterministic"} if takes_any else named
