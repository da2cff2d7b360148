"""How long a crane takes to drive, to stop and to move its trolley (rule 14).

A crane drives one *point* a tick, and a bay is `bay_time` points from the next. Only the port's engine knows
this rule. The plain one passes 1 for `bay_time`, so that the compiler drops the arithmetic.
"""

from yard_env.compiled import Record, inlined

LANE = -1
"""The row of the truck lane, beside row 0."""


@inlined
def point_of(bay: int, bay_time: int) -> int:
    return (bay - 1) * bay_time + 1


@inlined
def bay_near(point: int, bay_time: int) -> int:
    return point if bay_time == 1 else (point - 1 + bay_time // 2) // bay_time + 1


@inlined
def drive_time(head: Record, bay: int, to_bay: int) -> int:
    """The ticks that a crane loses by working at another bay next: the drive and the stop."""
    return abs(to_bay - bay) * head.bay_time + head.stop_time * (to_bay != bay)


@inlined
def time_to(head: Record, crane: Record, bay: int) -> int:
    """The same from where a crane is now."""
    return points_to(head, crane, bay) + stop_at(head, crane, bay)


@inlined
def points_to(head: Record, crane: Record, bay: int) -> int:
    return abs(point_of(bay, head.bay_time) - crane.point)


@inlined
def stop_at(head: Record, crane: Record, bay: int) -> int:
    """How much longer a crane's next lift or rehandle is if it is at that bay."""
    return head.stop_time * (bay != crane.last_bay)


@inlined
def time_left(head: Record, crane: Record) -> int:
    """Until a working crane is at its bay, or until its lift or rehandle should end, but at least 1."""
    return max(crane.on_time - head.tick, 1) if crane.lifting else time_to(head, crane, crane.target)


@inlined
def carry(head: Record, crane: Record, row: int, to_row: int) -> int:
    """Note that a crane now takes a container from one row to another. Returns the ticks that this adds."""
    rows = abs(row - crane.trolley) + abs(to_row - row)
    ticks = stop_at(head, crane, crane.bay) + head.row_time * rows
    crane.last_bay, crane.trolley = crane.bay, to_row
    return ticks
