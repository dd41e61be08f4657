"""What a scenario's figures mean and leave out: sentences and rows for the summary and the page."""

import numpy as np
import pandas as pd

from quakespan.pipeline.scenario.outcome import CULVERT, ESTIMATED, Outcome
from quakespan.pipeline.scenario.recovery import LAST_DAY, Recovery
from quakespan.pipeline.scenario.sampling import RANGE_PERCENTILES, sampled_range
from quakespan.schemas.counting import counted

RANGE_NOTES = (
    f"There are {(RANGE_PERCENTILES[1] - RANGE_PERCENTILES[0]) / 10:g} chances in 10 that the true number is within "
    "the range, if the fragility curves are right. The range allows for nearby bridges being shaken alike. A few "
    "very bad outcomes can put an average above its range.",
    "For comparison, the Hazus figure is what the standard Hazus curves give for the same bridges and shaking.",
)
# The columns of recovery.csv that have a range, with their headings.
RECOVERY_MEASURES = {
    "bridges_closed": "Bridges closed",
    "miles_closed": "Miles closed",
    "places_cut_off": "Places cut off",
    "people_cut_off": "People cut off",
}
_SKEWED = 1.25  # a mean this many times the median is worth a remark
_MILESTONE_DAYS = (0, 30, 90, 180, 365, 730, 1825)


def skew_notes(counts: pd.DataFrame) -> list[str]:
    """Say so if the expected number closed is well above what most such earthquakes would close."""
    expected, median = counts.loc["extensive", ["expected", "median"]]
    if expected < 1 or expected < _SKEWED * median:
        return []
    return [f"There is an even chance that {median:,.0f} or fewer close. The worst outcomes raise the average."]


def left_out_notes(outcome: Outcome) -> list[str]:
    """What the counts leave out."""
    status = outcome.bridges["status"]
    notes = []
    if culvert_count := (status == CULVERT).sum():
        notes.append(
            f"Culverts, not counted: {culvert_count:,}. A bridge's fragility curves do not apply to them, and they are "
            "assumed to close no road."
        )
    reasons = status[~status.isin([ESTIMATED, CULVERT])].value_counts()
    if len(reasons):
        counts = ", ".join(f"{count:,} {reason}" for reason, count in reasons.items())
        notes.append(f"These bridges have no estimate, and may be damaged all the same: {counts}.")
    return notes + _liquefaction_notes(outcome.bridges["p_ground_failure"][status == ESTIMATED])


def _liquefaction_notes(p_ground_failure: pd.Series) -> list[str]:
    notes = []
    if p_ground_failure.notna().any():
        notes.append(f"Liquefaction alone would close {p_ground_failure.sum():,.1f} bridges, which the counts include.")
    if unknown_count := p_ground_failure.isna().sum():
        which = counted(unknown_count, "bridge")
        notes.append(f"Liquefaction is left out for {which}, where the soil's susceptibility is unknown.")
    return notes


def road_notes(tables: dict[str, pd.DataFrame]) -> list[str]:
    if "links" not in tables:
        return ["Skipped: links, corridors and access to places, because the study has no roads."]
    partly_known = (tables["links"]["bridges_unknown"] > 0).sum()
    if not partly_known:
        return []
    return [
        f"{partly_known:,} stretches of road have bridges with no estimate. Those bridges are taken as open, so the "
        "chances that roads are closed and places cut off may be too low."
    ]


def population_notes(outcome: Outcome) -> list[str]:
    if "access" not in outcome.roads:
        return ["People cut off are not counted: the study needs roads, places with their populations, and a hub."]
    unknown_count = outcome.recovery.places_without_population
    if unknown_count == len(outcome.roads["access"]):
        return ["People cut off are not counted: give the study's places a population, and run it again."]
    return [f"Places with no population, left out of the people cut off: {unknown_count:,}."] if unknown_count else []


def reopening_text(recovery: Recovery) -> str:
    """When the last bridge reopens, with the study's crews and with no waiting."""
    low, high = sampled_range(recovery.last_reopening)
    if high == 0:
        return "In at least 9 cases of 10, no bridge closes."
    typical = np.median(recovery.last_reopening)
    if typical == 0:
        return f"More often than not no bridge closes. In 9 cases of 10, all are open by day {high:,.0f}."
    text = (
        f"With {crews_text(recovery.crews)}, the last bridge typically reopens on day {typical:,.0f} "
        f"(likely range {low:,.0f} to {high:,.0f}). With a crew for every bridge it would be day "
        f"{np.median(recovery.last_reopening_without_waiting):,.0f}."
    )
    return f"{text} recovery.csv stops at day {LAST_DAY:,}." if high > LAST_DAY else text


def crews_text(crews: int) -> str:
    return counted(crews, "crew")


def known_measures(recovery_table: pd.DataFrame) -> dict[str, str]:
    """Those of `RECOVERY_MEASURES` that the study can give."""
    return {name: label for name, label in RECOVERY_MEASURES.items() if recovery_table[name].notna().any()}


def milestones(recovery_table: pd.DataFrame) -> pd.DataFrame:
    """A few days of recovery.csv as text, each measure with its range. They end once nine cases in ten are over."""
    rows = recovery_table[recovery_table["day"].isin(_MILESTONE_DAYS)]
    is_over = rows["bridges_closed_p90"].shift(fill_value=1) == 0
    rows = rows[~is_over].set_index("day")
    texts = {
        label: list(map(_with_range, rows[name], rows[f"{name}_p10"], rows[f"{name}_p90"]))
        for name, label in known_measures(recovery_table).items()
    }
    return pd.DataFrame(texts, index=rows.index)


def amount(value: float) -> str:
    """Whole numbers from 10, one decimal below that, and no more than three figures."""
    if 0 < value < 0.05:
        return "under 0.1"
    if value < 9.95:
        return f"{value:.1f}".removesuffix(".0")
    return f"{float(f'{value:.3g}'):,.0f}"


def _with_range(mean: float, low: float, high: float) -> str:
    if pd.isna(mean):
        return "unknown"
    if pd.isna(low) or pd.isna(high):
        return amount(mean)
    return f"{amount(mean)} ({amount(low)} to {amount(high)})"
