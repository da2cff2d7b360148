"""The network for the thesis's yards. It is finished: a new rule of the yard goes into `options`."""
