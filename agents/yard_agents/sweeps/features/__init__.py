"""What the dispatcher's network sees: a short list of candidates, made from an observation and its mask.

The list has the same size for every yard, so one set of weights serves them all.
"""
