"""The engine for the thesis's rules, 1 to 10."""
