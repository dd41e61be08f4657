"""The lines that head the calculation sheet, and that the command prints."""

from collections import Counter

import numpy as np
import pandas as pd

from quakespan.analysis.drawings.response.risk import Risk
from quakespan.analysis.mechanics.members import MODERATE
from quakespan.analysis.methods.fhwa.checks import ADEQUATE, DEFICIENT, FIRST_LOOK, MAY_NEED_ACTION, Check
from quakespan.analysis.methods.fhwa.evaluation import Evaluation
from quakespan.analysis.methods.fhwa.pounding import closed_joints
from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.pipeline.detail.single import Detail
from quakespan.report.detail import figures
from quakespan.report.detail.tables import PROVISIONAL, Tables
from quakespan.schemas.bridge_file import BridgeFile
from quakespan.schemas.counting import counted
from quakespan.schemas.units import INCH

CAUTION = (  # from the comparison in docs/validation.md
    "On the one published bridge that it was compared with, the simplified model's return periods are 0.26 to 1.7 "
    "times the report's, and it understates the gain from a larger column. Its motions are simulated. Confirm any "
    "decision with your own finite-element runs."
)
NO_CHECK_APPLIES = "No check applies: a single span on integral abutments has no pier, bearing or seat to check."
NOT_CHECKED = "Not checked: footings, liquefaction, joints, anchorage of bars and the deck itself."


def cautions(bridge: BridgeFile) -> dict[str, str]:
    """Why the results are not fit for a decision: a label for the foot of each page, and a sentence."""
    found = {}
    if bridge.made_up:
        found["MADE-UP DATA"] = "Made-up data: this describes no real bridge."
    if bridge.hazard.approximate:
        found["APPROXIMATE HAZARD"] = (
            "Approximate hazard: it was filled in from too little data. Good for a trial, not for decisions."
        )
    elif {"pga", "ss", "s1"} & set(bridge.hazard.assumed):
        found["ASSUMED HAZARD"] = "Assumed hazard: replace it with the site's own before deciding."
    return found


def title(bridge: BridgeFile) -> str:
    """Such as "Bridge 24100: SR 57 over Pigeon Creek"."""
    place = " ".join(filter(None, [bridge.road, bridge.crosses and f"over {bridge.crosses}"]))
    return f"{bridge.name}: {place}" if place else bridge.name


def verdict(detail: Detail, tables: Tables) -> list[str]:
    lines = []
    assumed = (tables["inputs"]["basis"] == "assumed").sum()
    if assumed:
        which = counted(assumed, "input is", "inputs are")
        them = "it" if assumed == 1 else "them"
        lines.append(f"{which} marked as assumed, and these results rest on {them}. Replace {them} before deciding.")
    lines += _on_checks(detail.evaluation)
    lines.append(_on_closure(detail.risk))
    lines += _on_lesser_damage(detail)
    lines += _on_checks_not_called_for(detail.evaluation)
    lines += _on_pounding(detail.evaluation)
    if detail.targeted:
        lines += _on_targets(tables)
    return [*lines, NOT_CHECKED]


def _years(return_period: float) -> str:
    """A return period to two significant figures."""
    if return_period > figures.LONGEST_RETURN_PERIOD:
        return f"over {figures.LONGEST_RETURN_PERIOD:,}"
    rounded = float(f"{return_period:.2g}")
    return f"{rounded:,.0f}"


def _on_checks(evaluation: Evaluation) -> list[str]:
    category = f"FHWA category {'ABCD'[evaluation.category.upper.item()]}"
    exemption = evaluation.category.exemption.item()
    worst = evaluation.worst
    if worst is None:
        remark = f" (exempt: {exemption})" if exemption else ""
        return [f"{category}{remark}, method {evaluation.method}.", NO_CHECK_APPLIES]

    if exemption:
        category += f" (exempt: {exemption}; checked all the same)"
    outcomes = [check.outcome for check in evaluation.checks if evaluation.governs(check)]
    return [
        f"{category}, method {evaluation.method}: of {len(outcomes)} checks {outcomes.count(DEFICIENT)} are deficient "
        f"and {outcomes.count(MAY_NEED_ACTION)} may need action.",
        f"Worst check: {worst.item}, {worst.direction.value} ({worst.method}), {_in_words(worst)}",
    ]


