"""The sections of an explanation that give results: the screening, the FHWA rating, the rates, roads and priority."""

import numpy as np
import pandas as pd

from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.pipeline.store import Store
from quakespan.report.classes import CLASS_AND_RANK, class_text
from quakespan.report.tables import cost_caution, link_ids
from quakespan.report.text.explain_closure import closure_lines
from quakespan.report.text.ground import ground_lines, ground_rank_lines
from quakespan.report.text.words import BASIS_NAMES, FROM_ASSESSMENT, FROM_BRIDGE_FILE, with_mark
from quakespan.schemas.units import FOOT, INCH, KIP, MILE

_HAZARD_LEVELS = {1: "I", 2: "II", 3: "III", 4: "IV"}


def screening_lines(store: Store, bridge: pd.Series) -> list[str]:
    """Give the Level 1 response, the share of the samples that each rule decided, and the class."""
    lines = []
    if pd.notna(bridge["period"]):
        lines.append(_longitudinal_response(bridge))
    if pd.notna(bridge["transverse_period"]):
        lines.append(_transverse_response(bridge))

    rules = store.read("screening_rules").loc[[bridge.name]].sort_values("share", ascending=False)
    for rule in rules.itertuples():
        lines.append(f"{rule.share:>4.0%}  {rule.screening_class:<7} {rule.rule}")

    share_on_concrete_bents = bridge["p_sent_on"]
    if share_on_concrete_bents:
        lines.append(f"{share_on_concrete_bents:.0%} stand on concrete bents, which always go on to the assessment.")

    agreement = store.study.screening.agreement
    flag = "flagged" if bridge["flagged"] else "not flagged"
    verdict = class_text(bridge["screening_class"], bridge.get("least_class"))
    lines.append(f"Class {verdict} (a class needs {agreement:.0%}); {flag} for assessment.")
    return lines


def _longitudinal_response(bridge: pd.Series) -> str:
    mass = bridge["mass"] * INCH / KIP  # kip·s²/in
    stiffness = bridge["stiffness"] * INCH / KIP  # kip/in
    displacement = bridge["displacement"] / INCH
    text = (
        f"Longitudinal (medians): M {mass:.2f} kip-s2/in, K {stiffness:,.0f} kip/in, T {bridge['period']:.2f} s, "
        f"Sa {bridge['acceleration']:.3f} g, displacement {displacement:.2f} in"
    )
    if pd.notna(bridge.get("longitudinal_yield_ratio")):
        text += (
            f"; force is {bridge['longitudinal_yield_ratio']:.2f} of first yield and "
            f"{bridge['shear_ratio']:.2f} of shear strength"
        )
    return f"{text}."


def _transverse_response(bridge: pd.Series) -> str:
    displacement = bridge["transverse_displacement"] / INCH
    return (
        f"Transverse (medians): T {bridge['transverse_period']:.2f} s, displacement {displacement:.2f} in, "
        f"drift {bridge['transverse_drift']:.2%}; force is {bridge['yield_ratio']:.2f} of first yield and "
        f"{bridge['transverse_shear_ratio']:.2f} of shear strength."
    )


def fhwa_lines(bridge: pd.Series) -> list[str]:
    """Give the seismic retrofit category, and the rank as vulnerability V times hazard E."""
    service_life = max(bridge["service_life_used"], 0)
    hazard_level = _HAZARD_LEVELS[int(bridge["hazard_level"])]
    rating_return_period = bridge.get("rating_return_period")  # a run of format 1 has none, and ignored reconstruction
    counts_reconstruction = pd.notna(rating_return_period) and pd.isna(bridge["service_life"])
    since = ""
    if counts_reconstruction and bridge["year_reconstructed"] > bridge["year_built"]:
        since = f" (aged from its reconstruction in {bridge['year_reconstructed']:.0f})"
    lines = [
        f"Service life {service_life:.0f} years{since}, so PL{bridge['performance_level']:.0f}; "
        f"hazard level {hazard_level} at {bridge['upper_return_period']:.0f} years: "
        f"category {bridge['retrofit_category']} (lower level {bridge['retrofit_category_lower']})."
    ]
    if bridge["fhwa_exemption"]:
        lines.append(f"Exempt ({bridge['fhwa_exemption']}), but rated as category {bridge['rated_as']} all the same.")
    elif bridge["rated_as"] != bridge["retrofit_category"]:
        lines.append(f"Rated as category {bridge['rated_as']}, like a newer bridge at this site.")

    if pd.notna(rating_return_period):
        lines.append(f"V, E and the seat take SD1 = {bridge['rating_sd1']:.3f} g, at {rating_return_period:g} years.")
    support_length = bridge["required_seat"] / INCH
    lines.append(
        f"Required seat {support_length:.1f} in. Means: bearings V1 {bridge['v1']:.1f}, "
        f"columns CVR {bridge['cvr']:.1f}, abutments AVR {bridge['avr']:.1f}, liquefaction LVR {bridge['lvr']:.1f}."
    )
    lines.append(
        f"Rank = V {bridge['fhwa_v']:.2f} ({bridge['fhwa_v_p10']:.1f} to {bridge['fhwa_v_p90']:.1f}) "
        f"x E {bridge['fhwa_e']:.2f} = {bridge['fhwa_rank']:.1f} of 100."
    )
    return lines


