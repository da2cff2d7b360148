"""The general network. It scores what the Options ids show, and so knows every rule."""
