"""A lock that a forked process never inherits in its locked state."""

import os
from threading import Lock


def fork_safe_lock() -> Lock:
    lock = Lock()
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=lock.release)
    return lock
