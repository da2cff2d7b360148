"""The options of any decision, and the action that each stands for."""

from yard_env.compiled import Record, inlined, inner
from yard_env.engine.port.actions import order_action
from yard_env.engine.port.clock import is_over
from yard_env.engine.port.state import PortState
from yard_env.engine.verbs import COLLECT, COLLECT_BY_HAND, LIFT, PICK, STORE, STORE_BY_HAND
from yard_env.interfaces.options.moves import list_moves
from yard_env.interfaces.options.orders import is_digging, list_orders
from yard_env.interfaces.options.rows import chooses_row, list_rows
from yard_env.interfaces.options.workspace import Workspace


@inner
def list_options(yard: PortState, workspace: Workspace) -> int:
    """Write the options of the current decision into the workspace. All of them are legal.

    This calls `list_rows`, `list_moves` or `list_orders`, whichever the decision needs.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        workspace: The scratch space, from `unpack_workspace`.

    Returns:
        How many options there are. It is 0 only after the episode has ended.
    """
    if is_over(yard.head):
        count = 0
    elif chooses_row(yard):
        count = list_rows(yard, workspace)
    elif is_digging(yard):
        count = list_moves(yard, workspace, False)
    else:
        count = list_orders(yard, workspace)
    workspace.head.count = count
    return count


@inlined
def action_for(yard: PortState, option: Record) -> int:
    """Return the action that takes an option.

    If a lift leaves a choice of how to dig, this is the order that asks again at the bay.

    Args:
        yard: The state, from `yard_env.sim.port.unpack`.
        option: One record of the workspace's `options`.
    """
    first = yard.head.first_action
    if option.verb == STORE:
        return option.action - first[STORE] + first[STORE_BY_HAND]
    if option.verb == COLLECT and yard.calls[option.call].depth and yard.head.allowance:
        return option.action - first[COLLECT] + first[COLLECT_BY_HAND]
    if option.verb != LIFT or yard.head.allowance == 0:
        return option.action
    pile = yard.piles[option.pile]
    if pile.held == pile.on_top:
        return option.action
    return order_action(yard.head, PICK, option.bay, yard.tours[option.place].quay)
