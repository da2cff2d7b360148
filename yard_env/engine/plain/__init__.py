"""The engine for the thesis's yards, under rules 1 to 10. It is the faster, and takes no new rules."""
