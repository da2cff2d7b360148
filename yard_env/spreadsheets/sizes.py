"""A container's length and build, from an ISO 6346 code such as `45G1` or a trade code such as `40' HC`."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from yard_env.spreadsheets.cells import identity, keyword, label

_LENGTHS = {"1": 10, "2": 20, "3": 30, "4": 40, "l": 45, "9": 45, "m": 48}
_ISO = re.compile("([1-4lm])[0-9c-f]([abghknprstuv][0-9])")
_OLD_ISO = re.compile("([24]|9(?=5))[02-5]([0-8])[0-9]")
_LETTERED_ISO = re.compile("([24lm])[25]([abghknprstuv][a-z])")
"""A group such as `22GP`, or a box of reduced strength such as `45GB`."""
_NEVER_ISO = re.compile("45(h.|s[dt]|pw|rq|tk)")

_FOOT_MARK = re.compile("(?<=[0-9]) ?['\"`\xb4\u2018\u2019\u2032]+")
_FEET = r"(10|20|30|40|45|48|53)(?:ft|feet|foot|fuss|pies|pieds|英?尺)?"
_TRADE_CODE = re.compile(rf"{_FEET}([a-z]{{0,8}})|([a-z]{{2}}){_FEET}")

_CODES = {
    "reefer": "r h 3 4 rf rh rq hr re rt reefer",
    "insulated": "2 hi h5 h6 h8",
    "tank": "t k n 7 tk tn td tg tank",
    "open top": "u 5 ot ut ht opentop",
    "flat": "p 6 fr fl pf pl pc ps flat flatrack",
    "": "g v b s a 0 1 8 gp dv dc hc hq st sd std vh bu bk pw box van dry dryvan standard hicube highcube",
}
SPECIAL_BUILDS = frozenset(_CODES) - {""}
_BUILD_OF = {code: build for build, codes in _CODES.items() for code in codes.split()}


class Size(NamedTuple):
    """What a code says of a container."""

    length: str
    build: str | None = None
    """Empty for a plain box, one of `SPECIAL_BUILDS`, or unknown letters. None for a bare length."""


_TEU = {"1": Size("20 ft"), "2": Size("40 ft")}


@lru_cache(maxsize=4096)
def size_of(text: str) -> Size | None:
    """What a code says; None if the text is no code. `45GP` is ISO for 40 ft, and `45' GP` is 45 ft."""
    if ":" in text:  # The time 22:10 is not the code 2210.
        return None
    code = _code(text)
    found = _ISO.fullmatch(code) or _OLD_ISO.fullmatch(code) or _LETTERED_ISO.fullmatch(code)
    if found and not _NEVER_ISO.fullmatch(code):
        length, build = found.groups()
        return Size(f"{_LENGTHS[length]} ft", _BUILD_OF.get(build, _BUILD_OF[build[0]]))
    return _from_trade_code(code)


def read_sizes(column: Collection[str], other_column: Collection[str]) -> dict[str, Size]:
    """The size for each text of a column. One that is no code is a length of its own.

    A column that writes 40 ft as in `40GP` means 45 ft by `45GP`, unless the other file has `45G1`.
    """
    in_feet = any(_code(text).startswith("40") and _from_trade_code(_code(text)) for text in column)
    in_feet &= not any(re.fullmatch("45.[0-9]", _code(text)) for text in other_column)
    sizes = {}
    for text in column:
        traded = _from_trade_code(_code(text)) if in_feet else None
        sizes[text] = traded or size_of(text) or _TEU.get(label(text)) or Size(text)
    return sizes


def _code(text: str) -> str:
    return keyword(identity(_FOOT_MARK.sub("ft", text)))


def _from_trade_code(code: str) -> Size | None:
    if not (found := _TRADE_CODE.fullmatch(code)):
        return None
    length, letters = f"{found[1] or found[4]} ft", found[2] or found[3]
    if not letters:
        return Size(length)
    if letters in _BUILD_OF:
        return Size(length, "" if letters == "h" else _BUILD_OF[letters])  # `40H` is a high cube.
    return Size(length, letters.upper()) if found[1] in ("20", "40") else None
