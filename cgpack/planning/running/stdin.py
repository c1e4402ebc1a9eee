"""For a process of cgpack's own that gets its orders through a pipe."""

import os
from typing import BinaryIO


def take_stdin() -> BinaryIO:
    """On Windows, loading SciPy or any library with Fortran in it looks at stdin, and waits for a read there to end."""
    taken = os.fdopen(os.dup(0), "rb")
    with open(os.devnull) as nothing:
        os.dup2(nothing.fileno(), 0)
    return taken
