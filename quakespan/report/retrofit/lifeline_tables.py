"""The tables of corridors that are hardened to a target."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.major_crossings import is_major_crossing
from quakespan.pipeline.retrofit.lifeline import Goal, Lifeline, Plan
from quakespan.pipeline.retrofit.program import exposure_after
from quakespan.report.marks import CONFIRM_FIRST
from quakespan.report.retrofit.obstacles import NO_RESULT, obstacle_of
from quakespan.report.tables import formatted
from quakespan.schemas.results import retrofit as columns
from quakespan.schemas.units import Bools

_BRIDGE_FACTS = [
    "state",
    "structure_number",
    "fragility_source",
    "priority_rank",
    "facility_carried",
    "feature_crossed",
    "district",
    "owner",
]
_OPTION_FACTS = ["measure", "deficiencies", "p_needed", "confirm_first"]


class Outcome(StrEnum):
    ALREADY_MET = "already met"
    MET = "met"
    UNPROVEN = "unproven"
    OVER_BUDGET = "over budget"
    OUT_OF_REACH = "out of reach"
    NO_TARGET = "no target"


@dataclass(frozen=True)
class Hardened:
    """What is reported of one corridor, in SI and at full precision."""

    totals: dict[str, Any]  # its row of lifelines.csv
    bridges: pd.DataFrame  # every bridge on or over it
    plan: Plan

    @property
    def retrofits(self) -> pd.DataFrame:
        """The bridges in the program, from the one whose chance falls most."""
        chosen = self.bridges.dropna(subset="measure")
        return chosen.loc[(chosen["p_after"] - chosen["p_before"]).sort_values(kind="stable").index]

    @property
    def obstacles(self) -> pd.DataFrame:
        """The bridges that may still close it: those with no result, and then the others from the likeliest."""
        may_close = self.bridges[self.bridges["p_after"] != 0]
        return may_close.sort_values("share", ascending=False, na_position="first", kind="stable")


def hardened(lifeline: Lifeline, plan: Plan, goal: Goal, allowed: Bools, gathered: pd.DataFrame) -> Hardened:
    """Return what the plan does to its corridor. `gathered` has everything that is known of each bridge."""
    bridges = _bridges(lifeline, plan, allowed, gathered)
    totals = {
        "corridor": lifeline.name,
        "target": np.nan if goal.target is None else goal.target,
        "budget": np.nan if goal.budget is None else goal.budget,
        "cost": bridges["cost"].sum(),
        "cost_to_target": plan.cost_to_target,
        "retrofits": len(plan.chosen),
        "replacements": (bridges["measure"] == "replacement").sum(),
        "bridges": len(bridges),
        "bridges_unknown": (bridges["obstacle"] == NO_RESULT).sum(),
        "major_crossings": bridges["major_crossing"].sum(),
        **_description(lifeline),
        **_chances(lifeline, plan),
    }
    if 0 < totals["bridges"] == totals["bridges_unknown"]:  # A chance of 0 would read as safe.
        totals |= {name: np.nan for name in totals if name.startswith(("p_", "closures_"))}
    totals["outcome"] = _outcome(plan, goal, totals).value
    totals["note"] = "; ".join(doubts(totals))
    return Hardened(totals, bridges, plan)


def _bridges(lifeline: Lifeline, plan: Plan, allowed: Bools, gathered: pd.DataFrame) -> pd.DataFrame:
    problem = lifeline.problem
    relation = lifeline.group.bridges.set_index("bridge")["relation"]
    table = lifeline.bridges(plan.chosen, allowed)
    table = table.reindex(table.index.union(relation.index.intersection(lifeline.roads.unknown_bridges)))
    table["relation"] = table["relation"].fillna(relation)

    subjects = problem.subjects
    is_major = is_major_crossing(subjects.bridges, subjects.study.assessment)[:, 0]
    table["major_crossing"] = table.index.isin(subjects.table.index[is_major])
    is_best_in_reach = bool(np.isnan(plan.cost_to_target)) and not plan.is_held_by_budget
    table["obstacle"] = obstacle_of(table, is_best_in_reach)

    options = problem.options.table.assign(cost=problem.costs).iloc[plan.chosen].set_index("bridge")
    table = table.join(options[[*_OPTION_FACTS, "cost"]]).join(gathered[_BRIDGE_FACTS])
    assumed_fields = table["confirm_first"].astype("str").fillna("").str.replace(";", ", ")
    note = (f"{CONFIRM_FIRST}: " + assumed_fields).where(assumed_fields != "", "")
    return table.assign(corridor=lifeline.name, note=note)


def _description(lifeline: Lifeline) -> dict[str, float]:
    """As in corridors.csv: traffic is the mean by length over the links that have a count."""
    links = lifeline.problem.store.read("link_risk").iloc[lifeline.group.links["link"]]
    counted = links[links["traffic"].notna() & (links["length"] > 0)]
    traffic = np.average(counted["traffic"], weights=counted["length"]) if len(counted) else np.nan
    return {"length": links["length"].sum(), "traffic": float(traffic), "unplaced": links["unplaced"].max()}


def _chances(lifeline: Lifeline, plan: Plan) -> dict[str, float]:
    """By the network stage's own calculation."""
    years = lifeline.problem.store.study.network.years
    chances = {"p_closed_design_least": plan.p_least}
    for when, chosen in {"before": plan.chosen[:0], "after": plan.chosen}.items():
        exposure = exposure_after(lifeline.problem, lifeline.roads, chosen)
        for measure, by_state in exposure.probabilities(lifeline.group.members, years).items():
            chances[f"p_closed_{measure}_{when}"] = by_state[0, CLOSED_FROM]
        chances[f"closures_{when}"] = (lifeline.group.members @ exposure.at_design)[0, CLOSED_FROM]
    return chances


