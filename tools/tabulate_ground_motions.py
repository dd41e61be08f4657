"""Write the tables of median motions on rock, ground-motion-central.csv and ground-motion-western.csv, from pygmm."""

import warnings
from itertools import product
from pathlib import Path

import numpy as np
import pygmm

from quakespan.analysis.hazard.earthquakes.ground_motion import (
    DEPTH_TO_RUPTURE,
    MODEL_NAMES,
    TABLE_DISTANCES,
    TABLE_MAGNITUDES,
    Region,
)

_ROCK_VS30 = 760  # m/s
# Campbell's model is for hard rock. These are NGA-East's ratios of the motion at 760 m/s to that at 3,000 m/s.
_HARD_ROCK_TO_ROCK = {"PGA": 1.24, "SA0P2": 1.58}


def table_of(region: Region) -> np.ndarray:
    """Rows of a magnitude, a distance in m, and ln of each measure's motion in g."""
    model = _central if region == "central" else _western
    points = list(product(TABLE_MAGNITUDES, TABLE_DISTANCES))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # The table's edges lie beyond the models' declared ranges.
        motions = [model(magnitude, distance) for magnitude, distance in points]
    return np.hstack([points, np.log(motions)])


def _central(magnitude: float, distance: float) -> tuple[float, float, float]:
    """PGA, Sa(0.2 s) and Sa(1.0 s) in g."""
    rupture_distance_km = np.hypot(distance, DEPTH_TO_RUPTURE) / 1000
    scenario = pygmm.Scenario(mag=magnitude, dist_rup=rupture_distance_km, v_s30=_ROCK_VS30)
    on_hard_rock = pygmm.Campbell2003(scenario)
    pga = _at_period(on_hard_rock, 0.01) * _HARD_ROCK_TO_ROCK["PGA"]
    sa_short = _at_period(on_hard_rock, 0.2) * _HARD_ROCK_TO_ROCK["SA0P2"]
    return pga, sa_short, _at_period(pygmm.AtkinsonBoore2006(scenario), 1.0)


def _western(magnitude: float, distance: float) -> tuple[float, float, float]:
    """PGA, Sa(0.2 s) and Sa(1.0 s) in g, for a shallow crustal earthquake of unspecified mechanism."""
    scenario = pygmm.Scenario(mag=magnitude, dist_jb=distance / 1000, v_s30=_ROCK_VS30, mechanism="U")
    model = pygmm.BooreStewartSeyhanAtkinson2014(scenario)
    return model.pga, _at_period(model, 0.2), _at_period(model, 1.0)


def _at_period(model: "pygmm.model.GroundMotionModel", period: float) -> float:
    return float(np.interp(period, model.periods, model.spec_accels))


if __name__ == "__main__":
    folder = Path(__file__).parents[1] / "quakespan" / "schemas" / "data"
    for region, names in MODEL_NAMES.items():
        header = (
            f"Written by tools/tabulate_ground_motions.py, from pygmm's {names}.\n"
            "Magnitude; distance in m; and ln of PGA, Sa(0.2 s) and Sa(1.0 s) in g."
        )
        formats = ["%.2f", "%.1f", "%.12f", "%.12f", "%.12f"]
        np.savetxt(folder / f"ground-motion-{region}.csv", table_of(region), formats, ",", header=header)
