"""The options of an import, from which `import_instance` takes its arguments and `yard import` its flags."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

from yard_env.base import limits
from yard_env.base.documents import Model, Whole
from yard_env.base.errors import InputError
from yard_env.model.parts import Clearance, Duration, Lookahead, Motion, Rows, System, Ticks, Tiers, Trucks
from yard_env.terminal.record import TICK_SECONDS, TickSeconds

_TIME = re.compile(
    r"\s*([0-9]{1,9}(?:[.,][0-9]{1,9})?)\s*(s|secs?|seconds?|m|mins?|minutes?)\s*", re.IGNORECASE
)


_HANDLING_TIME = 8
_MOTION_TIMES = tuple(Motion.model_fields)
_TIMES = ("handling_time", "rehandle_time", "cycle_time", "trip_time", *_MOTION_TIMES)
_FINE_TICKS = (1, 0.5, 0.1, 0.05, 0.01)
"""In seconds: those that are chosen from for a yard with motion."""


def _seconds(value: object) -> float | None:
    """What a time such as `90s` or `1.5min` is in seconds. None for any other value."""
    if not (isinstance(value, str) and (found := _TIME.fullmatch(value))):
        return None
    return float(found[1].replace(",", ".")) * (60 if found[2][0] in "mM" else 1)


def _is_ticks(value: object) -> bool:
    return not isinstance(value, str) or value.strip().lstrip("-").isdecimal()


def _in_ticks(value: object, info: ValidationInfo) -> object:
    """A time such as `90s` or `1.5min` as the nearest number of ticks. A bare number is ticks already."""
    if _is_ticks(value):
        return value
    if (seconds := _seconds(value)) is None:
        raise ValueError(f"found {value!r}; write whole ticks such as 26, or a time such as 90s or 1.5min")
    return max(int(seconds / info.data.get("tick_seconds", TICK_SECONDS) + 0.5), int(seconds > 0))


def _tick_for(times: list[float]) -> float:
    """The longest tick in which all these seconds are whole; or else the shortest that the limits allow."""
    allowed = [tick for tick in _FINE_TICKS if max(times) / tick <= limits.MAX_DURATION] or [_FINE_TICKS[0]]
    exact = (tick for tick in allowed if all(round(time / tick, 6).is_integer() for time in times))
    return next(exact, allowed[-1])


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
    tick_seconds: Annotated[
        TickSeconds, Flag("A tick. With motion times in seconds, one that fits them is chosen.", "SECONDS")
    ] = TICK_SECONDS
    handling_time: Annotated[
        _Duration, Flag("A lift. Each TIME is in ticks, or like 90s or 1.5min.", "TIME")
    ] = _HANDLING_TIME
    bay_time: Annotated[
        _Duration | None, Flag("A crane's drive past one bay. Default: a tick, or 3.5s.", "TIME")
    ] = None
    stop_time: Annotated[_Ticks | None, Flag("What it loses to start and stop. Default: 0.", "TIME")] = None
    row_time: Annotated[_Ticks | None, Flag("Its trolley's way past one row. Default: 0.", "TIME")] = None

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

    @model_validator(mode="before")
    @classmethod
    def _with_a_tick_that_fits(cls, options: dict[str, Any]) -> dict[str, Any]:
        """Motion times are too short to be rounded to the usual tick, so they bring a finer one."""
        if "tick_seconds" in options or not any(_seconds(options.get(name)) for name in _MOTION_TIMES):
            return options
        times: dict[str, Any] = {
            "handling_time": f"{_HANDLING_TIME * TICK_SECONDS}s",
            "bay_time": f"{TICK_SECONDS}s",
        }
        times |= {name: options[name] for name in _TIMES if options.get(name) is not None}
        for name, value in times.items():
            if _is_ticks(value) and value not in (0, "0"):
                raise ValueError(
                    f"{name}: found {value} ticks, but the tick is chosen to fit the motion times; "
                    "write a time such as 90s, or set the tick with `tick_seconds=`"
                )
        return options | times | {"tick_seconds": _tick_for([_seconds(time) or 0 for time in times.values()])}

    def model_post_init(self, _: object) -> None:
        for option in ("rows", "tiers", "rehandle_time", "row_time"):
            if getattr(self, option) is not None and not self.stacks:
                raise ValueError(f"{option}: is for a yard with stacks; add `stacks=True`, or leave it out")

    def machines(self, bays: int, yard_cranes: int, quay_cranes: int) -> dict[str, Any]:
        """An instance's keys for its cranes: evenly spread, in a row long enough for them all."""
        count = self.cranes or (yard_cranes if self.system == "rail" and yard_cranes else 2)
        if self.system == "drmg" and count != 2:
            raise InputError(f"cranes: found {count}; a DRMG has two gantries, so use 2")
        bays = max(bays, count * (1 + self.clearance) if self.system == "rail" else 2)
        quay = self.model_dump(include={"cycle_time", "trip_time", "trucks"}, exclude_none=True)
        motion = self.model_dump(include=set(_MOTION_TIMES), exclude_none=True)
        return {
            # Without motion the file stays in an older format, and only the terminal's record has the tick.
            **({"motion": motion, "tick_seconds": self.tick_seconds} if motion else {}),
            "bays": bays,
            "cranes": [{"start": 1 + crane * (bays - 1) // max(count - 1, 1)} for crane in range(count)],
            "quay_cranes": [quay] * quay_cranes if quay or quay_cranes > 1 else None,
            **self.model_dump(include={"system", "handling_time", "clearance", "lookahead"}),
        }
