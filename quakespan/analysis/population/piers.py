"""What a bridge's fields say of its piers. All the piers of a bridge are taken to be alike."""

import numpy as np

from quakespan.analysis.mechanics.materials import CONCRETE_UNIT_WEIGHT, aci_concrete_modulus
from quakespan.analysis.mechanics.piers import (
    FREE_HEAD,
    Direction,
    Element,
    bent_head_fixity,
    connection_head_fixity,
    nettis_moving_mass,
)
from quakespan.analysis.mechanics.sections import CLEAR_COVER, ReinforcedSection, Section, aashto_spiral_ratio
from quakespan.analysis.mechanics.steel_piles import SteelPile
from quakespan.analysis.population.bearings import is_isolated
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.deck import DECK_CENTRE_HEIGHT
from quakespan.schemas.units import FOOT, Bools, Floats

# Assumptions.
CAP_DEPTH = 3 * FOOT
LEAST_CAP_WIDTH = 2.5 * FOOT
GREATEST_COVER_SHARE = 0.2  # of the section's depth, which matters in a small precast pile
ROUND_TOLERANCE = 0.05  # a column whose two sizes differ by more is a rectangle, whatever its shape was drawn as


def is_wall(bridges: Bridges) -> Bools:
    return bridges.substructure_type.is_("wall", "hammerhead")


def is_frame(bridges: Bridges) -> Bools:
    """Several columns or piles under one cap."""
    return (bridges.elements_per_pier > 1) & ~is_wall(bridges)


def is_steel_pile(bridges: Bridges) -> Bools:
    return bridges.substructure_type.is_("encased_pile_bent", "tube_pile_bent")


def is_pinned(bridges: Bridges) -> Bools:
    """A bent's columns can stand on hinges only if their heads are cast into the deck."""
    can_be_pinned = bridges.substructure_type.is_("column_bent") & bridges.bearing_type.is_("monolithic")
    return can_be_pinned & bridges.column_base.is_("pinned")


def has_cap(bridges: Bridges) -> Bools:
    return ~bridges.substructure_type.is_("wall")


def is_confined(bridges: Bridges) -> Bools:
    """By AASHTO's rule for round columns, applied here to every shape."""
    return bridges.transverse_steel >= aashto_spiral_ratio(bridges.concrete_strength, bridges.steel_yield)


def section(bridges: Bridges, direction: Direction) -> Section:
    """The outline of one column, pile or wall."""
    is_column = bridges.substructure_type.is_("column_bent", "single_column")
    has_one_size = abs(bridges.element_depth - bridges.element_width) <= ROUND_TOLERANCE * bridges.element_width
    is_round_column = is_column & bridges.column_shape.is_("round") & has_one_size
    is_round = is_round_column | is_steel_pile(bridges)
    if direction is Direction.LONGITUDINAL:
        return Section(depth=bridges.element_depth, breadth=bridges.element_width, is_round=is_round)
    return Section(depth=bridges.element_width, breadth=bridges.element_depth, is_round=is_round)


def reinforced_section(bridges: Bridges, outline: Section) -> ReinforcedSection:
    """With the strengths expected in place. Laps are at the footing, where a pile or a pinned column has none."""
    has_footing_hinge = ~bridges.substructure_type.is_("precast_pile_bent") & ~is_pinned(bridges)
    is_spliced = bridges.hinge_splices.is_("yes") & has_footing_hinge
    lap_can_slip = is_spliced & ~is_confined(bridges)
    return ReinforcedSection(
        outline=outline,
        concrete_strength=bridges.tested_concrete_strength,
        steel_yield=bridges.tested_steel_yield,
        main_steel_ratio=bridges.main_steel,
        transverse_steel_ratio=bridges.transverse_steel,
        bar_diameter=bridges.bar_diameter,
        cover=np.minimum(CLEAR_COVER + bridges.bar_diameter / 2, GREATEST_COVER_SHARE * outline.depth),
        lap_length=np.where(lap_can_slip, bridges.splice_length, np.inf),
    )


def steel_pile(bridges: Bridges, outline: Section, direction: Direction = Direction.LONGITUDINAL) -> SteelPile:
    return SteelPile(outline, is_tube=bridges.substructure_type.is_("tube_pile_bent"), direction=direction)


def rigidity(bridges: Bridges, outline: Section) -> Floats:
    """EI of one element, with the specified concrete: gross for concrete, and Mahmud's for steel piles."""
    modulus = aci_concrete_modulus(bridges.concrete_strength)
    of_pile = steel_pile(bridges, outline).rigidity(modulus)
    return np.where(is_steel_pile(bridges), of_pile, modulus * outline.inertia)


def stem_weight(bridges: Bridges) -> Floats:
    """Of all the columns, piles or wall of one pier."""
    area = section(bridges, Direction.LONGITUDINAL).area * bridges.elements_per_pier
    return CONCRETE_UNIT_WEIGHT * area * bridges.pier_height


def cap_weight(bridges: Bridges) -> Floats:
    """A cap is as long as the deck is wide."""
    volume = CAP_DEPTH * np.maximum(bridges.element_depth, LEAST_CAP_WIDTH) * bridges.deck_width
    return np.where(has_cap(bridges), CONCRETE_UNIT_WEIGHT * volume, 0.0)


def moving_mass(bridges: Bridges) -> Floats:
    """What one pier adds to the deck's mass."""
    return nettis_moving_mass(stem_weight(bridges), cap_weight(bridges))


def element(bridges: Bridges, direction: Direction, deck_weight: Floats) -> Element:
    """A cantilever is loaded at its bearings, and transversely at the deck's centre (Nettis 2021, eq. 3.1)."""
    fixity = head_fixity(bridges, direction)
    above_stem = np.where(has_cap(bridges), CAP_DEPTH, 0.0)
    if direction is Direction.TRANSVERSE:
        above_stem = above_stem + DECK_CENTRE_HEIGHT * bridges.max_span
    weight = deck_weight + cap_weight(bridges) + stem_weight(bridges)
    return Element(
        section=section(bridges, direction),
        height=bridges.pier_height + np.where(fixity == FREE_HEAD, above_stem, 0.0),
        fixity=np.where(is_pinned(bridges), FREE_HEAD, fixity),  # a pinned column is a cantilever from its head
        axial_load=weight / bridges.elements_per_pier,
    )


def head_fixity(bridges: Bridges, direction: Direction) -> Floats:
    """Unlike in Level 1, a deck on bearings leaves the pier's head free to turn, unless a diaphragm holds it."""
    is_cast_in = bridges.bearing_type.is_("monolithic")
    if direction is Direction.LONGITUDINAL:
        has_diaphragm = bridges.deck.is_("prestressed") & bridges.continuous.is_("yes") & ~is_isolated(bridges)
        return connection_head_fixity(is_cast_in=is_cast_in, has_diaphragm=has_diaphragm)
    as_frame = bent_head_fixity(has_rigid_cap=is_cast_in | (bridges.stiff_cap > 0))
    return np.where(is_frame(bridges), as_frame, FREE_HEAD)