def risk_lines(store: Store, bridge: pd.Series) -> list[str]:
    """Give the fragility curve and the annual rate of each damage state."""
    source = bridge["fragility_source"]
    has_own_curves = source.startswith((FROM_ASSESSMENT, FROM_BRIDGE_FILE))
    is_sampled = source.startswith(FROM_ASSESSMENT)  # only sampled curves have percentiles

    lines = [f"Hazus class {bridge['hazus_class']}. Curves used: {source}."]
    if bridge.get("major_crossing", False):
        lines.append("It is a major crossing. Its own members are not modelled, and it needs a study of its own.")
    if has_own_curves:
        motions = f"Motions: {bridge['motions']}."
        if is_sampled:
            motions += " The mean over the unknowns, with the 10th to 90th percentile."
        lines.append(motions)
    lines += [_damage_state_line(bridge, state, is_sampled) for state in DAMAGE_STATES]
    if has_own_curves:
        lines += _own_curve_lines(bridge, store.study.assessment.measure, is_sampled)
    if bridge["closure_rate"] > 0:
        lines += ground_lines(store, bridge)
        return_period = 1 / bridge["closure_rate"]
        lines.append(
            f"Closure (extensive or worse): once in {return_period:,.0f} years; "
            f"{bridge['extrapolated_share']:.0%} of that rate rests on extrapolated hazard."
        )
    return lines


def _damage_state_line(bridge: pd.Series, state: str, is_sampled: bool) -> str:
    median = f"{bridge[f'{state}_median']:.3f} g"
    dispersion = f"{bridge[f'{state}_dispersion']:.2f}"
    rate = f"{bridge[f'{state}_rate']:.2e} a year"
    if is_sampled:
        median += f" ({bridge[f'{state}_median_p10']:.2f} to {bridge[f'{state}_median_p90']:.2f})"
        rate += f" ({bridge[f'{state}_rate_p10']:.1e} to {bridge[f'{state}_rate_p90']:.1e})"
    return f"{state:<10} median Sa(1.0 s) {median}, dispersion {dispersion}, {rate}"


def _own_curve_lines(bridge: pd.Series, intensity_measure: str, is_sampled: bool) -> list[str]:
    """Give the fit behind a bridge's own curves, what governs them, and Hazus's result beside them."""
    lines = []
    if intensity_measure != "SA1P0":
        medians = ", ".join(f"{bridge[f'{state}_median_on_measure']:.3f}" for state in DAMAGE_STATES)
        unit = "m/s" if intensity_measure == "Sv" else "g"
        lines.append(f"The rates come from a fit on {intensity_measure}: medians {medians} {unit}.")

    lines.append(_governing_line(bridge, is_sampled))
    if pd.notna(bridge.get("closure_causes")):
        lines += _cause_lines(bridge)
    lines.append(
        f"Hazus would give closure at {bridge['hazus_extensive_median']:.3f} g and "
        f"{bridge['hazus_closure_rate']:.2e} a year."
    )
    return lines


def _governing_line(bridge: pd.Series, is_sampled: bool) -> str:
    if bridge["governing_component"] == Component.CLASS_CURVE.label:
        return (
            "Governed most by a Hazus class curve. One counts where the form, size or skew is near or beyond the "
            "method's range, and the curve is weaker than the piers, bearings and approaches."
        )
    governing = f"{with_mark(bridge['governing_component'], bridge['governing_mark'])}, {bridge['governing_direction']}"
    if is_sampled:
        governing += f", in {bridge['governing_share']:.0%} of the samples"
    return (
        f"Governed by {governing}: elastic period {bridge['governing_period']:.2f} s, "
        f"closed at {bridge['closure_displacement'] / INCH:.1f} in."
    )


