"""Where an episode's yard comes from.

`families.py` turns a seed into an instance, or into a recipe with fixed sizes. `template.py` and its two
subclasses lay either out in an engine's memory. The `draw` modules fill in what a recipe leaves to chance.
"""
