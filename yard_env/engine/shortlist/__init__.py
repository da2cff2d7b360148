"""A few choices for each decision, on top of the port's books. All of it follows from the block alone."""
