import numpy as np
import pandas as pd
import pygmm
import pytest
from scipy.ndimage import map_coordinates

from quakespan.analysis.hazard.earthquakes.ground_motion import (
    DEPTH_TO_RUPTURE,
    TABLE_DISTANCES,
    TABLE_MAGNITUDES,
    is_western,
    ln_median,
)
from quakespan.analysis.hazard.earthquakes.ruptures import distance_to_ruptures
from quakespan.schemas.study import MEASURES
from tests.helpers import SHARED, needs_shared
from tools.tabulate_ground_motions import table_of


@needs_shared
@pytest.mark.parametrize(("measure", "factor"), [("SA1P0", 1.4), ("SA0P2", 1.6), ("PGA", 1.6)])
def test_the_eastern_medians_are_near_nga_east(measure, factor):
    table = pd.read_csv(SHARED / "indiana/earthquakes/nga_east_medians.csv").query("measure == @measure")
    distance = np.sqrt((1000 * table["rupture_distance_km"]) ** 2 - DEPTH_TO_RUPTURE**2)
    ratio = np.exp(ln_median("central", measure, table["magnitude"], distance)) / table["nga_east_median_g"]
    assert ratio.between(1 / factor, factor).all()


@pytest.mark.parametrize(("magnitude", "distance_km"), [(5.3, 0), (6.37, 7.7), (7.1, 43), (7.9, 222)])
def test_the_table_gives_the_models_own_values_between_its_nodes(magnitude, distance_km):
    west = pygmm.BooreStewartSeyhanAtkinson2014(pygmm.Scenario(mag=magnitude, dist_jb=distance_km, v_s30=760))
    scenario = pygmm.Scenario(mag=magnitude, dist_rup=np.hypot(distance_km, 5), v_s30=760)
    hard_rock = pygmm.Campbell2003(scenario).interp_spec_accels([0.01, 0.2])
    expected = {
        ("western", "PGA"): west.pga,
        ("western", "SA0P2"): west.interp_spec_accels([0.2])[0],
        ("western", "SA1P0"): west.interp_spec_accels([1.0])[0],
        ("central", "PGA"): 1.24 * hard_rock[0],
        ("central", "SA0P2"): 1.58 * hard_rock[1],
        ("central", "SA1P0"): pygmm.AtkinsonBoore2006(scenario).interp_spec_accels([1.0])[0],
    }
    for (region, measure), motion in expected.items():
        assert np.exp(ln_median(region, measure, magnitude, 1000 * distance_km)) == pytest.approx(motion, rel=0.03)


def test_the_west_begins_at_the_rocky_mountains_and_crosses_the_date_line():
    assert is_western(np.array([-87.0, -104.0, -112.0, 172.0])).tolist() == [False, False, True, True]


def test_the_distance_is_to_the_nearest_point_of_a_rupture():
    sites = np.array([[5e3, 4e3], [13e3, 4e3], [-3e3, 0]])
    start = np.zeros((2, 2))
    end = np.array([[10e3, 0], [0, 0]])
    expected = [[4e3, np.hypot(5e3, 4e3)], [5e3, np.hypot(13e3, 4e3)], [3e3, 3e3]]
    assert distance_to_ruptures(sites, start, end) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("region", ["central", "western"])
def test_the_packaged_table_is_pygmms_and_is_interpolated_as_scipy_does(region):
    models = table_of(region)[:, 2:].T.reshape(len(MEASURES), len(TABLE_MAGNITUDES), len(TABLE_DISTANCES))
    random = np.random.default_rng(0)
    magnitude = random.uniform(4, 9, 2000)  # Some lie beyond the table.
    distance = 10 ** random.uniform(0, 6.5, 2000)
    row = np.interp(magnitude, TABLE_MAGNITUDES, range(len(TABLE_MAGNITUDES)))
    column = np.interp(np.log(distance + 1000), np.log(TABLE_DISTANCES + 1000), range(len(TABLE_DISTANCES)))
    for measure, table in zip(MEASURES, models, strict=True):
        expected = map_coordinates(table, [row, column], order=1)
        assert ln_median(region, measure, magnitude, distance) == pytest.approx(expected, abs=1e-9)
