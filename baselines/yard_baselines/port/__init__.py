"""Methods that drive the engine itself, and so know every rule: stacks, quay cranes and trucks too."""
