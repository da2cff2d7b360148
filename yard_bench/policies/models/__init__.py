"""Models with a method `predict`, as stable-baselines3 has them: in memory, or in its .zip files."""
