"""One earthquake on a finished run."""

import logging
import re
from collections.abc import Sequence
from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.api.results import (
    ROAD_FILES,
    Progress,
    Results,
    holds_a_run,
    log_tables,
    open_store,
    work_for,
    write_tables,
)
from quakespan.connectors.downloads.shakemap import fetch_shakemap
from quakespan.connectors.hazard.shakemap import read_shakemap
from quakespan.pipeline.running.logs import command_log, printable
from quakespan.pipeline.running.publish import staged
from quakespan.pipeline.scenario.mapped import Reading
from quakespan.pipeline.scenario.modelled import Earthquake
from quakespan.pipeline.scenario.outcome import Source, run_scenario
from quakespan.pipeline.store import Store
from quakespan.report.page.render import PAGE_NAME
from quakespan.report.scenario.layers import write_geopackage
from quakespan.report.scenario.page import render_scenario_page
from quakespan.report.scenario.summary import summarize_scenario
from quakespan.report.scenario.tables import scenario_tables
from quakespan.schemas.errors import InputError
from quakespan.schemas.settings.scenario import MOST_CREWS

logger = logging.getLogger(__name__)

Position = str | Sequence[float]

_DOWNLOAD_FOLDER = "shakemap"  # within a scenario's folder
_LONGEST_EVENT_NAME = 60  # characters, in the name of a scenario's folder
_DEGREES = r"([+-]?(?:\d+\.?\d*|\.\d+))\s*°?\s*"
_POSITION = re.compile(rf"{_DEGREES}([NS]?)[\s,;]+{_DEGREES}([EW]?)", re.IGNORECASE)  # 38.4,-87.8 or 38.4N 87.8W


def scenario(
    folder: PathLike,
    grid: PathLike | None = None,
    out: PathLike | None = None,
    *,
    event: str | None = None,
    magnitude: float | None = None,
    at: Position | None = None,
    strike: float | None = None,
    crews: int | None = None,
    progress: Progress | None = None,
) -> Results:
    """Damage and recovery in one earthquake, on an earlier run. `out` is a subfolder by default.

    The earthquake is one of:

    - `grid`, a ShakeMap's grid.xml. An uncertainty.xml beside it is read too.
    - `event`, the USGS id of an earthquake or scenario, whose ShakeMap is downloaded into the results' folder.
    - `magnitude` and `at`, a latitude and longitude as a pair or as "38.4,-87.8". It is a point, unless `strike` gives
      the direction of its fault in degrees from north.

    `crews` is the number of bridges that can be under repair at once, in place of the study's `scenario.crews`.
    """
    _check_choice(grid, event, magnitude, at, strike)
    if crews is not None and not (1 <= crews <= MOST_CREWS and crews == int(crews)):
        raise InputError(f"--crews {crews}: give a whole number from 1 to {MOST_CREWS:,}.")

    with command_log("scenario") as log, open_store(folder) as store:
        if out is not None:
            _check_target(Path(out))
        source: Source
        if event is not None:
            name = _event_folder_name(event.strip())
            downloads = Path(out or Path(folder) / name) / _DOWNLOAD_FOLDER
            source = _read_grid(store, fetch_shakemap(event, downloads, progress))
        elif grid is not None:
            source = _read_grid(store, Path(grid))
            name = _event_folder_name(source.shakemap.event_id)
        elif magnitude is not None and at is not None:
            source = Earthquake(float(magnitude), *_parse_position(at), strike)
            logger.info("Earthquake: %s", source)
            name = _earthquake_folder_name(source)
        target = Path(folder) / name if out is None else Path(out)
        _check_target(target)

        outcome = run_scenario(store, source, int(crews or store.study.scenario.crews), work_for(progress))
        tables = scenario_tables(store, outcome)
        results = Results(target, tables, summarize_scenario(store, outcome, tables, target.resolve()))

        inputs = [source.path] if isinstance(source, Reading) else []
        holds_a_scenario = (target / "inspection.csv").exists()
        with staged(target, protected=inputs, outdated=ROAD_FILES if holds_a_scenario else ()) as scratch:
            write_tables(results, scratch)
            write_geopackage(store, source, tables, scratch)
            (scratch / PAGE_NAME).write_text(render_scenario_page(store, outcome, tables), "utf-8")
            log_tables(tables)
            log.save(scratch)
    return results


def _check_choice(grid: object, event: object, magnitude: object, at: object, strike: object) -> None:
    """Refuse any options but those of exactly one earthquake. An option that was not given is None."""
    ways = {"a ShakeMap's file": grid, "--event": event, "--magnitude": magnitude}
    given = [name for name, value in ways.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"Give only one earthquake, not {' and '.join(given)}.")
    if magnitude is not None and at is None:
        raise InputError("--magnitude needs --at, the earthquake's latitude and longitude, as in --at 38.4,-87.8.")
    if magnitude is None and (at is not None or strike is not None):
        option = "--strike" if at is None else "--at"
        cause = "a ShakeMap already has its own fault" if given else "give that too, as in --magnitude 7"
        raise InputError(f"{option} goes with --magnitude: {cause}.")
    if not given:
        raise InputError("Name an earthquake: a ShakeMap's grid.xml, --event ID, or --magnitude M --at LAT,LON.")


def _parse_position(at: Position) -> tuple[float, float]:
    """The latitude and longitude in degrees. A minus sign that was pasted from a document is understood."""
    text = at if isinstance(at, str) else ",".join(map(str, at))
    parts = _POSITION.fullmatch(text.replace("−", "-").replace("–", "-").strip("()[] "))
    if not parts:
        raise InputError(f"--at {text}: give the latitude and longitude in decimal degrees, as in --at 38.4,-87.8.")
    latitude, north_or_south, longitude, east_or_west = parts.groups()
    return (
        -abs(float(latitude)) if north_or_south.upper() == "S" else float(latitude),
        -abs(float(longitude)) if east_or_west.upper() == "W" else float(longitude),
    )


def _read_grid(store: Store, path: Path) -> Reading:
    shakemap = read_shakemap(path)
    logger.info("ShakeMap %s: %s", printable(path.resolve()), printable(shakemap.title))
    for warning in shakemap.warnings:
        logger.warning("Not used: %s", printable(warning))
    return Reading(shakemap, store.study.scenario, path)


def _check_target(target: Path) -> None:
    if holds_a_run(target):
        raise InputError(f"{target}: it holds a run, whose links.csv would be replaced. Choose another --out.")


def _event_folder_name(event_id: str) -> str:
    """The id comes from the user or their file, so only its letters, digits and hyphens are trusted in a path."""
    safe_id = re.sub(r"[^\w-]+", "_", event_id, flags=re.ASCII)
    return f"scenario-{safe_id[:_LONGEST_EVENT_NAME]}"


def _earthquake_folder_name(source: Earthquake) -> str:
    latitude = f"{abs(source.latitude):g}{'S' if source.latitude < 0 else 'N'}"
    longitude = f"{abs(source.longitude):g}{'W' if source.longitude < 0 else 'E'}"
    strike = "" if source.strike is None else f"-strike{source.strike:g}"
    return f"scenario-M{source.magnitude:g}-{latitude}-{longitude}{strike}"
