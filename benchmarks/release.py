"""Today's quakespan beside a release of it, taking turns on one study; as the first table of docs/performance.md."""

import itertools
import os
import shutil
import subprocess
import tarfile
from collections.abc import Callable
from pathlib import Path

import pandas as pd

from benchmarks.measure import Measured, measure_whole, middle

PROJECT = Path(__file__).parents[1]
_BUDGET = "50M"


def compare(study: Path, folder: Path, commit: str, repeats: int) -> None:
    """Both use the libraries of this environment, and have compiled their code before they are timed."""
    checkouts = {"release": _checked_out(commit, folder / "code"), "today": PROJECT}
    prices = itertools.count(310, 10)

    def command(side: str, *arguments: object) -> Measured:
        return measure_whole(*arguments, checkout=checkouts[side])

    def whole_run(side: str) -> Measured:
        shutil.rmtree(folder / side, ignore_errors=True)
        return command(side, "run", study, "--out", folder / side)

    def changed_cost(side: str) -> Measured:
        price = f"priority.replacement_usd_per_sqft={next(prices)}"
        return command(side, "run", study, "--out", folder / side, "--set", price)

    def explain(side: str) -> Measured:
        first_bridge = pd.read_csv(folder / "today" / "bridges.csv", nrows=1, dtype=str)["structure_number"].item()
        return command(side, "explain", folder / side, first_bridge)

    def first_program(side: str) -> Measured:
        (folder / side / "retrofit.parquet").unlink(missing_ok=True)
        return command(side, "retrofit", folder / side, "--budget", _BUDGET)

    def print_row(name: str, run: Callable[[str], Measured], times: int) -> None:
        turns = [[run(side) for side in checkouts] for _ in range(times)]
        release, today = (middle(list(results)) for results in zip(*turns, strict=True))
        cells = [f"{result.total:.2f} ({result.peak:.2f})" for result in (release, today)]
        print(f"| {name} | {' | '.join(cells)} | {today.total / release.total:.2f} |", flush=True)

    for side in checkouts:
        command(side, "demo", "--out", folder / f"{side}-demo")
        command(side, "retrofit", folder / f"{side}-demo", "--budget", _BUDGET)
    print(f"\n| s (GB) | {commit} | Today | Ratio |\n|---|---|---|---|")
    print_row("The whole run", whole_run, repeats)
    print_row("A changed cost", changed_cost, repeats)
    print_row("`explain`", explain, 3 * repeats)
    print_row("A first retrofit program", first_program, times=1)


def _checked_out(commit: str, folder: Path) -> Path:
    folder.mkdir(parents=True)
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", "--output", os.fspath(archive), commit], cwd=PROJECT, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    return folder
