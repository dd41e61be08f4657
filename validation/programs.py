"""The optimised program beside going down the priority list, and down FHWA's rank.

Usage: python validation/programs.py RESULTS

Going down a list gives each bridge the measure with its best benefit for the cost, and skips what no longer fits.
"""

import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import quakespan
from quakespan.pipeline.retrofit.options import CACHE_NAME, kept_options
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.retrofit.program import best_program, shared_out
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.retrofit.costs import unit_costs
from quakespan.report.tables import gathered

BUDGETS = (10e6, 50e6, 200e6)  # dollars


def down_the_list(problem: Problem, order: pd.Index, budget: float) -> np.ndarray:
    """The options that the budget buys, taking the bridges in this order."""
    ratio = pd.Series(problem.benefits_alone / problem.costs)
    best_of_bridge = ratio[ratio > 0].groupby(problem.options.table["bridge"]).idxmax()
    chosen = []
    for option in best_of_bridge.reindex(order).dropna().astype(int):
        if problem.costs[option] <= budget:
            chosen.append(option)
            budget -= problem.costs[option]
    return np.array(chosen)


def print_times(folder: Path) -> None:
    """The first budget's time includes assessing the options, and the second reuses them."""
    (folder / CACHE_NAME).unlink(missing_ok=True)
    for budget in BUDGETS[:2]:
        start = time.perf_counter()
        quakespan.retrofit(folder, budget)
        print(f"${budget:,.0f}: {time.perf_counter() - start:.1f} s")


def print_benefits(store: Store, folder: Path) -> None:
    """A table of each program's benefit, in millions of dollars."""
    options = kept_options(store, folder / CACHE_NAME)
    problem = Problem(store, Subjects.load(store), options, unit_costs(None))
    groups = problem.groups("loss")
    every_option = np.ones(len(problem.costs), dtype=bool)
    bridges = gathered(store)
    priority_order = bridges.sort_values("priority_rank").index
    fhwa_order = bridges.sort_values("fhwa_rank", ascending=False, kind="stable").index

    print(f"{len(problem.costs):,} options")
    print("| Budget | Bridges | Optimised | Priority list | FHWA's rank | Gap |")
    print("|---|---|---|---|---|---|")
    for budget in BUDGETS:
        program = best_program(problem, budget, "loss", every_option, set())
        by_priority = shared_out(groups, down_the_list(problem, priority_order, budget))
        by_fhwa = shared_out(groups, down_the_list(problem, fhwa_order, budget))
        cells = " | ".join(f"{benefits.sum() / 1e6:.2f}" for benefits in (program.benefits, by_priority, by_fhwa))
        print(f"| {budget / 1e6:.0f} | {len(program.chosen)} | {cells} | {program.gap:.4%} |")


def main() -> None:
    folder = Path(sys.argv[1])
    print_times(folder)
    with Store.open(folder) as store:
        print_benefits(store, folder)


if __name__ == "__main__":
    main()
