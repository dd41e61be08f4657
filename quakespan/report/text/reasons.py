"""Why a bridge ranks where it does, and what would change that. `explain`, the page and the brief all say it so.

A bridge here is a row of the gathered table. A run of format 1 lacks some of its columns.
"""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from quakespan.analysis.mechanics.members import Component
from quakespan.pipeline.store import Store
from quakespan.report.marks import FIELDS_BEHIND
from quakespan.report.text.ground import owes_rank_to_ground
from quakespan.report.text.words import field_words, listed, percent, with_mark
from quakespan.schemas.units import MILE

Bridge = Mapping[str, Any]

_COLUMNS = """
    priority_rank rank_p10 rank_p90 design closure_rate governing_component governing_mark fragility_source
    traffic_used detour_used detour_mark days_if_closed annual_loss avoidable_loss repair_loss traffic_loss beneath_loss
    ground_share_of_rank rank_without_ground assumed_fields site_class site_class_basis major_crossing
"""
_FAILURES = {
    "pier flexure": "flexure of its piers",
    "pier shear": "shear in its piers",
    "lap splice": "lap splices in its piers",
    "brittle wall": "a brittle wall pier",
    "pier instability": "instability of its piers",
    "pads": "its bearing pads",
    "rockers": "its rocker bearings",
    "seat": "a span leaving its seat",
    "backfill": "the backfill of its abutments",
    "deck movement": "movement of its deck",
}
_LOSSES = {"repair_loss": "repair", "traffic_loss": "detours", "beneath_loss": "traffic beneath"}
_FIELDS_OF_COMPONENT = {component: (*kind, *capacity) for component, (kind, capacity) in FIELDS_BEHIND.items()}
_CHIEF_FIELDS = ("substructure_type", "bearing_type", "abutment_type", "seat_length_in")
_MOST_DETAILS_TO_CONFIRM = 3
_SMALL_SHARE = 0.1  # of a bridge's loss; if less is avoidable, that is said to be why it ranks low


