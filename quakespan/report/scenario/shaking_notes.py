"""Where a scenario's shaking came from, and when to distrust it: sentences for the summary and the page."""

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.earthquakes.ground_motion import MODEL_NAMES
from quakespan.pipeline.running.logs import printable
from quakespan.pipeline.scenario.mapped import (
    ASSUMED,
    DEFAULT_DEPTH,
    DEFAULT_DISTANCE,
    DEFAULT_MAGNITUDE,
    SA_SHORT_OVER_PGA,
    Reading,
    has_epicentre,
)
from quakespan.pipeline.scenario.modelled import Earthquake
from quakespan.pipeline.scenario.outcome import ESTIMATED, Outcome
from quakespan.schemas.counting import counted
from quakespan.schemas.units import MILE

_DISPERSION_SOURCES = {"grid": "the grid's STDPSA10", "event": "the grid's one figure for the whole event"}
_LARGE_MAGNITUDE = 6.5  # From here a rupture is 15 miles long or more, and a point stands for it badly (assumption).
_FAR_FROM_EVERY_BRIDGE = 150 * MILE  # Beyond this the position may have been mistyped (assumption).


def shaking_warnings(outcome: Outcome) -> list[str]:
    """What a reader must know before using any figure."""
    source = outcome.source
    if isinstance(source, Reading):
        return [f"Not used: {printable(warning)}" for warning in source.shakemap.warnings]

    warnings = []
    if source.unfit_zone:
        warnings.append(
            "The ground-motion model is for shallow earthquakes in the crust. It is unfit for the subduction, deep or "
            f"volcanic earthquakes of {source.unfit_zone}: for one of those, give a ShakeMap."
        )
    if source.strike is None and source.magnitude >= _LARGE_MAGNITUDE:
        warnings.append(
            f"The earthquake is taken as a point. A real M{source.magnitude:g} breaks about "
            f"{source.usual_length / MILE:,.0f} miles of fault, so its strong shaking reaches further and damages more "
            "bridges. Give the fault's direction with --strike to make it a line."
        )
    nearest = outcome.bridges["distance"].min()
    if nearest > _FAR_FROM_EVERY_BRIDGE:
        warnings.append(f"The nearest bridge is {nearest / MILE:,.0f} miles away. Check the position.")
    return warnings


def shaking_notes(outcome: Outcome, inspection: pd.DataFrame) -> list[str]:
    source = outcome.source
    if isinstance(source, Earthquake):
        return [_rupture_text(source), _model_text(source), _soil_text(inspection), _scatter_text(source)]
    notes = [_component_text(source), _dispersion_text(source, outcome.bridges)]
    if (inspection["pga_basis"] == ASSUMED).any():
        notes.append(f"Where the map has no usable PGA, it is assumed to be Sa(0.3 s) over {SA_SHORT_OVER_PGA:g}.")
    return notes


def _rupture_text(earthquake: Earthquake) -> str:
    if earthquake.strike is None:
        return f"The earthquake is a point at {earthquake.position}."
    return (
        f"The rupture is a vertical fault {earthquake.usual_length / MILE:,.1f} miles long (Wells and Coppersmith "
        f"1994), centred on {earthquake.position} and running {earthquake.strike:g} degrees from north. A dipping "
        "fault would shake the ground above it harder."
    )


def _model_text(earthquake: Earthquake) -> str:
    kind = "the central and eastern states" if earthquake.region == "central" else "shallow earthquakes in the West"
    return (
        f"The median shaking on rock is from {MODEL_NAMES[earthquake.region]}, for {kind}, out to "
        f"{earthquake.reach / MILE:,.0f} miles."
    )


def _soil_text(inspection: pd.DataFrame) -> str:
    text = "That shaking is amplified for each bridge's site class, which leaves out the effect of a deep basin."
    is_assumed = (inspection["site_class_basis"] == "assumed") & (inspection["status"] == ESTIMATED)
    which = counted(is_assumed.sum(), "bridge")
    return f"{text} The site class is assumed for {which}." if is_assumed.any() else text


def _scatter_text(earthquake: Earthquake) -> str:
    return (
        f"The shaking at one bridge in three differs from its median by more than a factor of "
        f"{np.exp(earthquake.dispersion):.1f} (a dispersion of {earthquake.dispersion:.2f}). The chances and ranges "
        "allow for that."
    )


def _component_text(reading: Reading) -> str:
    is_set = reading.settings.component != "auto"
    if not reading.is_converted:
        if is_set:
            return (
                "The map is used as it stands, since scenario.component says that it is RotD50, the median over all "
                "horizontal directions."
            )
        component = reading.shakemap.component
        caveat = " That is the strongest direction, so damage is overstated." if component == "RotD100" else ""
        return f"The map is used as it stands, since it is marked as {component}.{caveat}"

    text = (
        "The map gives the stronger of two horizontal directions. That is converted to the median over all directions, "
        "or RotD50, which the fragility curves use (Boore and Kishida 2017)"
    )
    text += ", as scenario.component asks." if is_set else "."
    origin = reading.shakemap.origin
    assumed = {
        f"magnitude {DEFAULT_MAGNITUDE}": np.isnan(origin.magnitude),
        f"a distance of {DEFAULT_DISTANCE / 1000:g} km": not has_epicentre(origin),
        f"a depth of {DEFAULT_DEPTH / 1000:g} km": has_epicentre(origin) and np.isnan(origin.depth),
    }
    defaults = " and ".join(default for default, is_assumed in assumed.items() if is_assumed)
    return f"{text} The conversion assumes {defaults}, which the file does not give." if defaults else text


def _dispersion_text(reading: Reading, bridges: pd.DataFrame) -> str:
    source = reading.shakemap.dispersion_source
    assumption = f"{reading.settings.dispersion:g} is assumed (scenario.dispersion)"
    if not source:
        return (
            f"The map does not say how uncertain its shaking is, so a dispersion of {assumption}. The counts depend on "
            "it. To use the event's own, put its uncertainty.xml beside the grid."
        )
    text = (
        f"The uncertainty of the shaking (its dispersion) is from {printable(_DISPERSION_SOURCES.get(source, source))}."
    )
    assumed_count = (bridges["dispersion_basis"] == ASSUMED).sum()
    return f"{text} It has none at {counted(assumed_count, 'bridge')}, where {assumption}." if assumed_count else text
