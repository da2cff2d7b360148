"""Yards and schedules as values, and the rules and figures that they are held to."""
