"""The dispatcher of format 2: it scores the options of `yard_baselines.port`, and so knows every rule."""
