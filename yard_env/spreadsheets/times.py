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
    r"(?<![\d:])(\d{1,3}) ?[:h時时시] ?(\d\d)(?:[:分분] ?(\d\d)(?:[.,]\d+)?)?(?: ?([-+]\d\d):?(\d\d)$)?"
    r"|(?:^|(?<=[ t]))(\d\d?)\.?(\d\d)(?:\.?(\d\d))?$"
)
_DAY_COUNT = re.compile(r"([0-2]|[3-6]\d{4})[.,]\d{3,}|[3-6]\d{4}([.,]\d+)?")
"""How a spreadsheet stores a moment: as days since 1900, or since the first midnight if there is no date."""
_DAYS_LATER = re.compile(r"(?:(\d\d?) days?,?|1900-01-(\d\d))(?: (\d\d?)(:\d\d.*))?")
"""How a workbook's time past 24:00 reads, by the format of its cell: `1 day, 0:02` or `1900-01-01 00:02`."""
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


class Timestamp(NamedTuple):
    """The numbers of a date as they were written, which of them was a month's name, and the time of day."""

    numbers: tuple[int, ...]
    month: int | None
    seconds: int | None
    hour: int = 0
    """As written, which in a list that runs on past midnight may be 24 or more."""


@lru_cache(maxsize=4096)
def parse_time(text: str) -> Timestamp | None:
    """The parts of a date, a time of day or both; None if the text is neither."""
    text = identity(text)
    if _DAY_COUNT.fullmatch(text):
        return _from_day_count(text)
    if later := _DAYS_LATER.fullmatch(text):
        text = f"{24 * int(later[1] or later[2]) + int(later[3] or 0)}{later[4] or ':00'}"
    elif re.fullmatch(r"(2[5-9]|[34]\d)\d\d", text):
        text = f"{text[:2]}:{text[2:]}"
    text = re.sub(r"^(20\d\d)(\d\d)(\d\d)(?:[ t]?(?=\d{4})|$)", r"\1-\2-\3 ", text).strip()
    rest, seconds, hour = _take_clock(text.zfill(4) if text.isdecimal() else text)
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
    if len(numbers) not in _READINGS or (not numbers and seconds is None):
        return None
    return Timestamp(tuple(numbers), month, seconds, hour)


def parse_times(column: list[str]) -> list[Timestamp | None]:
    """Each cell's stamp. Among counts of days such as `0.9986`, a plain `1` or `1.5` is one too."""
    texts = [identity(text) for text in column]
    if any(map(_DAY_COUNT.fullmatch, texts)) and all(re.fullmatch(r"\d([.,]\d+)?", text) for text in texts):
        return [_from_day_count(text) for text in texts]
    return [parse_time(text) for text in texts]


def _from_day_count(text: str) -> Timestamp:
    moment = round(float(text.replace(",", ".")) * _DAY)
    if moment < _LONGEST_CALL:
        return Timestamp((), None, moment, moment // _HOUR)
    day = date.fromordinal(date(1899, 12, 30).toordinal() + moment // _DAY)
    return Timestamp((day.year, day.month, day.day), None, moment % _DAY)


def _take_clock(text: str) -> tuple[str, int | None, int]:
    """The text without its time of day, that time in seconds, and its hour."""
    if not (found := _CLOCK.search(text)):
        return text, None, 0
    hour, minute, second = (int(found[n] or found[n + 5] or 0) for n in (1, 2, 3))
    if (hour > 24 and not found[1]) or minute > 59 or second > 59:  # `31.03.26` is a date.
        return text, None, 0
    rest = f"{text[: found.start()]} {text[found.end() :]}"
    for marks, hours in ((_MORNING, 0), (_AFTERNOON, 12)):
        if marks.search(rest):
            rest, hour = marks.sub(" ", rest), hour % 12 + hours
    zone = int(found[4]) * 60 + int(found[4][0] + found[5]) if found[4] else 0
    return rest, hour * _HOUR + (minute - zone) * 60 + second, hour


def is_time(text: str) -> bool:
    """Whether this has a time of day, and could be no plain number."""
    found = parse_time(text)
    return found is not None and found.seconds is not None and (number(text) is None or len(text) > 9)


def is_time_of_day(text: str) -> bool:
    """Whether this is a time with no date."""
    return (found := parse_time(text)) is not None and not found.numbers


def is_date(text: str) -> bool:
    """Whether this is a whole date and no more."""
    found = parse_time(text)
    return found is not None and len(found.numbers) == 3 and not found.seconds and number(text) is None


def in_seconds(stamps: list[Timestamp]) -> list[int] | None:
    """The moments on one scale; None if the dates can be read in two orders, or in none."""
    if not any(each.numbers for each in stamps):
        return _without_dates(stamps)
    readings = []
    for order in _READINGS[len(stamps[0].numbers)]:
        with suppress(ValueError):
            readings.append([_day(each, order) * _DAY + (each.seconds or 0) for each in stamps])
    readings.sort(key=lambda moments: max(moments) - min(moments))
    likely = [moments for moments in readings if max(moments) - min(moments) <= _LONGEST_CALL] or readings
    return _if_agreed(likely)


def _if_agreed(readings: list[list[int]]) -> list[int] | None:
    """The first reading, if all give one order."""
    orders = {tuple(sorted(range(len(moments)), key=moments.__getitem__)) for moments in readings}
    return readings[0] if len(orders) == 1 else None


def _without_dates(stamps: list[Timestamp]) -> list[int] | None:
    """Hours past 24 count on from the first day, but some clocks show 24:05 and then 01:05."""
    seconds, last_hour = [each.seconds or 0 for each in stamps], max(each.hour for each in stamps)
    if last_hour > 24:
        return seconds
    by_clock = _wrapped_at_midnight(seconds)
    if last_hour < 24 or max(seconds) == _DAY:
        return by_clock
    return _if_agreed([seconds, by_clock or seconds])


def _day(written: Timestamp, order: str) -> int:
    parts = dict(zip(order, written.numbers, strict=True))
    if not parts or (written.month is not None and order[written.month] != "m"):
        raise ValueError(order)
    year = parts.get("y", 0)
    return date(year + 2000 * (year < 100), parts["m"], parts["d"]).toordinal()


def _wrapped_at_midnight(seconds: list[int]) -> list[int] | None:
    """Without dates, the work begins after the one long pause of the day, which may be before midnight."""
    marks = sorted({second % _DAY for second in seconds})
    pauses = sorted((after - before, after) for before, after in pairwise([marks[-1] - _DAY, *marks]))
    longest, first = pauses[-1]
    if longest <= 12 * _HOUR and longest < max(2 * pauses[-2][0], 2 * _HOUR):
        return None
    return [(second - first) % _DAY for second in seconds]
