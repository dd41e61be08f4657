"""Each bridge's best fragility curves: from its drawings, else from its assessment, else those of its Hazus class.

The curves are of the structure. Ground failure is added to them where the run counted it.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from quakespan.analysis.methods import hazus
from quakespan.analysis.methods.ground_failure import Ground, either
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.analysis.methods.nettis.fragility import KNOTS, Fragility
from quakespan.pipeline.risk import BAND_COUNT
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.pipeline.tables import TableName
from quakespan.schemas.units import FOOT, Bools, Floats, Ints

_CURVE_SHAPE = (BAND_COUNT, len(hazus.DAMAGE_STATES), len(KNOTS))
_CURVE_TABLES: tuple[TableName, ...] = ("fragility", "detail_fragility")  # A later table overrides an earlier one.
_NO_ROW = -1


def ground_of(subjects: Subjects) -> Ground:
    classes = hazus.hazus_class(subjects.bridges, subjects.in_california)
    return Ground.of(subjects.bridges, classes, subjects.study.liquefaction.depth_to_water_ft * FOOT)


def liquefaction_magnitudes(store: Store, subjects: Subjects) -> Floats:
    """The study's, or else each site's own from the set of earthquakes: (bridges, 1)."""
    magnitude = store.study.liquefaction.magnitude
    if magnitude is not None:
        return np.full((len(subjects), 1), magnitude)
    return store.read("site_magnitudes").loc[subjects.table.index, ["magnitude"]].to_numpy()


@dataclass(frozen=True)
class BestCurves:
    """`on_measure`, `on_sa_1s` and `hazard` have a row for each set of curves in the store; `row` points to it."""

    subjects: Subjects
    row: Ints  # of each subject's own curves, or -1 if it has only its class's
    on_measure: Fragility  # against the study's intensity measure
    on_sa_1s: Fragility
    hazard: Floats  # the study's intensity measure at each of the hazard's rates
    ground: Ground  # of each subject
    magnitude: Floats  # that liquefaction takes under the hazard, (subjects, 1)

    @classmethod
    def load(cls, store: Store, subjects: Subjects) -> Self:
        row = np.full(len(subjects), _NO_ROW)
        names = [name for name in _CURVE_TABLES if store.has(name)]
        rows_before = 0
        for name in names:
            bridges = store.keys(name)
            row_in_table = bridges.get_indexer(subjects.table.index)
            row = np.where(row_in_table == _NO_ROW, row, rows_before + row_in_table)
            rows_before += len(bridges)

        def column(name: str, shape: tuple[int, ...]) -> Floats:
            parts = [store.read_arrays(table, name)[0].reshape(-1, *shape) for table in names]
            return parts[0] if len(parts) == 1 else np.concatenate([np.empty((0, *shape), np.float32), *parts])

        on_measure = column("on_measure", _CURVE_SHAPE)
        on_sa_1s = on_measure if store.setting("assessment.measure") == "SA1P0" else column("on_sa_1s", _CURVE_SHAPE)
        hazard = column("hazard", subjects.curves.sa_1s.shape[1:])
        if store.has("ground_risk"):
            ground, magnitude = ground_of(subjects), liquefaction_magnitudes(store, subjects)
        else:
            ground, magnitude = Ground.left_out(len(subjects)), np.full((len(subjects), 1), np.nan)
        return cls(subjects, row, Fragility(on_measure), Fragility(on_sa_1s), hazard, ground, magnitude)

    def take(self, rows: Ints) -> "BestCurves":
        subjects = self.subjects.take(rows)
        return replace(
            self, subjects=subjects, row=self.row[rows], ground=self.ground.take(rows), magnitude=self.magnitude[rows]
        )

    @property
    def has_own_curves(self) -> Bools:
        return self.row != _NO_ROW

    def under_hazard(self, band: int) -> Floats:
        """P(state or worse) at each of the hazard's rates, of shape (bridges, states, rates)."""
        by_shaking = self.structure_under_hazard(band)
        return either(by_shaking, self.ground_under_hazard()) if self.ground.is_counted.any() else by_shaking

    def ground_under_hazard(self) -> Floats:
        """The same by ground failure alone."""
        return self.ground.exceedance(self.subjects.curves.pga, self.magnitude)

    def structure_under_hazard(self, band: int) -> Floats:
        """The same by shaking alone."""
        rows = self.row[self.has_own_curves]
        on_own_curves = self.on_measure.take((rows, band)).at(self.hazard[rows])
        site = self.subjects.curves
        return self._with_class_curves(on_own_curves, site.sa_short, site.sa_1s)

    def under(self, sa_short: Floats, sa_1s: Floats) -> Floats:
        """P(state or worse) by shaking alone, on the mean curves, under motions in g of shape (bridges, motions)."""
        rows = self.row[self.has_own_curves]
        on_own_curves = self.on_sa_1s.take((rows, MEAN)).at(sa_1s[self.has_own_curves])
        return self._with_class_curves(on_own_curves, sa_short, sa_1s)

    def closing(self, exceedance: Floats) -> Floats:
        """Set culverts' chances of the states that close a road to zero, in place: a culvert closes nothing."""
        is_culvert = self.subjects.bridges.form.is_("buried")[:, 0]
        exceedance[is_culvert, hazus.CLOSED_FROM :] = 0
        return exceedance

    def _with_class_curves(self, on_own_curves: Floats, sa_short: Floats, sa_1s: Floats) -> Floats:
        """Complete the probabilities of the bridges that have their own curves with Hazus's for the others."""
        by_class = ~self.has_own_curves
        bridges = self.subjects.bridges.take(by_class)
        classes = hazus.hazus_class(bridges, self.subjects.in_california[by_class])
        exceedance = np.empty((len(self.row), len(hazus.DAMAGE_STATES), sa_1s.shape[1]))
        exceedance[by_class] = hazus.exceedance(bridges, classes, sa_short[by_class], sa_1s[by_class])
        exceedance[~by_class] = on_own_curves
        return exceedance
