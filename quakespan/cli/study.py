"""The commands that start from a study file."""

from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.cli.common import Out, Scheduler, StudyFile, Verbose, Workers, progress_bars, running, say, say_summary


def demo(context: typer.Context, out: Out = Path("quakespan-demo"), verbose: Verbose = False) -> None:
    """Screen a made-up district, to see what quakespan does."""
    with running(context, verbose), progress_bars(context) as progress:
        results = quakespan.demo(out, progress=progress)
    examples = out / "inputs"
    first_bridge = results.bridges["structure_number"].iloc[0]
    say_summary(results.summary)
    say(f"\nIts input files are in {examples}. Next, try:")
    say(f'  quakespan explain "{out}" {first_bridge}')
    say(f'  quakespan scenario "{out}" "{examples / "made_up_grid.xml"}"')


def init(
    context: typer.Context,
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Folder for the two files.")] = Path(),
    verbose: Verbose = False,
) -> None:
    """Start a study of your own files.

    It writes a study file with every setting explained, and a blank sheet for bridge details.
    """
    with running(context, verbose):
        study, details = quakespan.init(folder)
    say(f"Wrote {study} and {details}.")
    say(f'Name your input files in the study file, and then:  quakespan run "{study}"')


def check(
    context: typer.Context,
    study: StudyFile,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Folder for the whole list of problems.")] = None,
    verbose: Verbose = False,
) -> None:
    """Check a study's input files before a run.

    It reports how many bridges have each input, and every problem found. Nothing is analysed.
    """
    from quakespan.api.checking import IncompleteCheckError

    with running(context, verbose):
        try:
            with progress_bars(context) as progress:
                results = quakespan.check(study, out, progress=progress)
        except IncompleteCheckError as error:
            say_summary(f"{error.results.summary}\n")
            raise
    say_summary(results.summary)


def run(
    context: typer.Context,
    study: StudyFile,
    out: Out = Path("results"),
    until: Annotated[
        str | None,
        typer.Option(metavar="STAGE", help="Stop early, after ingest (reading the files), screen, assess or network."),
    ] = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    changes: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="KEY=VALUE", help="Change a setting for this run, as in --set population.samples=100."
        ),
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Screen and rank every bridge of a study."""
    from quakespan.connectors.study_file import parse_setting

    with running(context, verbose), progress_bars(context) as progress:
        settings = dict(parse_setting(change) for change in changes or [])
        results = quakespan.run(
            study, out, until=until, workers=workers, scheduler=scheduler, settings=settings, progress=progress
        )
    say_summary(results.summary)
