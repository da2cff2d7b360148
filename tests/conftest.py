import os

# The networks are small, and tests run side by side: more threads only get in each other's way.
os.environ.setdefault("OMP_NUM_THREADS", "1")
