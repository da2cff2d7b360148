"""Child processes that end with their parent, however that ends. Windows gives them no such sign."""

import os
import signal
import sys
import threading
import time

_LOOK_SECONDS = 0.25


def end_with(parent: int) -> None:
    """Kill this process once `parent` is gone, and its process group if it leads one."""
    if sys.platform == "win32":
        return

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_LOOK_SECONDS)
        os.kill(0 if os.getpgrp() == os.getpid() else os.getpid(), signal.SIGKILL)

    threading.Thread(target=watch, name="end with parent", daemon=True).start()


def end_group_with(pipe: int) -> None:
    """On Linux, end the group that this process leads when a pipe closes, even inside compiled code."""
    if sys.platform == "linux" and os.getpgrp() == os.getpid():
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(pipe, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)
