"""The compiled engine behind every environment. Private: use `yard_env.sim`.

A yard's whole state is one block of bytes, read through named records. A block is one argument to compiled
code, a copy of it is a copy of the episode, and a batch is a matrix. The modules here move cranes and keep
time. Each subpackage lays out a block and keeps the books for a set of rules.
"""
