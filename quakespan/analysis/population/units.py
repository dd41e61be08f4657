"""A bridge with approach spans as two structures: its main unit, and its approaches.

Each is written as a bridge in its own right, so that the same models serve both. Recorded details describe both.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.population.sampling import draw_population
from quakespan.analysis.population.traits import span_layout
from quakespan.schemas.priors import Priors
from quakespan.schemas.settings import PopulationSettings
from quakespan.schemas.units import Ints

FEWEST_SPANS = 2  # of a unit, which always has a pier


@dataclass(frozen=True)
class Approaches:
    """The approach spans of those bridges that have any."""

    rows: Ints  # of those bridges, among all
    population: Bridges

    def of(self, bridges: Ints) -> "Approaches | None":
        """Those of some of the bridges, with their rows among these; None if they have none."""
        places = pd.Index(self.rows).get_indexer(bridges)
        rows = np.flatnonzero(places >= 0)
        return Approaches(rows, self.population.take(places[rows])) if len(rows) else None

    def changed(self, change: Callable[[Bridges, Ints], Bridges]) -> "Approaches":
        """After a change, such as a retrofit, that is given the population and its rows."""
        return Approaches(self.rows, change(self.population, self.rows))


def draw_approaches(
    records: Bridges, keys: Iterable[str], priors: Priors, settings: PopulationSettings
) -> Approaches | None:
    """A population of girder bridges of the approaches' own material and span; None if no bridge has approaches."""
    rows = np.flatnonzero(records.approach_spans[:, 0] > 0)
    if not len(rows):
        return None
    whole = records.take(rows)
    spans = np.maximum(whole.approach_spans, FEWEST_SPANS)
    unit = whole.with_values(
        {
            Bridges.form: Bridges.form.code("ordinary"),
            Bridges.design: whole.approach_design.codes,
            Bridges.deck: whole.approach_deck.codes,
            Bridges.continuous: whole.approach_continuous.codes,
            Bridges.main_spans: spans,
            Bridges.approach_spans: 0.0,
            Bridges.piers: spans - 1,
            Bridges.length: spans * whole.approach_span,
            Bridges.max_span: whole.approach_span,
            Bridges.end_span: whole.approach_span,
            Bridges.inner_span: whole.approach_span,
        }
    )
    population = draw_population(unit, np.array(list(keys))[rows], priors, settings)
    return Approaches(rows, population)


def main_unit(bridges: Bridges) -> Bridges:
    """The main spans alone, where there are approaches. The approaches' joints still lie between them and the fill.

    A lone main span stands on piers, so it is taken with the approach span that shares its fixed pier.
    """
    has_approaches = bridges.approach_spans > 0
    if not has_approaches.any():
        return bridges
    is_lone_span = bridges.main_spans == 1
    spans = np.maximum(bridges.main_spans, FEWEST_SPANS)
    main_length = bridges.length - bridges.approach_spans * bridges.approach_span
    length = main_length + np.where(is_lone_span, bridges.approach_span, 0)
    end_span, inner_span = span_layout(length, bridges.max_span, spans)
    connected_share = bridges.connected_piers / np.maximum(bridges.piers, 1)
    return bridges.with_values(
        {
            Bridges.piers: spans - 1,
            Bridges.length: length,
            Bridges.end_span: end_span,
            Bridges.inner_span: inner_span,
            Bridges.connected_piers: np.ceil(connected_share * (spans - 1)),
            Bridges.continuous: np.where(is_lone_span, Bridges.continuous.code("no"), bridges.continuous.codes),
        },
        where=has_approaches,
    )
