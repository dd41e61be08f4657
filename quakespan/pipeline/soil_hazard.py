"""The hazard that the screened bridges would have on another site class than their own."""

from collections.abc import Iterable

import numpy as np

from quakespan.analysis.hazard.curves import Curves
from quakespan.analysis.hazard.spectrum import site_curve
from quakespan.pipeline.store import Store
from quakespan.schemas.site_classes import USGS_CLASS_OF_LETTER
from quakespan.schemas.study import Measure
from quakespan.schemas.units import Floats, Ints

CURVE_COLUMN: dict[Measure, str] = {"PGA": "pga", "SA0P2": "sa_short", "SA1P0": "sa_1s"}  # of hazard_curves
ON_ROCK = "rock"


def columns_on(ground: str) -> list[str]:
    """The columns of hazard_curves for rock or one of USGS's classes: each measure's curve, and then their reach."""
    return [f"{ground.lower()}_{column}" for column in (*CURVE_COLUMN.values(), "reach")]


def curves_on_class(store: Store, site_class: str) -> Curves | None:
    """The curves that ingest would have given each screened bridge, had that letter class been recorded for it.

    The rows are those of `Subjects.load`. None if the hazard was given at the site, or the store is of format 1.
    """
    return curves_on_classes(store, [site_class]).get(site_class)


def curves_on_classes(store: Store, site_classes: Iterable[str], rows: Ints | slice = slice(None)) -> dict[str, Curves]:
    """As `curves_on_class` for each of several letters, and for some `rows` alone. It is empty where that is None."""
    if store.is_of_earlier_models or store.study.hazard.source[0].ground == "site":
        return {}
    stored_rows = np.flatnonzero(store.read("sites")["no_data"] == "")[rows]
    stored_columns = store.rows("hazard_curves", 0, 0).column_names

    def read(ground: str) -> list[Floats]:
        return [array[stored_rows] for array in store.read_arrays("hazard_curves", *columns_on(ground))]

    *on_rock, rock_reach = read(ON_ROCK)
    curves = {}
    for letter in site_classes:
        classes = np.full(len(stored_rows), letter)
        arrays = [site_curve(measure, classes, rock) for measure, rock in zip(CURVE_COLUMN, on_rock, strict=True)]
        arrays.append(rock_reach)

        usgs_class = USGS_CLASS_OF_LETTER[letter]
        if columns_on(usgs_class)[0] in stored_columns:
            on_class = read(usgs_class)
            is_covered = np.isfinite(on_class[0][:, :1])
            arrays = [np.where(is_covered, own, amplified) for own, amplified in zip(on_class, arrays, strict=True)]
        pga, sa_short, sa_1s, reach = arrays
        curves[letter] = Curves(pga=pga, sa_short=sa_short, sa_1s=sa_1s, reach=reach)
    return curves
