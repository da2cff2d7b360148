"""The thesis's experiments, run again on yards drawn by its recipes. `yard reproduce` prints them."""
