"""How the few inner loops are compiled.

Numba keeps compiled code in `__pycache__`, and renews it only when the kernel's own file changes. After changing a
constant or a function that a kernel takes from another file, delete the `.nbi` files there. Where no cache can
be written, each process compiles anew; NUMBA_CACHE_DIR names a folder for one.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import numba

# An inner loop of this fixed length, with no branch in it, becomes a few instructions that each take many numbers.
LANES = 64

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile a function on first use and keep it on disk. It releases the GIL, and 1/0 gives inf, as in numpy.

    It may round a·b + c once instead of twice, which is quicker and no less exact.
    """
    return _compile(function)


def inlined(function: Function) -> Function:
    """As `compiled`, for a small function inside an inner loop. Its body is copied into each compiled caller."""
    return _compile(function, forceinline=True)


def _compile(function: Function, **options: bool) -> Function:
    decorator = partial(numba.njit, nogil=True, error_model="numpy", fastmath={"contract"}, **options)
    try:
        return cast(Function, decorator(cache=True)(function))
    except RuntimeError:  # Numba can write neither beside a read-only install nor in the user's own cache.
        return cast(Function, decorator(cache=False)(function))
