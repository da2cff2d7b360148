"""The arguments that the single and the batched environments share, checked."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from yard_env.base.arguments import flag, one_of, refuse_unknown, whole
from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_THREADS
from yard_env.envs.origin import Origin
from yard_env.envs.supply import Supply
from yard_env.generators.families import InstanceLike, RecipeLike
from yard_env.interfaces.flat.interface import FlatInterface
from yard_env.interfaces.interface import Interface
from yard_env.interfaces.options.interface import OptionsInterface
from yard_env.interfaces.shortlist.interface import ShortlistInterface
from yard_env.model.recipes import Recipe
from yard_env.rewards.costs import ESTIMATE
from yard_env.rewards.reward import Reward, RewardLike

RENDER_MODES = ["ansi", "rgb_array", "human"]
FIXED_ARGUMENTS = (
    *("shortlist", "options", "reward", "illegal", "measures", "same_info", "dict_observation"),
    *("threads", "render_mode"),
)
"""Those that cannot change once an environment has been made."""


class Setup:
    """The four parts of an environment: its yards, the interface with its engine, and the reward."""

    def __init__(
        self,
        recipe: RecipeLike | None,
        instance: InstanceLike | None,
        sizes: dict[str, Any],
        *,
        shortlist: bool,
        options: bool,
        reward: RewardLike,
        illegal: str,
        measures: bool,
        same_info: bool,
        dict_observation: bool | Sequence[str],
        threads: int,
    ) -> None:
        refuse_unknown(sizes, (*Recipe.model_fields, "recipe", "instance", *FIXED_ARGUMENTS))
        self.reward, self.threads = Reward(reward), whole("threads", threads, 1, MAX_THREADS)
        self.strict = one_of("illegal", illegal, "nearest", "raise") == "raise"
        self.same_info, self.keys = flag("same_info", same_info), keys_of(dict_observation)
        self.shows_measures = flag("measures", measures)
        self.needs_measures = self.shows_measures or self.reward.function is not None
        kind = _interface_for(flag("shortlist", shortlist), flag("options", options))
        if self.reward.cost == ESTIMATE and not kind.has_estimate:
            raise InputError('reward: only the Options and Shortlist ids have "estimate"; use "wasted" here')
        self.supply = Supply(kind, recipe, instance, sizes)
        self.interface = kind.with_room(self.supply.room)
        self.shows_flat = not (self.keys or options)

    def spaces(self, keys: Sequence[str] | None = None) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
        """The observation space, by default with the environment's own keys, and the action space."""
        interface, keys = self.interface, self.keys if keys is None else keys
        seen, actions = interface.observation_space(), spaces.Discrete(interface.actions)
        # Both are marked, as a wrapper that makes a new observation space keeps the action space.
        Origin(interface.name, interface.shape, self.supply.family.name).mark(seen, actions)
        mask = spaces.Box(0, 1, (interface.actions,), np.int8)
        return spaces.Dict({keys[0]: seen, keys[1]: mask}) if keys else seen, actions

    def shown(self, flat: NDArray[np.float32], mask: NDArray[np.int8]) -> Any:
        """One observation or a batch of them, in the form that was asked for."""
        seen = self.interface.shown(flat)
        return {self.keys[0]: seen, self.keys[1]: mask.copy()} if self.keys else seen

    def view(self, shown: Any) -> Any:
        has_mask = self.keys and isinstance(shown, Mapping) and self.keys[0] in shown
        return self.interface.view(shown[self.keys[0]] if has_mask else shown)


def _interface_for(shortlist: bool, options: bool) -> type[Interface]:
    if shortlist and options:
        raise InputError("options: does not go with shortlist; use a Shortlist id or an Options id")
    return ShortlistInterface if shortlist else OptionsInterface if options else FlatInterface


def keys_of(dict_observation: Any) -> tuple[str, ...]:
    """The names of the observation proper and of the mask; none if the mask is not part of it."""
    if isinstance(dict_observation, bool | np.bool_):
        return ("observation", "action_mask") if dict_observation else ()
    match dict_observation:
        case [str(vector), str(mask)] if vector != mask:
            return vector, mask
    raise InputError(
        f'dict_observation: found {dict_observation!r}; use True, or two keys such as ("obs", "mask")'
    )
