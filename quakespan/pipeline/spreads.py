"""How each assumed value varies over a bridge's samples. The store keeps this for `explain`, and not the samples."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from quakespan.analysis.population.bridges import Bridges
from quakespan.schemas.traits import specs

_PERCENTILES = (10, 50, 90)


def spread_table(population: Bridges, fields: Iterable[str], index: pd.Index) -> pd.DataFrame:
    """A row for each bridge, with a column `FIELD:CHOICE` for each choice's share of its samples.

    A number has its percentiles in `FIELD:10`, `FIELD:50` and `FIELD:90`, in SI. A field that any of the bridge's
    samples lacks is blank.
    """
    columns = {}
    for name in fields:
        samples = population.by_name(name)
        count = samples.shape[1]
        if choices := specs()[name].choices:
            parts = {choice: np.count_nonzero(samples == code, axis=1) / count for code, choice in enumerate(choices)}
        else:
            ordered = np.sort(samples, axis=1)
            parts = {str(level): ordered[:, round(level / 100 * (count - 1))] for level in _PERCENTILES}
        is_known = np.isfinite(samples).all(axis=1)
        for part, values in parts.items():
            columns[f"{name}:{part}"] = np.where(is_known, values, np.nan).astype(np.float32)
    return pd.DataFrame(columns, index=index)
