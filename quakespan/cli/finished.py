"""The commands that read a finished run."""

from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.cli.common import RunFolder, Structure, Verbose, running, say, say_summary
from quakespan.schemas.counting import counted


def explain(
    context: typer.Context,
    folder: RunFolder,
    structure: Structure,
    more_records: Annotated[list[str] | None, typer.Argument(metavar="", hidden=True)] = None,
    if_recorded: Annotated[
        list[str] | None,
        typer.Option(
            "--if",
            metavar="FIELD=VALUE...",
            help="Show its class, loss and rank if this were recorded, as in --if seat_length_in=24.",
        ),
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Show, step by step, how one bridge got its rank."""
    with running(context, verbose):
        if more_records and not if_recorded:
            raise quakespan.InputError(
                f"{more_records[0]}: give one bridge, in quotes if its name has spaces, and --if before FIELD=VALUE."
            )
        say(quakespan.explain(folder, structure, [*(if_recorded or []), *(more_records or [])]))


def brief(
    context: typer.Context,
    folder: RunFolder,
    district: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this district, by name or code.")
    ] = None,
    county: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this county, by name or code.")] = None,
    owner: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this owner, by name or NBI item 22 code.")
    ] = None,
    corridor: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this corridor of corridors.csv, or a whole route such as I-64."),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The HTML file to write.")] = Path("brief.html"),
    verbose: Verbose = False,
) -> None:
    """Write a short report to print.

    It covers the whole study, or one district, county, owner or corridor.
    """
    with running(context, verbose):
        path = quakespan.brief(folder, out, district=district, county=county, owner=owner, corridor=corridor)
    say(f"The brief is in {path.resolve()}. Open it in a browser, and print it or save it as a PDF.")


def route(
    context: typer.Context,
    folder: RunFolder,
    start: Annotated[str, typer.Argument(metavar="PLACE", help="The name of one of the [[places]] in the study file.")],
    end: Annotated[str, typer.Argument(metavar="OTHER_PLACE", help="The name of another.")],
    verbose: Verbose = False,
) -> None:
    """Find the route least likely to be closed.

    It joins two of the study's places, and is shown beside the shortest route.
    """
    with running(context, verbose):
        routes = quakespan.route(folder, start, end)
    for row in routes.itertuples():
        say(f"{row.route.capitalize()}: {row.roads or 'they are at the same point'}")
        chance = f"{row.p_closed_design:.1%} chance of closure under the design motion"
        say(f"  {row.length_mi} miles, {counted(row.bridges, 'bridge')}; {chance}")
    caution = routes["caution"].iloc[0]
    if caution:
        say(f"Caution: {caution}.")


def compare(
    context: typer.Context,
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier run's folder of results.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later run's.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Folder for changes.csv. By default, NEW.")] = None,
    verbose: Verbose = False,
) -> None:
    """Show what changed between two runs, and why."""
    with running(context, verbose):
        say_summary(quakespan.compare(old, new, out).summary)


def serve(
    context: typer.Context,
    folder: RunFolder,
    host: Annotated[
        str, typer.Option(help="The address to listen on. To let other computers in, you must also give --token.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(help="The port to listen on; 0 takes any that is free.")] = 8000,
    token: Annotated[
        str | None, typer.Option(envvar="QUAKESPAN_TOKEN", help="A secret that every request must give.")
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Serve the results to a browser or a GIS.

    It offers the report page, GIS layers and a JSON API, and changes nothing.
    """

    def show_addresses(address: str) -> None:
        say(f"Page: {address}/")
        say(f"For a GIS (OGC API - Features): {address}/ogc")
        say(f"API: {address}/docs")
        say("Ctrl+C stops it.")

    with running(context, verbose):
        quakespan.serve(folder, host=host, port=port, token=token, on_start=show_addresses)
