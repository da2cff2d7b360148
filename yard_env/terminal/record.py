"""The file that `yard import` writes beside an instance: `pier.terminal` for `pier.json`."""

import hashlib
import json
import os
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import Field

from yard_env.base.documents import Document, Model, Number, Whole
from yard_env.base.errors import InputError
from yard_env.base.files import StrPath, read_bytes, refuse_overwrite, write_files
from yard_env.model.instance import Instance

TICK_SECONDS = 3.5
TickSeconds = Annotated[Number, Field(ge=0.01, le=3600)]


class YardBox(Model):
    """A container as the export wrote it, or `count` nameless ones in one bay."""

    container: str = ""
    type: str = ""
    block: str = ""
    bay: str
    row: str = ""
    tier: str = ""
    spelling: str = ""
    """Its position, with `{row}` and `{tier}` where those stand."""
    count: Whole = 1
    sub_tour: Whole | None = None
    """The one that lists it."""

    @property
    def position(self) -> str:
        if self.spelling:
            return self.spelling.replace("{row}", self.row).replace("{tier}", self.tier)
        return "-".join(filter(None, (self.block, self.bay, self.row, self.tier)))


class PlannedMove(Model):
    """A move of the current plan: an index into the boxes, and a yard crane from 1 if that is known."""

    box: Whole
    crane: Whole | None = None


class Terminal(Document):
    """What a terminal's export says beyond its `Instance`: container numbers, positions and crane names.

    An import saves this beside the instance, and `beside` reads it. `save_work_list` and `current_plan` need
    it. It fits only the containers and the load plan that it was made with.
    """

    FORMAT: ClassVar[str] = "yard-terminal/1"

    fingerprint: str = ""
    """A digest of this record and of its instance's containers and load plan."""
    tick_seconds: TickSeconds = TICK_SECONDS
    """How many seconds a tick stands for."""
    yard_cranes: tuple[str, ...] = ()
    """The names of the yard cranes, from left to right."""
    quay_cranes: tuple[str, ...] = ()
    """The names of the quay cranes."""
    rows: tuple[str, ...] = ()
    """The terminal's name for each row."""
    tiers: tuple[str, ...] = ()
    """The terminal's name for each tier."""
    unscored: str | None = None
    """Why the export gives no current plan, or None if it gives one."""
    boxes: tuple[YardBox, ...]
    """The containers, in the order of the instance's stock, or of its stacks from the bottom up."""
    current: tuple[PlannedMove, ...] = ()
    """The moves of the terminal's own plan, in order."""

    @classmethod
    def describing(cls, instance: Instance, **fields: Any) -> Self:
        """Return a new record whose fingerprint binds it to a yard.

        Args:
            instance: The yard.
            **fields: The other fields of the record.
        """
        terminal = cls(**fields)
        return terminal.model_copy(update={"fingerprint": terminal._fingerprint(instance)})

    @classmethod
    def beside(cls, path: StrPath, instance: Instance | None = None) -> Self | None:
        """Read the record that was saved with an instance file: `pier.terminal` for `pier.json`.

        Args:
            path: The instance file.
            instance: The yard that the record must fit. By default it is read from `path`.

        Returns:
            The record, or None if there is no such file.

        Raises:
            InputError: If the record cannot be read, or does not fit the yard.
        """
        if not os.path.lexists(file := terminal_path(path)):
            return None
        terminal = cls.load(file)
        terminal.require_fit(instance or Instance.load(path), file)
        return terminal

    def require_fit(self, instance: Instance, source: object = "terminal") -> None:
        """Check that this record was made for a yard. The yard's cranes, times and rules may differ.

        Args:
            instance: The yard.
            source: What the error message begins with.

        Raises:
            InputError: If the containers, the load plan or the record have changed since the import.
        """
        if self.fingerprint != self._fingerprint(instance):
            raise InputError(
                f"{source}: was written for other containers or another load plan than {instance.name!r} "
                "has, or has been edited; import the spreadsheets again, or delete it"
            )

    def seconds(self, instance: Instance, ticks: int) -> float:
        """Return a time in seconds.

        Args:
            instance: The yard. If it has `tick_seconds` of its own, that is used, as it may have been edited.
            ticks: The time in ticks.
        """
        return ticks * (instance.tick_seconds or self.tick_seconds)

    def obstacle(self, instance: Instance) -> str | None:
        """Return the reason why the terminal's own plan cannot be played, or None if it can.

        Args:
            instance: The yard to play it on.
        """
        if instance.gate:
            return "it does not serve the road trucks"
        if self.unscored is None and len(self.yard_cranes) not in (0, len(instance.cranes)):
            return f"it has {len(self.yard_cranes)} yard cranes, and this yard {len(instance.cranes)}"
        return self.unscored

    def _fingerprint(self, instance: Instance) -> str:
        """A digest of values only, so that keys which later versions add do not change it."""
        size = instance.stacking and (instance.stacking.rows, instance.stacking.tiers)
        parts = (
            [(pile.bay, pile.type, pile.count) for pile in instance.stock],
            [(stack.bay, stack.row, stack.containers) for stack in instance.stacks or ()],
            [(tour.type, tour.count, tour.quay_crane or 1) for tour in instance.load_plan],
            [
                (box.container, box.block, box.bay, box.row, box.tier, box.count, box.sub_tour)
                for box in self.boxes
            ],
            [(turn.box, turn.crane) for turn in self.current],
            (size, self.rows, self.tiers, self.quay_cranes, self.yard_cranes),
        )
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]

    def to_dict(self) -> dict[str, Any]:
        content = self.model_dump(mode="json", exclude_defaults=True)
        return {"format": self.FORMAT, "tick_seconds": self.tick_seconds, **content}


def terminal_path(instance_path: StrPath) -> Path:
    """Not `.json`, so that programs which read a folder of instances pass it over."""
    path = Path(instance_path)
    return path.with_name(f"{path.stem if path.suffix.lower() == '.json' else path.name}.terminal")


def save_yard(
    path: StrPath, instance: Instance, terminal: Terminal | None, *, overwrite: bool = False
) -> None:
    """Write both files or neither. An earlier record is of no use without its instance, and does not stay."""
    beside = terminal_path(path)
    earlier = os.path.isfile(beside) and b"yard-terminal/" in read_bytes(beside)[:100]  # noqa: PTH113
    if not overwrite:
        refuse_overwrite(path)
        if terminal and not earlier:
            refuse_overwrite(beside)
    documents = ((path, instance), (beside, terminal))
    write_files(((file, each.to_json().encode()) for file, each in documents if each), overwrite=True)
    if earlier and not terminal:
        beside.unlink()
