"""The policy classes of `yard_baselines.plain.sweep`."""