def _cause_lines(bridge: pd.Series) -> list[str]:
    lines = [
        f"Shares of the closure rate: {bridge['closure_causes']}.",
        f"Most slight damage is to: {bridge['slight_component']}; moderate: {bridge['moderate_component']}; "
        f"complete: {bridge['complete_component']}.",
    ]
    if bridge["approach_share"] > 0:
        lines.append(f"The approach spans give {bridge['approach_share']:.0%} of the closure rate.")
    return lines


def road_lines(store: Store, bridge: pd.Series) -> list[str]:
    """Give each link that the bridge carries or crosses."""
    matches = store.read("link_bridges")
    matches = matches[matches["bridge_row"] == bridge.name]
    if matches.empty:
        return ["It is off the network."]
    matches = matches.assign(link_id=link_ids(matches["link"])).join(store.read("link_risk"), on="link")

    lines = []
    for link in matches.itertuples():
        routes = link.routes if pd.notna(link.routes) else "unnamed"
        if np.isfinite(link.detour):
            detour = f"a detour of {link.detour / MILE:.1f} miles on these roads"
        else:
            detour = "no way round on these roads"
        lines.append(
            f"It {link.relation} {link.link_id} ({routes}; matched by {link.matched_by}, "
            f"{link.distance / FOOT:,.0f} ft away), which has {link.bridges} bridges and {detour}."
        )
    return lines


def priority_lines(store: Store, bridge: pd.Series, last_rank: int) -> list[str]:
    """Give what a closure costs, the annual loss, and the bridge's place on the list."""
    weight = "weight 1"
    if bridge["is_essential"]:
        weight = f"essential route, weight {store.study.priority.essential_factor:g}"
    detour = with_mark(f"{bridge['detour_used'] / MILE:.1f} miles", bridge["detour_mark"])
    caution = f" ({cost_caution(store)})" if cost_caution(store) else ""
    lines = [
        f"Replacement ${bridge['cost_used']:,.0f} for {bridge['length'] / FOOT:.0f} ft; "
        f"{bridge['traffic_used']:,.0f} vehicles a day detour {detour}; {weight}.",
        *closure_lines(store, bridge),
        f"Loss a year{caution}: repair ${bridge['repair_loss']:,.0f} + traffic ${bridge['traffic_loss']:,.0f} "
        f"+ beneath ${bridge['beneath_loss']:,.0f} = ${bridge['annual_loss']:,.0f}.",
    ]
    if bridge["loss_floor"]:
        lines.append("These are Hazus's for a new bridge of its kind: its own are less.")

    index = f"{bridge['priority_index']:.1f}"
    low = bridge["priority_index_p10"]
    high = bridge["priority_index_p90"]
    if high > low:
        index += f" ({low:.1f} to {high:.1f} over the unknowns)"
    lines.append(f"Index {index}, of that whole loss.")
    if "avoidable_loss" in bridge:  # A store of format 1 has none.
        lines.append(_avoidable_line(store, bridge))
    basis = BASIS_NAMES[store.study.priority.basis]
    lines.append(f"By {basis}, rank {bridge['priority_rank']:,.0f} of {last_rank:,}.")
    lines += ground_rank_lines(bridge)
    if "safety_rank" in bridge:
        lines += [_rank_band_line(bridge, store.study.survey.top), _safety_line(bridge)]
    return [*lines, CLASS_AND_RANK]


def _avoidable_line(store: Store, bridge: pd.Series) -> str:
    avoidable = f"${bridge['avoidable_loss']:,.0f} a year is avoidable"
    was_redesigned = store.has("redesigned_risk") and bridge.name in store.keys("redesigned_risk")
    if not was_redesigned:
        return (
            f"It could not be designed again, so {avoidable} by assumption: "
            "nothing for a culvert or a bridge of today's code, and the whole loss for any other."
        )
    return f"The same crossing designed today would lose ${bridge['loss_if_built_today']:,.0f}, so {avoidable}."


def _rank_band_line(bridge: pd.Series, top: int) -> str:
    if pd.isna(bridge["rank_p10"]):
        return "How sure that rank is cannot be said, because it rests on a Hazus class curve."
    return (
        f"Over the unknown details, the detour and error in the priors: rank {bridge['rank_p10']:,.0f} to "
        f"{bridge['rank_p90']:,.0f} (10th to 90th percentile), and a {bridge['p_top']:.0%} chance of the first {top}."
    )


def _safety_line(bridge: pd.Series) -> str:
    return (
        f"Safety rank {bridge['safety_rank']:,.0f}, by its rate of collapse and {bridge['traffic_used']:,.0f} vehicles "
        f"a day on it and {bridge['traffic_beneath_used']:,.0f} beneath."
    )
