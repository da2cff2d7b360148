"""A yard with stacks and two quay cranes, and a schedule for it that can be checked by hand.

Crane 1 lifts an A, digs out the other, and waits from tick 4 to 8 for the only truck. Crane 2 lifts both Bs.
"""

from yard_env import Instance, Schedule

PORT = Instance(
    name="small-port",
    bays=6,
    handling_time=2,
    cranes=[{"start": 1}, {"start": 6}],
    stacking={"rows": 3, "tiers": 2, "rehandle_time": 1},
    stacks=[
        {"bay": 2, "row": 1, "containers": ["A", "x"]},
        {"bay": 2, "row": 2, "containers": ["x", "A"]},
        {"bay": 5, "row": 1, "containers": ["B", "B"]},
    ],
    quay_cranes=[
        {"cycle_time": 3, "trip_time": 1, "trucks": 1},
        {"cycle_time": 2, "trip_time": 2, "trucks": 2},
    ],
    load_plan=[{"type": "A", "count": 2}, *[{"type": "B", "count": 1, "quay_crane": 2}] * 2],
)


def lift(start, bay, sub_tour, row, length=2):
    return {"start": start, "end": start + length, "bay": bay, "sub_tour": sub_tour, "row": row}


def rehandle(start, row, to_row):
    return {"start": start, "end": start + 1, "bay": 2, "row": row, "to_row": to_row}


LEFT, RIGHT = [(0, 1), (1, 2)], [(0, 6), (1, 5)]
FIRST, DIG, SECOND = lift(1, 2, 1, 2), rehandle(3, 1, 3), lift(8, 2, 1, 1)
B_LIFTS = [lift(1, 5, 2, 1), lift(3, 5, 3, 1)]


def schedule(left=LEFT, right=RIGHT, a=(FIRST, SECOND), digs=(DIG,), b=B_LIFTS, **fields):
    cranes = [{"path": left, "lifts": a, "rehandles": digs}, {"path": right, "lifts": b}]
    return Schedule(**{"instance": PORT.name, "makespan": 14, "order": [1, 2, 3], "cranes": cranes} | fields)
