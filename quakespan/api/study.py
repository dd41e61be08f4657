"""Starting and running a study."""

import logging
import shutil
import time
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from quakespan.api.paths import PathLike
from quakespan.api.reports import in_background, write_chosen_reports
from quakespan.api.results import (
    GRAPH_NAME,
    ROAD_FILES,
    Progress,
    Results,
    holds_a_run,
    log_tables,
    results_of,
    work_for,
    write_tables,
)
from quakespan.connectors.study_file import read_priors, read_study
from quakespan.pipeline.running.checksums import checksums, input_files, record_inputs
from quakespan.pipeline.running.logs import command_log, printable
from quakespan.pipeline.running.publish import UNFINISHED, WORKING, staged
from quakespan.pipeline.running.resume import resuming
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.stages import run_stages, stages_until
from quakespan.pipeline.store import FILE_NAME, Store
from quakespan.report.explain.kept import explained_bridges, explained_run
from quakespan.report.files.graphml import write_graphml
from quakespan.report.files.layers import GEOPACKAGE_NAME, LAYER_FILES
from quakespan.report.files.shakecast import SHAKECAST_FILES, write_shakecast
from quakespan.report.files.survey_workbook import free_name, write_survey_workbook
from quakespan.report.files.workbook import WORKBOOK_NAME
from quakespan.report.page.render import PAGE_NAME
from quakespan.report.retrofit.files import PROGRAM_FILES, removal_notice
from quakespan.report.tables import cautions, gathered

logger = logging.getLogger(__name__)

# The files that a run does not always write, and that would be stale if an earlier run's were left.
_OPTIONAL_FILES = (
    *ROAD_FILES,
    *PROGRAM_FILES,
    *LAYER_FILES,
    *SHAKECAST_FILES,
    PAGE_NAME,
    WORKBOOK_NAME,
    GEOPACKAGE_NAME,
    "fields.csv",
    "survey.csv",
    "priors.csv",
    "changes.csv",
    "retrofit.log",
)


def run(
    study: PathLike,
    out: PathLike = "results",
    *,
    until: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    settings: Mapping[str, Any] | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run a study file and write its results, and run.log, to `out`.

    `settings` replaces keys of the file, as in `{"population.samples": 100}`. `progress` is called with a
    step's name, the amount done and the total. `scheduler` is the address of a Dask cluster for the assessment.
    Steps that nothing has changed are taken from the run before.

    Raises InputError, and leaves the results in `out` as they were, if an input cannot be used.
    """
    study_path = Path(study)
    folder = Path(out)
    work = work_for(progress, workers, scheduler)
    with command_log("run") as log:
        logger.info("Study: %s. Results: %s", printable(study_path.resolve()), printable(folder.resolve()))
        logger.info("Workers: %d. Settings replaced: %s", work.workers, printable(settings or "none"))
        parsed_study = read_study(study_path, settings)
        files = input_files(study_path, parsed_study)
        inputs = checksums(files, study_path.parent)
        priors = read_priors(study_path.parent, parsed_study)
        stages = stages_until(until)

        input_paths = [path for _, path in files]
        outdated = _OPTIONAL_FILES if holds_a_run(folder) else ()
        earlier_stores = [folder / WORKING / UNFINISHED, folder / FILE_NAME]
        with staged(folder, protected=input_paths, outdated=outdated) as scratch:
            log.keep_until_finished(folder / WORKING)
            with Store.create(scratch, parsed_study, priors) as store:
                record_inputs(store, inputs)
                with resuming(store, earlier_stores) as steps:
                    run_stages(store, study_path.parent, stages, work, steps)
                results = _write_results(store, folder, scratch, work)
            if notice := removal_notice(folder, outdated):
                logger.warning("%s", notice)
                results = replace(results, summary=f"{results.summary}\n\n{notice}")
            log.save(scratch)
    return results


def _write_results(store: Store, folder: Path, scratch: Path, work: Work) -> Results:
    """Write to `scratch` the files that are to end up in `folder`."""
    work.progress("Writing results", 0, 1)
    start_time = time.perf_counter()
    store.clear_cache()
    bridges = gathered(store)
    store.write("explained_bridges", explained_bridges(bridges))
    store.write("explained_run", explained_run(store))
    results = results_of(store, bridges, folder)
    _write_reports(store, bridges, results, scratch)
    store.finish()
    log_tables(results.tables)
    logger.info("Wrote the results in %.2f s", time.perf_counter() - start_time)
    work.progress("Writing results", 1, 1)
    return results


def _write_reports(store: Store, bridges: pd.DataFrame, results: Results, scratch: Path) -> None:
    tables = results.tables
    with in_background() as start:
        start(partial(write_tables, results, scratch))
        write_chosen_reports(store, bridges, tables, scratch, start)
        if "shakecast" in store.study.reports:
            write_shakecast(results.bridges, scratch)
        if "links" in tables:
            write_graphml(store, tables["links"], scratch / GRAPH_NAME)
        if "survey" in tables:
            field_order = tables["fields"]["field"]
            caution = "; ".join(cautions(store))
            write_survey_workbook(tables["survey"], field_order, caution, scratch / free_name(results.folder))


def demo(out: PathLike = "quakespan-demo", *, progress: Progress | None = None) -> Results:
    """Run the made-up district. Its input files are copied to `out`/inputs as examples, unless that exists."""
    samples = _sample_data_folder()
    results = run(samples / "district" / "study.toml", out, progress=progress)
    examples = results.folder / "inputs"
    if not examples.exists():
        # `copyfile` leaves permissions behind, so that the copies of an installed package's files can be edited.
        shutil.copytree(samples / "district", examples, copy_function=shutil.copyfile)
        shutil.copytree(samples / "bridges", examples / "bridges", copy_function=shutil.copyfile)
    return results


def _sample_data_folder() -> Path:
    """It is inside an installed package, and beside the package in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "sample_data"
    return installed if installed.is_dir() else package.parent / "sample_data"
