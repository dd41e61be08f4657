"""The files of a retrofit program, which a new run removes."""

from collections.abc import Collection
from pathlib import Path

BUDGET_FILES = ("program.csv", "program_options.csv", "program_corridors.csv", "program_curve.csv")
LIFELINE_FILES = ("lifelines.csv", "lifeline_program.csv", "lifeline_obstacles.csv", "lifeline_curve.csv")
LIFELINE_LOG = "retrofit-corridor"  # The log has a name of its own, so that retrofit.log stays with the budget's files.
PROGRAM_FILES = (*BUDGET_FILES, *LIFELINE_FILES, f"{LIFELINE_LOG}.log")  # A new run makes them all stale.


def removal_notice(folder: Path, outdated: Collection[str]) -> str:
    """Return what a run says if the `outdated` files that it removes include a retrofit program, or nothing."""
    removed = [name for name in ("program.csv", "lifelines.csv") if name in outdated and (folder / name).is_file()]
    if not removed:
        return ""
    return (
        f"The earlier retrofit program was removed ({' and '.join(removed)}, with the files that go with it), since it "
        "rested on the run before. `quakespan retrofit` makes a new one."
    )
