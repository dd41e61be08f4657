"""The sections on findings that do not set the rank: the screening class, FHWA's rating and the roads."""

import math

from quakespan.report.classes import CLASS_AND_RANK, class_text
from quakespan.report.explain.case import Case, Row
from quakespan.report.styles import CLASS_STYLES
from quakespan.report.text.words import is_known, link_id
from quakespan.schemas.counting import counted
from quakespan.schemas.units import FOOT, INCH, KIP, MILE

_HAZARD_LEVELS = {1: "I", 2: "II", 3: "III", 4: "IV"}


def screening_lines(case: Case) -> list[str]:
    """Give the class, the share of the samples that each rule decided, and the Level 1 response."""
    bridge = case.bridge
    settings = case.study.screening
    verdict = class_text(bridge["screening_class"], bridge.get("least_class"))
    lines = [
        f"Its class is {verdict} ({CLASS_STYLES[bridge['screening_class']].meaning}). The rules class each sample, and "
        f"the bridge takes a class if at least {settings.agreement:.0%} of its samples have it. The share of its "
        "samples that each rule decided is:",
        *(f"  {rule['share']:>4.0%}  {rule['screening_class']:<7} {rule['rule']}" for rule in case.rules),
    ]
    responses = []
    if is_known(bridge["period"]):
        responses.append(_longitudinal_response(bridge))
    if is_known(bridge["transverse_period"]):
        responses.append(_transverse_response(bridge))
    if responses:
        lines += ["Level 1 is an elastic check under the design spectrum. The medians of its samples are:", *responses]

    flag = f"It is {'flagged' if bridge['flagged'] else 'not flagged'} for a full assessment."
    if bridge["p_sent_on"]:
        flag += f" {bridge['p_sent_on']:.0%} of its samples stand on concrete bents, which always call for one."
    return [*lines, flag, CLASS_AND_RANK]


def _longitudinal_response(bridge: Row) -> str:
    mass = bridge["mass"] * INCH / KIP  # kip·s²/in
    stiffness = bridge["stiffness"] * INCH / KIP  # kip/in
    text = (
        f"  Longitudinal: mass {mass:.2f} kip-s2/in, stiffness {stiffness:,.0f} kip/in, "
        f"period {bridge['period']:.2f} s, Sa {bridge['acceleration']:.3f} g, "
        f"displacement {bridge['displacement'] / INCH:.2f} in."
    )
    if is_known(bridge.get("longitudinal_yield_ratio")):
        text += _force_ratios(bridge["longitudinal_yield_ratio"], bridge["shear_ratio"])
    return text


def _transverse_response(bridge: Row) -> str:
    text = (
        f"  Transverse: period {bridge['transverse_period']:.2f} s, displacement "
        f"{bridge['transverse_displacement'] / INCH:.2f} in, drift {bridge['transverse_drift']:.2%}."
    )
    return text + _force_ratios(bridge["yield_ratio"], bridge["transverse_shear_ratio"])


def _force_ratios(of_yield: float, of_shear: float) -> str:
    return f" The force on a pier is {of_yield:.2f} of that at first yield, and {of_shear:.2f} of its shear strength."


def fhwa_lines(bridge: Row) -> list[str]:
    """Give the seismic retrofit category, and the rating as vulnerability V times hazard E."""
    service_life = max(bridge["service_life_used"], 0)
    hazard_level = _HAZARD_LEVELS[int(bridge["hazard_level"])]
    rating_return_period = bridge.get("rating_return_period")  # a run of format 1 has none, and ignored reconstruction
    counts_reconstruction = is_known(rating_return_period) and not is_known(bridge["service_life"])
    since = ""
    if counts_reconstruction and bridge["year_reconstructed"] > bridge["year_built"]:
        since = f", with its age counted from its reconstruction in {bridge['year_reconstructed']:.0f}"
    lines = [
        f"Its remaining service life is {service_life:.0f} years{since}. With its importance, that calls for "
        f"performance level PL{bridge['performance_level']:.0f}. The hazard level at "
        f"{bridge['upper_return_period']:,.0f} years is {hazard_level}. Together they give retrofit category "
        f"{bridge['retrofit_category']}, on a scale from A (no retrofit needed) to D. For the smaller, lower-level "
        f"earthquake its category is {bridge['retrofit_category_lower']}."
    ]
    if bridge["fhwa_exemption"]:
        lines.append(
            f"The manual exempts it ({bridge['fhwa_exemption']}). It is rated here all the same, as category "
            f"{bridge['rated_as']}."
        )
    elif bridge["rated_as"] != bridge["retrofit_category"]:
        lines.append(f"It is rated here as category {bridge['rated_as']}, as a newer bridge at this site would be.")

    seat = f"The required support length is {bridge['required_seat'] / INCH:.1f} in."
    if is_known(rating_return_period):
        seat += f" That and the ratings use SD1 = {bridge['rating_sd1']:.3f} g, at {rating_return_period:,g} years."
    return [
        *lines,
        seat,
        f"Vulnerability is rated from 0 to 10. Averaged over its samples, the bearings and seats (V1) rate "
        f"{bridge['v1']:.1f}, the columns (CVR) {bridge['cvr']:.1f}, the abutments (AVR) {bridge['avr']:.1f} and "
        f"liquefaction (LVR) {bridge['lvr']:.1f}. The whole bridge (V) rates {bridge['fhwa_v']:.2f}, with 8 in 10 of "
        f"its samples from {bridge['fhwa_v_p10']:.1f} to {bridge['fhwa_v_p90']:.1f}.",
        f"FHWA's bridge rank is a score out of 100, where higher is worse: V {bridge['fhwa_v']:.2f} x hazard rating "
        f"E {bridge['fhwa_e']:.2f} = {bridge['fhwa_rank']:.1f}.",
    ]


def road_lines(case: Case) -> list[str]:
    """Give each link that the bridge carries or crosses."""
    if not case.links:
        return ["It is not on any road of the study's road layer."]
    lines = []
    for link in case.links:
        routes = link["routes"] if is_known(link["routes"]) else "unnamed"
        detour = f"a detour of {link['detour'] / MILE:.1f} miles" if math.isfinite(link["detour"]) else "no detour"
        bridges = counted(link["bridges"], "bridge")
        lines.append(
            f"It {link['relation']} {link_id(link['link'])} ({routes}), a stretch of road between two junctions that "
            f"has {bridges}, and {detour} within the road layer. It was matched by {link['matched_by']}, and lies "
            f"{link['distance'] / FOOT:,.0f} ft from the road's line."
        )
    return lines
