"""An instance without a schedule, or beyond a limit, is refused with its place and cause."""

import pytest

from small_port import PORT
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


def stack(bay, row, height=1):
    return {"bay": bay, "row": row, "containers": ["x"] * height}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"stacks": [*PORT.stacks, stack(2, 3, 2)]},
            "stacks: bay 2 holds 6 containers, too many to dig.* 5 ",
        ),
        ({"stacks": [*PORT.stacks, stack(3, 1, 3)]}, "stacks, item 4, containers: bay 3, row 1 is 3 high"),
        ({"stacks": [*PORT.stacks, stack(2, 2)]}, "item 4: bay 2, row 2 is given twice, first as item 2"),
        ({"stacks": [*PORT.stacks, stack(7, 1)]}, "stacks, item 4, bay: found 7; use 1 to 6"),
        ({"stacks": [*PORT.stacks, stack(3, 4)]}, "stacks, item 4, row: found 4; use 1 to 3"),
        ({"stacks": PORT.stacks[1:]}, "load_plan, item 1: needs 2 containers of type 'A', but only 1"),
        ({"stacks": None}, "stacks: missing"),
        ({"stacking": None}, "stacking: missing"),
        ({"stock": FIELDS["stock"]}, "stock: not allowed with stacking"),
        ({"stacking": {"rows": 3, "teirs": 2, "rehandle_time": 1}}, "stacking, teirs: .* mean 'tiers'"),
        ({"stacking": PORT.stacking.replace(rows=128, tiers=128), "bays": 123}, "bays x rows x tiers"),
        ({"quay_cranes": [{}]}, "load_plan, item 2, quay_crane: there is no quay crane 2; use 1 to 1"),
        ({"quay_cranes": None}, "load_plan, item 2, quay_crane: .* add quay_cranes"),
        ({"quay_cranes": [{}] * (limits.MAX_QUAY_CRANES + 1)}, "quay_cranes: has too many items"),
        ({"quay_cranes": [{}, {"trucks": 0}]}, "quay_cranes, item 2, trucks: found 0"),
        ({"quay_cranes": [{}, {"trucks": limits.MAX_TRUCKS + 1}]}, "item 2, trucks: .* over the limit"),
        ({"quay": {}}, "quay_cranes: not allowed with quay"),
    ],
)
def test_a_port_that_cannot_be_used_says_why(changes, message):
    with pytest.raises(InputError, match=message):
        PORT.replace(**changes)


def test_a_bay_may_be_as_full_as_digging_allows_and_every_container_may_be_a_type():
    assert PORT.replace(stacks=[*PORT.stacks, stack(2, 3)]).piles()[2, "x"] == 3
    names = [f"unit {n}" for n in range(limits.MAX_SUB_TOURS)]
    stock, plan = ([{"type": name, "count": 1} | more for name in names] for more in ({"bay": 5}, {}))
    assert len(Instance(**FIELDS | {"stock": stock, "load_plan": plan}).types) == limits.MAX_TYPES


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
