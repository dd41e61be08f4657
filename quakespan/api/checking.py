"""Checking a study's inputs, as far as they can be read."""

import tempfile
from functools import partial
from pathlib import Path

from quakespan.api.paths import PathLike
from quakespan.api.results import Progress, Results, holds_a_run, work_for, write_tables
from quakespan.connectors.study_file import names_hazard, read_priors, read_study
from quakespan.connectors.tables.earthquakes import read_earthquakes
from quakespan.pipeline.detail.study import match_listed, read_listed
from quakespan.pipeline.running.checksums import checksums, input_files, record_inputs
from quakespan.pipeline.running.publish import staged
from quakespan.pipeline.running.resume import resuming
from quakespan.pipeline.stages.earthquakes import choose_earthquakes
from quakespan.pipeline.stages.ingest import Attempts, ingest
from quakespan.pipeline.store import Store
from quakespan.report.tables import problems_table
from quakespan.report.text.check import coverage, summarize_check
from quakespan.schemas.errors import InputError
from quakespan.schemas.priors import built_in_priors

_NO_HAZARD = """it names no hazard. Add USGS's curves, as in:
    [[hazard.source]]
    path = "hazard/PGA.csv\""""


class IncompleteCheckError(InputError):
    """Some inputs cannot be used. `results` holds what was found of the others."""

    def __init__(self, message: str, results: Results) -> None:
        super().__init__(message)
        self.results = results


def check(study: PathLike, out: PathLike | None = None, *, progress: Progress | None = None) -> Results:
    """Read a study's inputs only, and report what they cover and their problems. Nothing is written without `out`.

    Raises InputError, which names every input that cannot be used. If the inventory could be read, the error has the
    `results` for it and for the other inputs, and they are written to `out` all the same.
    """
    study_path = Path(study)
    if out is not None and holds_a_run(Path(out)):
        raise InputError(f"{out}: it holds a run, whose problems.csv would be replaced. Choose another --out.")
    attempts = Attempts(goes_on=True)
    has_hazard = names_hazard(study_path)
    if has_hazard:
        parsed_study = read_study(study_path)
    else:
        parsed_study = read_study(study_path, {"hazard.source": [{"path": study_path.name}]})  # It is never read.
        attempts.faults.append(f"{study_path}: {_NO_HAZARD}")

    priors = built_in_priors(parsed_study.screening.rules)
    with attempts.one():
        priors = read_priors(study_path.parent, parsed_study)

    with tempfile.TemporaryDirectory() as temporary, Store.create(Path(temporary), parsed_study, priors) as store:
        files = _record_files(store, study_path, attempts)
        step = partial(ingest, store, study_path.parent, work_for(progress), attempts, has_hazard=has_hazard)
        with attempts.one(), resuming(store, earlier_paths=[]) as steps:
            steps.run("ingest", step, reads_files=True)
        with attempts.one():
            bridge_files = read_listed(store, study_path.parent)
            if store.has("bridges"):
                match_listed(store, bridge_files)
        with attempts.one():
            _check_earthquakes(store, study_path.parent, is_all_else_read=not attempts.faults)
        if not store.has("bridges"):
            raise InputError(attempts.message)
        tables = {"coverage": coverage(store), "problems": problems_table(store)}
        summary = summarize_check(store, tables["coverage"], tables["problems"])

    results = Results(study_path.parent if out is None else Path(out), tables, summary)
    if out is not None:
        with staged(results.folder, protected=files) as scratch:
            write_tables(results, scratch)
    if attempts.faults:
        raise IncompleteCheckError(attempts.message, results)
    return results


def _check_earthquakes(store: Store, folder: Path, is_all_else_read: bool) -> None:
    """The user's table is read in any case, but can be compared with the hazard only if that was read too."""
    name = store.study.network.earthquakes
    if name is not None and is_all_else_read:
        choose_earthquakes(store, folder)
    elif name is not None and (folder / name).exists():  # A missing file is among the faults already.
        read_earthquakes(folder / name)


def _record_files(store: Store, study_path: Path, attempts: Attempts) -> list[Path]:
    """The study's files. Every one that is missing or cannot be opened is a fault."""
    files = [("study", study_path)]
    with attempts.one():
        files = input_files(study_path, store.study)
    for file in files:
        with attempts.one():
            record_inputs(store, checksums([file], study_path.parent))
    return [path for _, path in files]
