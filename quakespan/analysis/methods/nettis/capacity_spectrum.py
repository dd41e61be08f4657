"""The capacity spectrum method on the spectra of real or simulated records (Nettis 2021, chapter 5).

A performance point is a displacement Δ of a capacity curve at which Δ = η·Sd(T), where T is the curve's period there
and η reduces the spectrum for its damping. A record's spectrum is jagged, so there may be several.

The spectra are in single precision, with a row for every `PERIOD_STEP`: the loops over motions are then vectorised.
"""

import numpy as np
from numpy.typing import NDArray

from quakespan.analysis.compiled import compiled, inlined
from quakespan.analysis.hazard.motions.suite import DAMPINGS, PERIOD_STEP
from quakespan.schemas.units import Floats

Singles = NDArray[np.float32]
Counts = NDArray[np.int32]

AVERAGED_PERIODS = 10  # in AvgSd_k (eq. 5.5)
_JUST_INSIDE = 1e-3  # of a row of the spectra
_DAMPING_STEP = DAMPINGS[1] - DAMPINGS[0]


def performance_points(
    displacement: Floats,
    period: Floats,
    damping: Floats,
    reduction: Floats,
    yield_displacement: Floats,
    spectra: Singles,
) -> Singles:
    """The displacement in m of each capacity curve under each motion, (curves, motions); inf if the two never meet.

    `displacement`, `period`, `damping` and `reduction` (η) are (curves, steps). `spectra` is Sd in m before it is
    reduced, (dampings, periods, motions), at the first one or more of `DAMPINGS`; the last serves for any more damping.
    A point short of yield is taken as it is. Otherwise, of several, the one nearest AvgSd_k is taken (strategy S2).
    """
    return _performance_points(
        displacement, period, damping, reduction, yield_displacement, spectra, log_spectra=np.log(spectra[0])
    )


@compiled
def _performance_points(
    displacement: Floats,
    period: Floats,
    damping: Floats,
    reduction: Floats,
    yield_displacement: Floats,
    spectra: Singles,
    log_spectra: Singles,
) -> Singles:
    curves, steps = displacement.shape
    motions = spectra.shape[2]
    points = np.empty((curves, motions), dtype=np.float32)
    capacity = np.zeros(steps + 1, dtype=np.float32)  # a curve's displacements, from the origin
    margin = np.empty((steps + 1, motions), dtype=np.float32)
    crossings = np.empty(motions, dtype=np.int32)
    last_crossing = np.empty(motions, dtype=np.int32)

    for curve in range(curves):
        for step in range(steps):
            capacity[step + 1] = displacement[curve, step]
        _fill_margin(margin, capacity, period[curve], damping[curve], reduction[curve], spectra)
        _count_crossings(crossings, last_crossing, margin)
        for motion in range(motions):
            crossing = _crossing_before(margin, capacity, last_crossing[motion], motion)
            points[curve, motion] = crossing if crossings[motion] else np.inf

        at_yield = yield_displacement[curve]
        elastic_period = _elastic_period(displacement[curve], period[curve], at_yield)
        for motion in range(motions):
            if crossings[motion] > 1:  # Few motions have several.
                expected = average_displacement(log_spectra, motion, elastic_period, at_yield)
                points[curve, motion] = _choose_crossing(margin, capacity, motion, expected, at_yield)
    return points


@inlined
def average_displacement(log_spectra: Singles, motion: int, elastic_period: float, yield_displacement: float) -> float:
    """AvgSd_k in m: the geometric mean of Sd at equally spaced periods from T to k·T (eq. 5.5).

    k = √(Sd(T)/Δy) (eq. 5.6), and is at least 1.
    """
    log_sum = _interpolate(log_spectra, motion, elastic_period)
    lengthening = np.sqrt(max(np.exp(log_sum) / yield_displacement, 1.0)) - 1  # k − 1
    for i in range(1, AVERAGED_PERIODS):
        period = elastic_period * (1 + lengthening * i / (AVERAGED_PERIODS - 1))
        log_sum += _interpolate(log_spectra, motion, period)
    return np.exp(log_sum / AVERAGED_PERIODS)


