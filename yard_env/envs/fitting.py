"""From a trained model's spaces back to the environment that has them.

Spaces name their environment (see `origin.py`), but those of yard-env 0.1 do not. Their shape is found from
their two sizes, which may not fix it: 45 bays and 10 sub-tours give the spaces of 40 bays and 15 sub-tours
with a quay. An observation from the model's training tells such shapes apart, and may show that a wrapper has
been at work.
"""

from collections.abc import Iterator
from functools import cache

import gymnasium as gym
import numpy as np
from numpy.typing import NDArray

from yard_env.base.errors import InputError
from yard_env.base.limits import MAX_CRANES
from yard_env.engine.shape import Shape
from yard_env.envs.origin import Origin
from yard_env.envs.registry import ENV_IDS
from yard_env.interfaces.flat import plain, port
from yard_env.interfaces.flat.interface import FlatInterface
from yard_env.interfaces.flat.shared import RULE_COLUMNS, SCALE
from yard_env.interfaces.interface import vector_space as vector_space
from yard_env.interfaces.options.columns import OPTION_ROWS
from yard_env.interfaces.options.interface import OptionsInterface
from yard_env.interfaces.parts import size_of, split
from yard_env.interfaces.shortlist import gate as gate_shortlist
from yard_env.interfaces.shortlist import observation as shortlist
from yard_env.interfaces.shortlist.choices import CHOICES
from yard_env.interfaces.shortlist.interface import ShortlistInterface
from yard_env.model.instance import Instance
from yard_env.model.recipes import RECIPES
from yard_env.sim import Simulation
from yard_env.sim.source import Source

Vectors = NDArray[np.float32]
"""Observations, a row each."""

WRAPPED = "if it was trained through a wrapper, such as a frame stack, play it from a function of the env"
_SHORTLIST_FLAGS = ("waits", "outermost", "ahead")
_SHORTLIST_SIZES = ("travel", "drive", "blocked", "held_up", "crowd", "run", "share", "portion", "pressing")


class Fit:
    """Starts any yard in the spaces of `size` numbers and so many actions, in which `seen` was seen."""

    def __init__(self, size: int, actions: int, seen: Vectors | None, origin: Origin | None = None) -> None:
        self.size, self.actions, self._seen = size, actions, seen
        self.is_shortlist = (size, actions) == (size_of(shortlist.PARTS), CHOICES)
        self.is_options = origin is not None and origin.interface == OptionsInterface.name
        self._shapes: dict[Shape, Shape | None] = {}
        # A wrapper may have changed the spaces since, or the model may have gone on to another environment.
        if origin and origin.interface == "flat":
            holds = _spaces(origin.shape) == (size, actions) and (
                seen is None or _could_show(origin.shape, seen)
            )
            self.is_shortlist &= not holds
        else:
            holds = self.is_shortlist or self.is_options
        self._origin = origin if holds else None

    def start(self, instance: Instance, seed: int) -> Simulation:
        """The yard's episode, or an error that says why it does not fit."""
        knows_trucks = self._origin is not None and self._origin.shape.gate
        if instance.gate and not knows_trucks:
            raise InputError("it was trained without road trucks; train it on a Gate or PortGate id")
        if self.is_shortlist:
            if knows_trucks and not instance.gate:
                raise InputError("it was trained with road trucks; train it on a Shortlist id without them")
            return Simulation._from(Source(instance, ShortlistInterface), seed)
        needed = Shape.of(instance)._replace(trolley=False)  # A yard can be played without those columns.
        if (shape := self._shape_for(needed)) is None:
            raise InputError(
                f"its spaces ({self.size:,} numbers, {self.actions:,} actions) and what it last saw fit no "
                f"environment for this yard; train it on such yards or on a Shortlist id, or {WRAPPED}"
            )
        interface = OptionsInterface if self.is_options else FlatInterface
        for name in interface.space_sizes:
            if (needs := getattr(needed, name)) > (has := getattr(shape, name)):
                lack = "a quay" if name == "quay" else f"{needs} {name.replace('_', ' ')}, only for {has}"
                raise InputError(
                    f"its spaces have no room for {lack}; "
                    "train it on such yards, or on a Shortlist id, whose spaces fit every yard"
                )
        return Simulation._from(Source(instance, interface, shape), seed)

    def describe(self, instance: Instance) -> str:
        """In words, the environment in which `start` plays the yard."""
        env_id = self._origin and _id_of(self._origin)
        if self.is_shortlist:
            return f"as in {env_id or 'a Shortlist id'}"
        shape = self._shape_for(Shape.of(instance))
        assert shape, "The yard has been started."
        if self.is_options:
            return f"as in {env_id or 'an Options id'}"
        if env_id and self._origin and shape == Shape.of(RECIPES[self._origin.recipe]):
            return f"as in {env_id}"
        sizes = ", ".join(f"{name}={size}" for name, size in shape._asdict().items() if size)
        inferred = "" if self._origin else "inferred to be "
        return f"as in {env_id} with {sizes}" if env_id else f"in flat spaces {inferred}for {sizes}"

    def _shape_for(self, needed: Shape) -> Shape | None:
        if self._origin:
            return self._origin.shape
        if needed not in self._shapes:
            self._shapes[needed] = shape_for(self.size, self.actions, self._seen, needed)
        return self._shapes[needed]


