"""The Gymnasium environments: single, batched, and batched for stable-baselines3."""
