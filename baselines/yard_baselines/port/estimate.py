"""A guess at the objective that a state will end with, and a digest by which to know it again."""

import math

import numpy as np

from yard_baselines.port.board import Board
from yard_baselines.port.scene import set_scene
from yard_baselines.port.sketch import blockers, draw_sketch, empty_sketch
from yard_env.compiled import NONE, inlined, inner, rng
from yard_env.sim import weighed
from yard_env.sim.port import NEVER, Port, is_over, is_working, weigh

_PILE = 0.08
"""In lifts: the driving that a pile will cost."""
_QUAY_SHARE = 0.4
"""How much the quay cranes' end counts, beside the yard cranes'."""
_BLUR = 0.02
"""A quay crane that ends within this share of the time left is nearly as critical as the last."""


@inner
def estimate(yard: Port, board: Board, thorough: bool) -> float:
    """The work that is left, shared evenly. If `thorough`, it also digs out each bay on trial."""
    head = yard.head
    if is_over(head):
        return weighed(head, head.tick, head.quay_travel)
    return estimate_from(yard, board, yard_work(yard, board, thorough))


@inner
def yard_work(yard: Port, board: Board, thorough: bool) -> float:
    """About the ticks of work that the yard cranes have left in all. It sets the board's scene."""
    head = yard.head
    set_scene(yard, board)
    work = float(head.unclaimed * head.handling)
    for kind in yard.kinds:
        work += _PILE * head.handling * kind.piles * (kind.demand > 0)
    for k, crane in enumerate(yard.cranes):
        work += board.team[k].busy
        if is_working(crane) and crane.pile != NONE and (crane.rehandling or not crane.lifting):
            work -= yard.piles[crane.pile].depth * head.rehandle_time  # Its bay counts these.
    if head.rows:
        work += head.rehandle_time * (_try_digging(yard, board) if thorough else _count_blockers(yard, board))
    return work


@inner
def _try_digging(yard: Port, board: Board) -> float:
    """Midway between the rehandles that are certain, and those that the min-max rule would make."""
    total = 0
    for bay in range(1, yard.head.bays + 1):
        if yard.bays[bay].buried:
            weigh(yard, bay, NONE)
            for pile in yard.piles[yard.bays[bay].pile : yard.bays[bay + 1].pile]:
                pile.weight -= pile.held > pile.count  # A claimed container goes before those due next.
            draw_sketch(yard, bay, board.sketch)
            total += blockers(board.sketch)
            total += empty_sketch(board.sketch)
    return total / 2


@inner
def estimate_from(yard: Port, board: Board, work: float) -> float:
    head = yard.head
    left = work / head.cranes
    if yard.quays[0].cycle:
        left += yard.quays[0].trip + yard.quays[0].cycle
        left += _QUAY_SHARE * (_quay_end(board, 1 + _BLUR * left) - left)
    return weighed(head, head.tick + left, head.quay_travel + _travel_left(yard))


@inlined
def _count_blockers(yard: Port, board: Board) -> int:
    """`blockers` for all bays at once, which is several times as quick."""
    head, dues, stacks, count = yard.head, board.dues, yard.stacks, 0
    dues[:] = NEVER
    for tour in yard.tours:
        if tour.unclaimed:
            dues[tour.kind] = min(dues[tour.kind], max(tour.before - yard.quays[tour.quay].claimed, 0))
    for pile in yard.piles:
        pile.weight = 0 if pile.held > pile.count else dues[pile.kind]
    for bay in range(1, head.bays + 1):
        piles, first = yard.piles[yard.bays[bay].pile :], (bay - 1) * head.rows * (head.tiers + 1)
        for row in range(head.rows if yard.bays[bay].buried else 0):
            base, soonest = first + row * (head.tiers + 1), NEVER
            for slot in stacks[base + 1 : base + 1 + stacks[base]]:
                due = NEVER if slot < 0 else piles[slot].weight
                count, soonest = count + (due > soonest), min(due, soonest)
    return count


@inlined
def _quay_end(board: Board, blur: float) -> float:
    latest, total = 0, 0.0
    for outlook in board.outlooks:
        latest = max(latest, outlook.finish)
    for outlook in board.outlooks:
        total += math.exp((outlook.finish - latest) / blur)
    return latest + blur * math.log(total / len(board.outlooks))


@inlined
def _travel_left(yard: Port) -> int:
    """To the nearer end of the waiting ship-bays, and then to the other."""
    head = yard.head
    low = high = head.ship_bay
    for tour in yard.tours[head.placed :]:
        low, high = min(low, tour.ship_bay), max(high, tour.ship_bay)
    return high - low + min(head.ship_bay - low, high - head.ship_bay)


@inner
def digest(yard: Port) -> np.uint64:
    """Equal for two states that will go on alike, whatever the order of their rows; hardly ever else."""
    head = yard.head
    total = _stir(_stir(np.uint64(head.tick), head.quay_travel), head.placed + head.at_bay * 2**32)
    for crane in yard.cranes:
        total = _stir(total, ((crane.pile * 4096 + crane.bay) * 4096 + crane.target) * 8 + crane.verb)
        total = _stir(total, crane.lifting * crane.lift_start)
    for quay in yard.quays:
        total = _stir(total, quay.free * 2**20 + quay.claimed)
    for tour in yard.tours[: head.placed * head.quay]:
        total = _stir(total, tour.number)
    counts = np.uint64(0)
    for pile in yard.piles:
        counts = counts * np.uint64(1_000_003) + np.uint64(pile.count)
    for index in range(head.bays * head.rows):
        base, stack = index * (head.tiers + 1), np.uint64(index // head.rows)
        for slot in yard.stacks[base + 1 : base + 1 + yard.stacks[base]]:
            stack = stack * np.uint64(1_000_003) + np.uint64(slot + 2)
        counts += rng.mix(stack)
    return rng.mix(total + counts)


@inlined
def _stir(total: np.uint64, value: int) -> np.uint64:
    return rng.mix(total ^ np.uint64(np.int64(value) & (2**63 - 1)))