def _id_of(origin: Origin) -> str | None:
    """An id is the flat one of its recipe, with the interface's name after the problem's."""
    ids = [env_id for env_id in ENV_IDS if gym.spec(env_id).kwargs.get("recipe") == origin.recipe]
    if origin.interface == "flat":
        return min(ids, key=len, default=None)
    return next((env_id for env_id in ids if f"{origin.interface}-v" in env_id.lower()), None)


def is_unscaled(seen: Vectors) -> bool:
    """Whether these are observations as an environment of some shape gives them.

    Many columns are looked at, since clipping can give any one of them a value that it has unscaled.
    """
    for row in OPTION_ROWS.values():
        if seen.shape[1] % len(row) == 0:  # The rows of "options", of which the first is always in use.
            present = seen.reshape(len(seen), -1, len(row)).view(row)["present"]
            if np.isin(present, (0, 1)).all() and present[:, 0].all():
                return True
    if seen.shape[1] == size_of(shortlist.PARTS):
        choices, overall = split(seen, gate_shortlist.PARTS)
        kinds = np.array([choices[name] for name in ("collects", "stores", "loads", "digs", "waits")])
        if np.isin(kinds, (0, 1)).all() and (kinds.sum(axis=0) == 1).all() and (choices["drive"] >= 0).all():
            return True
        choices, overall = split(seen, shortlist.PARTS)
        flags = [overall["choosing"], *(choices[name] for name in _SHORTLIST_FLAGS)]
        sizes = [overall["progress"], *(choices[name] for name in _SHORTLIST_SIZES)]
        if all(np.isin(each, (0, 1)).all() for each in flags) and all((each >= 0).all() for each in sizes):
            return True
    return any(_begins_with(seen, overall.names or ()) for overall in (plain.OVERALL, port.OVERALL))


def _begins_with(seen: Vectors, columns: tuple[str, ...]) -> bool:
    """Whether the rules stand there as whole numbers, and the first crane is present after these columns."""
    if seen.shape[1] <= len(columns):
        return False
    rules = seen[:, [columns.index(name) for name in RULE_COLUMNS]] / SCALE
    handling = seen[:, columns.index("handling_time")]
    return bool(
        (seen[:, len(columns)] == 1).all() and (rules == rules.round()).all() and (handling > 0).all()
    )


def shape_for(size: int, actions: int, seen: Vectors | None, *likely: Shape) -> Shape | None:
    """The shape with these spaces. Without `seen` to check a guess by, only a recipe's or a likely one."""
    usual = [*_recipe_shapes(), *likely]
    usual += [Shape._make(map(max, one, other)) for one in likely for other in _recipe_shapes()]
    for shape in usual if seen is None else _resized(usual, size, actions):
        if _spaces(shape) == (size, actions) and (seen is None or _could_show(shape, seen)):
            return shape
    return None


@cache
def _recipe_shapes() -> tuple[Shape, ...]:
    return tuple(dict.fromkeys(map(Shape.of, RECIPES.values())))


def _resized(shapes: list[Shape], size: int, actions: int) -> Iterator[Shape]:
    """For each number of cranes, the bays and sub-tours that come nearest. Both spaces are linear in them."""
    kinds = dict.fromkeys(shape[3:] for shape in shapes if not shape.gate)  # Those always name their shape.
    for cranes in range(1, MAX_CRANES + 1):
        for rest in kinds:
            none, *steps = np.array(
                [_spaces(Shape(b, cranes, t, *rest)) for b, t in ((0, 0), (1, 0), (0, 1))]
            )
            bays, tours = map(round, np.linalg.solve((steps - none).T, (size, actions) - none))
            if bays > 0 and tours > 0:
                yield Shape(bays, cranes, tours, *rest)


def _spaces(shape: Shape) -> tuple[int, int]:
    return FlatInterface.with_room(shape).observation_size, shape.actions


def _could_show(shape: Shape, seen: Vectors) -> bool:
    """Whether flags are flags and the bays begin where they should, when read in this shape."""
    view = FlatInterface.with_room(shape).view(seen)
    cranes, offsets = view.cranes, view.bays.offset
    return bool(
        all(np.isin(flags, (0, 1)).all() for flags in (cranes.present, view.plan.settled, view.bays.claimed))
        and (cranes.acting.sum(axis=1) == 1).all()
        and (view.plan.unclaimed >= 0).all()
        and (offsets[:, 0] <= cranes.first.min(axis=1)).all()
        and (np.diff(offsets[:, :2]) == SCALE).all()
    )
