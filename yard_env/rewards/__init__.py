"""What a step pays. Every built-in or weighted reward is the fall in a *cost*, which `costs.py` computes."""
