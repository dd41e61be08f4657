"""What changed between two finished runs."""

from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.api.results import Results, log_tables, open_store, write_tables
from quakespan.pipeline.running.publish import staged
from quakespan.report.text.compare import compare_runs


def compare(old: PathLike, new: PathLike, out: PathLike | None = None) -> Results:
    """What changed between two runs, and why. changes.csv goes to `out`, or else beside the new run."""
    target = Path(new if out is None else out)
    with open_store(old) as before, open_store(new) as after:
        changes, summary = compare_runs(before, after)
    summary += f"\n\nEvery change is in {target.resolve() / 'changes.csv'}"
    results = Results(target, {"changes": changes}, summary)
    with staged(target, protected=[]) as scratch:
        write_tables(results, scratch)
    log_tables(results.tables)
    return results
