"""The explanation's layout. Each section is a function that takes the `Case`, and returns its lines in US units."""

from pathlib import Path

from quakespan.report.explain.case import Case, read_case
from quakespan.report.explain.checks import fhwa_lines, road_lines, screening_lines
from quakespan.report.explain.costs import cost_lines
from quakespan.report.explain.damage import closure_lines, strength_lines
from quakespan.report.explain.rank import loss_lines, rank_lines
from quakespan.report.explain.records import detail_lines, inventory_lines, problem_lines
from quakespan.report.explain.shaking import shaking_lines
from quakespan.report.text.flags import flag_lines
from quakespan.report.text.layout import wrapped
from quakespan.report.text.sentences import Sentences, title_line

Sections = dict[str, list[str]]  # the lines under each heading


def explain_bridge(folder: Path, structure: str) -> str:
    """Return the text that `quakespan explain` prints."""
    case = read_case(folder, structure)
    lines = [title_line(case.bridge), *case.warnings]
    if "priority_rank" in case.bridge:
        lines += ["", wrapped(Sentences(case.study, case.ranked_count).opening(case.bridge))]
        lines += ["", "The figures below are rounded, so a sum that you repeat may differ slightly."]

    parts = {
        "HOW IT GOT ITS RANK" if "priority_rank" in case.bridge else "WHAT THE RUN FOUND": _steps(case),
        "OTHER FINDINGS, WHICH DO NOT SET THE RANK": _other_findings(case),
        "WHAT WENT IN": _inputs(case),
    }
    number = 0
    for title, sections in parts.items():
        sections = {heading: body for heading, body in sections.items() if body}
        if sections:
            lines += ["", title]
        for heading, body in sections.items():
            number += 1
            lines += ["", f"{number}. {heading}", "\n".join(wrapped(line, indent=3) for line in body).rstrip()]
    return "\n".join(lines)


def _is_screened(case: Case) -> bool:
    return "screening_class" in case.bridge


def _steps(case: Case) -> Sections:
    """As far as the run went for this bridge."""
    sections = {"Shaking at the site": shaking_lines(case)}
    if lacks := case.bridge["no_data"]:
        sections["Not screened"] = [
            f"Its class is no_data: {lacks}. It has no rank, and that says nothing of its safety. "
            "Complete its record, and run the study again."
        ]
    if _is_screened(case):
        sections["How much shaking it can take"] = strength_lines(case)
        sections["How often it would be damaged and closed"] = closure_lines(case)
    if "priority_rank" in case.bridge:
        sections["What the damage would cost"] = cost_lines(case)
        sections["Annual loss"] = loss_lines(case)
        sections["Rank"] = rank_lines(case)
    return sections


def _other_findings(case: Case) -> Sections:
    sections = {}
    if _is_screened(case):
        sections[f"Screening class, by Indiana's {case.study.screening.rules} rules"] = screening_lines(case)
        sections["FHWA rating, by the Seismic Retrofitting Manual"] = fhwa_lines(case.bridge)
    sections["Deficiencies and condition"] = flag_lines(case.bridge)
    if _is_screened(case) and "link_risk" in case.tables:
        sections["Roads"] = road_lines(case)
    return sections


def _inputs(case: Case) -> Sections:
    return {
        "Inventory record": inventory_lines(case.bridge),
        "Details, recorded and assumed": detail_lines(case) if _is_screened(case) else [],
        "Problems in its records": problem_lines(case),
    }
