"""A training run, the same for both networks: its yards, folder, validation, checkpoints and curves."""
