"""The flat interface: every order of the engine is an action, and the observation is one vector."""
