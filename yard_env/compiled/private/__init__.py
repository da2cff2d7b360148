"""All that uses private parts of numba. Only `jit.py` imports it, and does without it if `trial.py` fails.

These files are part of every cache key, so an edit here compiles everything anew.
"""

from yard_env.compiled.private import products, references  # noqa: F401  They register their machine code.
