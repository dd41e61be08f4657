"""Has the C library keep freed memory for the next array.

On Linux it would otherwise give a large array's pages back to the system and fetch them again for the next, which takes
about a tenth of a run. The setting lasts as long as the process, so the command line makes it and the API does not.
"""

import ctypes
import sys

# The parameters of mallopt(3).
_TRIM_THRESHOLD = -1
_TOP_PAD = -2
_MMAP_THRESHOLD = -3

_MEBIBYTE = 2**20


def keep_freed_memory() -> None:
    if sys.platform != "linux":
        return
    mallopt = getattr(ctypes.CDLL(None), "mallopt", None)  # Not every C library has it.
    if mallopt is not None:
        mallopt(_MMAP_THRESHOLD, 32 * _MEBIBYTE)  # A larger array has pages of its own, given back at once.
        mallopt(_TRIM_THRESHOLD, 128 * _MEBIBYTE)
        mallopt(_TOP_PAD, 64 * _MEBIBYTE)  # which a worker thread's heap keeps in hand
