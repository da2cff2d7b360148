"""An instance without a schedule, or beyond a limit, is refused with its place and cause."""

import pytest

from yard_env import InputError, Instance
from yard_env.base import limits
from yards import EXAMPLES

FIELDS = {
    "bays": 9,
    "handling_time": 4,
    "cranes": [{"start": 1}, {"start": 9}],
    "stock": [{"bay": 5, "type": "A", "count": 3}],
    "load_plan": [{"type": "A", "count": 3}],
}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"look_ahead": 1}, "did you mean 'lookahead'"),
        (
            {"cranes": [{"start": 2}, {"start": 3}], "clearance": 1},
            "cranes, item 2, start: .* bay 4 or beyond",
        ),
        ({"cranes": [{"start": 1, "range": [1, 4]}]}, "load_plan, item 1: .* within the cranes' reach"),
        ({"clearance": 5}, "within the cranes' reach"),
        ({"cranes": [{"start": 1}], "system": "drmg"}, "two gantries"),
        ({"load_plan": [{"type": "A", "count": 2}] * 2}, "item 2: needs 2 .* only 1"),
        ({"load_plan": [{"type": "a", "count": 1}]}, "no stock of 'a'"),
        ({"stock": [{"bay": 10, "type": "A", "count": 3}]}, "stock, item 1, bay: found 10"),
        ({"quay": {}}, "ship_bay: missing"),
        ({"handling_time": True}, "handling_time"),
        ({"bays": limits.MAX_BAYS + 1}, "bays"),
        ({"handling_time": limits.MAX_DURATION + 1}, "handling_time"),
        ({"stock": [{"bay": 5, "type": "A", "count": limits.MAX_CONTAINERS}] * 2}, "over the limit"),
        ({"load_plan": [{"type": "A", "count": 1}] * (limits.MAX_SUB_TOURS + 1)}, "load_plan"),
    ],
)
def test_a_yard_that_cannot_be_used_says_why(changes, message):
    with pytest.raises(InputError, match=message):
        Instance(**FIELDS | changes)


def test_reach_leaves_room_for_the_neighbours():
    assert Instance(**FIELDS, clearance=1).reach == ((1, 7), (3, 9))
    assert Instance(**FIELDS, system="drmg").reach == ((1, 9), (1, 9))


def test_saving_keeps_an_existing_file_unless_asked(tmp_path):
    yard, path = Instance.load(EXAMPLES / "yards" / "table-4-1.json"), tmp_path / "yard.json"
    Instance(**FIELDS).save(path)
    with pytest.raises(InputError, match=r"yard\.json"):
        yard.save(path)
    yard.save(path, overwrite=True)
    assert Instance.load(path) == yard
