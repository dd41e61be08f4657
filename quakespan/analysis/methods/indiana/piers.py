"""A pier as Level 1 sees it: elastic stiffness, first yield and shear strength, from the specified materials.

Mahmud (2019), chapters 3 and 4, and Beck (2020), chapter 3.
"""

from dataclasses import dataclass

import numpy as np

from quakespan.analysis.mechanics import shear
from quakespan.analysis.mechanics.materials import aci_concrete_modulus, concrete_shear_modulus
from quakespan.analysis.mechanics.piers import (
    FREE_HEAD,
    Direction,
    Element,
    beck_head_fixity,
    bending_flexibility,
    bent_head_fixity,
    shear_flexibility,
)
from quakespan.analysis.mechanics.sections import Section, estimated_yield_moment
from quakespan.analysis.population import piers
from quakespan.analysis.population.bridges import Bridges
from quakespan.schemas.units import Floats


def head_fixity(bridges: Bridges, direction: Direction) -> Floats:
    """By the deck's material. In the transverse direction a bent is a frame, whatever it carries."""
    under_concrete = bridges.deck.is_("slab", "concrete_girder")
    by_deck = beck_head_fixity(
        under_reinforced_concrete=under_concrete, under_prestressed=bridges.deck.is_("prestressed")
    )
    fixity = by_deck
    if direction is Direction.TRANSVERSE:
        fixity = np.where(piers.is_frame(bridges), bent_head_fixity(has_rigid_cap=under_concrete), by_deck)
    return np.where(piers.is_pinned(bridges), FREE_HEAD, fixity)


@dataclass(frozen=True)
class Pier:
    """A whole pier, in one direction."""

    stiffness: Floats
    yield_force: Floats  # the lateral force when its steel yields
    shear_strength: Floats


def pier_of(bridges: Bridges, direction: Direction, deck_weight: Floats) -> Pier:
    """Under the weight of deck that it carries."""
    count = bridges.elements_per_pier
    element = Element(
        section=piers.section(bridges, direction),
        height=bridges.pier_height,
        fixity=head_fixity(bridges, direction),
        axial_load=deck_weight / count,
    )
    return Pier(
        stiffness=count / _flexibility(bridges, direction, element),
        yield_force=count * _yield_moment(bridges, direction, element) / element.shear_span,
        shear_strength=count * _shear_strength(bridges, element.section),
    )


def _flexibility(bridges: Bridges, direction: Direction, element: Element) -> Floats:
    """H³/(c·EI). In the transverse direction a wall also deforms in shear."""
    flexibility = bending_flexibility(element.height, element.fixity, piers.rigidity(bridges, element.section))
    if direction is Direction.TRANSVERSE:
        shear_modulus = concrete_shear_modulus(aci_concrete_modulus(bridges.concrete_strength))
        in_shear = shear_flexibility(element.height, shear_modulus * element.section.area)
        flexibility = flexibility + np.where(piers.is_wall(bridges), in_shear, 0)
    return flexibility


def _yield_moment(bridges: Bridges, direction: Direction, element: Element) -> Floats:
    of_concrete = estimated_yield_moment(
        element.section, bridges.concrete_strength, bridges.steel_yield, bridges.main_steel, element.axial_load
    )
    of_pile = bridges.steel_yield * piers.steel_pile(bridges, element.section, direction).elastic_modulus
    return np.where(piers.is_steel_pile(bridges), of_pile, of_concrete)


def _shear_strength(bridges: Bridges, section: Section) -> Floats:
    of_concrete = shear.beck_shear_strength(
        strength=bridges.concrete_strength,
        breadth=section.breadth,
        shear_depth=shear.effective_shear_depth(section),
        tie_area_per_length=bridges.transverse_steel / 2 * section.breadth,  # half of the ties' volume crosses a crack
        steel_yield=bridges.steel_yield,
    )
    of_pile = shear.steel_shear_strength(bridges.steel_yield, piers.steel_pile(bridges, section).shear_area)
    return np.where(piers.is_steel_pile(bridges), of_pile, of_concrete)
