"""The dynamics: what an order does to a yard, and how time passes. Private: use `yard_env.sim`.

A yard's whole state is one array of bytes, its *memory*, which is read through named records. It is one
argument to compiled code, a copy of it is a copy of the episode, and a batch is a matrix. The modules here
move cranes and keep time. `plain/` and `port/` each lay out a memory and apply a set of rules to it.
"""
