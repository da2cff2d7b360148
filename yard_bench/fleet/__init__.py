"""How many yard cranes and trucks a port needs, and whether its yard cranes should be pooled."""