def _in_words(check: Check) -> str:
    remark = figures.remark(check)
    if check.is_used_up:
        return f"with no capacity left. {remark}"
    return f"with capacity/demand {figures.ratio(check.ratio)}. {remark}".rstrip()


def _on_closure(risk: Risk) -> str:
    if risk.rates[CLOSED_FROM] < 1 / figures.LONGEST_RETURN_PERIOD:
        return f"Closure about once in {figures.LONGEST_RETURN_PERIOD:,} years or more: too rare for the model to tell."
    return (
        f"Closure about once in {_years(1 / risk.rates[CLOSED_FROM])} years, by {risk.component}, "
        f"{risk.governing.model.direction.value}; {risk.extrapolated_share:.0%} of that rests on extrapolated hazard."
    )


def _on_lesser_damage(detail: Detail) -> list[str]:
    """Why a closure can be far rarer than the earthquake under which a check is deficient."""
    evaluation = detail.evaluation
    if evaluation.worst is None or evaluation.worst.outcome == ADEQUATE:
        return []
    rate = max(detail.risk.rates[MODERATE], 1 / (2 * figures.LONGEST_RETURN_PERIOD))
    return [
        "A deficient check need not be a closure: a deck whose bearings have broken or toppled is still carried, "
        "and only extensive damage to a pier or seat closes the bridge. "
        f"The return period of moderate damage is {_years(1 / rate)} years."
    ]


def _on_checks_not_called_for(evaluation: Evaluation) -> list[str]:
    """What each method that does not govern has found."""
    deficient = Counter(
        check.method
        for check in evaluation.checks
        if check.outcome == DEFICIENT and not evaluation.governs(check) and check.method != FIRST_LOOK
    )
    lines = []
    if evaluation.method == "A" and "C" in deficient:
        lines.append(
            f"Category A does not call for method C, but {deficient.pop('C')} of its checks would be deficient."
        )
    if deficient:
        counts = ", ".join(f"{count} by method {method}" for method, count in sorted(deficient.items()))
        lines.append(f"Deficient checks by methods that do not govern: {counts}.")
    return lines


def _on_pounding(evaluation: Evaluation) -> list[str]:
    joints = [
        f"{joint.support} ({joint.movement / INCH:.2f} in against a gap of {joint.gap / INCH:.3g} in)"
        for joint in closed_joints(evaluation.upper_demands[0])
    ]
    if not joints:
        return []
    return [
        f"Pounding: with temperature, the upper level closes the joint at {', '.join(joints)}. "
        "The elastic demands leave the impact out, and backwalls and beam ends are not checked for it."
    ]


def _on_targets(tables: Tables) -> list[str]:
    lines = []
    return_periods = tables["return_periods"]
    for row in return_periods.itertuples():
        against_target = "" if np.isnan(row.target_yr) else f", {row.outcome} its {row.target_yr:,.0f}-year target"
        lines.append(f"{row.limit_state}: {_years(row.return_period_yr)} years{against_target} ({row.demands}).")
    if "designs" in tables:
        smallest = _smallest_feasible_design(tables["designs"])
        lines.append(f"Smallest column tried that may meet every target: {smallest} (simplified model).")
    if "designs" in tables or PROVISIONAL in set(return_periods["outcome"]):
        lines.append(CAUTION)
    return lines


def _smallest_feasible_design(designs: pd.DataFrame) -> str:
    """The table is in order of diameter and then of steel."""
    feasible = designs[designs["outcome"] == PROVISIONAL]
    if feasible.empty:
        return "none"
    smallest = feasible.iloc[0]
    return f"{smallest['diameter_ft']:g} ft with {smallest['steel_pct']:g} % steel"
