"""What the text in a cell means, however it was typed."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\xad\u200b\u200e\u200f\u2060\ufeff]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_FORCED_TEXT = re.compile(r"""="(.*)"|'([-+=@0-9][^']*)""")
_NUMBER = re.compile(r"[-+]?[0-9]{1,18}([.,][0-9]{0,18})?(e[-+]?[0-9]{1,2})?")
_WHOLE = re.compile("([0-9]+)[.,]0+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([., '’])[0-9]{3}(\1[0-9]{3}){0,4}")  # noqa: RUF001
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2}[.,]000")
_ERROR = re.compile(r"#(n/a|ref!|value!|div/0!|name\?|num!|null!|spill!|calc!|##+)", re.IGNORECASE)
_PLACEHOLDERS = {"", "na", "nan", "none", "null", "nil", "tba", "tbd", "unknown"}


def tidy(value: object) -> str:
    """A cell as text, without stray spaces, invisible characters or Excel's marks for "this is text"."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    if text.isascii() and text.isalnum():
        return text
    text = " ".join(_CONTROL.sub(" ", _INVISIBLE.sub("", text)).split())
    if forced := _FORCED_TEXT.fullmatch(text):
        text = (forced[1] or forced[2] or "").strip()
    return unicodedata.normalize("NFC", text)


@lru_cache(maxsize=4096)
def identity(text: str) -> str:
    """What two spellings of one name share: letter case and width do not count, and `20.0` is `20`."""
    return label(unicodedata.normalize("NFKC", text).casefold())


def label(text: str) -> str:
    """A name as it should be shown: a spreadsheet may have turned `20` into `20.0`."""
    return found[1] if (found := _WHOLE.fullmatch(text)) else text


@lru_cache(maxsize=4096)
def keyword(text: str) -> str:
    """Only the letters and digits, in lower case and without accents, to look up in a list of words."""
    if text.isascii() and text.isalnum():
        return text.lower()
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


@lru_cache(maxsize=4096)
def words(text: str) -> str:
    """The words, in lower case and without accents, with one space between: `fromYard_2` is `from yard 2`."""
    plain = unicodedata.normalize("NFKD", re.sub("(?<=[a-z])(?=[A-Z])", " ", text)).casefold()
    return " ".join(re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c))))


def number(text: str) -> Decimal | None:
    """The number in a cell, with a decimal point or comma, an exponent, or marks between thousands."""
    text = unicodedata.normalize("NFKC", text).lower()
    if _THOUSANDS.fullmatch(text):
        return Decimal(re.sub("[^0-9]", "", text))
    return Decimal(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def has_two_readings(text: str) -> bool:
    """Whether this is like `2.000`, which is two in one country and two thousand in the next."""
    return bool(_TWO_READINGS.fullmatch(text))


def is_error(text: str) -> bool:
    """Whether this is what a failed formula leaves, such as `#REF!`."""
    return bool(_ERROR.fullmatch(text))


def is_placeholder(text: str) -> bool:
    """Whether this stands for "no value". Never ask it of a type or a block, which may be named `NA`."""
    return keyword(text) in _PLACEHOLDERS
