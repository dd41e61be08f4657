"""Time and peak memory of one quakespan command, step by step, in a process of its own."""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

_MEMORY_INTERVAL = 0.02  # s between samples
# The command line as it is, but printing "STEP name" when each step begins.
_ANNOUNCING = """
import sys
import quakespan.api.study
from quakespan import api, cli
from quakespan.pipeline.running.resume import Steps

run_step = Steps.run
gather_results = api.study.gathered

def announce_step(steps, name, *arguments, **options):
    print("STEP", name, flush=True)
    return run_step(steps, name, *arguments, **options)

def announce_reports(store):
    print("STEP reports", flush=True)
    return gather_results(store)

Steps.run = announce_step
api.study.gathered = announce_reports
cli.app(sys.argv[1:])
"""


@dataclass
class Measured:
    """Each step's time and peak resident memory."""

    seconds: dict[str, float] = field(default_factory=dict)
    gigabytes: dict[str, float] = field(default_factory=dict)

    @property
    def total(self) -> float:
        return sum(self.seconds.values())

    @property
    def peak(self) -> float:
        return max(self.gigabytes.values())


def measure(*arguments: object, environment: dict[str, str] | None = None) -> Measured:
    """Run the command with these arguments. Only `run` has steps; all of any other command is the step "start"."""
    program = ["-c", _ANNOUNCING] if arguments[0] == "run" else ["-m", "quakespan"]
    return _measure([*program, *arguments], environment or {}, checkout=None)


def measure_whole(*arguments: object, checkout: Path) -> Measured:
    """Run the command, as one step, from the code in a folder."""
    return _measure(["-m", "quakespan", *arguments], {}, checkout)


def middle(results: list[Measured]) -> Measured:
    """Of several runs, the one with the middle time."""
    return sorted(results, key=lambda result: result.total)[len(results) // 2]


def _measure(arguments: list[object], environment: dict[str, str], checkout: Path | None) -> Measured:
    command = [sys.executable, *map(str, arguments)]
    as_installed = os.environ | environment | {"PYTHONDONTWRITEBYTECODE": ""}  # An installed copy has its bytecode.
    steps = ["start"]
    start_times = [time.perf_counter()]
    process = psutil.Popen(command, stdout=subprocess.PIPE, text=True, env=as_installed, cwd=checkout)
    result = Measured()

    def watch_memory() -> None:
        with suppress(psutil.Error):  # the process has ended
            while True:
                gigabytes = process.memory_info().rss / 1e9
                if not gigabytes:
                    return
                step = steps[-1]
                result.gigabytes[step] = max(result.gigabytes.get(step, 0), gigabytes)
                time.sleep(_MEMORY_INTERVAL)

    watcher = threading.Thread(target=watch_memory)
    watcher.start()
    for line in process.stdout:
        if line.startswith("STEP "):
            steps.append(line.split()[1])
            start_times.append(time.perf_counter())
    if process.wait():
        sys.exit(process.returncode)
    end_times = [*start_times[1:], time.perf_counter()]
    watcher.join()
    for step, start, end in zip(steps, start_times, end_times, strict=True):
        result.seconds[step] = end - start
    return result
