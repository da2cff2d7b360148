"""The dispatcher of format 2: it scores the options of `yard_baselines.general`, and so knows every rule."""
