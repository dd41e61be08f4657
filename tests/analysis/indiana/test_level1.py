"""Level 1's oscillators by hand. The test bridge is a 1200 kip deck over spans of 60, 80 and 60 ft."""

import numpy as np
import pytest

from quakespan.analysis.mechanics.piers import Direction
from quakespan.analysis.methods.indiana.level1 import respond
from quakespan.analysis.methods.indiana.piers import pier_of
from quakespan.analysis.methods.indiana.transverse_mode import transverse_mode
from quakespan.schemas.settings import ScreeningSettings
from quakespan.schemas.units import INCH, KIP, G
from tests.helpers import ROCKERS, SINGLE_SPAN, WALL, bridge, cell, spectrum

LONGITUDINAL, TRANSVERSE = Direction


def response(subject, motion=0.1, rules=2020):
    return respond(subject, spectrum(motion, motion / 2), ScreeningSettings(rules=rules))


def test_a_continuous_deck_moves_on_its_connected_piers_and_shares_its_mass_sideways():
    subject = bridge(connected_piers=1)
    found = response(subject)
    assert found.mass.item() * G / KIP == pytest.approx(1200)
    assert found.stiffness == pytest.approx(pier_of(subject, LONGITUDINAL, cell(0)).stiffness)
    period = 2 * np.pi * np.sqrt(420 * KIP / G / pier_of(subject, TRANSVERSE, cell(0)).stiffness)
    assert found.transverse_period == pytest.approx(period)
    assert found.transverse_drift == pytest.approx(0.1 * G * (period / 2 / np.pi) ** 2 / (180 * INCH))


def test_a_simple_spans_pier_stands_alone_under_its_tributary_mass():
    subject = bridge(material="steel", length_ft=240)
    found = response(subject)
    assert found.mass.item() * G / KIP == pytest.approx(480)
    assert found.stiffness == pytest.approx(pier_of(subject, LONGITUDINAL, cell(0)).stiffness)


def test_a_single_span_has_a_model_only_on_rockers():
    assert response(bridge(**SINGLE_SPAN | ROCKERS)).stiffness.item() * INCH / KIP == pytest.approx(8 * 40)
    assert np.isnan(response(bridge(**SINGLE_SPAN)).period)


@pytest.mark.parametrize(("changes", "rules", "factor"), [({}, 2020, 2**0.5), ({}, 2019, 1), (WALL, 2020, 1)])
def test_only_a_ductile_pier_past_yield_gets_the_cracked_factor(changes, rules, factor):
    weak, strong = (response(bridge(**changes), motion, rules).displacement.item() for motion in (0.01, 2.0))
    assert strong / weak == pytest.approx(200 * factor)


def test_a_yielding_pier_draws_no_more_shear_than_its_overstrength():
    subject = bridge()
    pier = pier_of(subject, LONGITUDINAL, cell(420 * KIP))
    assert response(subject, 2.0).shear_ratio == pytest.approx(1.6 * pier.yield_force / pier.shear_strength)


def test_a_two_span_deck_adds_its_own_stiffness_to_its_piers():
    """An 8 in slab, 480 in wide, over 1920 in; half of its 960 kip moves with the pier."""
    flexibility = 1920**3 / (48 * 3605 * 8 * 480**3 / 12) + 1920 / (4 * 3605 / 2.3 * 8 * 480)
    period, participation = transverse_mode(bridge(main_spans=2, length_ft=160), cell(500 * KIP / INCH))
    assert period.item() == pytest.approx(2 * np.pi * np.sqrt(480 / 386.09 / (500 + 1 / flexibility)), rel=1e-4)
    assert participation.item() == pytest.approx(1)


def test_four_equal_spans_on_soft_piers_sway_in_a_half_sine():
    """Γ·max(φ) of (0.707, 1, 0.707) is 2.414 / 2."""
    _, participation = transverse_mode(bridge(main_spans=4, length_ft=320), cell(0.0))
    assert participation.item() == pytest.approx((1 + 2**0.5) / 2)
