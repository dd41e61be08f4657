"""The summary of a retrofit program."""

from pathlib import Path

import pandas as pd

from quakespan.pipeline.retrofit.problem import Problem
from quakespan.pipeline.retrofit.program import Program
from quakespan.report.marks import CONFIRM_FIRST, PLACEHOLDER_RETROFIT_COSTS
from quakespan.report.retrofit.costs import COSTS_NAME
from quakespan.report.text.summary import files_written, warning_lines
from quakespan.schemas.counting import counted

_CORRIDORS_LISTED = 3
_NEGLIGIBLE_GAP = 0.00005  # It would print as 0.00%.


def summarize_program(
    problem: Problem, program: Program, tables: dict[str, pd.DataFrame], budget: float, objective: str, folder: Path
) -> str:
    """Return the text that `quakespan retrofit` prints."""
    study = problem.store.study
    chosen = tables["program"].fillna({"note": ""})
    aim = "avoids the most loss" if objective == "loss" else "best keeps the emergency corridors open"

    lines = [f"{study.name}: the retrofit program within ${budget:,.0f} that {aim}", *warning_lines(problem.store)]
    if limited_to := chosen["limited_to"].iloc[0]:
        lines.append(f"Limited to {limited_to}.")
    lines += ["", *_spending_lines(chosen, program.gap, study.retrofit.discount_pct)]
    if objective == "loss":
        lines.append(_break_even_line(program.curve))
    unconfirmed = chosen["note"].str.contains(CONFIRM_FIRST).sum()
    if unconfirmed:
        lines.append(confirm_line(unconfirmed, "program.csv"))
    if "program_corridors" in tables:
        lines += _corridor_lines(tables["program_corridors"], study.network.years)
    lines += ["", *_limit_lines(problem, chosen), files_written(folder, tables)]
    return "\n".join(lines)


def _spending_lines(chosen: pd.DataFrame, optimality_gap: float, discount_pct: float) -> list[str]:
    cost = chosen["cost_usd"].sum()
    benefit = chosen["benefit_usd"].sum()
    lives = "its remaining life" if len(chosen) == 1 else "their remaining lives"
    lines = [
        f"It retrofits {counted(len(chosen), 'bridge')} for ${cost:,.0f}. Over {lives} that is expected to avoid "
        f"losses worth ${benefit:,.0f} today, discounted at {discount_pct:g}% a year. The benefit-cost ratio is "
        f"{benefit / cost:.2f}. {_gap_text(optimality_gap)}",
        "",
        "The measures, with the number of bridges:",
    ]
    for measure, count in chosen["measure"].value_counts().items():
        lines.append(f"  {count:>5,}  {measure}")
    lines.append("")
    uneconomic = chosen[chosen["benefit_cost_ratio"] < 1]
    if len(uneconomic):
        uneconomic_cost = uneconomic["cost_usd"].sum()
        verdict = "costs more than it saves" if len(uneconomic) == 1 else "cost more than they save"
        lines.append(f"{len(uneconomic):,} of these retrofits, at ${uneconomic_cost:,.0f} in all, {verdict}.")
    return lines


def _gap_text(optimality_gap: float) -> str:
    """The gap is the solver's bound on how far the best program could be above this one."""
    if optimality_gap < _NEGLIGIBLE_GAP:
        return "No other choice among the options considered does better for the money."
    return f"The best possible choice among the options could do at most {optimality_gap:.2%} better."


def confirm_line(count: int, file_name: str) -> str:
    which = counted(count, "of the retrofits rests", "of the retrofits rest")
    return (
        f"Confirm first: {which} on details that are only assumed. The note column of {file_name} says what to check."
    )


def _break_even_line(curve: pd.DataFrame) -> str:
    """Give the largest budget whose last dollar still avoids a dollar of loss."""
    paying_budgets = curve["cost"][curve["marginal"] >= 1]
    if paying_budgets.empty:
        return "No retrofit pays for itself in repairs and detours avoided."
    return f"Beyond a budget of ${paying_budgets.max():,.0f}, each further dollar avoids less than a dollar of loss."


def _corridor_lines(corridors: pd.DataFrame, years: float) -> list[str]:
    improved = corridors.query("retrofits > 0").head(_CORRIDORS_LISTED)
    if improved.empty:
        return []
    lines = ["", f"The corridors that gain most, with the low estimate of their chance of closure in {years:g} years:"]
    for row in improved.itertuples():
        lines.append(
            f"  {row.corridor}: {row.p_closed_shared_before:.1%} now, {row.p_closed_shared_after:.1%} afterwards"
        )
    return lines


def _limit_lines(problem: Problem, chosen: pd.DataFrame) -> list[str]:
    """Say what the program leaves out, and whose unit costs it uses."""
    without_options = len(problem.subjects) - problem.options.table["bridge"].nunique()
    left_out = (
        f"The benefits leave out lives, and damage to foundations. No retrofit was considered for "
        f"{counted(without_options, 'bridge')}, such as culverts and those that had no full assessment."
    )
    on_liquefiable_ground = problem.curves.ground_under_hazard().any(axis=(1, 2)).sum()
    stays = f"No measure cures liquefaction, so that risk remains at {counted(on_liquefiable_ground, 'bridge')}."
    return [left_out, *([stays] if on_liquefiable_ground else []), unit_cost_line(chosen["caution"].iloc[0])]


def unit_cost_line(caution: str) -> str:
    """Say whose unit costs were used, from the text of the `caution` column."""
    if PLACEHOLDER_RETROFIT_COSTS in caution:
        return f"The retrofit unit costs are PLACEHOLDERS. Put your own in {COSTS_NAME}, and run this command again."
    return "The unit costs are yours."
