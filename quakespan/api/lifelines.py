"""The cheapest retrofits that bring corridors' chances of closure down to a target."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.api.results import Results, log_tables, open_store, write_tables
from quakespan.pipeline.retrofit.corridor_names import named_corridors
from quakespan.pipeline.retrofit.lifeline import Goal, Lifeline, bridges_that_close, corridor_group
from quakespan.pipeline.retrofit.options import CACHE_NAME, CORRIDOR_CACHE_NAME, Options, cache_options, kept_options
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.retrofit.reassess import assess_options
from quakespan.pipeline.road_network import RoadNetwork
from quakespan.pipeline.running.logs import command_log, printable
from quakespan.pipeline.running.publish import staged
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.retrofit.costs import write_placeholder_costs
from quakespan.report.retrofit.files import LIFELINE_LOG
from quakespan.report.retrofit.lifeline_summary import summarize_lifelines
from quakespan.report.retrofit.lifeline_tables import hardened, lifeline_tables
from quakespan.report.retrofit.limits import Limits
from quakespan.report.retrofit.tables import program_caution
from quakespan.report.tables import gathered
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import Ints

logger = logging.getLogger(__name__)


def harden_corridors(
    run_folder: Path,
    names: Sequence[str],
    goal: Goal,
    limits: Limits,
    prices: Mapping[str, float],
    costs_file: Path | None,
    work: Work,
) -> Results:
    """Plan each corridor alone. The files of a budget's program, and the page, are left as they are."""
    with command_log(LIFELINE_LOG) as log, open_store(run_folder) as store:
        logger.info("Corridors: %s. %s. %s", printable("; ".join(map(str, names))), goal, limits)
        logger.info("Unit costs: %s", printable(costs_file or "the built-in placeholders"))
        _check_run(store, run_folder)
        links_by_name = named_corridors(store, names)
        all_links = np.unique(np.concatenate(list(links_by_name.values())))
        roads = RoadNetwork.load(store, Subjects.load(store))
        bridges = gathered(store)
        _check_included(limits.included_rows(bridges), roads, all_links)

        subjects = roads.curves.subjects
        on_corridors = np.concatenate([bridges_that_close(roads, links) for links in links_by_name.values()])
        wanted = subjects.take(np.flatnonzero(subjects.table.index.isin(on_corridors)))
        problem = Problem(store, subjects, _options(store, wanted, run_folder, work), prices)
        allowed, required = limits.on(bridges, problem.options.table)

        corridors = []
        for name, links in links_by_name.items():
            lifeline = Lifeline.of(name, links, roads, problem)
            corridors.append(hardened(lifeline, lifeline.plan(goal, allowed, required), goal, allowed, bridges))

        caution = program_caution(problem)
        tables = lifeline_tables(corridors, caution)
        summary = summarize_lifelines(store, corridors, goal, caution, run_folder.resolve(), tables)
        results = Results(run_folder, tables, summary)
        with staged(run_folder, protected=[costs_file] if costs_file else []) as scratch:
            write_tables(results, scratch)
            log_tables(tables)
            write_placeholder_costs(run_folder, scratch)
            log.save(scratch)
    return results


def _check_run(store: Store, run_folder: Path) -> None:
    if not store.has("links"):
        raise InputError(f"--corridor: the run in {run_folder} has no roads. Give the study [roads], and run it again.")
    if not (store.has("link_risk") and store.has("priority")):
        raise InputError(f"{run_folder}: this run stopped before its bridges were ranked. Run the whole study first.")


def _check_included(included_rows: dict[str, int], roads: RoadNetwork, links: Ints) -> None:
    on_links = set(corridor_group(roads, links).bridges["bridge"])
    for entry, row in included_rows.items():
        if row not in on_links:
            raise InputError(f"--include {entry}: it neither carries nor crosses a --corridor. See link_bridges.csv.")


def _options(store: Store, subjects: Subjects, run_folder: Path, work: Work) -> Options:
    """The options of these bridges. Only those that neither cache has are assessed.

    They go to a cache of their own, because a budget's program takes its cache to hold every bridge.
    """
    for_budget = kept_options(store, run_folder / CACHE_NAME) or Options.joined([])
    for_corridors = kept_options(store, run_folder / CORRIDOR_CACHE_NAME) or Options.joined([])
    wanted = subjects.table.index
    from_budget = for_budget.of_bridges(wanted.difference(pd.Index(for_corridors.table["bridge"])))
    is_cached = wanted.isin(from_budget.table["bridge"]) | wanted.isin(for_corridors.table["bridge"])
    logger.info("Reused the options of %d of %d bridges", is_cached.sum(), len(wanted))

    assessed = assess_options(store, subjects.take(np.flatnonzero(~is_cached)), work, quick_too=True)
    if len(assessed.table):
        for_corridors = Options.joined([for_corridors, assessed])
        with staged(run_folder, protected=[]) as scratch:
            cache_options(store, for_corridors, scratch / CORRIDOR_CACHE_NAME)
    return Options.joined([from_budget, for_corridors.of_bridges(wanted)])
