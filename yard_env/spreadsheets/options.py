"""The options of an import, from which `import_instance` takes its arguments and `yard import` its flags."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo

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


_IN_TICKS = BeforeValidator(_in_ticks)
_Cranes = Annotated[Whole, Field(ge=1, le=limits.MAX_CRANES)]
_Gap = Annotated[Whole, Field(ge=0, le=limits.MAX_BAYS)]
_Numbering = Annotated[Literal["consecutive", "odd-even"], BeforeValidator(_folded)]
_Duration = Annotated[Duration, _IN_TICKS]
_Ticks = Annotated[Ticks, _IN_TICKS]


@dataclass(frozen=True)
class Flag:
    """Marks an option that `yard import` has as it is, and gives its help. A switch has no `metavar`."""

    help: str
    metavar: str | None = None


class ImportOptions(Model):
    """Checked, and with every time in ticks."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    name: str | None = None
    columns: Mapping[str, str | tuple[str, ...]] | None = None
    where: Mapping[str, str | tuple[str, ...]] | None = None
    blocks: tuple[str, ...] = ()
    vessel: Annotated[str | None, Flag("Keep only this vessel's rows.", "NAME")] = None
    skip_missing: Annotated[bool, Flag("Leave out listed containers that are not in the stock.")] = False
    exact_units: Annotated[bool, Flag("Load each listed container in its own turn.")] = False

    sheet: Annotated[str | None, Flag("The sheet to read in a workbook.", "NAME")] = None
    plan_sheet: Annotated[str | None, Flag("The plan's sheet, if it differs from the stock's.", "NAME")] = (
        None
    )
    position_pattern: Annotated[
        str | None, Flag("How positions are spelt: 'Y-MED-{block:2}{bay:2}{row:1}{tier:2}'.", "PATTERN")
    ] = None
    encoding: Annotated[
        str | None, Flag("The code page of a file not in Unicode, such as cp1251.", "NAME")
    ] = None
    bay_numbering: Annotated[
        _Numbering, Flag("consecutive, or odd-even to map bay n to (n + 1) // 2.", "KIND")
    ] = "consecutive"
    block_gap: Annotated[_Gap, Flag("Empty bays between blocks.", "N")] = 3

    cranes: Annotated[
        _Cranes | None, Flag("Yard cranes. Default: as many as the plan names, or else 2.", "N")
    ] = None
    system: Annotated[System, Flag("The kind of crane.", "rail|drmg")] = "rail"
    clearance: Annotated[Clearance, Flag("Empty bays kept between rail cranes.", "N")] = 0
    lookahead: Annotated[Lookahead, Flag("Sub-tours that cranes may work ahead.", "N")] = 0
    # The tick must stand before the times, which are converted with it.
    tick_seconds: Annotated[TickSeconds, Flag("A tick: the time to drive past one bay.", "SECONDS")] = (
        TICK_SECONDS
    )
    handling_time: Annotated[
        _Duration, Flag("A lift. Each TIME is in ticks, or like 90s or 1.5min.", "TIME")
    ] = 8

    stacks: Annotated[bool, Flag("Keep rows and tiers, and dig for containers.")] = False
    rows: Annotated[Rows | None, Flag("Rows in a bay. Default: the highest in the stock.", "N")] = None
    tiers: Annotated[
        Tiers | None, Flag("How high a stack may be. Default: the highest in the stock.", "N")
    ] = None
    rehandle_time: Annotated[_Duration | None, Flag("A rehandle. Default: as long as a lift.", "TIME")] = None

    cycle_time: Annotated[
        _Ticks | None, Flag("A quay crane's load of one container. Default: 0.", "TIME")
    ] = None
    trip_time: Annotated[_Ticks | None, Flag("A truck's drive to the quay, one way. Default: 0.", "TIME")] = (
        None
    )
    trucks: Annotated[Trucks | None, Flag("Trucks for each quay crane. Default: no limit.", "N")] = None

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
