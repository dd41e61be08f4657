"""The ground step: what liquefaction adds to the rates of the bridges whose susceptibility is mapped or recorded."""

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.bands import HIGH, LOW, MEAN, MIDDLE
from quakespan.pipeline.fragility import BestCurves, ground_of, liquefaction_magnitudes
from quakespan.pipeline.risk import added_rate_columns
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects

_BAND_OF_SUFFIX = {"": MEAN, "_p10": LOW, "_p50": MIDDLE, "_p90": HIGH}


def add_ground_failure(store: Store) -> None:
    screened = Subjects.load(store)
    subjects = screened.take(np.flatnonzero(ground_of(screened).is_counted))
    if not len(subjects):
        return
    ground = ground_of(subjects)
    magnitude = liquefaction_magnitudes(store, subjects)
    by_ground = ground.exceedance(subjects.curves.pga, magnitude)
    weights, _ = subjects.curves.weights()
    curves = BestCurves.load(store, subjects)

    table = pd.DataFrame(index=subjects.table.index)
    table["liquefaction_magnitude"] = magnitude[:, 0]
    table["water_depth_used"] = ground.water_depth[:, 0]
    table["ground_failure_rate"] = (by_ground[:, CLOSED_FROM] * weights).sum(axis=1)
    for suffix, band in _BAND_OF_SUFFIX.items():
        # Σ w·Pg·(1 − Ps): the ground adds only where the structure would have stood.
        added = np.einsum("bsr,br->bs", by_ground * (1 - curves.structure_under_hazard(band)), weights)
        table[added_rate_columns(suffix)] = added
    store.write("ground_risk", table)

    can_liquefy = ~subjects.bridges.liquefaction.is_("none")
    depth_is_assumed = np.isnan(subjects.bridges.water_depth) & can_liquefy
    store.write("assumed", subjects.assumptions({"water_depth": depth_is_assumed[:, 0]}))
