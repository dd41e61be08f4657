"""Run the demo's commands as a user would, and check what each one prints and writes.

    python tools/try_commands.py NEW_FOLDER

It tries the quakespan that is installed for this Python, and needs nothing else. `.ci/run` uses it on the oldest
versions of the libraries, `tools/wine.sh` under Wine, and the GitHub workflow on Windows and macOS. Numbers are held to
the tables in tests/reference/guard, so a platform that gives other results fails.
"""

import argparse
import csv
import json
import locale
import math
import platform
import re
import shutil
import sqlite3
import subprocess
import sys
import time
import urllib.request
import zipfile
from collections.abc import Callable, Iterator
from contextlib import chdir, closing, contextmanager
from pathlib import Path

GUARD = Path(__file__).resolve().parents[1] / "tests" / "reference" / "guard"
RELATIVE_TOLERANCE = 2e-3  # as in tests/analysis/test_guard.py
PROGRAM = [sys.executable, "-m", "quakespan"]
BAD_INPUT_STATUS = 2
SERVICE_TIMEOUT = 300  # s

# Spaces, a letter that Windows' Western code page has (ñ), and one that it lacks (ā).
DEMO = Path("Doña Ana and Kāneohe")
DEARER = Path("dearer decks")
STUDY = DEMO / "inputs" / "study.toml"
TRANSCRIPT = Path("printed.txt")
BRIDGES = 320
BRIDGE = "9900001"
BUDGET_USD = 5_000_000

Row = dict[str, str]


def require(is_met: object, expectation: str) -> None:
    if not is_met:
        raise SystemExit(f"FAILED. Expected {expectation}")


def require_in(text: str, *parts: str) -> None:
    for part in parts:
        require(part in text, f"{part!r} in:\n{text[:3000]}")


def decoded(output: bytes) -> str:
    """Redirected output is in UTF-8 or, on Windows, in the system's code page."""
    try:
        return output.decode("utf-8")
    except UnicodeDecodeError:
        return output.decode(locale.getencoding())


def quakespan(*words: object, status: int = 0) -> str:
    """Run a command with its output redirected, and return what it printed."""
    start_time = time.perf_counter()
    arguments = [str(word) for word in words]
    done = subprocess.run([*PROGRAM, *arguments], input=b"", capture_output=True, check=False)
    printed, errors = decoded(done.stdout), decoded(done.stderr)
    command = subprocess.list2cmdline(["quakespan", *arguments])
    print(f"{time.perf_counter() - start_time:6.1f} s  {command}", flush=True)
    with TRANSCRIPT.open("a", encoding="utf-8") as transcript:
        transcript.write(f"> {command}\n{printed}{errors}\n".replace("\r\n", "\n"))
    require(done.returncode == status, f"status {status}, not {done.returncode}:\n{printed}\n{errors}")
    require(not re.search(r"Traceback|\w+Warning", errors), f"no traceback and no library's warning:\n{errors}")
    return printed + errors


def rows(path: Path) -> list[Row]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def total(table: list[Row], column: str) -> float:
    return sum(float(row[column] or 0) for row in table)


def is_same(found: str, kept: str) -> bool:
    try:
        return math.isclose(float(found), float(kept), rel_tol=RELATIVE_TOLERANCE, abs_tol=1e-12)
    except ValueError:
        return found.casefold() == kept.casefold()


def require_kept_results(path: Path, kept_name: str, keys: list[str], columns: list[str]) -> None:
    """Compare these columns of a result with a kept table's, matching the rows by `keys`."""
    found = {tuple(row[key] for key in keys): row for row in rows(path)}
    kept = {tuple(row[key] for key in keys): row for row in rows(GUARD / kept_name)}
    require(
        found.keys() == kept.keys(), f"the rows of {kept_name} in {path}; not in both: {found.keys() ^ kept.keys()}"
    )
    for key, row in kept.items():
        for column in columns:
            value = found[key][column]
            require(is_same(value, row[column]), f"{column} of {key} in {path} to be {row[column]}, not {value}")


def try_help() -> None:
    require_in(quakespan("--help"), "demo", "explain", "retrofit", "serve")
    require_in(quakespan("run", "--help"), "--out", "--set")
    require_in(quakespan("run", "Kāneohe.toml", status=BAD_INPUT_STATUS), "Error", "neohe.toml")


def try_demo() -> None:
    require_in(quakespan("demo", "--out", DEMO), f"{BRIDGES} bridges", "Doña Ana")
    columns = ["screening_class", "hazus_closure_rate", "slight_rate", "extensive_rate", "avoidable_loss_usd"]
    require_kept_results(DEMO / "bridges.csv", "district-bridges.csv", ["structure_number"], columns)
    require_in((DEMO / "report.html").read_text("utf-8"), "Made-up district", "</html>")
    for name in ("screening.xlsx", "survey.xlsx"):
        with zipfile.ZipFile(DEMO / name) as workbook:
            require(workbook.testzip() is None and "xl/workbook.xml" in workbook.namelist(), f"a whole {name}")
    with closing(sqlite3.connect(DEMO / "screening.gpkg")) as layers:
        require(layers.execute("SELECT count(*) FROM bridges").fetchone() == (BRIDGES,), "every bridge in the layer")


