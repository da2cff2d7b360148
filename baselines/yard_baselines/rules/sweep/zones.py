"""Sharing a row among the cranes, so that they finish together in this sub-tour and in the type's last."""

from yard_baselines.rules.sweep.sheet import Row, pile_of, stock_up_to
from yard_env.engine.state import Record, Records
from yard_env.jit import inlined, kernel


@kernel
def draw_zones(row: Row, lanes: Records, handling: int, detour: float) -> None:
    """Cut the whole row into zones that would all be empty at the same tick."""
    total, cut = row.before[-1], 0
    for k, lane in enumerate(lanes):
        lane.low = max(cut, stock_up_to(row, lane.first - 1))
        cut = total
        if k + 1 < len(lanes):
            share = lane.low + _fair_share(lanes[k:], total - lane.low, handling)
            cut = _without_detour(row, lane, lanes[k + 1], share, detour / handling)
            cut = max(cut, stock_up_to(row, lanes[k + 1].first - 1))
        lane.high = cut = max(min(cut, stock_up_to(row, lane.last)), lane.low)


@kernel
def set_quotas(lanes: Records, demand: int, handling: int) -> None:
    """Share out a sub-tour's demand so that all finish together, as far as their zones allow."""
    further_right = 0
    for lane in lanes:
        further_right += lane.high - lane.low
    for k, lane in enumerate(lanes):
        further_right -= lane.high - lane.low
        share = max(int(_fair_share(lanes[k:], demand, handling) + 0.5), demand - further_right)
        lane.quota = min(share, lane.high - lane.low)
        demand -= lane.quota


@inlined
def _fair_share(lanes: Records, containers: int, handling: int) -> float:
    """How many of the containers the first lane lifts if all the lanes end at the same tick."""
    finish = float(containers * handling)
    for lane in lanes:
        finish += lane.lead_time
    return min(max((finish / len(lanes) - lanes[0].lead_time) / handling, 0.0), containers)


@inlined
def _without_detour(row: Row, left: Record, right: Record, cut: float, per_bay: float) -> int:
    """Round a cut; to a pile's edge, if one of the two would drive far for its few containers of the pile."""
    pile = pile_of(row, int(cut))
    bay, low, high = row.bays[pile], row.before[pile], row.before[pile + 1]
    from_left = max(left.bay, row.bays[pile - 1]) if low > left.low else left.bay
    from_right = min(right.bay, row.bays[pile + 1]) if pile + 1 < len(row.bays) else right.bay
    if cut - low < high - cut:
        if cut - low < 0.5 + per_bay * (bay - from_left):
            return low
    elif high - cut < 0.5 + per_bay * (from_right - bay):
        return high
    return int(cut + 0.5)
