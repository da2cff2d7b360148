"""An imported yard in the terminal's own words: its containers, its machines and its current plan."""

from yard_env.terminal.record import Terminal

__all__ = ["Terminal"]