def try_check() -> None:
    require_in(quakespan("check", STUDY), str(BRIDGES))
    # Only a filled workbook takes the reader of Excel files, and an empty one is enough to try it.
    with_workbook = STUDY.with_name("with workbook.toml")
    text = STUDY.read_text("utf-8").replace('details = ["', 'details = ["../survey.xlsx", "')
    with_workbook.write_text(text, "utf-8")
    require_in(quakespan("check", with_workbook), str(BRIDGES))


def try_explain() -> None:
    row = next(row for row in rows(DEMO / "bridges.csv") if row["structure_number"] == BRIDGE)
    require_in(quakespan("explain", DEMO, BRIDGE).casefold(), BRIDGE, f"rank {row['priority_rank']} ")
    require_in(quakespan("explain", DEMO, BRIDGE, "--if", "bearing_type=rocker"), BRIDGE, "rocker")
    require_in(quakespan("route", DEMO, "Westford", "Eastgate"), "miles")


def try_scenario() -> None:
    earthquakes = {"shakemap": [DEMO / "inputs" / "made_up_grid.xml"], "M7": ["--magnitude", 7, "--at", "38.4,-87.8"]}
    for folder, earthquake in earthquakes.items():
        quakespan("scenario", DEMO, *earthquake, "--out", folder)
        closed = total(rows(Path(folder) / "inspection.csv"), "p_closed")
        require(0 < closed < BRIDGES, f"some bridges closed in {folder}, not {closed}")


def try_retrofit() -> None:
    quakespan("retrofit", DEMO, "--budget", BUDGET_USD)
    keys = ["structure_number", "measure"]
    require_kept_results(DEMO / "program_options.csv", "district-options.csv", keys, ["cost_usd"])
    cost = total(rows(DEMO / "program.csv"), "cost_usd")
    require(0 < cost <= BUDGET_USD, f"a program within the budget, not one of ${cost:,.0f}")


def try_brief() -> None:
    quakespan("brief", DEMO, "--corridor", "I-900", "--out", "brief.html")
    require_in(Path("brief.html").read_text("utf-8"), "I-900", "</html>")


def try_detail() -> None:
    name = "caltrans-testbed-b"
    quakespan("detail", DEMO / "inputs" / "bridges" / f"{name}.toml", "--out", "detail")
    keys = ["method", "direction", "item"]
    require_kept_results(Path("detail") / "checks.csv", f"{name}-checks.csv", keys, ["capacity", "demand", "outcome"])


@contextmanager
def service(folder: Path) -> Iterator[Callable[[str], str]]:
    """Serve a folder on a free port of this computer, and give a function that gets a path from it."""
    without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path: str) -> str:
        with without_proxy.open(address[0] + path, timeout=SERVICE_TIMEOUT) as answer:
            return answer.read().decode("utf-8")

    print(f'          quakespan serve "{folder}"', flush=True)
    command = [*PROGRAM, "serve", str(folder), "--port", "0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+", decoded(process.stdout.readline()))
            require(address, "the service to print its address")
            yield get
        finally:
            process.terminate()


def try_service_during_a_new_run() -> None:
    """Windows cannot replace an open file, so the service must hold none in a folder that a run writes to."""
    DEARER.mkdir()
    shutil.copyfile(DEMO / "study.duckdb", DEARER / "study.duckdb")
    with service(DEARER) as get:

        def repair_loss() -> float:
            features = json.loads(get("/ogc/collections/bridges/items"))["features"]
            require(len(features) == BRIDGES, f"{BRIDGES} features, not {len(features)}")
            return total([feature["properties"] for feature in features], "repair_loss_usd")

        require_in(get("/"), "Made-up district")
        require_in(get("/openapi.json"), "/api/tables/")
        require_in(get(f"/api/explain/{BRIDGE}"), BRIDGE)
        before = repair_loss()
        quakespan("run", STUDY, "--out", DEARER, "--set", "priority.replacement_usd_per_sqft=900")
        require(repair_loss() > before > 0, "the service to show the new run's dearer repairs")
    require_kept_results(DEARER / "bridges.csv", "district-bridges.csv", ["structure_number"], ["extensive_rate"])


def try_compare() -> None:
    require_in(quakespan("compare", DEMO, DEARER), "replacement_usd_per_sqft")
    changes = rows(DEARER / "changes.csv")
    require(changes, "rows in changes.csv")
    if sys.platform == "win32":
        with (DEARER / "changes.csv").open("rb"):  # as if it were open in Excel
            require_in(quakespan("compare", DEARER, DEARER, status=BAD_INPUT_STATUS), "changes.csv", "Excel")
        require(rows(DEARER / "changes.csv") == changes, "the open file to be left as it was")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a new folder for the results")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True)
    sys.stdout.reconfigure(encoding="utf-8")
    sys.stderr.reconfigure(encoding="utf-8")
    print(f"Python {platform.python_version()} on {sys.platform}", flush=True)
    with chdir(folder):
        try_help()
        try_demo()
        try_check()
        try_explain()
        try_scenario()
        try_service_during_a_new_run()
        try_compare()
        try_retrofit()
        try_brief()
        try_detail()
    print("Every command gave what was expected.")


if __name__ == "__main__":
    main()
