"""The commands of Level 2."""

from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.cli.common import RunFolder, Structure, Verbose, running, say


def draft(
    context: typer.Context,
    folder: RunFolder,
    structure: Structure,
    out: Annotated[Path, typer.Option(metavar="BRIDGE.toml", help="The file to write.")] = Path("bridge.toml"),
    verbose: Verbose = False,
) -> None:
    """Start a bridge file for a detailed analysis.

    The file is filled in with the bridge's records and the run's assumptions. Correct it from the drawings, and then
    give it to `quakespan detail`.
    """
    with running(context, verbose):
        path = quakespan.draft(folder, structure, out)
    say(f'Wrote {path}. Replace its assumed values from the drawings, then:  quakespan detail "{path}"')


def detail(
    context: typer.Context,
    bridge: Annotated[
        Path, typer.Argument(metavar="BRIDGE.toml", help="The bridge file, as `quakespan draft` starts it.")
    ],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Folder for the calculation sheet. By default, BRIDGE-detail.")
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Analyse one bridge from its drawings (Level 2)."""
    with running(context, verbose):
        say(quakespan.detail(bridge, out).summary)
