"""Running many tasks, here or on a cluster."""
