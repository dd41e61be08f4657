"""Hysteresis rules: the force of a spring that is moved back and forth. Displacements are in m and forces in N.

Each rule is a plain function of numbers, written for motion in the positive sense. `move_spring` mirrors the rule for
the other sense, and keeps the spring's history. All are compiled, since a time history calls them at every step.
"""

import numpy as np

from quakespan.analysis.compiled import inlined
from quakespan.schemas.units import Floats

TAKEDA_RULE, ELASTIC_PLASTIC_RULE, GAP_RULE = range(3)

# Backbones are (springs, 2, points): the displacements of the points, and then their forces. Point 0 is the origin.
DISPLACEMENT, FORCE = range(2)
_YIELD_POINT = 1

# A history is (springs, 3, 2). Its rows are these.
LAST = 0  # the last displacement and force
_PEAK = 1  # the greatest displacement so far, on the positive and on the negative side
_ZERO_CROSSING = 2  # the displacement at which the force last passed through zero, towards each side
_POSITIVE, _NEGATIVE = range(2)


@inlined
def elastic_plastic_force(last_force: float, increment: float, stiffness: float, strength: float) -> float:
    """F = F₀ + k·Δu, held between −Fy and +Fy."""
    elastic_force = last_force + stiffness * increment
    return max(min(elastic_force, strength), -strength)


@inlined
def gap_force(displacement: float, peak_displacement: float, peak_force: float, stiffness: float) -> float:
    """F = max(Fpeak − k·(upeak − u), 0), for a spring that only pushes. Once it has yielded its gap stays wider."""
    return max(peak_force - stiffness * (peak_displacement - displacement), 0.0)


@inlined
def takeda_unloading_stiffness(
    stiffness: float, yield_displacement: float, peak_displacement: float, peak_force: float
) -> float:
    """ku = k·μ^−0.5, in N/m, where μ is the greatest ductility so far on the side that is being unloaded.

    This is the thin Takeda loop of concrete piers, and OpenSees's Hysteretic material with β = 0.5. The stiffness is
    never below the secant to the peak, so that a loop cannot give out energy.
    """
    degraded = stiffness * np.sqrt(yield_displacement / peak_displacement)
    return max(degraded, peak_force / peak_displacement)


@inlined
def takeda_reloading_force(
    displacement: float, zero_crossing: float, peak_displacement: float, peak_force: float
) -> float:
    """F = Fpeak·(u − u₀)/(upeak − u₀): from u₀, where the force was zero, the spring aims at its earlier peak."""
    return peak_force * (displacement - zero_crossing) / (peak_displacement - zero_crossing)


@inlined
def backbone_force(backbones: Floats, spring: int, displacement: float) -> float:
    """Interpolate a spring's backbone at a positive displacement. Its last segment is extended."""
    end = 1
    while end < backbones.shape[2] - 1 and backbones[spring, DISPLACEMENT, end] < displacement:
        end += 1
    segment_length = backbones[spring, DISPLACEMENT, end] - backbones[spring, DISPLACEMENT, end - 1]
    start_weight = (backbones[spring, DISPLACEMENT, end] - displacement) / segment_length
    return backbones[spring, FORCE, end] * (1 - start_weight) + backbones[spring, FORCE, end - 1] * start_weight


@inlined
def history_at_rest(springs: int) -> Floats:
    """The history of springs that have never moved."""
    return np.zeros((springs, 3, 2))


@inlined
def move_spring(backbones: Floats, history: Floats, spring: int, rule: int, gap: float, displacement: float) -> float:
    """Move a spring to a displacement, record that in its history, and return its force.

    An elastic-plastic spring has the strength of its backbone at the farthest that it has been on either side. A gap
    spring stands for two, one on each side.
    """
    yield_displacement = backbones[spring, DISPLACEMENT, _YIELD_POINT]
    stiffness = backbones[spring, FORCE, _YIELD_POINT] / yield_displacement

    # Mirror the spring, so that the side that it is moving towards, or pressing on, is positive.
    heading = displacement if rule == GAP_RULE else displacement - history[spring, LAST, DISPLACEMENT]
    ahead = _NEGATIVE if heading < 0 else _POSITIVE
    behind = _POSITIVE if heading < 0 else _NEGATIVE
    sign = -1.0 if heading < 0 else 1.0
    position = sign * displacement
    last_position = sign * history[spring, LAST, DISPLACEMENT]
    last_force = sign * history[spring, LAST, FORCE]
    peak = max(history[spring, _PEAK, ahead], position, yield_displacement)
    history[spring, _PEAK, ahead] = peak

    if rule == GAP_RULE:
        peak_force = backbone_force(backbones, spring, max(peak - gap, yield_displacement))
        force = gap_force(position, max(peak, gap + yield_displacement), peak_force, stiffness)
    elif rule == ELASTIC_PLASTIC_RULE:
        strength = backbone_force(backbones, spring, max(peak, history[spring, _PEAK, behind]))
        force = elastic_plastic_force(last_force, position - last_position, stiffness, strength)
    else:
        loaded_side = behind if last_force < 0 else ahead
        loaded_peak = max(history[spring, _PEAK, loaded_side], yield_displacement)
        loaded_peak_force = backbone_force(backbones, spring, loaded_peak)
        unloading = takeda_unloading_stiffness(stiffness, yield_displacement, loaded_peak, loaded_peak_force)
        if last_force < 0:
            history[spring, _ZERO_CROSSING, ahead] = last_position - last_force / unloading
        zero_crossing = history[spring, _ZERO_CROSSING, ahead]
        force = last_force + unloading * (position - last_position)
        if position > zero_crossing:
            peak_force = backbone_force(backbones, spring, peak)
            force = min(force, takeda_reloading_force(position, zero_crossing, peak, peak_force))

    history[spring, LAST, DISPLACEMENT] = displacement
    history[spring, LAST, FORCE] = sign * force
    return sign * force
