"""Fill in the page's template. The findings are plain HTML; the script draws the map, the list and the panel."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.classes import CLASS_AND_RANK, ClassCounts, class_rows
from quakespan.report.corridors import (
    chance_text,
    consequence_text,
    has_losses,
    leading,
    miles_text,
    set_warning,
    size_text,
)
from quakespan.report.files.lists import first_by
from quakespan.report.marks import CONFIRM_FIRST, PLACEHOLDER_RETROFIT_COSTS
from quakespan.report.page.data import MOST_BRIDGES, page_data, with_retrofits
from quakespan.report.tables import APPROXIMATE_HAZARD, MADE_UP_DATA, NATIONAL_COSTS, PLACEHOLDER_COSTS, cautions
from quakespan.report.text.assumptions import assumptions
from quakespan.report.text.flags import LOWER_LEVEL_TEXTS
from quakespan.report.text.words import column_words, percent

PAGE_NAME = "report.html"
# The scripts are joined into one, in this order, and so share their top-level names.
_SCRIPTS = (
    "elements.js",
    "format.js",
    "charts.js",
    "geometry.js",
    "map_painter.js",
    "map_controls.js",
    "map.js",
    "base_map.js",
    "run_map.js",
    "address.js",
    "export.js",
    "panel.js",
    "list.js",
    "main.js",
)
_CAUTION_TEXTS = {
    MADE_UP_DATA: "Nothing here describes a real bridge.",
    APPROXIMATE_HAZARD: "The shaking was filled in from too little data. Use this run as a trial, not for decisions.",
    NATIONAL_COSTS: "Dollar figures use national unit costs of 2024, not the agency's own.",
    PLACEHOLDER_COSTS: "Dollar figures use placeholder unit costs, not the agency's own.",
}
_BASE_MAP_HOST = "https://basemap.nationalmap.gov"
_BASE_MAP_TILES = f"{_BASE_MAP_HOST}/arcgis/rest/services/USGSTopo/MapServer/tile"  # then /zoom/row/column
_OTHER_ORDER_LENGTH = 10  # bridges, by the danger to people and among the major crossings
_BUDGET_CHART_REACH = 4  # the chart runs to about this many times the program's cost


def render_page(store: Store, gathered: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> str:
    """Return the whole page. `tables` holds the run's tables, and those of a retrofit program if there is one."""
    bridges = tables["bridges"]
    listed = with_retrofits(tables).head(MOST_BRIDGES).rename_axis("row").reset_index()  # as the script numbers them
    first_by_safety = first_by(listed, "safety_rank", _OTHER_ORDER_LENGTH)
    counts = ClassCounts.of(bridges)
    corridors = leading(tables["corridors"]) if "corridors" in tables else None
    template = template_engine().from_string(page_file("page.html"))
    return template.render(
        study=store.study,
        version=store.meta("product_version"),
        cautions=caution_texts(store),
        caution=tables["program"]["caution"].iloc[0] if "program" in tables else "; ".join(cautions(store)),
        total=len(bridges),
        left_out=max(len(bridges) - MOST_BRIDGES, 0),
        classes=class_rows(counts),
        class_and_rank=CLASS_AND_RANK,
        lower_level_texts=LOWER_LEVEL_TEXTS,
        base_map={"host": _BASE_MAP_HOST, "tiles": _BASE_MAP_TILES},
        by_safety=first_rows(first_by_safety, "safety_rank.notna()", _OTHER_ORDER_LENGTH),
        major_crossings=first_rows(listed, "major_crossing.fillna(False)", _OTHER_ORDER_LENGTH),
        major_count=listed["major_crossing"].sum(),
        at_least_yellow=counts.undetermined_at_least_yellow,
        top_bridges=first_rows(bridges, where="priority_rank.notna()", count=5),
        corridors=first_rows(corridors, where="place > 0", count=15),
        has_corridor_losses=corridors is not None and has_losses(corridors),
        set_warning=set_warning(store),
        closures=first_rows(tables.get("closures"), where="p_in_years.notna()", count=10),
        interchanges=first_rows(tables.get("interchanges"), where="p_closed > 0", count=5),
        places=first_rows(tables.get("access"), where="p_cut_off.notna()", count=10),
        fields=first_rows(tables.get("fields"), where="gain > 0", count=10),
        program=_program(tables, listed),
        assumptions=assumptions(store, bridges),
        problems=tables["problems"]["severity"].value_counts().to_dict(),
        style_sheet=page_file("page.css"),
        script="\n".join(page_file(name) for name in _SCRIPTS),
        data=page_data(store, gathered, tables),
    )


def page_file(name: str) -> str:
    return (files(__package__) / name).read_text("utf-8")


def template_engine() -> jinja2.Environment:
    engine = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined)
    engine.loader = jinja2.FunctionLoader(page_file)  # for the templates that others import
    engine.filters |= {
        "whole": _whole,
        "percent": percent,
        "words": column_words,
        "dollars": _dollars,
        "miles": miles_text,
    }
    engine.filters |= {"chance": chance_text, "consequence": consequence_text, "size": size_text}
    return engine


def caution_texts(store: Store) -> dict[str, str]:
    """Return what each of the run's cautions means."""
    return {name: _CAUTION_TEXTS[name] for name in cautions(store)}


def first_rows(table: pd.DataFrame | None, where: str, count: int) -> list[dict[str, Any]]:
    """Return the first rows that meet a condition, with None for a missing value."""
    if table is None:
        return []
    named_columns = table[[name for name in table.columns if name in where]]  # `eval` is slow on a wide table.
    positions = named_columns.reset_index(drop=True).query(where).index[:count]
    rows = table.iloc[positions].to_numpy(object, na_value=None)
    return [dict(zip(table.columns, row, strict=True)) for row in rows.tolist()]


def _program(tables: Mapping[str, pd.DataFrame], listed: pd.DataFrame) -> dict[str, Any] | None:
    """Return what the page says of the retrofit program, if there is one."""
    if "program" not in tables:
        return None
    program = tables["program"]
    cost = float(program["cost_usd"].sum())
    measures = program.groupby("measure")["cost_usd"].agg(bridges="size", cost="sum")

    # The curve includes the first point beyond the chart's reach, so that it never stops short.
    curve = tables["program_curve"]
    previous_budget = curve["budget_usd"].shift(fill_value=0)
    curve = curve[previous_budget <= _BUDGET_CHART_REACH * cost]
    return {
        "bridges": len(program),
        "limited_to": program["limited_to"].iloc[0],
        "retrofits": first_rows(listed, where="retrofit_measure.notna()", count=len(program)),
        "cost": cost,
        "benefit": float(program["benefit_usd"].sum()),
        "uneconomic": int((program["benefit_cost_ratio"] < 1).sum()),
        "confirm_first": CONFIRM_FIRST,
        "unconfirmed": int(program["note"].str.contains(CONFIRM_FIRST).sum()),
        "has_placeholder_costs": PLACEHOLDER_RETROFIT_COSTS in program["caution"].iloc[0],
        "measures": measures.sort_values("cost", ascending=False),
        "curve": {"x": [0, *curve["budget_usd"].tolist()], "y": [0, *curve["benefit"].tolist()], "spent": cost},
        "in_dollars": curve["objective"].eq("loss").all(),
    }


def _whole(number: float) -> str:
    return f"{number:,.0f}"


def _dollars(amount: float) -> str:
    if abs(amount) >= 1e6:
        return f"${amount / 1e6:,.1f} million"
    return f"${amount:,.0f}"
