"""What `explain --if` prints: a bridge as it stands, beside the same bridge with other records."""

import textwrap

import numpy as np
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.pipeline.what_if.changes import Changes
from quakespan.pipeline.what_if.rerun import what_if
from quakespan.report.classes import class_text
from quakespan.report.finding import find_bridge
from quakespan.report.tables import cost_caution, gathered
from quakespan.report.text.layout import LINE_WIDTH
from quakespan.report.text.sentences import title_line
from quakespan.report.text.summary import warning_lines
from quakespan.report.text.words import percent, value_as_text, with_mark
from quakespan.schemas.fields import registry
from quakespan.schemas.units import MILE


def explain_what_if(store: Store, structure: str, changes: Changes) -> str:
    bridges = gathered(store)
    row = find_bridge(bridges, structure)
    outcome = what_if(store, row, changes)
    before = bridges.loc[row]
    after = gathered(outcome.store).loc[row]

    records = ", ".join(_record_text(name, value) for name, value in changes.items())
    verdict = (
        f"With {records} it would rank {after['priority_rank']:,.0f} of {bridges['priority_rank'].max():,.0f}. "
        f"It now ranks {before['priority_rank']:,.0f}."
    )
    notes = [*_no_effect_notes(before, after), *_detour_notes(after, changes), *outcome.notes]
    if caution := cost_caution(store):
        notes.append(f"The dollar figures rest on {caution}.")
    notes.append("Nothing has been changed. To keep a record, put it in the details sheet and run the study again.")

    years = store.study.network.years
    lines = [title_line(before.to_dict()), *warning_lines(store), "", textwrap.fill(verdict, LINE_WIDTH), ""]
    lines += _side_by_side(_results(before, years), _results(after, years))
    return "\n".join([*lines, "", *(textwrap.fill(note, LINE_WIDTH) for note in notes)])


def _record_text(name: str, value: str | float) -> str:
    field = registry()[name]
    return f"{field.column}={value_as_text(value, field)}"


def _results(bridge: pd.Series, years: float) -> dict[str, str]:
    """From a row of the gathered table."""
    has_band = pd.notna(bridge["rank_p10"])
    component = bridge.get("governing_component")
    return {
        "Screening class": class_text(bridge["screening_class"], bridge["least_class"]),
        "Site class": f"{bridge['site_class']} ({bridge['site_class_basis']})",
        "Closures a year": f"{bridge['closure_rate']:.2e}",
        f"Chance of closure in {years:g} years": percent(-np.expm1(-years * bridge["closure_rate"])),
        "Weakest part": with_mark(component, bridge["governing_mark"]) if pd.notna(component) else "not analysed",
        "Detour": with_mark(f"{bridge['detour_used'] / MILE:.1f} miles", bridge["detour_mark"]),
        "Annual loss": f"${bridge['annual_loss']:,.0f}",
        "Avoidable loss": f"${bridge['avoidable_loss']:,.0f}",
        "Rank": f"{bridge['priority_rank']:,.0f}",
        "Likely rank, with all details known": f"{bridge['rank_p10']:,.0f} to {bridge['rank_p90']:,.0f}"
        if has_band
        else "not known",
        "Safety rank": f"{bridge['safety_rank']:,.0f}",
    }


def _side_by_side(before: dict[str, str], after: dict[str, str]) -> list[str]:
    rows = [("", "As it stands", "If recorded"), *((label, before[label], after[label]) for label in before)]
    label_width = max(len(label) for label, _, _ in rows)
    value_width = max(len(value) for _, value, _ in rows)
    return [f"   {label:<{label_width}}   {now:<{value_width}}   {then}" for label, now, then in rows]


def _no_effect_notes(before: pd.Series, after: pd.Series) -> list[str]:
    if not np.isclose(before["annual_loss"], after["annual_loss"], rtol=1e-6, atol=0):
        return []
    if after["fragility_source"].startswith("hazus"):
        return [
            "Its loss is the same. It takes the standard Hazus curves for its type, which ignore piers and bearings."
        ]
    return ["Its loss is the same. Either the run assumed that very value, or it plays no part in this bridge's loss."]


def _detour_notes(after: pd.Series, changes: Changes) -> list[str]:
    if "detour" not in changes or np.isclose(changes["detour"], after["detour_used"]):
        return []
    return [
        "The detour used is not the one given. A run checks detour_mi against any parallel bridge, the road layer and "
        "the limits under [priority]. To have a length used just as it is, give recorded_detour_mi."
    ]
