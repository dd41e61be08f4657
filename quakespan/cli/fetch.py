"""The command that downloads a state's files."""

from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.cli.common import Verbose, progress_bars, running, say


def fetch(
    context: typer.Context,
    state: Annotated[
        str, typer.Argument(metavar="STATE", help="Its two-letter code or its name, such as IN or Indiana.")
    ],
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Folder for the files and the study.")] = Path(),
    roads: Annotated[
        str,
        typer.Option(
            metavar="SOURCE",
            help="tiger for the Census Bureau's roads, or nhs for the National Highway System with its traffic.",
        ),
    ] = "tiger",
    addresses: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A file of web addresses to use in place of the built-in ones.")
    ] = None,
    refresh: Annotated[
        bool, typer.Option("--refresh", help="Download the files again, even if you have them.")
    ] = False,
    sizes_only: Annotated[bool, typer.Option("--sizes-only", help="Show the sizes, and download nothing.")] = False,
    verbose: Verbose = False,
) -> None:
    """Download a state's public data, ready to run.

    It gets the bridge inventory, hazard, soil and roads, and writes a study file that names them.
    """
    with running(context, verbose), progress_bars(context) as progress:
        results = quakespan.fetch(
            state,
            folder,
            roads=roads,
            addresses=addresses,
            refresh=refresh,
            sizes_only=sizes_only,
            announce=say,
            progress=progress,
        )
    say(results.summary)
