"""The estimate that the thesis measures its chapter 3 schedules against."""

from yard_baselines.coverage import require_known
from yard_baselines.lanes import never_meet
from yard_env import InputError, Instance


def two_block_bound(instance: Instance) -> int:
    """Compute the estimate that the thesis compares its two-block schedules with (section 3.5.3).

    Under our rules this is not a true bound, since a crane need not drive to empty bays at the ends of its
    block, or lift surplus stock. Use `lower_bound` for a true one.

    Args:
        instance: A yard in which each crane has a range of its own, which is its block.

    Returns:
        The most ticks that any crane needs to lift all of its block and drive its length once.

    Raises:
        InputError: If the ranges are missing or overlap, or the yard has rules beyond the thesis's.
    """
    require_known("two_block_bound", instance)
    blocks = [crane.range for crane in instance.cranes if crane.range]
    if len(blocks) < len(instance.cranes) or not never_meet(blocks):
        raise InputError(
            f"{instance.name}: cranes: the two-block bound needs a block for each crane; "
            "give them ranges that do not overlap, or use lower_bound"
        )
    stock = instance.reachable_stock()
    return max(
        last
        - first
        + instance.handling_time * sum(n for (bay, _), n in stock.items() if first <= bay <= last)
        for first, last in blocks
    )
