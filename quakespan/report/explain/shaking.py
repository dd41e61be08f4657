"""The section on the site and its shaking."""

from quakespan.report.explain.case import Case
from quakespan.report.text.layout import table_lines
from quakespan.report.text.words import hazard_source, is_known

_SITE_CLASS_SOURCES = {"assumed": "is assumed", "map": "is from the soil map", "recorded": "is as recorded"}


def shaking_lines(case: Case) -> list[str]:
    bridge = case.bridge
    if not is_known(bridge["latitude"]):
        return ["Its record has no usable position, so its shaking is unknown."]
    basis = bridge["site_class_basis"]
    site = (
        f"It stands at {bridge['latitude']:.5f}, {bridge['longitude']:.5f}. Site class {bridge['site_class']}, the "
        f"grade of its soil, {_SITE_CLASS_SOURCES.get(basis, f'is from its {basis}')}."
    )
    if not is_known(bridge["hazard_basis"]):
        return [site, "The study's hazard files do not cover this position."]

    rows = [
        ["Return period, years", *(f"{years:,.0f}" for years in case.hazard_curve)],
        ["Sa(1.0 s) at the site, g", *(f"{sa_1s:.3f}" for sa_1s in case.hazard_curve.values())],
    ]
    return [
        site,
        "Shaking is measured by Sa(1.0 s), the spectral acceleration at a period of 1 second. It comes from "
        f"{hazard_source(bridge['hazard_basis'])}. These are points on the site's hazard curve:",
        *table_lines(rows),
        *_design_spectrum_lines(case),
    ]


def _design_spectrum_lines(case: Case) -> list[str]:
    """The site factors are recovered as Fa = SDS / Ss and Fv = SD1 / S1."""
    years = case.study.hazard.return_period
    motion = next(motion for motion in case.motions if motion["return_period"] == years)
    fa = motion["sds"] / motion["ss"]
    fv = motion["sd1"] / motion["s1"]
    lines = [
        f"The screening rules use the design spectrum at {years:,g} years:",
        f"  SDS = Fa {fa:.2f} x Ss {motion['ss']:.3f} = {motion['sds']:.3f} g",
        f"  SD1 = Fv {fv:.2f} x S1 {motion['s1']:.3f} = {motion['sd1']:.3f} g",
    ]
    if "; class " in case.bridge["hazard_basis"]:
        lines.append(
            "Those code values also serve FHWA's rating, and the strength that the bridge is assumed to have been "
            "designed for. The rates of damage use the hazard curves for the site class instead, which give "
            f"Sa(0.2 s) = {motion['own_sa_short']:.3f} g and Sa(1.0 s) = {motion['own_sa_1s']:.3f} g."
        )
    return lines
