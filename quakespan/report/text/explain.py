"""Explain one bridge step by step, from the values that the run stored.

Each section is a function that takes the bridge's row of the gathered table, in SI, and returns its lines in US units.
The sections about inputs are in `explain_inputs`, and those about results are in `explain_results`.
"""

import textwrap

import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.finding import find_bridge
from quakespan.report.tables import gathered
from quakespan.report.text.explain_inputs import hazard_lines, inventory_lines, population_lines, problem_lines
from quakespan.report.text.explain_results import fhwa_lines, priority_lines, risk_lines, road_lines, screening_lines
from quakespan.report.text.flags import flag_lines
from quakespan.report.text.reasons import Reasons
from quakespan.report.text.summary import warning_lines

LINE_WIDTH = 110  # characters


def explain_bridge(store: Store, structure: str) -> str:
    """Return the text that `quakespan explain` prints."""
    bridges = gathered(store)
    bridge = bridges.loc[find_bridge(bridges, structure)]
    lines = [title_line(bridge), *warning_lines(store)]
    for opening in Reasons(store, bridges).openings(pd.Index([bridge.name])):
        lines += ["", textwrap.fill(opening, LINE_WIDTH)]
    for number, (heading, body) in enumerate(_sections(store, bridges, bridge).items(), start=1):
        lines += ["", f"{number}. {heading}"]
        lines += [textwrap.fill(line, LINE_WIDTH, initial_indent="   ", subsequent_indent="     ") for line in body]
    return "\n".join(lines)


def title_line(bridge: pd.Series) -> str:
    name = f"Bridge {bridge['structure_number']}"
    if pd.notna(bridge["asset_name"]):
        name += f" ({bridge['asset_name']})"
    carried, crossed = bridge[["facility_carried", "feature_crossed"]].fillna("?")
    return f"{name}: {carried} over {crossed}"


def _sections(store: Store, bridges: pd.DataFrame, bridge: pd.Series) -> dict[str, list[str]]:
    """Return the lines of each section by its heading, as far as the run went for this bridge."""
    sections = {"Inventory": inventory_lines(bridge), "Site and hazard": hazard_lines(store, bridge)}
    if bridge["no_data"]:
        sections["Not screened"] = [f"Class no_data: {bridge['no_data']}. This says nothing of its safety."]
    elif store.has("screening"):
        sections["Recorded and assumed"] = population_lines(store, bridge)
        sections[f"Screening, {store.study.screening.rules} rules"] = screening_lines(store, bridge)
        sections["FHWA rating"] = fhwa_lines(bridge)
        sections["Fragility and annual rates"] = risk_lines(store, bridge)
        if store.has("link_risk"):
            sections["Roads"] = road_lines(store, bridge)
        if store.has("priority"):
            last_rank = int(bridges["priority_rank"].max())
            sections["Priority"] = priority_lines(store, bridge, last_rank)
    if flags := flag_lines(bridge):
        sections["Deficiencies and condition"] = flags
    problems = problem_lines(store, bridges, bridge)
    if problems:
        sections["Problems"] = problems
    return sections
