"""Our best plain rule, compiled over the engine's state, and a search over its randomised forms."""