class Reasons:
    """The sentences for the bridges of one run."""

    def __init__(self, store: Store, gathered: pd.DataFrame) -> None:
        self._table = gathered.reindex(columns=_COLUMNS.split())
        self._ranked_count = self._table["priority_rank"].count()
        self._years = store.study.network.years
        self._ranks_by_avoidable_loss = store.study.priority.basis == "avoidable"
        self._soil_sets_shaking = store.study.hazard.source[0].ground == "rock"

    def openings(self, rows: pd.Index) -> pd.Series:
        """Return three sentences for each of these bridges that has a rank."""
        texts = {
            row: (
                f"It ranks {bridge['priority_rank']:,.0f} of {self._ranked_count:,}: {self._closure(bridge)}. "
                f"{self._loss_sentence(bridge)} {self._change_sentence(bridge)}"
            )
            for row, bridge in self._ranked(rows).items()
        }
        return pd.Series(texts, dtype="str")

    def in_short(self, rows: pd.Index) -> pd.DataFrame:
        """Return the `reason` and what `to_confirm`, for a table that shows the rank itself."""
        texts = {}
        for row, bridge in self._ranked(rows).items():
            texts[row] = (self._short_reason(bridge), "; ".join(self._to_confirm(bridge)))
        return pd.DataFrame.from_dict(texts, orient="index", columns=["reason", "to_confirm"])

    def _ranked(self, rows: pd.Index) -> dict[Any, Any]:
        return self._table.loc[rows].dropna(subset="priority_rank").to_dict("index")

    def _short_reason(self, bridge: Bridge) -> str:
        if bridge["closure_rate"] == 0:
            return "A buried structure is taken to close no road."
        loss = f"Loss ${bridge['annual_loss']:,.0f} a year"
        if pd.notna(bridge["avoidable_loss"]):
            loss += f", ${bridge['avoidable_loss']:,.0f} avoidable"
        sentences = [
            f"{self._chance(bridge).capitalize()} to close in {self._years:g} years, {_cause(bridge)}",
            _consequence(bridge).capitalize(),
            self._loss_sentence(bridge).removesuffix(".") if owes_rank_to_ground(bridge) else loss,
        ]
        return f"{'. '.join(sentences)}."

    def _chance(self, bridge: Bridge) -> str:
        return percent(-math.expm1(-self._years * bridge["closure_rate"]))

    def _closure(self, bridge: Bridge) -> str:
        if bridge["closure_rate"] == 0:
            return "a buried structure is taken to close no road"
        chance = f"the chance that an earthquake closes it in {self._years:g} years is {self._chance(bridge)}"
        return f"{chance}, {_cause(bridge)}, and {_consequence(bridge)}"

    def _loss_sentence(self, bridge: Bridge) -> str:
        if owes_rank_to_ground(bridge):
            return (
                f"Its rank comes from liquefaction: on firm ground it would rank {bridge['rank_without_ground']:,.0f}."
            )
        chief_part = _LOSSES[max(_LOSSES, key=lambda column: bridge[column])]
        loss = f"Its expected loss is ${bridge['annual_loss']:,.0f} a year, chiefly in {chief_part}"
        if not self._ranks_by_avoidable_loss:
            return f"{loss}."
        avoids = "is assumed to avoid" if bridge["fragility_source"].startswith("hazus") else "would avoid"
        if bridge["avoidable_loss"] == 0:
            return f"{loss}, but today's design {avoids} none of it, which puts it near the end of the list."
        if bridge["avoidable_loss"] < _SMALL_SHARE * bridge["annual_loss"]:
            return f"{loss}, but today's design {avoids} only ${bridge['avoidable_loss']:,.0f} of that."
        return f"{loss}, and today's design {avoids} ${bridge['avoidable_loss']:,.0f} of that."

    def _change_sentence(self, bridge: Bridge) -> str:
        to_confirm = self._to_confirm(bridge)
        if not to_confirm:
            if bridge["closure_rate"] == 0:
                return "No detail that could be recorded would change that."
            return "The details that matter most are recorded, so it would take a retrofit to move it far."
        text = f"What could change that: {listed(to_confirm)}"
        if pd.notna(bridge["rank_p10"]):
            text += f"; with all known it would likely rank {bridge['rank_p10']:,.0f} to {bridge['rank_p90']:,.0f}"
        return f"{text}."

    def _to_confirm(self, bridge: Bridge) -> list[str]:
        """The assumptions on which its rank most rests."""
        if bridge["closure_rate"] == 0:
            return []
        items = ["borings"] if owes_rank_to_ground(bridge) else []
        if pd.notna(bridge["major_crossing"]) and bridge["major_crossing"]:
            items.append("a study of its own as a major crossing")
        elif _has_class_curve(bridge):
            items.append("an analysis from its drawings")
        if not _has_class_curve(bridge) and not bridge["fragility_source"].startswith("detail"):
            fields = dict.fromkeys([*_FIELDS_OF_COMPONENT.get(bridge["governing_component"], ()), *_CHIEF_FIELDS])
            assumed = [field for field in fields if _is_assumed(bridge, field)]
            items += [field_words(field) for field in assumed[:_MOST_DETAILS_TO_CONFIRM]]
        if bridge["site_class_basis"] == "assumed" and self._soil_sets_shaking:
            items.append(f"site class ({bridge['site_class']} is assumed)")
        if bridge["detour_mark"] and bridge["traffic_used"] > 0:
            items.append("the detour")
        return items


def _is_assumed(bridge: Bridge, field: str) -> bool:
    return f";{field};" in f";{bridge['assumed_fields']};"


def _has_class_curve(bridge: Bridge) -> bool:
    component = bridge["governing_component"]
    return pd.isna(component) or component == Component.CLASS_CURVE.label


def _consequence(bridge: Bridge) -> str:
    if bridge["traffic_used"] == 0:
        return "no traffic is counted on it"
    vehicles = f"{bridge['traffic_used']:,.0f} vehicles a day"
    if _is_assumed(bridge, "daily_traffic"):
        vehicles += " (assumed)"
    detour = with_mark(f"{bridge['detour_used'] / MILE:.1f} miles", bridge["detour_mark"])
    days = f" for about {bridge['days_if_closed']:,.0f} days" if pd.notna(bridge["days_if_closed"]) else ""
    return f"{vehicles} would then detour {detour}{days}"


def _cause(bridge: Bridge) -> str:
    if owes_rank_to_ground(bridge):
        return "with liquefaction counted"
    if _has_class_curve(bridge):
        return "by the Hazus curve of its class"
    component = bridge["governing_component"]
    return "most likely through " + with_mark(_FAILURES.get(component, f"its {component}"), bridge["governing_mark"])
