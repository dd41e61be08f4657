"""The summary of corridors that are hardened to a target."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.pipeline.retrofit.lifeline import NEAR_ENOUGH, Goal
from quakespan.pipeline.store import Store
from quakespan.report.retrofit.lifeline_tables import Hardened, Outcome, doubts
from quakespan.report.retrofit.obstacles import NO_RESULT, OBSTACLES
from quakespan.report.retrofit.summary import confirm_line, unit_cost_line
from quakespan.report.tables import fill_missing_names
from quakespan.report.text.summary import files_written, warning_lines
from quakespan.schemas.units import MILE

_RETROFITS_LISTED = 5
_BRIDGES_NAMED = 3  # for each obstacle
_LEAST_SHARE_LISTED = 0.005  # of the chance that is left; less would print as 0%
_SHARES_OF_FALL = (0.5, 0.9)  # at which cheaper programs are shown
_NEARLY_CERTAIN = 0.999


def summarize_lifelines(
    store: Store, corridors: list[Hardened], goal: Goal, caution: str, folder: Path, table_names: Iterable[str]
) -> str:
    """Return the text that `quakespan retrofit --corridor` prints."""
    closing = [
        "A corridor is closed if any one of its bridges is. Every bridge is taken to feel that motion in the same "
        "earthquake, which overstates the chance for a long corridor. Damage to foundations is left out.",
        unit_cost_line(caution),
        files_written(folder, table_names),
    ]
    if len(corridors) > 1:
        closing.insert(0, "Each corridor is planned alone, so a bridge that two share may be in the cost of both.")
    paragraphs = [
        [_heading(store, goal), *warning_lines(store)],
        _side_by_side(corridors),
        *(_corridor_lines(corridor) for corridor in corridors),
        closing,
    ]
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _heading(store: Store, goal: Goal) -> str:
    chance = f"chance of closure under the {store.study.hazard.return_period:,g}-year motion"
    within = "" if goal.budget is None else f", within ${goal.budget:,.0f} a corridor"
    if goal.target is None:
        return f"{store.study.name}: the least {chance}{within}"
    return f"{store.study.name}: the least cost to bring the {chance} down to {100 * goal.target:g}%{within}"


def _percent(chance: float) -> str:
    """To three figures, and never rounded up to a certainty."""
    if np.isnan(chance):
        return "unknown"
    if chance > _NEARLY_CERTAIN:
        return f">{_NEARLY_CERTAIN:.1%}"
    return np.format_float_positional(100 * chance, precision=3, fractional=False, trim="-") + "%"


def _side_by_side(corridors: list[Hardened]) -> list[str]:
    rows = [["Corridor", "Miles", "Vehicles a day", "Bridges", "Before", "After", "Retrofits", "Cost", "Target"]]
    for corridor in corridors:
        totals = corridor.totals
        rows.append(
            [
                totals["corridor"],
                f"{totals['length'] / MILE:,.1f}",
                "unknown" if np.isnan(totals["traffic"]) else f"{totals['traffic']:,.0f}",
                f"{totals['bridges']:,}",
                _percent(totals["p_closed_design_before"]),
                _percent(totals["p_closed_design_after"]),
                f"{totals['retrofits']:,}",
                f"${totals['cost']:,.0f}",
                totals["outcome"],
            ]
        )
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([name.ljust(name_width), *map(str.rjust, cells, widths)]) for name, *cells in rows]


def _corridor_lines(corridor: Hardened) -> list[str]:
    totals = corridor.totals
    lines = [*_retrofit_lines(corridor.retrofits), *_cheaper_program_lines(corridor)]
    if totals["closures_before"] > 1:  # The chance is then so near 1 that it hides much of the gain.
        before, after = totals["closures_before"], totals["closures_after"]
        lines.append(f"The expected number of its bridges that close is {before:.1f} now, and {after:.1f} afterwards.")
    if totals["outcome"] in (Outcome.OUT_OF_REACH, Outcome.OVER_BUDGET, Outcome.NO_TARGET):
        lines += _obstacle_lines(corridor.obstacles)
    unknown = corridor.bridges[corridor.bridges["obstacle"] == NO_RESULT]
    if len(unknown):
        lines.append(f"The true chance is higher than shown. No result for {_some_numbers(unknown)}: see problems.csv.")
    lines += [f"{doubt[0].upper()}{doubt[1:]}." for doubt in doubts(totals)]
    return [f"{totals['corridor']}: {_verdict(corridor)}", *(f"  {line}" for line in lines)]


def _verdict(corridor: Hardened) -> str:
    totals = corridor.totals
    plan = corridor.plan
    if np.isnan(totals["p_closed_design_before"]):
        return "NOT KNOWN, since none of its bridges has a result."
    before = _percent(totals["p_closed_design_before"])
    after = _percent(totals["p_closed_design_after"])
    bought = f"${totals['cost']:,.0f} takes it from {before} to {after}" if totals["cost"] else f"it stays at {before}"
    least = f"The lowest chance that any budget can reach is {_percent(plan.p_least)}"
    if plan.p_least > plan.p_least_unlimited * (1 + NEAR_ENOUGH):
        least += f", or {_percent(plan.p_least_unlimited)} without your limits on the bridges"
    within = "within the budget, " if plan.is_held_by_budget else ""
    verdicts = {
        Outcome.ALREADY_MET: f"it meets the target as it stands, at {before}.",
        Outcome.MET: f"the target is met: {bought}.",
        Outcome.UNPROVEN: f"NOT SHOWN to meet the target. Counting only the bridges that have a result, {bought}.",
        Outcome.OVER_BUDGET: f"the target costs ${plan.cost_to_target:,.0f}, OVER THE BUDGET. Within it, {bought}.",
        Outcome.OUT_OF_REACH: f"the target is OUT OF REACH: {within}{bought}. {least}.",
        Outcome.NO_TARGET: f"{bought}. {least}.",
    }
    return verdicts[totals["outcome"]]


def _retrofit_lines(retrofits: pd.DataFrame) -> list[str]:
    lines = []
    for bridge in fill_missing_names(retrofits.head(_RETROFITS_LISTED)).itertuples():
        lines.append(
            f"{bridge.structure_number} ({bridge.facility_carried} over {bridge.feature_crossed}): {bridge.measure}, "
            f"${bridge.cost:,.0f}; its own chance goes from {_percent(bridge.p_before)} to {_percent(bridge.p_after)}"
        )
    others = retrofits.iloc[_RETROFITS_LISTED:]
    if len(others):
        lines.append(f"and {len(others):,} more, for ${others['cost'].sum():,.0f}")
    replaced = retrofits[retrofits["measure"] == "replacement"]
    if len(others) and len(replaced):
        lines.append(f"Replacements in all: {len(replaced):,}, for ${replaced['cost'].sum():,.0f}.")
    unconfirmed = (retrofits["note"] != "").sum()
    if unconfirmed:
        lines.append(confirm_line(unconfirmed, "lifeline_program.csv"))
    return lines


def _cheaper_program_lines(corridor: Hardened) -> list[str]:
    """The last of the fall is by far the dearest, so say what most of it would cost."""
    totals = corridor.totals
    curve = corridor.plan.curve
    fall = totals["p_closed_design_before"] - totals["p_closed_design_after"]
    cheaper = curve[(curve["cost"] > 0) & (curve["cost"] < totals["cost"])]
    offers = {}
    for share in _SHARES_OF_FALL:
        enough = cheaper[cheaper["p_closed"] <= totals["p_closed_design_before"] - share * fall]
        if len(enough):
            cost, chance = enough.iloc[0][["cost", "p_closed"]]
            offers[cost] = f"${cost:,.0f} gives {_percent(chance)}"
    return [f"Cheaper programs: {'; '.join(offers.values())}."] if offers else []


def _obstacle_lines(obstacles: pd.DataFrame) -> list[str]:
    shares = obstacles.groupby("obstacle")["share"].sum().sort_values(ascending=False)
    lines = []
    for obstacle, share in shares[shares >= _LEAST_SHARE_LISTED].items():
        bridges = obstacles[obstacles["obstacle"] == obstacle]
        lines.append(f"  {share:>4.0%}  bridges {OBSTACLES[str(obstacle)]}: {_some_numbers(bridges)}")
    return ["The chance that remains comes from:", *lines] if lines else []


def _some_numbers(bridges: pd.DataFrame) -> str:
    named = ", ".join(bridges["structure_number"].head(_BRIDGES_NAMED))
    others = len(bridges) - _BRIDGES_NAMED
    return f"{named} and {others:,} more" if others > 0 else named
