"""Level 1: each direction as one degree of freedom under the design spectrum.

Mahmud (2019), chapter 4, extended to prestressed and steel bridges by Beck (2020), chapter 3.
"""

from dataclasses import dataclass, replace

import numpy as np

from quakespan.analysis.hazard.spectrum import Spectrum, spectral_displacement
from quakespan.analysis.mechanics.deck import natural_period
from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.indiana.piers import Pier, pier_of
from quakespan.analysis.methods.indiana.transverse_mode import transverse_mode
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.deck import deck_mass, mass_on_pier
from quakespan.analysis.population.piers import is_wall
from quakespan.schemas.settings import ScreeningSettings
from quakespan.schemas.units import FOOT, INCH, KIP, Bools, Floats, G

CRACKED_FACTOR = np.sqrt(2)  # on a ductile pier's linear displacement past yield (Beck 2020, eq. 3-16)
OVERSTRENGTH = 1.6  # the greatest shear that a yielding pier draws, over its first-yield force (assumption)


@dataclass(frozen=True)
class Response:
    """Level 1's results for each fully specified bridge; NaN where it has no model. The first five are longitudinal."""

    mass: Floats
    stiffness: Floats
    period: Floats
    acceleration: Floats  # g
    displacement: Floats
    transverse_period: Floats
    transverse_displacement: Floats
    transverse_drift: Floats
    yield_ratio: Floats  # transverse force over the force at first yield
    longitudinal_yield_ratio: Floats
    shear_ratio: Floats  # longitudinal force over the shear strength
    transverse_shear_ratio: Floats


@dataclass(frozen=True)
class _Masses:
    deck: Floats
    on_pier: Floats  # the most heavily loaded one


@dataclass(frozen=True)
class _PierDemand:
    displacement: Floats
    yield_ratio: Floats
    shear_ratio: Floats


def is_brittle(bridges: Bridges, settings: ScreeningSettings) -> Bools:
    """An under-reinforced wall or hammerhead. Only the 2020 rules know of them."""
    is_old = bridges.substructure_year < settings.brittle_before_year
    return is_wall(bridges) & is_old & (settings.rules == 2020)


def respond(bridges: Bridges, spectrum: Spectrum, settings: ScreeningSettings) -> Response:
    has_pier_model = _is_ordinary(bridges) & (bridges.piers > 0) & ~bridges.substructure_type.is_("other")
    masses = _Masses(deck=deck_mass(bridges), on_pier=mass_on_pier(bridges))
    is_ductile = ~is_brittle(bridges, settings) & (settings.rules == 2020)

    pier = pier_of(bridges, Direction.LONGITUDINAL, masses.on_pier * G)
    pier = replace(pier, stiffness=np.where(has_pier_model, pier.stiffness, np.nan))
    mass, stiffness = _longitudinal_oscillator(bridges, masses, pier.stiffness, settings)
    period = natural_period(mass, stiffness)
    acceleration = spectrum.acceleration(period)
    longitudinal = _pier_demand(pier, spectral_displacement(acceleration, period), is_ductile)

    pier = pier_of(bridges, Direction.TRANSVERSE, masses.on_pier * G)
    transverse_period, participation = _transverse_oscillator(bridges, masses, pier.stiffness)
    transverse_period = np.where(has_pier_model, transverse_period, np.nan)
    transverse = _pier_demand(pier, participation * spectrum.displacement(transverse_period), is_ductile)

    return Response(
        mass=mass,
        stiffness=stiffness,
        period=period,
        acceleration=acceleration,
        displacement=longitudinal.displacement,
        transverse_period=transverse_period,
        transverse_displacement=transverse.displacement,
        transverse_drift=transverse.displacement / bridges.pier_height,
        yield_ratio=transverse.yield_ratio,
        longitudinal_yield_ratio=longitudinal.yield_ratio,
        shear_ratio=longitudinal.shear_ratio,
        transverse_shear_ratio=transverse.shear_ratio,
    )


def _is_ordinary(bridges: Bridges) -> Bools:
    return bridges.form.is_("ordinary") & ~bridges.deck.is_("other")


def _longitudinal_oscillator(
    bridges: Bridges, masses: _Masses, one_pier: Floats, settings: ScreeningSettings
) -> tuple[Floats, Floats]:
    """Mass and stiffness.

    A continuous deck moves on the piers connected to it, and a simple span's pier moves alone. A single span on
    rockers is held by the abutment under its fixed end.
    """
    is_continuous = bridges.continuous.is_("yes")
    is_span_on_rockers = _is_ordinary(bridges) & (bridges.piers == 0) & bridges.bearing_type.is_("rocker")

    connected_piers = np.where(bridges.connected_piers > 0, bridges.connected_piers, np.nan)
    of_piers = np.where(is_continuous, connected_piers, 1) * one_pier
    of_abutment = settings.abutment_stiffness_kip_in_per_ft * KIP / INCH / FOOT * bridges.deck_width
    stiffness = np.where(is_span_on_rockers, of_abutment, of_piers)

    mass = np.where(is_continuous | is_span_on_rockers, masses.deck, masses.on_pier)
    return np.where(np.isnan(stiffness), np.nan, mass), stiffness


def _transverse_oscillator(bridges: Bridges, masses: _Masses, one_pier: Floats) -> tuple[Floats, Floats]:
    """The period, and the largest pier displacement for a unit spectral displacement.

    Under simple spans each pier moves alone. Under a continuous steel or prestressed deck the piers share its mass,
    less the half spans on the abutments. A continuous concrete deck also spans between the abutments as a beam.
    """
    is_continuous = bridges.continuous.is_("yes") & (bridges.piers > 0)
    mass_on_all_piers = masses.deck * (1 - bridges.end_span / bridges.length)
    shared_mass = mass_on_all_piers / np.maximum(bridges.piers, 1)
    period = natural_period(np.where(is_continuous, shared_mass, masses.on_pier), one_pier)
    participation = np.ones_like(period)

    is_beam = is_continuous & bridges.deck.is_("slab", "concrete_girder") & bridges.form.is_("ordinary")
    rows = is_beam[:, 0]
    if rows.any():
        period[rows], participation[rows] = transverse_mode(bridges.take(rows), one_pier[rows])
    return period, participation


def _pier_demand(pier: Pier, linear_displacement: Floats, is_ductile: Bools) -> _PierDemand:
    """One pier at the displacement of the linear analysis."""
    force = pier.stiffness * linear_displacement
    softens = (force > pier.yield_force) & is_ductile
    shear = np.minimum(force, OVERSTRENGTH * pier.yield_force)
    return _PierDemand(
        displacement=np.where(softens, CRACKED_FACTOR, 1) * linear_displacement,
        yield_ratio=force / pier.yield_force,
        shear_ratio=shear / pier.shear_strength,
    )
