"""The measures of a yard that has neither stacks nor quay cranes."""

import numpy as np

from yard_env.compiled import inlined, record
from yard_env.engine.measures import FINAL_COUNTS, FINAL_SHARES, Totals, totals_with
from yard_env.engine.plain.state import PlainState

FINAL = record(np.int64, *FINAL_COUNTS, **FINAL_SHARES)


@inlined
def totals_of(yard: PlainState) -> Totals:
    return totals_with(yard, 0, 0, 0, 0, 0)
