"""Level 1's piers, of every kind, by hand. The test bridge has three 36 in columns, 180 in high, of 3000 psi."""

import numpy as np
import pytest

from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.indiana.piers import pier_of
from quakespan.schemas.units import INCH, KIP
from tests.helpers import WALL, bridge, cell

EC = 57 * 3000**0.5  # ksi
LONGITUDINAL, TRANSVERSE = Direction
TUBES = {"substructure_type": "tube_pile_bent", "element_depth_in": 14, "element_width_in": 14}
ENCASED = {"substructure_type": "encased_pile_bent", "element_depth_in": 24, "element_width_in": 24}
RECTANGLES = {"column_shape": "rectangular", "element_width_in": 48}


def stiffness(subject, direction):
    return pier_of(subject, direction, cell(0)).stiffness.item() * INCH / KIP


@pytest.mark.parametrize(
    ("material", "longitudinal", "transverse"),
    [("concrete_continuous", 12, 12), ("prestressed_continuous", 6, 9), ("steel", 3, 9)],
)
def test_the_deck_sets_the_fixity_but_a_bent_is_a_frame_in_its_own_plane(material, longitudinal, transverse):
    found = [stiffness(bridge(material=material), direction) for direction in Direction]
    assert found == pytest.approx([3 * c * EC * np.pi * 36**4 / 64 / 180**3 for c in (longitudinal, transverse)])


def test_a_rectangular_column_bends_about_the_axis_of_each_direction():
    found = [stiffness(bridge(**RECTANGLES), direction) for direction in Direction]
    assert found == pytest.approx([9 * EC * 48 * 36**3 / 12 / 180**3, 27 * EC * 36 * 48**3 / 12 / 180**3])


def test_a_walls_bending_and_shear_flexibilities_add():
    flexibility = 180**3 / (3 * EC * 24 * 480**3 / 12) + 1.2 * 180 / (EC / 2.3 * 24 * 480)
    assert stiffness(bridge(**WALL), TRANSVERSE) == pytest.approx(1 / flexibility)


@pytest.mark.parametrize(("piles", "rigidity"), [(ENCASED, 1.95e7), (TUBES, 3.2e6)])
def test_a_pile_bent_has_mahmuds_rigidity(piles, rigidity):
    bent = bridge(**piles, concrete_strength_psi=3500)
    assert stiffness(bent, LONGITUDINAL) == pytest.approx(9 * rigidity / 180**3, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "moment"),
    [
        (TUBES, 3 * 60 * 29.49),
        (ENCASED, 3 * 60 * 66.7 * 97 / 222),
        ({}, 3 * 0.8 * 710.7 * 15.12 * (1 - 710.7 / 2595.6)),
    ],
)
def test_a_bent_yields_at_its_base_moment_over_its_height(changes, moment):
    """A concrete column has As·fy = 610.7 kip and P = 100 kip."""
    force = pier_of(bridge(**changes), LONGITUDINAL, cell(300 * KIP)).yield_force
    assert force.item() / KIP == pytest.approx(moment / 180, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "kip"),
    [
        (TUBES, 3 * 0.58 * 60 * 4.398),
        (ENCASED, 3 * 0.58 * 60 * 5.1),
        ({}, 3 * (0.10947 + 0.075) * 36 * 24),
        (RECTANGLES, 3 * (0.10947 + 0.075) * 48 * 24),
        (WALL, (0.10947 + 0.075) * 480 * 16),
    ],
)
def test_each_kind_of_pier_has_becks_shear_strength(changes, kip):
    """The concrete gives 0.109 ksi, and ties of 0.25 % give 0.075 ksi."""
    pier = pier_of(bridge(**changes), LONGITUDINAL, cell(0))
    assert pier.shear_strength.item() / KIP == pytest.approx(kip, rel=1e-3)
