"""The options of an import that the spreadsheets do not settle."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo

from yard_env.base import limits
from yard_env.base.documents import Model, Whole
from yard_env.base.errors import InputError
from yard_env.model.parts import Clearance, Duration, Lookahead, Rows, System, Ticks, Tiers, Trucks
from yard_env.terminal.record import TICK_SECONDS, TickSeconds

_TIME = re.compile(
    r"\s*([0-9]{1,9}(?:[.,][0-9]{1,9})?)\s*(s|secs?|seconds?|m|mins?|minutes?)\s*", re.IGNORECASE
)


def _in_ticks(value: object, info: ValidationInfo) -> object:
    """A time such as `90s` or `1.5min` as the nearest number of ticks. A bare number is ticks already."""
    if not isinstance(value, str) or value.strip().lstrip("-").isdecimal():
        return value
    if not (found := _TIME.fullmatch(value)):
        raise ValueError(f"found {value!r}; write whole ticks such as 26, or a time such as 90s or 1.5min")
    seconds = float(found[1].replace(",", ".")) * (60 if found[2][0] in "mM" else 1)
    return max(int(seconds / info.data.get("tick_seconds", TICK_SECONDS) + 0.5), int(seconds > 0))


def _folded(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


class ImportOptions(Model):
    """Checked, and with every time in ticks."""

    tick_seconds: TickSeconds
    cranes: Annotated[Whole, Field(ge=1, le=limits.MAX_CRANES)] | None
    system: System
    handling_time: Annotated[Duration, BeforeValidator(_in_ticks)]
    clearance: Clearance
    lookahead: Lookahead
    block_gap: Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
    bay_numbering: Annotated[Literal["consecutive", "odd-even"], BeforeValidator(_folded)]
    stacks: bool
    rows: Rows | None
    tiers: Tiers | None
    rehandle_time: Annotated[Duration, BeforeValidator(_in_ticks)] | None
    cycle_time: Annotated[Ticks, BeforeValidator(_in_ticks)] | None
    trip_time: Annotated[Ticks, BeforeValidator(_in_ticks)] | None
    trucks: Trucks | None
    exact_units: bool
    skip_missing: bool
    blocks: tuple[str, ...]

    def model_post_init(self, _: object) -> None:
        for option in ("rows", "tiers", "rehandle_time"):
            if getattr(self, option) is not None and not self.stacks:
                raise ValueError(f"{option}: is for a yard with stacks; add `stacks=True`, or leave it out")

    def machines(self, bays: int, yard_cranes: int, quay_cranes: int) -> dict[str, Any]:
        """An instance's keys for its cranes: evenly spread, in a row long enough for them all."""
        count = self.cranes or (yard_cranes if self.system == "rail" and yard_cranes else 2)
        if self.system == "drmg" and count != 2:
            raise InputError(f"cranes: found {count}; a DRMG has two gantries, so use 2")
        bays = max(bays, count * (1 + self.clearance) if self.system == "rail" else 2)
        quay = self.model_dump(include={"cycle_time", "trip_time", "trucks"}, exclude_none=True)
        return {
            "bays": bays,
            "cranes": [{"start": 1 + crane * (bays - 1) // max(count - 1, 1)} for crane in range(count)],
            "quay_cranes": [quay] * quay_cranes if quay or quay_cranes > 1 else None,
            **self.model_dump(include={"system", "handling_time", "clearance", "lookahead"}),
        }
