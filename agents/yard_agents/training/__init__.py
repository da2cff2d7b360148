"""Training a dispatcher with MaskablePPO."""
