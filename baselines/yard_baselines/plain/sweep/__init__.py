"""The `sweep` rule: zones of equal work, which each crane clears in one direction."""
