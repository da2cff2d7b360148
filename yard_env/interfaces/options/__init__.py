"""The interface of the Options ids: the sensible orders and moves of a decision, each with its features.

`priority` weighs these options, `search` branches on them, and the port's dispatcher scores them.
"""
