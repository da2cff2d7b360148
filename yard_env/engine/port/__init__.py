"""The books of a port: stacks, several quay cranes and trucks (rules 11 and 12), and all the others."""
