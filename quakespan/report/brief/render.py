"""Fill in the brief's template. Its lists are short enough for three sheets of US letter paper."""

from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.brief.map import map_layout
from quakespan.report.brief.scope import Scope
from quakespan.report.classes import CLASS_AND_RANK, ClassCounts, class_label, class_rows
from quakespan.report.corridors import leading, set_warning
from quakespan.report.page.render import caution_texts, first_rows, template_engine
from quakespan.report.roads import road_tables
from quakespan.report.styles import CLASS_STYLES
from quakespan.report.tables import formatted
from quakespan.report.text.assumptions import assumptions_of_part
from quakespan.report.text.flags import likeliest_deficiencies
from quakespan.report.text.reasons import Reasons
from quakespan.report.text.words import BASIS_NAMES
from quakespan.schemas.results.labels import ALL_BRIDGE_COLUMNS

GENERATOR = '<meta name="generator" content="quakespan brief">'  # by which an earlier brief is known
_BRIDGES_LISTED = 10
_DEFICIENCIES_LISTED = 2  # of each
_OTHERS_LISTED = 5  # corridors, major crossings, and bridges by the danger to people


def render_brief(store: Store, gathered: pd.DataFrame, scope: Scope) -> str:
    bridges = formatted(scope.bridges, ALL_BRIDGE_COLUMNS).set_axis(scope.bridges.index)
    ranked = bridges[bridges["priority_rank"].notna()]
    leaders = ranked.head(_BRIDGES_LISTED)
    leaders = leaders.join(Reasons(store, gathered).in_short(leaders.index))
    deficiencies = leaders["deficiencies"].fillna("")
    leaders["deficiencies"] = [likeliest_deficiencies(text, _DEFICIENCIES_LISTED) for text in deficiencies]
    major_crossings = ranked[ranked["major_crossing"].fillna(False)]
    corridors = _corridors(store, gathered, scope)
    counts = ClassCounts.of(bridges)

    engine = template_engine()
    engine.globals["class_label"] = class_label
    return engine.from_string(_own_file("brief.html")).render(
        generator=GENERATOR,
        study=store.study,
        version=store.meta("product_version"),
        title=scope.title,
        cautions=caution_texts(store),
        total=len(bridges),
        ranked_in_study=gathered["priority_rank"].count(),
        basis=BASIS_NAMES[store.study.priority.basis],
        totals=_totals(store, gathered, bridges),
        classes=class_rows(counts),
        styles=CLASS_STYLES,
        at_least_yellow=counts.undetermined_at_least_yellow,
        class_and_rank=CLASS_AND_RANK,
        map=map_layout(store, scope, leaders, _marked_links(store, scope, corridors)),
        has_named_corridor=len(scope.named_links) > 0,
        leaders=first_rows(leaders, where="priority_rank > 0", count=_BRIDGES_LISTED),
        by_safety=first_rows(ranked.sort_values("safety_rank"), where="safety_rank.notna()", count=_OTHERS_LISTED),
        major_crossings=first_rows(major_crossings, where="priority_rank > 0", count=_OTHERS_LISTED),
        major_count=len(major_crossings),
        corridors=first_rows(corridors, where="place > 0", count=_OTHERS_LISTED),
        set_warning=set_warning(store),
        assumptions=assumptions_of_part(store, bridges),
        style_sheet=_own_file("brief.css"),
    )


def _own_file(name: str) -> str:
    return (files(__package__) / name).read_text("utf-8")


def _totals(store: Store, gathered: pd.DataFrame, bridges: pd.DataFrame) -> dict[str, Any]:
    top = min(store.study.survey.top, gathered["priority_rank"].count())
    return {
        "top": top,
        "in_top": (bridges["priority_rank"] <= top).sum(),
        "loss": bridges["annual_loss_usd"].sum(),
        "share_of_loss": bridges["annual_loss_usd"].sum() / max(gathered["annual_loss"].sum(), 1),
        "avoidable": None if bridges["avoidable_loss_usd"].isna().all() else bridges["avoidable_loss_usd"].sum(),
        "to_evaluate": (bridges["lower_level_screen"] == "evaluate").sum(),
        "with_condition_flags": (bridges["condition_flags"].dropna() != "").sum(),
    }


def _corridors(store: Store, gathered: pd.DataFrame, scope: Scope) -> pd.DataFrame | None:
    """The first of those that the scope's bridges carry or cross."""
    corridors = road_tables(store, gathered).get("corridors")
    if corridors is None:
        return None
    pairs = store.read("corridor_links")
    ordered = leading(corridors)
    return ordered[ordered["corridor"].isin(pairs["corridor"][pairs["link"].isin(scope.links)])].head(_OTHERS_LISTED)


def _marked_links(store: Store, scope: Scope, corridors: pd.DataFrame | None) -> np.ndarray:
    if len(scope.named_links) or corridors is None:
        return scope.named_links
    pairs = store.read("corridor_links")
    return pairs["link"][pairs["corridor"].isin(corridors["corridor"])].to_numpy()
