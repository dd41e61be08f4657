"""What the commands share: the program, its options, its messages and its progress bars."""

import atexit
import gc
import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import quakespan
from quakespan.pipeline.running.logs import logging_to_terminal
from quakespan.pipeline.running.memory import keep_freed_memory
from quakespan.report.text.layout import wrapped

app = typer.Typer(
    help="Screen a state's highway bridges for earthquake risk. To see what it does, start with: quakespan demo",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Out = Annotated[Path, typer.Option(metavar="DIR", help="Folder for the results.")]
RunFolder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder of results that `quakespan run` wrote.")]
StudyFile = Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file, which names your inputs.")]
Structure = Annotated[str, typer.Argument(metavar="STRUCTURE", help="A bridge's structure number or asset name.")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="How many processor cores to use.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Share the analysis among the computers of this Dask cluster.")
]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Show the log of each step as it is written.")]

_BAD_INPUT_STATUS = 2
_CONTROL_CHARACTER_BUT_NEWLINE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_ROW_OR_PATH = re.compile(r"^\S.*\S  |\S   |[/\\]")
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # Python's default is a few hundred or thousand.
_IS_VERBOSE = "quakespan.is_verbose"  # a key of the `meta` that the program's context shares with its command's


def say(text: str, *, error: bool = False) -> None:
    """Print, without any control character that came from a user's file."""
    typer.echo(_CONTROL_CHARACTER_BUT_NEWLINE.sub(" ", text), err=error)


def say_summary(summary: str) -> None:
    """As `say`, with long sentences wrapped. A table's row and a line that names a path stay whole."""
    for line in summary.split("\n"):
        say(line if _ROW_OR_PATH.search(line) else wrapped(line))


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"quakespan {quakespan.__version__}")
        raise typer.Exit


def _show_log(context: typer.Context, verbose: bool) -> None:
    """Show the log until the command ends. `--verbose` may be given before the command, after it, or both."""
    if verbose and not context.meta.get(_IS_VERBOSE):
        context.meta[_IS_VERBOSE] = True
        context.with_resource(logging_to_terminal())


@app.callback()
def _start(
    context: typer.Context,
    _version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
    verbose: Verbose = False,
) -> None:
    _show_log(context, verbose)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows pipe cannot carry every character of a name.
    # Imports and workbooks make millions of small objects and few cycles, so collecting garbage often only costs time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # This skips the last collection, on the way out.
    keep_freed_memory()


@contextmanager
def running(context: typer.Context, verbose: bool) -> Iterator[None]:
    """What every command's work is done within. Bad input ends it with a message, and no traceback."""
    _show_log(context, verbose)
    try:
        yield
    except quakespan.InputError as error:
        say(f"Error: {error}", error=True)
        for note in getattr(error, "__notes__", []):  # such as where the log is
            say(note, error=True)
        raise typer.Exit(_BAD_INPUT_STATUS) from None


@contextmanager
def progress_bars(context: typer.Context) -> Iterator[Callable[[str, int, int], None]]:
    """Give a function that shows progress. The bars are drawn only on a terminal that is not showing the log."""
    from rich.console import Console
    from rich.progress import Progress, TaskID

    console = Console(stderr=True)
    is_drawn = console.is_terminal and not context.meta.get(_IS_VERBOSE)
    bar_of_step: dict[str, TaskID] = {}
    with Progress(console=console, transient=True, disable=not is_drawn) as bars:

        def show(step: str, done: int, total: int) -> None:
            if step not in bar_of_step:
                bar_of_step[step] = bars.add_task(step, total=total)
            bars.update(bar_of_step[step], completed=done)

        yield show
