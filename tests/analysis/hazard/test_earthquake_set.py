"""Made-up earthquakes, and the hazard that they give."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr

from quakespan.analysis.hazard.curves import RATES
from quakespan.analysis.hazard.earthquakes.catalogue import Earthquakes
from quakespan.analysis.hazard.earthquakes.fit import Targets, _sums_over_ratios, fit_earthquakes, misfit
from quakespan.analysis.hazard.earthquakes.grid import central_sites, occupied_cells
from quakespan.analysis.hazard.earthquakes.ground_motion import ln_median
from quakespan.analysis.hazard.earthquakes.zones import region_of, zones_holding
from quakespan.schemas.study import MEASURES

ORIGIN = np.zeros((1, 2))


def points(*rows, events=None, region="central"):
    """Each row is km east, the magnitude and the annual rate."""
    east, magnitude, rate = np.array(rows, dtype=float).T
    position = np.column_stack([1000 * east, 0 * east])
    return Earthquakes(region, position, position, 0 * east, magnitude, rate, np.array(events or range(len(rows))))


def median(magnitude, km, measure="SA1P0", region="central"):
    return np.exp(ln_median(region, measure, [[magnitude]], 1000 * km))


@pytest.mark.parametrize(("region", "dispersion"), [("central", 0.877), ("western", 0.692)])
def test_a_motion_one_standard_deviation_over_the_median_is_exceeded_by_16_percent(region, dispersion):
    """The West's is that of Boore et al. (2014) at 1 s."""
    motions = median(7, 50, region=region) * np.exp([0, dispersion])
    chance = points((50, 7, 0.01), region=region).exceedance("SA1P0", ORIGIN, motions)
    assert chance.ravel() == pytest.approx([0.5, ndtr(-1)], abs=1e-3)


def test_a_sequence_counts_once_and_exceeds_if_any_of_its_ruptures_does():
    sequence = points((50, 7, 0.01), (-50, 7, 0.01), (50, 7, 0.002), events=[0, 0, 1])
    assert list(sequence.event_rates) == [0.01, 0.002]
    assert sequence.exceedance("SA1P0", ORIGIN, median(7, 50)).ravel() == pytest.approx([0.75, 0.5])


def test_a_rupture_with_a_spread_gives_the_mean_chance_over_its_square():
    anywhere = replace(points((10, 6.5, 0.01)), spread=np.array([30e3]))
    start, end = anywhere.placed(np.zeros(20_000, int), np.random.default_rng(0).random((20_000, 3)))
    assert np.linalg.norm(end - start, axis=1) == pytest.approx(24.8e3, rel=0.01)  # 10^(−2.44 + 0.59 × 6.5) km
    centres = (start + end) / 2
    assert [*centres.min(axis=0), *centres.max(axis=0)] == pytest.approx([-5e3, -15e3, 25e3, 15e3], abs=20)

    ones = np.ones(len(start))
    each = Earthquakes("central", start, end, 0 * ones, 6.5 * ones, ones, np.arange(len(start)))
    motions = np.array([[0.1, 0.5]])
    expected = each.exceedance("SA1P0", ORIGIN, motions).mean(axis=-1)
    assert anywhere.exceedance("SA1P0", ORIGIN, motions)[..., 0] == pytest.approx(expected, rel=0.05)


def test_the_mean_magnitude_weighs_each_earthquake_by_its_rate_of_exceedance():
    pga = median(7, 80, "PGA")
    small = 0.02 * ndtr(np.log(median(5.5, 20, "PGA") / pga).item() / 0.877)
    large = 0.001 * 0.5
    found = points((20, 5.5, 0.02), (80, 7, 0.001)).mean_magnitude(ORIGIN, pga[0])
    assert found == pytest.approx((5.5 * small + 7 * large) / (small + large), abs=1e-3)


def test_the_fit_gives_back_the_hazard_and_the_magnitude_of_known_earthquakes():
    truth = points((-120, 7.5, 0.002), (30, 5.5, 0.02), (150, 6, 0.02))
    sites = np.array([(east, north) for east in (0, 40e3, 80e3) for north in (40e3, 80e3)])
    levels = np.geomspace(1e-4, 20, 80)
    curves = {}
    for measure in MEASURES:
        rates = truth.exceedance(measure, sites, np.tile(levels, (len(sites), 1))) @ truth.event_rates
        curves[measure] = np.exp([np.interp(-np.log(RATES), -np.log(row + 1e-30), np.log(levels)) for row in rates])
    assert Targets.among(sites, curves).rate_ratios(truth) == pytest.approx(1, abs=0.01)

    fitted, ratios = fit_earthquakes("central", sites, curves)
    assert misfit(ratios) < 0.1  # Cells of 30 km cannot quite make up three points.
    assert sorted(ratios) == pytest.approx(sorted(Targets.among(sites, curves).rate_ratios(fitted)), rel=1e-3)
    pga = curves["PGA"][:, 20]
    assert fitted.mean_magnitude(sites, pga) == pytest.approx(truth.mean_magnitude(sites, pga), abs=0.3)


def test_the_central_sites_do_not_depend_on_the_order_of_the_rows():
    sites = np.array([(4.0, 0), (1, 1), (-1, -1), (12, 0), (10, 1)])
    for rows in (sites, sites[::-1]):
        assert rows[central_sites(rows, cell_size=10)].tolist() == [[-1, -1], [10, 1]]


def test_portland_and_anchorage_are_near_subduction_zones_and_salt_lake_city_is_not():
    assert zones_holding([-122.7, -149.9], [45.5, 61.2]) == ["Cascadia", "southern Alaska"]
    assert zones_holding(-111.9, 40.8) == []


def test_puerto_rico_takes_the_western_model():
    assert [region_of(-66.1, 18.4), region_of(-87, 38), region_of(-112, 41)] == ["western", "central", "western"]


def test_cells_are_numbered_from_west_to_east_and_then_from_south_to_north():
    centres, cell = occupied_cells(np.array([[9.0, -12], [-1, 8], [11, -9], [1, -3], [-14, 30]]), size=10)
    assert centres.tolist() == [[-10, 30], [0, 0], [0, 10], [10, -10]]
    assert cell.tolist() == [3, 2, 3, 1, 0]


def test_the_kernel_of_the_fit_is_its_two_products():
    random = np.random.default_rng(0)
    chances = random.random((30, 50), dtype=np.float32)
    rates = random.random(50, dtype=np.float32)
    assert _sums_over_ratios(chances, rates) == pytest.approx(chances.T @ (1 / (chances @ rates)), rel=1e-5)
