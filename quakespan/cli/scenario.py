"""The command for one earthquake."""

from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.cli.common import RunFolder, Verbose, progress_bars, running, say_summary


def scenario(
    context: typer.Context,
    folder: RunFolder,
    grid: Annotated[Path | None, typer.Argument(metavar="GRID.xml", help="The grid file of a USGS ShakeMap.")] = None,
    event: Annotated[str | None, typer.Option(metavar="ID", help="Download the ShakeMap with this USGS id.")] = None,
    magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="The moment magnitude, if there is no ShakeMap. Give --at too.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="The earthquake's latitude and longitude, as in 38.4,-87.8.")
    ] = None,
    strike: Annotated[
        float | None,
        typer.Option(metavar="DEG", help="The fault's direction from north. Without it, the earthquake is a point."),
    ] = None,
    crews: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many bridges can be repaired at once. By default, scenario.crews."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Folder for the results. By default, a new one in the run's folder."),
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Estimate the damage from one earthquake.

    Give its ShakeMap, its USGS event id, or its magnitude and position. The results say which bridges to inspect
    first, which roads may be closed, and how long repairs would take.
    """
    with running(context, verbose), progress_bars(context) as progress:
        results = quakespan.scenario(
            folder, grid, out, event=event, magnitude=magnitude, at=at, strike=strike, crews=crews, progress=progress
        )
    say_summary(results.summary)
