"""Why a bridge ranks where it does, and what would change that. `explain`, the page and the brief all say it so.

A bridge here is a row of the gathered table. A run of format 1 lacks some of its columns.
"""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from quakespan.report.marks import FIELDS_BEHIND
from quakespan.report.text.words import (
    CLASS_CURVE,
    FROM_BRIDGE_FILE,
    dollars,
    failure_words,
    field_words,
    is_known,
    listed,
    percent,
    with_mark,
)
from quakespan.schemas.units import MILE

if TYPE_CHECKING:
    from quakespan.schemas.study import Study

Bridge = Mapping[str, Any]

_LOSSES = {"repair_loss": "repairs", "traffic_loss": "detours", "beneath_loss": "detours of the road beneath"}
_FIELDS_OF_COMPONENT = {component: (*kind, *capacity) for component, (kind, capacity) in FIELDS_BEHIND.items()}
_CHIEF_FIELDS = ("substructure_type", "bearing_type", "abutment_type", "seat_length_in")
_MOST_DETAILS_TO_CONFIRM = 3
_SMALL_SHARE = 0.1  # of a bridge's loss; if less is avoidable, that is said to be why it ranks low
_LEADING_SHARE = 0.5  # of the avoidable loss, from which the ground is said to give a bridge its rank
_BURIED = "A buried structure is taken never to close its road."


class Sentences:
    """The sentences for the ranked bridges of one run."""

    def __init__(self, study: "Study", ranked_count: int) -> None:
        self._ranked_count = ranked_count
        self._years = study.network.years
        self._ranks_by_avoidable_loss = study.priority.basis == "avoidable"
        self._soil_sets_shaking = study.hazard.source[0].ground == "rock"

    def opening(self, bridge: Bridge) -> str:
        """A paragraph that can stand alone."""
        rank = f"It ranks {bridge['priority_rank']:,.0f} of {self._ranked_count:,}."
        return f"{rank} {self._closure(bridge)} {self._loss(bridge)} {self._what_could_change(bridge)}"

    def in_short(self, bridge: Bridge) -> str:
        """For a table that shows the rank itself."""
        if bridge["closure_rate"] == 0:
            return _BURIED
        loss = f"Annual loss {dollars(bridge['annual_loss'])}"
        if is_known(bridge.get("avoidable_loss")):
            loss += f", of which {dollars(bridge['avoidable_loss'])} is avoidable"
        return (
            f"{self._chance(bridge).capitalize()} chance of closure in {self._years:g} years, {_cause(bridge)}. "
            f"{_consequence(bridge)} {self._loss(bridge) if owes_rank_to_ground(bridge) else f'{loss}.'}"
        )

    def to_confirm(self, bridge: Bridge) -> list[str]:
        """The assumptions on which its rank most rests."""
        if bridge["closure_rate"] == 0:
            return []
        items = ["borings"] if owes_rank_to_ground(bridge) else []
        if is_known(bridge.get("major_crossing")) and bridge["major_crossing"]:
            items.append("a study of its own as a major crossing")
        elif _has_class_curve(bridge):
            items.append("an analysis from its drawings")
        if not _has_class_curve(bridge) and not bridge["fragility_source"].startswith(FROM_BRIDGE_FILE):
            fields = dict.fromkeys([*_FIELDS_OF_COMPONENT.get(bridge["governing_component"], ()), *_CHIEF_FIELDS])
            assumed = [field for field in fields if is_assumed(bridge, field)]
            items += [field_words(field) for field in assumed[:_MOST_DETAILS_TO_CONFIRM]]
        if bridge["site_class_basis"] == "assumed" and self._soil_sets_shaking:
            items.append(f"site class ({bridge['site_class']} is assumed)")
        if bridge["detour_mark"] and bridge["traffic_used"] > 0:
            items.append("the detour")
        return items

    def _chance(self, bridge: Bridge) -> str:
        return percent(-math.expm1(-self._years * bridge["closure_rate"]))

    def _closure(self, bridge: Bridge) -> str:
        if bridge["closure_rate"] == 0:
            return _BURIED
        chance = f"The chance that an earthquake closes it in {self._years:g} years is {self._chance(bridge)}"
        return f"{chance}, {_cause(bridge)}. {_consequence(bridge)}"

    def _loss(self, bridge: Bridge) -> str:
        if owes_rank_to_ground(bridge):
            return (
                f"Its rank comes from liquefaction: on firm ground it would rank {bridge['rank_without_ground']:,.0f}."
            )
        chief_part = _LOSSES[max(_LOSSES, key=lambda column: bridge[column])]
        loss = f"Its expected loss is {dollars(bridge['annual_loss'])} a year, chiefly in {chief_part}"
        if not self._ranks_by_avoidable_loss:
            return f"{loss}, and that sets its rank."
        avoids = "is assumed to avoid" if bridge["fragility_source"].startswith("hazus") else "would avoid"
        new_bridge = f"A bridge built to today's code {avoids}"
        if bridge["avoidable_loss"] == 0:
            return f"{loss}. {new_bridge} none of that, so it ranks behind every bridge with something to gain."
        only = "only " if bridge["avoidable_loss"] < _SMALL_SHARE * bridge["annual_loss"] else ""
        return f"{loss}. {new_bridge} {only}{dollars(bridge['avoidable_loss'])} of that, which sets its rank."

    def _what_could_change(self, bridge: Bridge) -> str:
        to_confirm = self.to_confirm(bridge)
        if not to_confirm:
            if bridge["closure_rate"] == 0:
                return "No detail that could be recorded would change that."
            return "The details that matter most are recorded, so it would take a retrofit to move it far."
        text = f"To confirm the rank: {listed(to_confirm)}."
        if is_known(bridge.get("rank_p10")):
            text += (
                " If every bridge's details were known, the order would change, and it would probably rank "
                f"{bridge['rank_p10']:,.0f} to {bridge['rank_p90']:,.0f}."
            )
        return text


def title_line(bridge: Bridge) -> str:
    name = f"Bridge {bridge['structure_number']}"
    if is_known(bridge["asset_name"]):
        name += f" ({bridge['asset_name']})"
    carried, crossed = (
        text if is_known(text) else "?" for text in (bridge["facility_carried"], bridge["feature_crossed"])
    )
    return f"{name}: {carried} over {crossed}"


def is_assumed(bridge: Bridge, column: str) -> bool:
    return f";{column};" in f";{bridge['assumed_fields']};"


def owes_rank_to_ground(bridge: Bridge) -> bool:
    return bool(bridge.get("ground_share_of_rank", 0) >= _LEADING_SHARE)


def _has_class_curve(bridge: Bridge) -> bool:
    component = bridge.get("governing_component")
    return not is_known(component) or component == CLASS_CURVE


def _consequence(bridge: Bridge) -> str:
    if bridge["traffic_used"] == 0:
        return "No traffic is counted on it."
    vehicles = f"{bridge['traffic_used']:,.0f} vehicles a day"
    if is_assumed(bridge, "daily_traffic"):
        vehicles += " (assumed)"
    detour = with_mark(f"{bridge['detour_used'] / MILE:.1f} miles", bridge["detour_mark"])
    days = f" for about {bridge['days_if_closed']:,.0f} days" if is_known(bridge.get("days_if_closed")) else ""
    return f"Then {vehicles} would detour {detour}{days}."


def _cause(bridge: Bridge) -> str:
    if owes_rank_to_ground(bridge):
        return "with liquefaction included"
    if _has_class_curve(bridge):
        return "by the standard Hazus curve for its type"
    return "most likely from " + with_mark(failure_words(bridge["governing_component"]), bridge["governing_mark"])
