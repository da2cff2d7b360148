"""The estimate that the thesis measures its chapter 3 schedules against."""

from yard_baselines.coverage import require_known
from yard_baselines.lanes import never_meet
from yard_env import InputError, Instance


def two_block_bound(instance: Instance) -> int:
    """Section 3.5.3: over the blocks, the most time to lift all of one and drive its length once.

    A block is a crane's range, and its length is the drive from the first bay to the last. Under our rules
    this is an estimate and not a bound: a crane need not drive to empty bays at the ends of its block, nor
    lift surplus stock. `lower_bound` does not use it.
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
