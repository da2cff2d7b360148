"""What a value looks like, whatever its column is called."""

import re

from yard_env.spreadsheets.cells import keyword, number, words
from yard_env.spreadsheets.positions import FULL_POSITION

_CONTAINER = re.compile("[a-z]{4}[0-9]{6,7}")
_PORT = re.compile("[A-Z]{2} ?[A-Z][A-Z2-9]{2}")
_BLOCK = re.compile(r"[^\W\d_]{1,2}[0-9]{0,3}|[0-9]{1,2}[^\W\d_]{1,2}|[^\W\d_]{3,7}(?:[0-9]{1,2}| \w)")
_QUAY_CRANE = re.compile("(?:qc|sts|gc|cc|qcrane|quaycrane)[0-9]{1,3}[a-z]?|(?:qc|sts)[a-z]")
_YARD_CRANE = re.compile("(?:[ae]?r[tm]g|asc|yc|yardcrane)(?:[0-9]{1,3}[a-z]?|[a-z])")
_TRUCK = re.compile("(?:tt|it|itv|yt|pm|trk|truck|agv|sc|utr)[0-9]+")
_FLAGS = ({"y", "n"}, {"j", "n"}, {"s", "n"}, {"o", "n"}, {"f", "e"}, {"h", "m", "l"}, {"si", "no", "ja"})


def is_container(text: str) -> bool:
    return bool(_CONTAINER.fullmatch(keyword(text)))


def is_serial(text: str) -> bool:
    """Whether this could be some terminal's own number for a container."""
    return len(text) > 4 and any(map(str.isdigit, text)) and not (is_position(text) or ":" in text)


def is_position(text: str) -> bool:
    return ":" not in text and bool(FULL_POSITION.fullmatch(text))


def is_port(text: str) -> bool:
    return bool(_PORT.fullmatch(text.upper()))


def is_block(text: str) -> bool:
    return bool(_BLOCK.fullmatch(text))


def is_quay_crane(text: str) -> bool:
    return bool(_QUAY_CRANE.fullmatch(keyword(text)))


def is_yard_crane(text: str) -> bool:
    return bool(_YARD_CRANE.fullmatch(keyword(text)))


def is_number(text: str) -> bool:
    return number(text) is not None


def is_count(text: str) -> bool:
    """Whether this could count containers, as a weight in kilograms or in tonnes and tenths could not."""
    value = number(text)
    return value is not None and value < 1000 and value == int(value)


def is_name(text: str) -> bool:
    """Whether two columns would hardly hold this by chance, as they might `1` or `Y`."""
    return any(map(str.isalpha, text)) and len(text.encode()) >= 3


def are_alike(first: str, second: str) -> bool:
    """Whether these may be a vessel's name and the code of its visit, as `Alfa` and `ALF026E` may."""
    starts = ({word[:3] for word in words(name).split() if len(word) > 2} for name in (first, second))
    return bool(set.intersection(*starts))


def are_flags(names: set[str]) -> bool:
    """Whether these are yes and no, full and empty, or heavy and light."""
    return any(names <= flags for flags in _FLAGS)


def are_crane_names(names: set[str]) -> bool:
    """Whether these are a few numbers in a row, or one word with different numbers, but no trucks."""
    if all(name.isdecimal() and len(name) <= 3 for name in names):
        return 1 < len(names) <= 8 and max(map(int, names)) - min(map(int, names)) < len(names)
    stems = {re.sub("[0-9]{1,3}$", "#", keyword(name)) for name in names}
    numbered = len(stems) == 1 and bool(re.fullmatch(r"\D+#", min(stems)))
    return len(names) > 1 and numbered and not _TRUCK.fullmatch(keyword(min(names)))
