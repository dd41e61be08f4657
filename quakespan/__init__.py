"""Screens a state's highway bridges for earthquake risk. The public API is what `__all__` lists."""

from typing import TYPE_CHECKING, Any

from quakespan.schemas.errors import InputError
from quakespan.schemas.version import __version__

if TYPE_CHECKING:
    from quakespan.api import (
        Results,
        brief,
        check,
        compare,
        demo,
        detail,
        draft,
        explain,
        fetch,
        init,
        open_results,
        retrofit,
        route,
        run,
        scenario,
        serve,
    )

__all__ = [
    "InputError",
    "Results",
    "__version__",
    "brief",
    "check",
    "compare",
    "demo",
    "detail",
    "draft",
    "explain",
    "fetch",
    "init",
    "open_results",
    "retrofit",
    "route",
    "run",
    "scenario",
    "serve",
]


def __getattr__(name: str) -> Any:
    """Load the libraries on first use, so that `quakespan --help` is quick."""
    if name not in __all__:
        raise AttributeError(f"module 'quakespan' has no attribute {name!r}")
    import quakespan.api

    return getattr(quakespan.api, name)
