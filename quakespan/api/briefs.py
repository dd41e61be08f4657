"""A printed brief of one part of a finished run."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.api.results import open_store
from quakespan.pipeline.running.logs import printable
from quakespan.report.brief.render import GENERATOR, render_brief
from quakespan.report.brief.scope import scope_of
from quakespan.report.names import Kind
from quakespan.report.tables import gathered
from quakespan.schemas.errors import InputError

logger = logging.getLogger(__name__)

Names = str | int | Sequence[str | int] | None  # one name or code, or several
_HEAD_BYTES = 1000  # of a file, within which a brief says that it is one


def brief(
    folder: PathLike,
    out: PathLike = "brief.html",
    *,
    district: Names = None,
    county: Names = None,
    owner: Names = None,
    corridor: Names = None,
) -> Path:
    """Write two or three pages to print, as one HTML file, and return its path.

    They are about the bridges that meet every limit given; with none, about the whole study. `corridor` is a name in
    corridors.csv, or a whole route. No file but an earlier brief is overwritten.
    """
    path = Path(out)
    wanted: dict[Kind, Sequence[str]] = {"district": _texts(district), "county": _texts(county), "owner": _texts(owner)}
    _check_is_free(path)
    with open_store(folder) as store:
        if not store.has("priority"):
            raise InputError(f"{folder}: this run stopped before the ranking. Run the whole study first.")
        bridges = gathered(store)
        page = render_brief(store, bridges, scope_of(store, bridges, wanted, _texts(corridor)))
    _write(page, path)
    logger.info("Wrote %s", printable(path.resolve()))
    return path


def _texts(names: Names) -> list[str]:
    if names is None:
        return []
    return [str(names)] if isinstance(names, str) or not hasattr(names, "__iter__") else [str(name) for name in names]


def _check_is_free(path: Path) -> None:
    if path.suffix.casefold() not in (".html", ".htm"):
        raise InputError(f"--out {path}: name a file that ends in .html. For a PDF, open that file and print it.")
    try:
        with path.open("rb") as file:
            is_brief = GENERATOR.encode() in file.read(_HEAD_BYTES)
    except FileNotFoundError:
        return
    except OSError as error:
        raise _unwritable(path, error) from None
    if not is_brief:
        raise InputError(f"--out {path}: it exists, is no brief, and was left alone. Choose another name.")


def _write(page: str, path: Path) -> None:
    """An earlier brief is replaced only by a whole one."""
    unfinished = path.with_name(f".{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        unfinished.write_text(page, encoding="utf-8")
        unfinished.replace(path)
    except OSError as error:
        with suppress(OSError):
            unfinished.unlink()
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"--out {path}: cannot be written ({error.strerror}). Choose another name.")
