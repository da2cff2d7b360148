"""What the planners share: a yard as tables, a plan as an ordered list of visits, and its timing."""