def _outcome(plan: Plan, goal: Goal, totals: dict[str, Any]) -> Outcome:
    if goal.target is None:
        return Outcome.NO_TARGET
    if np.isnan(plan.cost_to_target):
        return Outcome.OUT_OF_REACH
    if plan.is_held_by_budget:
        return Outcome.OVER_BUDGET
    if totals["bridges_unknown"]:
        return Outcome.UNPROVEN
    return Outcome.MET if len(plan.chosen) else Outcome.ALREADY_MET


def doubts(totals: dict[str, Any]) -> list[str]:
    """Return what a corridor's chances leave out."""
    texts = {
        "bridges_unknown": "bridges with no result, taken as open",
        "major_crossings": "major crossings, which need a study of their own",
        "unplaced": "bridges of its routes that are on no link, and may belong here",
    }
    found = [f"{text}: {totals[count]:,.0f}" for count, text in texts.items() if totals[count]]
    return found if totals["bridges"] else ["no bridge is matched to it", *found]


def lifeline_tables(corridors: list[Hardened], caution: str) -> dict[str, pd.DataFrame]:
    """Return each table by the name of its CSV file, with the corridors in the order in which they were named."""
    curves = [corridor.plan.curve.assign(corridor=corridor.totals["corridor"]) for corridor in corridors]
    known_curves = [
        curve if np.isfinite(corridor.totals["p_closed_design_before"]) else curve.iloc[:0]
        for curve, corridor in zip(curves, corridors, strict=True)
    ]
    tables = {
        "lifelines": (pd.DataFrame([corridor.totals for corridor in corridors]), columns.LIFELINE_COLUMNS),
        "lifeline_program": (_stacked([c.retrofits for c in corridors]), columns.LIFELINE_BRIDGE_COLUMNS),
        "lifeline_obstacles": (_stacked([c.obstacles for c in corridors]), columns.LIFELINE_BRIDGE_COLUMNS),
        "lifeline_curve": (_stacked(known_curves), columns.LIFELINE_CURVE_COLUMNS),
    }
    return {name: formatted(table.assign(caution=caution), layout) for name, (table, layout) in tables.items()}


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, ignore_index=True)
