"""How a decision is shown and made: from a state to an observation, and from an action to an order.

`flat/` offers every order of the engine, `shortlist/` five choices for stock learners, and `options/` the
options and features of the port's dispatcher.
"""
