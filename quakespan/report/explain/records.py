"""The sections that say what went in: the inventory's record, the recorded and assumed details, and the problems."""

from quakespan.report.explain.case import Case, Row
from quakespan.report.text.sentences import is_assumed
from quakespan.report.text.words import is_known, value_as_text
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.traits import specs

_ASSUMED_FIGURES = 3  # significant


def inventory_lines(bridge: Row) -> list[str]:
    """Give the bridge's place in the inventory, and the numbers and codes recorded there."""
    recorded = []
    for name, field in registry().items():
        is_listed = field.group == "inventory" and field.kind in ("number", "integer", "choice")
        if is_listed and is_known(bridge[name]):
            recorded.append(f"{field.column}={value_as_text(bridge[name], field)}")
    return [f"From {bridge['file']}, line {bridge['line']}:", ", ".join(recorded)]


def detail_lines(case: Case) -> list[str]:
    """Give each recorded detail, and the spread of each assumed one."""
    record = case.bridge | {"liquefaction": case.bridge["recorded_liquefaction"]}
    lines = [
        "An assumed detail is drawn from what is usual for bridges of this type, age and region. A kind is shown with "
        f"its share of the {case.study.population.samples} samples. A number is their median, with the range that "
        "holds 8 in 10 of them. To see what a record would change, add for example --if seat_length_in=24.",
        "",
    ]
    for name, field in specs().items():
        if name in ("detour", "site_class"):  # Other sections give them.
            continue
        if is_assumed(record, field.column) and (spread := _spread_text(case.spreads, field)):
            use = " (for FHWA's rating only)" if name == "liquefaction" else ""
            lines.append(f"  {field.column:<30}assumed   {spread}{use}")
        elif field.group == "details" and is_known(record[name]):
            lines.append(f"  {field.column:<30}recorded  {value_as_text(record[name], field)}")
    return lines


def _spread_text(spreads: Row, field: Field) -> str:
    """Give the share of each choice, or the median with the 10th and 90th percentiles, if the samples have any."""
    if field.choices:
        shares = {choice: spreads.get(f"{field.name}:{choice}", 0) for choice in field.choices}
        drawn = sorted((choice for choice in shares if shares[choice] > 0), key=shares.__getitem__, reverse=True)
        return ", ".join(f"{choice} {shares[choice]:.0%}" for choice in drawn)
    if not is_known(spreads.get(f"{field.name}:50")):
        return ""
    low, median, high = (
        value_as_text(spreads[f"{field.name}:{level}"], field, _ASSUMED_FIGURES) for level in (10, 50, 90)
    )
    return median if low == high else f"{median} ({low} to {high})"


def problem_lines(case: Case) -> list[str]:
    lines = []
    for problem in case.problems:
        location = f"{problem['file']} line {problem['line']:.0f}" if is_known(problem["line"]) else problem["file"]
        cell = " ".join(part for part in (problem["field"], problem["value"]) if is_known(part)).strip()
        if cell:
            location += f" ({cell})"
        lines.append(f"{problem['severity']}, {location}: {problem['message']}")
    return lines
