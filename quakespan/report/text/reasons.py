"""The `Sentences` about many bridges at once, for the page and the brief."""

from typing import Any

import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.text.sentences import Sentences

_COLUMNS = """
    priority_rank rank_p10 rank_p90 design closure_rate governing_component governing_mark fragility_source
    traffic_used detour_used detour_mark days_if_closed annual_loss avoidable_loss repair_loss traffic_loss beneath_loss
    ground_share_of_rank rank_without_ground assumed_fields site_class site_class_basis major_crossing
"""


class Reasons:
    def __init__(self, store: Store, gathered: pd.DataFrame) -> None:
        self._table = gathered.reindex(columns=_COLUMNS.split())
        self._sentences = Sentences(store.study, ranked_count=self._table["priority_rank"].count())

    def openings(self, rows: pd.Index) -> pd.Series:
        """Return a paragraph for each of these bridges that has a rank."""
        texts = {row: self._sentences.opening(bridge) for row, bridge in self._ranked(rows).items()}
        return pd.Series(texts, dtype="str")

    def in_short(self, rows: pd.Index) -> pd.DataFrame:
        """Return the `reason` and what `to_confirm`, for a table that shows the rank itself."""
        texts = {}
        for row, bridge in self._ranked(rows).items():
            texts[row] = (self._sentences.in_short(bridge), "; ".join(self._sentences.to_confirm(bridge)))
        return pd.DataFrame.from_dict(texts, orient="index", columns=["reason", "to_confirm"])

    def _ranked(self, rows: pd.Index) -> dict[Any, Any]:
        table = self._table.loc[rows].dropna(subset="priority_rank")
        names = list(table.columns)
        records = (dict(zip(names, values, strict=True)) for values in table.to_numpy(object).tolist())
        return dict(zip(table.index, records, strict=True))  # as `to_dict("index")`, which is far slower