@inlined
def _interpolate(spectra: Singles, motion: int, period: float) -> float:
    row, fraction = row_of_period(period, len(spectra))
    return spectra[row, motion] * (1 - fraction) + spectra[row + 1, motion] * fraction


@inlined
def row_of_period(period: float, rows: int) -> tuple[int, np.float32]:
    """The row of the spectra below a period, and the fraction of the way to the next.

    A period beyond the table, or NaN, gets the table's end, since compiled code does not check its indices.
    """
    position = period / PERIOD_STEP
    if not 0 <= position < rows - 1:
        position = rows - 1 - _JUST_INSIDE
    row = int(position)
    return row, np.float32(position - row)


@inlined
def _layers_of_damping(damping: float, layers: int) -> tuple[int, int, np.float32]:
    """The layers of the spectra below and above a damping, and the fraction of the way between them."""
    position = min((damping - DAMPINGS[0]) / _DAMPING_STEP, layers - 1.0) if damping > DAMPINGS[0] else 0.0
    layer = int(position)
    return layer, min(layer + 1, layers - 1), np.float32(position - layer)


@inlined
def _fill_margin(
    margin: Singles, capacity: Singles, period: Floats, damping: Floats, reduction: Floats, spectra: Singles
) -> None:
    """Capacity less demand, Δ − η·Sd(T), at the origin and at each step of one curve, (steps + 1, motions)."""
    for point in range(len(capacity)):
        step = max(point - 1, 0)  # the origin has the period and damping of the first step
        row, fraction = row_of_period(period[step], spectra.shape[1])
        next_row = row + 1
        lighter, heavier, heavier_share = _layers_of_damping(damping[step], len(spectra))
        eta = np.float32(reduction[step])
        on_heavier = eta * heavier_share
        on_lighter = eta - on_heavier
        complement = np.float32(1) - fraction
        at_point = capacity[point]
        for motion in range(spectra.shape[2]):
            below = on_lighter * spectra[lighter, row, motion] + on_heavier * spectra[heavier, row, motion]
            above = on_lighter * spectra[lighter, next_row, motion] + on_heavier * spectra[heavier, next_row, motion]
            margin[point, motion] = at_point - complement * below - fraction * above


@inlined
def _count_crossings(crossings: Counts, last_crossing: Counts, margin: Singles) -> None:
    """For each motion, how often the margin changes sign, and the point before which it last does."""
    crossings[:] = 0
    last_crossing[:] = 1
    for point in range(1, len(margin)):
        for motion in range(margin.shape[1]):
            # These are written without a branch, so that the loop is vectorised.
            crosses = _changes_sign(margin, point, motion)
            crossings[motion] += np.int32(crosses)
            last_crossing[motion] = np.int32(point) if crosses else last_crossing[motion]


@inlined
def _changes_sign(margin: Singles, point: int, motion: int) -> bool:
    return (margin[point, motion] < 0) != (margin[point - 1, motion] < 0)


@inlined
def _elastic_period(displacement: Floats, period: Floats, yield_displacement: float) -> float:
    """The period of a curve's last step short of yield, or of its first step if there is none."""
    elastic_period = period[0]
    for step in range(len(displacement)):
        if displacement[step] <= yield_displacement:
            elastic_period = period[step]
    return elastic_period


@inlined
def _crossing_before(margin: Singles, capacity: Singles, point: int, motion: int) -> np.float32:
    """The displacement at which the margin is zero, on the straight line from the point before to this one."""
    overshoot = margin[point, motion] / (margin[point, motion] - margin[point - 1, motion])
    return capacity[point] - overshoot * (capacity[point] - capacity[point - 1])


@inlined
def _choose_crossing(
    margin: Singles, capacity: Singles, motion: int, expected: float, yield_displacement: float
) -> np.float32:
    """The first crossing if it is elastic, or else the one nearest the `expected` displacement."""
    chosen = np.float32(np.inf)
    for point in range(1, len(margin)):
        if _changes_sign(margin, point, motion):
            crossing = _crossing_before(margin, capacity, point, motion)
            if chosen == np.inf and crossing <= yield_displacement:
                return crossing
            if abs(crossing - expected) <= abs(chosen - expected):
                chosen = crossing
    return chosen
