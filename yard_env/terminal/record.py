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
    """What an export says beyond its instance. It fits only that instance's containers and load plan."""

    FORMAT: ClassVar[str] = "yard-terminal/1"

    fingerprint: str = ""
    tick_seconds: TickSeconds = TICK_SECONDS
    yard_cranes: tuple[str, ...] = ()
    """From left to right."""
    quay_cranes: tuple[str, ...] = ()
    rows: tuple[str, ...] = ()
    tiers: tuple[str, ...] = ()
    unscored: str | None = None
    """Why there is no current plan."""
    boxes: tuple[YardBox, ...]
    """In the order of the instance's stock, or of its stacks from the bottom up."""
    current: tuple[PlannedMove, ...] = ()

    @classmethod
    def describing(cls, instance: Instance, **fields: Any) -> Self:
        """A record that is bound to the instance."""
        terminal = cls(**fields)
        return terminal.model_copy(update={"fingerprint": terminal._fingerprint(instance)})

    @classmethod
    def beside(cls, path: StrPath, instance: Instance | None = None) -> Self | None:
        """The record that was written with an instance file, if there is one. It must fit `instance`."""
        if not os.path.lexists(file := terminal_path(path)):
            return None
        terminal = cls.load(file)
        terminal.require_fit(instance or Instance.load(path), file)
        return terminal

    def require_fit(self, instance: Instance, source: object = "terminal") -> None:
        """Fail unless this was made for the instance. Its cranes, times and rules may have been edited."""
        if self.fingerprint != self._fingerprint(instance):
            raise InputError(
                f"{source}: was written for other containers or another load plan than {instance.name!r} "
                "has, or has been edited; import the spreadsheets again, or delete it"
            )

    def seconds(self, instance: Instance, ticks: int) -> float:
        """A time in seconds. The instance's own tick comes first, as its times may have been edited."""
        return ticks * (instance.tick_seconds or self.tick_seconds)

    def obstacle(self, instance: Instance) -> str | None:
        """Why the current plan cannot be played on the instance, if it cannot."""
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
