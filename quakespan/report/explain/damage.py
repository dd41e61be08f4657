"""The sections on the bridge's fragility curves, and on the annual rates of damage that follow from them."""

import math
from statistics import NormalDist

from quakespan.report.explain.case import Case, Row
from quakespan.report.marks import ASSUMED, PARTLY_ASSUMED
from quakespan.report.text.layout import table_lines
from quakespan.report.text.words import (
    CLASS_CURVE,
    DAMAGE_MEANINGS,
    FROM_ASSESSMENT,
    FROM_BRIDGE_FILE,
    failure_words,
    is_known,
    percent,
)
from quakespan.schemas.units import FOOT, INCH

_MARK_MEANINGS = {
    ASSUMED: " That is assumed: the records leave out the detail that decides it.",
    PARTLY_ASSUMED: " That is partly assumed: some of the details that set this part's capacity are not recorded.",
}


def strength_lines(case: Case) -> list[str]:
    """Give where the fragility curves come from, the weakest component, and the curves."""
    bridge = case.bridge
    lines = [_source_line(case)]
    if bridge.get("major_crossing", False):
        lines.append(
            "It is a major crossing: a truss, arch, cable-supported, movable or very long bridge. Its main members "
            "are not modelled, and it needs a study of its own."
        )
    if _has_own_curves(bridge):
        lines += _weakest_component_lines(bridge)
    lines += _curve_lines(bridge)
    if _has_own_curves(bridge):
        lines += _comparison_lines(bridge, case.study.assessment.measure)
    return lines


def _has_own_curves(bridge: Row) -> bool:
    return bridge["fragility_source"].startswith((FROM_ASSESSMENT, FROM_BRIDGE_FILE))


def _is_sampled(bridge: Row) -> bool:
    """Only sampled curves have percentiles."""
    return bridge["fragility_source"].startswith(FROM_ASSESSMENT)


def _source_line(case: Case) -> str:
    bridge = case.bridge
    source = bridge["fragility_source"]
    remarks = source.partition(" (")[2].removesuffix(")")
    if not _has_own_curves(bridge):
        line = f"It was not analysed, and takes the standard curves of its type, Hazus class {bridge['hazus_class']}."
        return f"{line} Note: {remarks}." if remarks else line
    if _is_sampled(bridge):
        samples = bridge.get("samples", case.study.population.samples)
        line = (
            f"It was analysed as {samples:.0f} samples. A sample is one version of the bridge, with a likely value "
            "for each detail that is not recorded."
        )
    else:
        line = "It was analysed from the drawings in its bridge file (Level 2)."
    model = f" Model: {remarks}." if remarks else ""
    return f"{line}{model} Ground motions: {bridge['motions']}."


def _weakest_component_lines(bridge: Row) -> list[str]:
    component = bridge["governing_component"]
    if component == CLASS_CURVE:
        weakest = (
            "Its form, size or skew is near or beyond what the analysis covers, so each sample is also checked "
            "against a standard Hazus curve (the class curve), and the weaker result is used. That curve is for a "
            "girder bridge of the same material and number of spans, or for Hazus's major bridge, so it can differ "
            "from the curve of its own Hazus class. Here it mostly governs, and not the piers, bearings or seats."
        )
    else:
        share = f" It governs in {bridge['governing_share']:.0%} of the samples." if _is_sampled(bridge) else ""
        weakest = (
            f"The most likely cause of closure is {failure_words(component)}, in the {bridge['governing_direction']} "
            f"direction.{_MARK_MEANINGS.get(bridge['governing_mark'], '')}{share} The elastic period in that "
            f"direction is {bridge['governing_period']:.2f} s, and the bridge is closed at "
            f"{bridge['closure_displacement'] / INCH:.1f} in of displacement."
        )
    if not is_known(bridge.get("closure_causes")):
        return [weakest]
    causes = f"Share of closures by cause: {bridge['closure_causes']}."
    if bridge["approach_share"] > 0:
        causes += f" The approach spans give {bridge['approach_share']:.0%} of the closures."
    return [weakest, causes]


def _curve_lines(bridge: Row) -> list[str]:
    columns = {
        "Damage": [f"{state} ({meaning})" for state, meaning in DAMAGE_MEANINGS.items()],
        "Median, g": [f"{bridge[f'{state}_median']:.3f}" for state in DAMAGE_MEANINGS],
        "Dispersion": [f"{bridge[f'{state}_dispersion']:.2f}" for state in DAMAGE_MEANINGS],
    }
    opening = (
        "Each grade of damage has a fragility curve. Its median is the Sa(1.0 s) that has a 50% chance of causing "
        "that damage or worse, and its dispersion says how gradually the chance rises with the shaking."
    )
    if _is_sampled(bridge):
        opening += " The curve used is the average of the samples' curves."
        columns["Weak to strong samples, g"] = [
            f"{bridge[f'{state}_median_p10']:.2f} to {bridge[f'{state}_median_p90']:.2f}" for state in DAMAGE_MEANINGS
        ]
        opening += " The range leaves out the weakest tenth and the strongest tenth."
    if is_known(bridge.get("closure_causes")):
        columns["Chief cause"] = [
            bridge["governing_component" if state == "extensive" else f"{state}_component"] for state in DAMAGE_MEANINGS
        ]
    lines = [opening, *_table(columns)]
    if bridge["slight_median"] > bridge["moderate_median"] and not _has_own_curves(bridge):
        lines.append(
            "Hazus lowers the medians of the worse grades for skew, but not that of slight damage. Where the curves "
            "cross, slight damage is taken to be as likely as moderate."
        )
    return lines


