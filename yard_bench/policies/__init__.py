"""Finding a policy by its name, and running it on one yard."""
