"""What `quakespan check` reports: how much the inputs cover, and what is wrong with them."""

import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.text.summary import warning_lines
from quakespan.schemas.counting import counted
from quakespan.schemas.fields import registry

_MAIN_INVENTORY_FIELDS = ("year_built", "material", "design", "daily_traffic")
_LISTED_EVEN_IF_ABSENT = ("year_built", "daily_traffic")
_MOST_KINDS_LISTED = 15
# Two problems are of one kind if this many characters of their messages agree, once the digits are taken out.
_CHARACTERS_COMPARED = 25


def coverage(store: Store) -> pd.DataFrame:
    """Count the bridges that have each input, of those inputs that could be read."""
    bridges = store.read("bridges")
    sites = store.read("sites")
    has_hazard = sites["hazard_basis"].notna()
    counts = {
        "a usable position": bridges["latitude"].notna().sum(),
        "hazard": has_hazard.sum(),
        "a site class from a map or a record": (sites["site_class_basis"] != "assumed").sum(),
        "all that the screening needs": (sites["no_data"] == "").sum(),
    }
    if not has_hazard.any():
        counts["all that the screening needs but hazard"] = counts.pop("all that the screening needs")
    if store.has("link_bridges"):
        counts["a link that they carry"] = (
            store.read("link_bridges").query("relation == 'carries'")["bridge_row"].nunique()
        )
    if "liquefaction" in sites:
        bridges = bridges.assign(liquefaction=sites["liquefaction"])  # from the map too

    for name, field in registry().items():
        is_surveyed = field.found_by != "" and name != "site_class"  # the site class is counted above
        if is_surveyed or name in _MAIN_INVENTORY_FIELDS:
            recorded = bridges[name].notna().sum()
            if recorded or name in _LISTED_EVEN_IF_ABSENT:
                counts[field.column] = recorded
    return pd.Series(counts).rename_axis("item").reset_index(name="bridges")


def summarize_check(store: Store, covered: pd.DataFrame, problems: pd.DataFrame) -> str:
    """Return the text that `quakespan check` prints."""
    total = len(store.read("bridges"))
    lines = [
        f"{store.study.name}: {counted(total, 'bridge')}",
        *warning_lines(store),
        "",
        "How many bridges have each input:",
    ]
    for row in covered.itertuples():
        lines.append(f"  {row.bridges:>8,}  {row.bridges / total:>6.1%}  {row.item}")
    lines += ["", *_problem_lines(problems)]
    return "\n".join(lines)


def _problem_lines(problems: pd.DataFrame) -> list[str]:
    if problems.empty:
        return ["No problems were found."]
    message_start = problems["message"].str.replace(r"\d+", "", regex=True).str[:_CHARACTERS_COMPARED]
    problems = problems.fillna({"file": "", "field": ""})
    kinds = [cases for _, cases in problems.groupby(["severity", "file", "field", message_start], sort=False)]

    lines = ["Problems, with how many there are of each kind and the first example:"]
    for cases in kinds[:_MOST_KINDS_LISTED]:
        first = cases.iloc[0]
        lines.append(f"  {len(cases):>8,}  {first['severity']}{_location(first)}: {first['message']}")
    if len(kinds) > _MOST_KINDS_LISTED:
        others = counted(len(kinds) - _MOST_KINDS_LISTED, "more kind")
        lines.append(f"  and {others}. Add --out DIR to write the whole list.")
    return lines


def _location(problem: pd.Series) -> str:
    """Give as much as is known of a problem's file, line and field, in brackets."""
    line = f"line {problem['line']}" if pd.notna(problem["line"]) else ""
    known = [part for part in (problem["file"], line, problem["field"]) if part]
    return f" ({', '.join(known)})" if known else ""