def _table(columns: dict[str, list[str]]) -> list[str]:
    return table_lines([list(columns), *zip(*columns.values(), strict=True)])


def _comparison_lines(bridge: Row, intensity_measure: str) -> list[str]:
    """Give the fit behind a bridge's own curves, and Hazus's result beside them."""
    lines = []
    if intensity_measure != "SA1P0":
        medians = ", ".join(f"{bridge[f'{state}_median_on_measure']:.3f}" for state in DAMAGE_MEANINGS)
        unit = "m/s" if intensity_measure == "Sv" else "g"
        lines.append(
            f"This study computes its rates with another measure of shaking, {intensity_measure}. On that measure the "
            f"medians are {medians} {unit}."
        )
    lines.append(
        f"For comparison, the standard curve of its type, Hazus class {bridge['hazus_class']}, has a median of "
        f"{bridge['hazus_extensive_median']:.3f} g for closure, and would close it "
        f"{bridge['hazus_closure_rate']:.2e} times a year."
    )
    return lines


def closure_lines(case: Case) -> list[str]:
    """Give the annual rate of each damage state, and the chance of closure."""
    bridge = case.bridge
    rates = [bridge[f"{state}_rate"] for state in DAMAGE_MEANINGS]
    columns = {
        "This damage or worse": list(DAMAGE_MEANINGS),
        "Times a year": [f"{rate:.3e}" for rate in rates],
        "Once in, years": [_return_period(rate) for rate in rates],
    }
    if _is_sampled(bridge):
        columns["Strong to weak samples, times a year"] = [
            f"{bridge[f'{state}_rate_p10']:.1e} to {bridge[f'{state}_rate_p90']:.1e}" for state in DAMAGE_MEANINGS
        ]
    summing = (
        "Multiplying how often each level of shaking comes by the chance of damage at that level, and adding over the "
        "whole hazard curve, gives the annual rate of damage (1.0e-03 is once in 1,000 years):"
    )
    if bridge["closure_rate"] == 0:
        return [summing, *_table(columns), "A culvert or other buried structure is taken never to close its road."]
    return [
        *_chance_by_shaking_lines(case),
        summing,
        *_table(columns),
        *_closure_rate_lines(case),
        *_ground_lines(case),
    ]


def _return_period(rate: float) -> str:
    return f"{1 / rate:,.0f}" if rate > 1e-7 else "over 10 million"


def _chance_by_shaking_lines(case: Case) -> list[str]:
    """The chances are read from the lognormal curve that has the median and dispersion shown."""
    median, dispersion = case.bridge["extensive_median"], case.bridge["extensive_dispersion"]
    shaking = case.hazard_curve.values()
    if not (dispersion > 0 and min(median, *shaking) > 0):
        return []
    chances = [NormalDist().cdf(math.log(sa / median) / dispersion) for sa in shaking]
    rows = [
        ["Return period, years", *(f"{years:,.0f}" for years in case.hazard_curve)],
        ["Chance that this shaking closes it", *map(percent, chances)],
    ]
    return [
        "Extensive or complete damage closes a bridge. Under the shaking of section 1, the chance of that is about "
        f"NORM.S.DIST(LN(Sa / {median:.3f}) / {dispersion:.2f}, TRUE), as Excel writes it:",
        *table_lines(rows),
    ]


def _closure_rate_lines(case: Case) -> list[str]:
    rate = case.bridge["closure_rate"]
    years = case.study.network.years
    lines = [
        f"So it is closed once in {_return_period(rate)} years on average.",
        f"The chance of a closure in {years:g} years is "
        f"1 - exp(-{years:g} x {rate:.3e}) = {percent(-math.expm1(-years * rate))}.",
    ]
    share = case.bridge["extrapolated_share"]
    if round(share, 2):
        lines.append(
            f"{share:.0%} of that rate comes from shaking beyond the range of the hazard files, where the hazard curve "
            "is extrapolated."
        )
    return lines


def _ground_lines(case: Case) -> list[str]:
    bridge = case.bridge
    if not is_known(bridge.get("ground_failure_rate")):
        why = "" if is_known(bridge["liquefaction"]) else ", because the soil's susceptibility to it is unknown"
        return [f"Liquefaction is left out of these rates{why}."]
    susceptibility = bridge["liquefaction"].replace("_", " ")
    basis = "recorded" if is_known(bridge["recorded_liquefaction"]) else "mapped"
    if susceptibility == "none":
        return [f"The ground cannot liquefy, as {basis}."]
    depth_basis = "recorded" if is_known(bridge["water_depth"]) else "assumed"
    magnitude_basis = "set in the study" if case.study.liquefaction.magnitude else "typical of the site's earthquakes"
    return [
        f"These rates include liquefaction, by Hazus's method. The soil's susceptibility is {susceptibility} "
        f"({basis}), the groundwater is {bridge['water_depth_used'] / FOOT:.0f} ft down ({depth_basis}), and the "
        f"magnitude is {bridge['liquefaction_magnitude']:.1f} ({magnitude_basis}).",
        f"Lateral spreading or settlement alone would close it {bridge['ground_failure_rate']:.2e} times a year. "
        f"Leaving out the earthquakes that would close it by shaking anyway, that is "
        f"{bridge['extensive_ground_share']:.0%} of its closures. The fragility curves above are for shaking alone.",
    ]
