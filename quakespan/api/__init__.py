"""The Python API. The command line is a thin layer over it.

Each function's module is imported on first use, so that a command loads only the libraries that it needs.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from quakespan.api.bridge import detail, draft
    from quakespan.api.briefs import brief
    from quakespan.api.checking import check
    from quakespan.api.comparing import compare
    from quakespan.api.downloads import fetch
    from quakespan.api.earthquake import scenario
    from quakespan.api.explaining import explain
    from quakespan.api.finished import open_results, route, serve
    from quakespan.api.program import retrofit
    from quakespan.api.results import Results
    from quakespan.api.starting import init
    from quakespan.api.study import demo, run

_MODULE_OF = {
    "Results": "results",
    "brief": "briefs",
    "check": "checking",
    "compare": "comparing",
    "demo": "study",
    "detail": "bridge",
    "draft": "bridge",
    "explain": "explaining",
    "fetch": "downloads",
    "init": "starting",
    "open_results": "finished",
    "retrofit": "program",
    "route": "finished",
    "run": "study",
    "scenario": "earthquake",
    "serve": "finished",
}

__all__ = [
    "Results",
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
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'quakespan.api' has no attribute {name!r}")
    return getattr(import_module(f"quakespan.api.{_MODULE_OF[name]}"), name)
