"""The features that `priority` weighs. They are the first columns of an option's row.

Times are in lifts, so that they mean the same whatever the handling time. Trained weights depend on every
column, so a change to their meaning needs new ids and a new version of the dispatchers' format.
"""

import numpy as np

from yard_env.compiled import record

ORDER_FEATURES = record(
    np.float32,
    # Of the drive, for every order.
    "drive",  # its length
    "moves",  # whether there is one
    "blocked",  # the wait for other cranes
    "in_way",  # whether a crane that has work is in the way
    "push",  # how far another crane must give way
    "crowd",  # how close the nearest crane will be
    "astray",  # how much further it gets from the middle of its own share of the row
    "far_out",  # the square of its distance from there
    "rival",  # how much sooner another crane could be there
    # Of the quay crane, for a lift.
    "in_hand",  # the loading that it has in hand or on order
    "starve",  # how long it would stand before this container comes
    "no_truck",  # whether all its trucks are out
    "truck_wait",  # how long the crane would wait at the bay for one
    "turn_wait",  # and for earlier sub-tours
    "behind",  # its end against the mean of all quay cranes
    "served",  # how many other cranes are at work for it
    "ahead",  # whether this is for a later sub-tour than its current one
    # Of the pile, for a lift.
    "depth",  # the digging for this container
    "cover",  # the mean digging for the pile's containers
    "run",  # how many containers a visit could take
    "last",  # whether this is the pile's last
    "ends_tour",  # whether it is the sub-tour's last
    "work",  # the time to lift the whole pile
    "share",  # its share of the work in the type's nearby piles
    "beyond",  # the share of that work which lies further out
    "spare",  # the share of the type's stock that the sub-tour does not need
    "spare_depth",  # that times `depth`
    "spare_drive",  # and times `drive`
    # Of the bay, for every order.
    "with_current",  # its other stock for current sub-tours
    "with_next",  # and for next ones
    # For digging ahead.
    "digs",  # whether the option is that
    "dig_due",  # when the buried container is due
    "dig_spoils",  # whether the move buries another that is due sooner
    # For parking.
    "stays",  # where the crane is
    "nears",  # at stock for a next sub-tour
    # For a sub-tour to load next.
    "travel",  # of the quay crane
    "travel_beyond",  # to the furthest sub-tour that waits in that direction
    "in_order",  # whether it is the next in the load plan
)
"""The features of an order, as a NumPy dtype."""
MOVE_FEATURES = record(
    np.float32,
    "takes",  # whether the move is the lift itself
    "by_rule",  # whether the min-max rule would do the same
    "needless",  # whether it uncovers nothing for this order
    "left",  # the rehandles that would then empty the bay, less those of the best move
    "blockers",  # the same for the rehandles that are certain
    "spoils",  # whether it buries a container that is due sooner
    "due",  # when the moved container is due
    "leeway",  # how much later its new stack is
    "to_empty",  # whether that stack is empty
    "to_height",  # how high it then is, as a share of the tiers
    "empties",  # whether its old stack is then empty
)
"""The features of a move at a bay, as a NumPy dtype."""
ROW_FEATURES = record(
    np.float32,
    # The trolley's time, in rehandles.
    "carry",  # from the container to its new place
    "outward",  # the part of that which leads away from the truck lane
    # A *rank* is the share of the bay's containers that are due sooner.
    "rank",  # of the container
    "stack_rank",  # of its new stack, which is due when its soonest container is
    "gap",  # how much later that stack is, in ranks
    "overhang",  # or how much sooner
    "from_lane",  # where the stack is, as a share of the rows
    "fills",  # whether it is then full
    # Of the blockers that must be moved before this container leaves.
    "crowds_out",  # those that fit on the stack now, and would no longer; on a scale that flattens out
    "strands",  # the same, each divided by the number of stacks that it fits on
    "shuts_out",  # the same for those that would still fit, by how little room is left for them
    "next_fits",  # whether the container under this one is in the way too, and would fit on top of it
    "next_crowded_out",  # or is one of those that would no longer fit
    # Of the whole decision.
    "fitting",  # the share of the stacks that the container fits on
    "to_dig",  # how many more containers are in the way, as a share of the tiers
    "bay_load",  # the share of the bay's slots that are in use
)
"""The further features of a move in a yard where the choice of row matters, as a NumPy dtype."""
TRUCK_FEATURES = record(
    np.float32,
    # For an order to serve a road truck.
    "collects",  # whether the truck collects a container
    "stores",  # or brings one
    "arrived",  # whether it is there
    "waited",  # how long it has been
    "after_first",  # how much later it arrives than the first truck on offer
    "weight",  # 0 for the usual weight of 1, and one more for about twice as much
    "early",  # how long the crane would wait for it at the bay
    "is_early",  # whether it would wait at all
    "trespass",  # whether it would push another crane, though some other could be there sooner
    # For a truck that collects.
    "digging",  # for its container
    "digs_early",  # the part of that which is done before it arrives
    "under_truck",  # whether that container lies under one for another truck in the queue
    "over_truck",  # or over one
    # For a truck that brings, of the stack that the min-max rule would choose.
    "buries",  # whether it holds a container that is due sooner
    "may_bury",  # or one of the same window
    "buries_soon",  # how soon the buried one is due
    "fit",  # how much later than the container the stack is due
    "on_ground",  # whether the stack is empty
    "height",  # as a share of the tiers
    "fullness",  # of the bay
    # For digging ahead.
    "clears",  # whether the blocked container is for a road truck
    "clears_noticed",  # and that has been noticed
    "clears_soon",  # how urgent it is
    "clears_late",  # how far off
    "clears_depth",  # how many more lie on it
    # For other orders.
    "goes_home",  # whether it parks in the middle of the crane's share of the row
    "neglects",  # for parking or digging ahead: how far off the nearest work is that could begin on arrival
    "for_ship",  # whether it is a lift for the ship
    "ship_weight",  # and what that counts, on the scale of `weight`
    # For every order.
    "onward",  # the drive from its bay to the next truck that collects near this crane
    "delays_collection",  # how much longer that truck would wait
    "delays_delivery",  # the same for the next truck that brings
    "strands_delivery",  # and if the first crane to fall free serves that
)
"""The further features of an order in a yard with road trucks, as a NumPy dtype."""
