"""Time and peak memory of a study, of ten times it, and of a made-up nation; as the tables of docs/performance.md.

Usage, from the project's folder: python -m benchmarks.run STUDY.toml [--only release state ten nation ...]
"""

import argparse
import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import made_up, network, release
from benchmarks.measure import Measured, measure, middle

STEPS = (
    "start",
    "ingest",
    "earthquakes",
    "screen",
    "assess",
    "redesign",
    "ground",
    "network",
    "road_losses",
    "fields",
    "prioritize",
    "survey",
    "reports",
)
RELEASE = "f99e657"
PARTS = ["release", "state", "ten", "nation", "commands", "scenario", "network"]
EVERY_REPORT = ["html", "xlsx", "gpkg", "geojson", "parquet", "shakecast"]
NATIONAL_BRIDGES = 620_000
WABASH_VALLEY = "38.4,-87.8"
EXAMPLES = Path(__file__).parents[1] / "sample_data" / "bridges"


def median(run: Callable[[], Measured], repeats: int) -> Measured:
    """Of so many runs, the one with the middle time."""
    return middle([run() for _ in range(repeats)])


def print_row(name: str, result: Measured) -> None:
    cells = [name, f"**{result.total:.1f}** ({result.peak:.2f})"]
    for step in STEPS:
        if step in result.seconds:
            cells.append(f"{result.seconds[step]:.1f} ({result.gigabytes.get(step, 0):.1f})")
        else:
            cells.append("")
    print(f"| {' | '.join(cells)} |", flush=True)


def fresh_run(study: Path, out: Path, options: list[str], environment: dict[str, str] | None = None) -> Measured:
    """A run that has no earlier results to reuse."""
    shutil.rmtree(out, ignore_errors=True)
    return measure("run", study, "--out", out, *options, environment=environment)


def setting(key: str, value: object) -> list[str]:
    return ["--set", f"{key}={json.dumps(value)}"]


def time_state(study: Path, folder: Path, repeats: int) -> None:
    out = folder / "out"
    nothing_compiled = {"NUMBA_CACHE_DIR": str(folder / "compiled")}
    print_row("First after installing", fresh_run(study, out, [], nothing_compiled))
    print_row("Later", median(partial(fresh_run, study, out, []), repeats))

    prices = itertools.count(310, 10)

    def with_another_price() -> Measured:
        return measure("run", study, "--out", out, *setting("priority.replacement_usd_per_sqft", next(prices)))

    print_row("A cost changed", median(with_another_price, repeats))
    shorter_runs = {
        "The ranked list alone": setting("reports", []) + setting("survey.plan", False),
        "Through `screen`": ["--until", "screen"],
        "Through `assess`": ["--until", "assess"],
    }
    for name, options in shorter_runs.items():
        print_row(name, median(partial(fresh_run, study, out, options), repeats))


def time_runs(study: Path, national_hazard: Path, folder: Path, parts: list[str], repeats: int) -> None:
    """Print the table of runs, step by step."""
    out = folder / "out"
    inventory = folder / "made_up_nbi.csv"
    with_made_up_inventory = setting("inventory", [str(inventory)]) + setting("made_up", True)
    print(f"\n| Run, s (GB) | All | {' | '.join(STEPS)} |")
    print("|---" * (len(STEPS) + 2) + "|")
    if "state" in parts:
        time_state(study, folder, repeats)
    if "ten" in parts:
        made_up.multiplied(study, 1, inventory)
        once = median(partial(fresh_run, study, out, with_made_up_inventory), repeats)
        print_row("The state", once)
        made_up.multiplied(study, 10, inventory)
        tenfold = fresh_run(study, out, with_made_up_inventory)
        print_row("Ten times the state", tenfold)
        ratios = [f"{tenfold.seconds[step] / once.seconds[step]:.1f}" for step in STEPS]
        print(f"| Ratio | {tenfold.total / once.total:.1f} | {' | '.join(ratios)} |", flush=True)
    if "nation" in parts:
        made_up.national(study, NATIONAL_BRIDGES, inventory)
        national_study = made_up.hazard_only(national_hazard, folder)
        every_report = setting("reports", EVERY_REPORT)
        print_row("The nation", fresh_run(national_study, out, [*with_made_up_inventory, *every_report]))


def time_commands(study: Path, folder: Path, repeats: int) -> None:
    """Print the table of the other commands."""
    out = folder / "out"
    fresh_run(study, out, [])

    def time_command(name: str, arguments: list[object], times: int = repeats) -> None:
        result = median(partial(measure, *arguments), times)
        print(f"| {name} | {result.total:.2f} | {result.peak:.2f} |", flush=True)

    print("\n| Command | s | GB |\n|---|---|---|")
    time_command("--help", ["--help"], times=3 * repeats)
    time_command("check", ["check", study])
    # Only the first budget has to assess the options.
    time_command("retrofit, with its options", ["retrofit", out, "--budget", "50M"], times=1)
    time_command("retrofit, a further budget", ["retrofit", out, "--budget", "10M"])
    for bridge_file in sorted(EXAMPLES.glob("*.toml")):
        time_command(f"detail {bridge_file.name}", ["detail", bridge_file, "--out", folder / "one"])


def time_scenario(study: Path, folder: Path, repeats: int, at: str) -> None:
    """Print the time of a magnitude 7 at a position, with its page, layers and recovery."""
    out = folder / "out"
    fresh_run(study, out, [*setting("reports", []), *setting("survey.plan", False)])
    result = median(partial(measure, "scenario", out, "--magnitude", 7, "--at", at), repeats)
    print("\n| Command | s | GB |\n|---|---|---|")
    print(f"| scenario, M 7 at {at} | {result.total:.2f} | {result.peak:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--release", default=RELEASE, metavar="COMMIT", help="to compare with")
    parser.add_argument("--nation", type=Path, metavar="STUDY.toml", help="whose hazard covers the contiguous states")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--at", default=WABASH_VALLEY, metavar="LAT,LON", help="of the scenario")
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as scratch:
        study = options.study.resolve()
        if "release" in options.only:
            release.compare(study, Path(scratch) / "release", options.release, options.repeats)
        if {"state", "ten", "nation"} & set(options.only):
            time_runs(study, (options.nation or study).resolve(), Path(scratch), options.only, options.repeats)
        if "commands" in options.only:
            time_commands(options.study, Path(scratch), options.repeats)
        if "scenario" in options.only:
            time_scenario(options.study, Path(scratch), options.repeats, options.at)
        if "network" in options.only:
            network.compare(options.study, Path(scratch) / "network")


if __name__ == "__main__":
    main()
