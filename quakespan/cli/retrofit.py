"""The command that chooses retrofits."""

from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.cli.common import RunFolder, Scheduler, Verbose, Workers, progress_bars, running, say_summary


def retrofit(
    context: typer.Context,
    folder: RunFolder,
    budget: Annotated[
        str | None,
        typer.Option(metavar="USD", help="The most to spend, such as 50M. With --corridor, it is for each corridor."),
    ] = None,
    corridor: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A corridor to keep open: one of corridors.csv, or a route such as I-64. Repeatable."
        ),
    ] = None,
    target: Annotated[
        str | None,
        typer.Option(
            metavar="P", help="The corridor's acceptable chance of closure under the design motion, such as 5%."
        ),
    ] = None,
    objective: Annotated[
        str, typer.Option(help="loss to avoid the most loss, or corridors to keep the emergency routes open.")
    ] = "loss",
    include: Annotated[
        list[str] | None,
        typer.Option(metavar="NUMBER[=MEASURE]", help="A bridge that must be retrofitted, and perhaps how."),
    ] = None,
    exclude: Annotated[list[str] | None, typer.Option(metavar="NUMBER", help="A bridge to leave out.")] = None,
    owner: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this owner's bridges, by name or code.")
    ] = None,
    district: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Only this district's bridges, by name or code.")
    ] = None,
    costs: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your retrofit unit costs. By default, DIR/unit_costs.csv.")
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    verbose: Verbose = False,
) -> None:
    """Choose retrofits for a budget, or for a corridor.

    With --budget, it finds the retrofits that avoid the most loss for the money. With --corridor and --target, it
    finds the cheapest that bring the corridor's chance of closure down to the target.
    """
    with running(context, verbose), progress_bars(context) as progress:
        results = quakespan.retrofit(
            folder,
            budget,
            corridors=corridor or [],
            target=target,
            objective=objective,
            include=include or [],
            exclude=exclude or [],
            owners=owner or [],
            districts=district or [],
            costs=costs,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    say_summary(results.summary)
