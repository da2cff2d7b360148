"""Sharing a type's stock among the cranes, so that they finish together in this sub-tour and in its last."""

from yard_baselines.plain.sweep.workspace import TypeStock, pile_of, stock_up_to
from yard_env.compiled import Record, Records, inlined, inner


@inner
def draw_zones(stock: TypeStock, lanes: Records, handling: int, detour: float) -> bool:
    """Cut the whole stock into zones that would be empty at the same tick. Returns whether a cut moved."""
    total, cut, moved = stock.before[-1], 0, False
    for k in range(len(lanes)):
        lane = lanes[k]
        lane.low = max(cut, stock_up_to(stock, lane.first - 1))
        cut = total
        if k + 1 < len(lanes):
            share = lane.low + _fair_share(lanes, k, total - lane.low, handling)
            cut = _without_detour(stock, lane, lanes[k + 1], share, detour / handling)
            cut = max(cut, stock_up_to(stock, lanes[k + 1].first - 1))
        cut = max(min(cut, stock_up_to(stock, lane.last)), lane.low)
        moved, lane.high = moved or cut != lane.high, cut
    return moved


@inner
def set_quotas(lanes: Records, demand: int, handling: int) -> bool:
    """Share out the demand so that all end together, as far as zones allow. Returns whether any changed."""
    further_right, changed = 0, False
    for lane in lanes:
        further_right += lane.high - lane.low
    for k in range(len(lanes)):
        lane = lanes[k]
        further_right -= lane.high - lane.low
        share = max(int(_fair_share(lanes, k, demand, handling) + 0.5), demand - further_right)
        quota = min(share, lane.high - lane.low)
        changed, lane.quota = changed or quota != lane.quota, quota
        demand -= quota
    return changed


@inlined
def _fair_share(lanes: Records, k: int, containers: int, handling: int) -> float:
    """How many of the containers lane `k` lifts, if it ends at the same tick as all to its right."""
    finish = float(containers * handling)
    for j in range(k, len(lanes)):
        finish += lanes[j].lead_time
    return min(max((finish / (len(lanes) - k) - lanes[k].lead_time) / handling, 0.0), containers)


@inlined
def _without_detour(stock: TypeStock, left: Record, right: Record, cut: float, per_bay: float) -> int:
    """Round a cut; to a pile's edge, if one of the two would drive far for its few containers of the pile."""
    pile = pile_of(stock, int(cut))
    bay, low, high = stock.bays[pile], stock.before[pile], stock.before[pile + 1]
    from_left = max(left.bay, stock.bays[pile - 1]) if low > left.low else left.bay
    from_right = min(right.bay, stock.bays[pile + 1]) if pile + 1 < len(stock.bays) else right.bay
    loss_at_low = cut - low - per_bay * max(bay - from_left, 0)
    loss_at_high = high - cut - per_bay * max(from_right - bay, 0)
    if min(loss_at_low, loss_at_high) < 0.5:
        return low if loss_at_low < loss_at_high else high
    return int(cut + 0.5)
