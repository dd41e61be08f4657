"""The retrofit program that a budget buys, or that hardens a corridor."""

import logging
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from quakespan.api.lifelines import harden_corridors
from quakespan.api.paths import PathLike
from quakespan.api.reports import in_background, write_chosen_reports
from quakespan.api.results import Progress, Results, log_tables, open_store, work_for, write_tables
from quakespan.connectors.tables.chances import parse_target
from quakespan.connectors.tables.unit_costs import parse_budget
from quakespan.pipeline.retrofit.lifeline import Goal
from quakespan.pipeline.retrofit.options import CACHE_NAME, Options, cache_options, kept_options
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.retrofit.program import best_program
from quakespan.pipeline.retrofit.reassess import assess_options
from quakespan.pipeline.running.logs import command_log, printable
from quakespan.pipeline.running.publish import staged
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.retrofit.costs import COSTS_NAME, unit_costs, write_placeholder_costs
from quakespan.report.retrofit.files import BUDGET_FILES
from quakespan.report.retrofit.limits import Limits
from quakespan.report.retrofit.summary import summarize_program
from quakespan.report.retrofit.tables import program_tables
from quakespan.report.run_tables import run_tables
from quakespan.report.tables import gathered
from quakespan.schemas.errors import InputError
from quakespan.schemas.results.labels import LIMIT_COLUMN

logger = logging.getLogger(__name__)


def retrofit(
    folder: PathLike,
    budget: float | str | None = None,
    *,
    corridors: Sequence[str] = (),
    target: float | str | None = None,
    objective: str = "loss",
    include: Sequence[str] = (),
    exclude: Sequence[str] = (),
    owners: Sequence[str] = (),
    districts: Sequence[str] = (),
    costs: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Results:
    """The best retrofit program that a budget buys, written beside an earlier run's results.

    With `corridors`, which are names of corridors or of whole routes, it is instead the cheapest program that brings
    each one's chance of closure under the design motion down to `target`, such as 0.05 or "5%". A `budget` is then the
    most to spend on each, and `objective` plays no part.

    `objective` is `loss` or `corridors`. `include` and `exclude` take structure numbers; `include` also
    `NUMBER=measure`. `owners` and `districts` take names or codes. `costs` is a table of unit costs, by default the
    folder's unit_costs.csv. `scheduler` is the address of a Dask cluster on which to assess the options.
    """
    run_folder = Path(folder)
    work = work_for(progress, workers, scheduler)
    names = _as_list(corridors)
    goal = _goal(names, target, budget)
    if objective not in ("loss", "corridors"):
        raise InputError(f"--objective {objective}: choose loss or corridors.")
    costs_file = _costs_file(run_folder, costs)
    prices = unit_costs(costs_file)
    limits = Limits(
        include=_as_list(include), exclude=_as_list(exclude), owners=_as_list(owners), districts=_as_list(districts)
    )
    if len(names):
        return harden_corridors(run_folder, names, goal, limits, prices, costs_file, work)

    dollars = goal.budget
    assert dollars is not None
    with command_log("retrofit") as log, open_store(run_folder) as store:
        logger.info("Budget: $%.0f. Objective: %s. %s", dollars, objective, limits)
        logger.info("Unit costs: %s", printable(costs_file or "the built-in placeholders"))
        if not store.has("priority"):
            raise InputError(f"{run_folder}: this run stopped before the ranking. Run the whole study first.")
        if not store.has("assessed_risk"):
            raise InputError(f"{run_folder}: no retrofit can be valued, because every bridge has only Hazus's curves.")
        subjects = Subjects.load(store)
        bridges = gathered(store)
        limited_to = limits.text(bridges)  # An unknown name is refused here, before the long assessment.
        options = _options(store, subjects, run_folder, work)

        problem = Problem(store, subjects, options, prices)
        allowed, required = limits.on(bridges, options.table)
        program = best_program(problem, dollars, objective, allowed, required)
        cost = problem.costs[program.chosen].sum()
        logger.info("Chose %d options for $%.0f; optimality gap %.3f%%", len(program.chosen), cost, 100 * program.gap)

        tables = program_tables(problem, program, bridges)
        tables["program"] = tables["program"].assign(**{LIMIT_COLUMN.name: limited_to})
        summary = summarize_program(problem, program, tables, dollars, objective, run_folder.resolve())
        results = Results(run_folder, tables, summary)
        with staged(run_folder, protected=[costs_file] if costs_file else [], outdated=BUDGET_FILES) as scratch:
            _write_program(store, bridges, results, scratch)
            log.save(scratch)
    return results


def _goal(corridors: Sequence[str], target: float | str | None, budget: float | str | None) -> Goal:
    if not len(corridors) and target is not None:
        raise InputError("--target needs a --corridor: a name in corridors.csv, or a route such as I-64.")
    if not len(corridors) and budget is None:
        raise InputError("Give a --budget, such as 50M; or a --corridor and its --target, such as 5%.")
    if target is None and budget is None:
        raise InputError("--corridor needs a --target chance of closure, such as 5%, or a --budget, or both.")
    return Goal(
        target=None if target is None else parse_target(target), budget=None if budget is None else parse_budget(budget)
    )


def _as_list(values: Sequence[str]) -> Sequence[str]:
    """One value may be given bare."""
    return [values] if isinstance(values, str) else values


def _costs_file(run_folder: Path, given: PathLike | None) -> Path | None:
    if given:
        return Path(given)
    default = run_folder / COSTS_NAME
    return default if default.exists() else None


def _options(store: Store, subjects: Subjects, run_folder: Path, work: Work) -> Options:
    """From the folder's cache if it is of this run. Otherwise they are assessed, and cached for the next budget."""
    options = kept_options(store, run_folder / CACHE_NAME)
    if options is not None:
        logger.info("Reused %d options from %s", len(options.table), CACHE_NAME)
        return options
    options = assess_options(store, subjects, work)
    with staged(run_folder, protected=[]) as scratch:
        cache_options(store, options, scratch / CACHE_NAME)
    return options


def _write_program(store: Store, bridges: pd.DataFrame, results: Results, scratch: Path) -> None:
    """Write the program's tables, the run's reports with the program added, and unit costs for the user to edit."""
    log_tables(results.tables)
    tables = {**run_tables(store, bridges), **results.tables}
    with in_background() as start:
        start(partial(write_tables, results, scratch))
        write_chosen_reports(store, bridges, tables, scratch, start)
    write_placeholder_costs(results.folder, scratch)
