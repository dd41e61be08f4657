"""Trusses, arches, cable and movable spans, and very long or very skewed bridges.

The assessment sees their piers, bearings and approaches, but not their own members or how a long deck moves. So each
takes the weaker of its assessment and a fitting Hazus curve. The curve is phased in as a bridge nears a limit of the
method, so that a foot or a degree more makes no leap in its rate. All of this is this project's assumption.
"""

import numpy as np

from quakespan.analysis.methods import hazus
from quakespan.analysis.population.bridges import Bridges
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import FOOT, Bools, Floats

PHASE_IN_FROM = 2 / 3  # of the limit on span or length
GREATEST_SKEW = 90.0  # degrees
USUAL_SPECTRAL_RATIO = 2.5  # Sa(0.3 s) over Sa(1.0 s), at which Hazus makes no correction for shape


def is_major_crossing(bridges: Bridges, settings: AssessmentSettings) -> Bools:
    """It needs a study of its own."""
    is_large = _size_over_limit(bridges, settings) > 1
    return bridges.form.is_("special") | (is_large & ~bridges.form.is_("buried"))


def has_class_curve(bridges: Bridges, settings: AssessmentSettings) -> Bools:
    as_girder_weight, _ = _class_weights(bridges, settings)
    return as_girder_weight > 0


def class_curves(bridges: Bridges, sa_1s: Floats, settings: AssessmentSettings) -> list[tuple[Floats, Floats]]:
    """Each class curve that counts for any bridge: its weight, (bridges, 1), and P(state or worse) at `sa_1s`.

    One is that of a girder bridge of the same material and all its spans. The other is Hazus's major bridge.
    """
    as_girder_weight, by_size = _class_weights(bridges, settings)
    if not as_girder_weight.any():
        return []

    girder = _as_girder_bridge(bridges)
    major = girder.with_values({Bridges.max_span: np.inf})
    motions = np.broadcast_to(sa_1s, (len(by_size), len(sa_1s)))
    curves = []
    for weight, stand_in in ((as_girder_weight, girder), (by_size, major)):
        classes = hazus.hazus_class(stand_in, bridges.region.is_("california"))
        curves.append((weight, hazus.exceedance(stand_in, classes, USUAL_SPECTRAL_RATIO * motions, motions)))
    return curves


def _class_weights(bridges: Bridges, settings: AssessmentSettings) -> tuple[Floats, Floats]:
    """Of the girder bridge's curve, and of the major bridge's."""
    by_size = np.interp(_size_over_limit(bridges, settings), [PHASE_IN_FROM, 1], [0, 1])
    by_skew = np.interp(bridges.skew, [settings.max_skew_deg, GREATEST_SKEW], [0, 1])
    by_form = bridges.form.is_("special", "unknown")
    return np.maximum(np.maximum(by_size, by_skew), by_form), by_size


def _size_over_limit(bridges: Bridges, settings: AssessmentSettings) -> Floats:
    by_span = bridges.max_span / (settings.max_span_ft * FOOT)
    by_length = bridges.length / (settings.max_length_ft * FOOT)
    return np.maximum(by_span, by_length)


def _as_girder_bridge(bridges: Bridges) -> Bridges:
    """Hazus counts only the main spans, and gives a type that it does not list its strongest curves."""
    code = Bridges.material.code
    is_continuous = bridges.continuous.is_("yes")
    material = np.select(
        [bridges.deck.is_("steel"), bridges.deck.is_("prestressed")],
        [
            np.where(is_continuous, code("steel_continuous"), code("steel")),
            np.where(is_continuous, code("prestressed_continuous"), code("prestressed")),
        ],
        np.where(is_continuous, code("concrete_continuous"), code("concrete")),
    )
    is_box = bridges.design.is_("multiple_box", "spread_box")
    return bridges.with_values(
        {
            Bridges.material: material,
            Bridges.design: np.where(is_box, bridges.design.codes, Bridges.design.code("stringer")),
            Bridges.main_spans: bridges.piers + 1,
            Bridges.max_span: np.minimum(bridges.max_span, hazus.MAJOR_SPAN),
        }
    )
