"""The tables of a retrofit program."""

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.retrofit.measures import MEASURES
from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.retrofit.program import Program, corridors_before_and_after
from quakespan.report.marks import CONFIRM_FIRST, PLACEHOLDER_RETROFIT_COSTS
from quakespan.report.retrofit.costs import unit_costs
from quakespan.report.tables import cautions, formatted
from quakespan.schemas.results import retrofit as columns

# Assumption: a retrofit is said to make closure likelier only if it raises the rate by more than 1 %.
_NOTICEABLY_HIGHER = 1.01


def program_tables(problem: Problem, program: Program, bridges: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return each table by the name of its CSV file. `bridges` is the gathered table."""
    caution = program_caution(problem)
    options = _every_option(problem, bridges).assign(caution=caution)

    # An option's benefit within the program depends on what else is retrofitted on its road.
    chosen = options.iloc[program.chosen].assign(benefit=program.benefits)
    chosen = _with_ratio_and_note(chosen).sort_values("benefit_cost_ratio", ascending=False)
    options = _with_ratio_and_note(options).sort_values(["priority_rank", "cost"])

    tables = {
        "program": formatted(chosen, columns.PROGRAM_COLUMNS),
        "program_options": formatted(options, columns.PROGRAM_COLUMNS),
        "program_curve": formatted(program.curve.assign(caution=caution), columns.CURVE_COLUMNS),
    }
    if problem.store.has("corridor_risk"):
        tables["program_corridors"] = _corridors_table(problem, program, caution)
    return tables


def program_caution(problem: Problem) -> str:
    """Return the text of the `caution` column."""
    found = cautions(problem.store)
    if problem.unit_costs == unit_costs(None):
        found.append(PLACEHOLDER_RETROFIT_COSTS)
    return "; ".join(found)


def _every_option(problem: Problem, bridges: pd.DataFrame) -> pd.DataFrame:
    """Return each option with its bridge, its cost, and its benefit if nothing else were retrofitted."""
    # The problem's arrays have a row for each bridge as it stands, followed by a row for each option.
    first_option = len(problem.subjects)
    bridge_of_option = problem.owner[first_option:]
    options = problem.options.table
    bridges = bridges.drop(columns=options.columns, errors="ignore")  # Both say what breaks.
    return options.join(bridges, on="bridge").assign(
        cost=problem.costs,
        closure_rate_before=problem.rates[bridge_of_option, CLOSED_FROM],
        closure_rate_after=problem.rates[first_option:, CLOSED_FROM],
        benefit=problem.benefits_alone,
        life=problem.life[bridge_of_option],
        is_priced_apart=_is_priced_apart(problem),
    )


def _is_priced_apart(problem: Problem) -> pd.Series:
    """Mark the options that use a placeholder cost while other items have the agency's, as an older table leaves."""
    placeholders = unit_costs(None)
    unpriced = [item for item in MEASURES if problem.unit_costs[item] == placeholders[item]]
    has_own_costs = len(unpriced) < len(MEASURES)
    return (problem.options.table[unpriced] > 0).any(axis=1) & has_own_costs


def _with_ratio_and_note(options: pd.DataFrame) -> pd.DataFrame:
    """Add the benefit-cost ratio, and a note of anything that speaks against the option."""
    ratio = options["benefit"] / options["cost"]
    value_note = np.select([ratio < 0, ratio < 1], ["raises the expected loss; ", "costs more than it saves; "], "")

    raises_closure_rate = options["closure_rate_after"] > _NOTICEABLY_HIGHER * options["closure_rate_before"]
    closure_note = np.where(raises_closure_rate, "makes closure likelier; ", "")

    price_note = np.where(options["is_priced_apart"], "has a placeholder unit cost; ", "")

    assumed_fields = options["confirm_first"].str.replace(";", ", ")
    confirm_note = (f"{CONFIRM_FIRST}: " + assumed_fields).where(assumed_fields != "", "")

    note = pd.Series(value_note + closure_note + price_note, index=options.index, dtype="str") + confirm_note
    return options.assign(benefit_cost_ratio=ratio, note=note.str.strip("; "))


def _corridors_table(problem: Problem, program: Program, caution: str) -> pd.DataFrame:
    """Return program_corridors.csv, with the corridor whose chance of closure falls most first."""
    corridors = corridors_before_and_after(problem, program.chosen).assign(caution=caution)
    change = corridors["p_closed_shared_after"] - corridors["p_closed_shared_before"]
    is_untouched = (corridors["retrofits"] == 0) & change.notna()
    order = change.mask(is_untouched, 0).sort_values(kind="stable").index
    return formatted(corridors.loc[order], columns.PROGRAM_CORRIDOR_COLUMNS)
