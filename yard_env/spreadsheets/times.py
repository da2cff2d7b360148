"""The moments in a column of move times. The column as a whole tells which part of a date is the day."""

import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from yard_env.spreadsheets.cells import identity, number, words

_HOUR, _DAY = 3600, 86_400
_LONGEST_CALL = 14 * _DAY
_CLOCK = re.compile(
    r"(?<![\d:])(\d\d?) ?[:h時时시] ?(\d\d)(?:[:分분] ?(\d\d)(?:[.,]\d+)?)?(?: ?([-+]\d\d):?(\d\d)$)?"
    r"|(?:^|(?<=[ t]))(\d\d?)\.?(\d\d)(?:\.?(\d\d))?$"
)
_MORNING, _AFTERNOON = (
    re.compile(rf"(?<![a-z])(?:{marks})(?![a-z])")
    for marks in (r"a\.? ?m|sa|上午|午前|오전", r"p\.? ?m|ch|下午|午後|오후")
)
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|t|z|utc|gmt|lt|h|hrs|uhr|de|st|nd|rd|th|[^a-z]+")
_MONTHS = (
    *("jan|ene|gen", "feb|fev", "mar|mrz|mrt", "apr|abr|avr", "may|mai|mei|mag", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ago|aou", "sep|set", "oct|okt|out|ott", "nov", "dec|dez|dic"),
)
_READINGS = {0: ("",), 2: ("dm", "md"), 3: ("ymd", "dmy", "mdy")}


class Stamp(NamedTuple):
    """The numbers of a date as they were written, which of them was a month's name, and the time of day."""

    numbers: tuple[int, ...]
    month: int | None
    seconds: int | None


@lru_cache(maxsize=4096)
def stamp(text: str) -> Stamp | None:
    """The parts of a date, a time of day or both; None if the text is neither."""
    text = identity(text)
    if re.fullmatch(r"(0|[3-6]\d{4})[.,]\d{3,}|[3-6]\d{4}([.,]\d+)?", text):  # A spreadsheet's count of days.
        days, seconds = divmod(round(float(text.replace(",", ".")) * _DAY), _DAY)
        day = date.fromordinal(date(1899, 12, 30).toordinal() + days)
        return Stamp((day.year, day.month, day.day) if days else (), None, seconds)
    text = re.sub(r"^(20\d\d)(\d\d)(\d\d)(?:[ t]?(?=\d{4})|$)", r"\1-\2-\3 ", text).strip()
    rest, seconds_or_none = _take_clock(text.zfill(4) if text.isdecimal() else text)
    numbers: list[int] = []
    month = None
    for part in re.findall(r"\d+|[^\W\d]+", words(rest)):
        named = [n for n, names in enumerate(_MONTHS, 1) if re.match(names, part)]
        if named:
            month = len(numbers)
        if named or (part.isdecimal() and len(part) <= 4):
            numbers.append(named[0] if named else int(part))
        elif part.isdecimal() or not _FILLER.fullmatch(part):
            return None
    if len(numbers) not in _READINGS or (not numbers and seconds_or_none is None):
        return None
    return Stamp(tuple(numbers), month, seconds_or_none)


def _take_clock(text: str) -> tuple[str, int | None]:
    """The text without its time of day, and that time in seconds."""
    if not (found := _CLOCK.search(text)):
        return text, None
    hour, minute, second = (int(found[n] or found[n + 5] or 0) for n in (1, 2, 3))
    if hour > 24 or minute > 59 or second > 59:
        return text, None
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    for marks, hours in ((_MORNING, 0), (_AFTERNOON, 12)):
        if marks.search(rest):
            rest, hour = marks.sub(" ", rest), hour % 12 + hours
    zone = int(found[4]) * 60 + int(found[4][0] + found[5]) if found[4] else 0
    return rest, hour * _HOUR + (minute - zone) * 60 + second


def is_time(text: str) -> bool:
    """Whether this has a time of day, and could be no plain number."""
    found = stamp(text)
    return found is not None and found.seconds is not None and (number(text) is None or len(text) > 9)


def is_time_of_day(text: str) -> bool:
    """Whether this is a time with no date."""
    return (found := stamp(text)) is not None and not found.numbers


def is_date(text: str) -> bool:
    """Whether this is a whole date and no more."""
    found = stamp(text)
    return found is not None and len(found.numbers) == 3 and not found.seconds and number(text) is None


def in_seconds(stamps: list[Stamp]) -> list[int] | None:
    """The moments on one scale; None if the dates can be read in two orders, or in none."""
    if not any(each.numbers for each in stamps):
        return _round_the_clock([each.seconds or 0 for each in stamps])
    readings = []
    for order in _READINGS[len(stamps[0].numbers)]:
        with suppress(ValueError):
            readings.append([_day(each, order) * _DAY + (each.seconds or 0) for each in stamps])
    readings.sort(key=lambda moments: max(moments) - min(moments))
    likely = [moments for moments in readings if max(moments) - min(moments) <= _LONGEST_CALL] or readings
    orders = {tuple(sorted(range(len(stamps)), key=moments.__getitem__)) for moments in likely}
    return likely[0] if len(orders) == 1 else None


def _day(written: Stamp, order: str) -> int:
    parts = dict(zip(order, written.numbers, strict=True))
    if not parts or (written.month is not None and order[written.month] != "m"):
        raise ValueError(order)
    year = parts.get("y", 0)
    return date(year + 2000 * (year < 100), parts["m"], parts["d"]).toordinal()


def _round_the_clock(seconds: list[int]) -> list[int] | None:
    """Without dates, the work begins after the one long pause of the day, which may be before midnight."""
    marks = sorted({second % _DAY for second in seconds})
    pauses = sorted((after - before, after) for before, after in pairwise([marks[-1] - _DAY, *marks]))
    longest, first = pauses[-1]
    if longest <= 12 * _HOUR and longest < max(2 * pauses[-2][0], 2 * _HOUR):
        return None
    return [(second - first) % _DAY for second in seconds]
