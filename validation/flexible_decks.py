"""The modal pseudo-pushover, and the piers taken alone, against time histories of long or flexible continuous decks.

The decks are fully specified bridges, drawn from the samples of one or more runs that are beyond the range of the
static pseudo-pushover. Each is shaken transversely as a beam on nonlinear springs. A ratio is a method's median
Sa(1.0 s) over that of the time histories, so above 1 the method makes the bridge look too strong.

Usage, from the project's folder: python -m validation.flexible_decks RESULTS... [--decks 150] [--seed 0]
    [--records DIR] [--cache DIR]
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from quakespan.analysis.hazard.motions.stochastic import simulate_suite
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.analysis.methods.nettis import models
from quakespan.analysis.methods.nettis.models import Model, TransverseModels
from quakespan.analysis.methods.nettis.solution import solve
from quakespan.analysis.population.bearings import is_jointless
from quakespan.analysis.population.bridges import Bridges
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.errors import InputError
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Floats
from validation.time_histories import (
    AGREEMENT,
    MOTIONS,
    SITE_CLASS,
    STRONGEST_G,
    Shaking,
    capacity_spectrum_curves,
    counted_median,
    demand_ratios,
    read_records,
)

SETTINGS = AssessmentSettings()
METHODS = ("Modal", "Piers alone", "Modal beam only", "Static")
USED, PHASED, UNUSED = "Modal is used", "Modal is phased in", "Piers are taken alone"


def draw_decks(store: Store, count: int, seed: int) -> Bridges:
    """Up to `count` samples that have a continuous deck beyond the static pseudo-pushover's range."""
    subjects = Subjects.load(store)
    is_continuous = is_jointless(subjects.bridges) & (subjects.bridges.piers > 0)
    population, _ = subjects.take(np.flatnonzero(is_continuous)).population()
    population = population.take(np.flatnonzero(models.outside_range(population) == ""))
    transverse = TransverseModels(population, SETTINGS)
    is_beyond = (transverse.spans > models.MOST_BEAM_SPANS) | (transverse.stiffness_index <= models.LEAST_BEAM_INDEX)
    cells = np.random.default_rng(seed).permutation(np.flatnonzero(is_beyond))[:count]
    rows, samples = np.divmod(cells[:, None], population.shape[1])
    arrays = population.arrays.items()
    return Bridges({name: np.broadcast_to(array, population.shape)[rows, samples] for name, array in arrays})


def medians_by_method(beam: Model, shaking: Shaking) -> dict[str, Floats]:
    """In g, (cells, states).

    As in a run, the modal method also checks the piers alone, and the static one all supports if too little mass moves.
    """

    def medians(model: Model) -> Floats:
        return capacity_spectrum_curves(solve(model, shaking.suite, SETTINGS), shaking.suite, SETTINGS)[0]

    modal_beam = medians(replace(beam, name=models.MODAL_BEAM, apart=()))
    piers, abutments = (medians(model) for model in beam.apart)
    return {
        "Modal": np.minimum(modal_beam, piers),
        "Piers alone": np.minimum(piers, abutments),
        "Modal beam only": modal_beam,
        "Static": medians(beam),
    }


def compare(decks: Bridges, shaking: Shaking, cache: Path | None) -> pd.DataFrame:
    """A row for each deck in each state: the median by time histories, and each method's ratio to it.

    The motions cannot tell apart medians beyond the strongest of them, so those count as that strongest.
    """
    transverse = TransverseModels(decks, SETTINGS)
    sa_1s = shaking.suite.at(np.array(1.0))
    rows = []
    for beam in transverse.beams(transverse.is_continuous):
        by_method = medians_by_method(transverse.with_supports_apart(beam), shaking)
        for row, cell in enumerate(beam.cells):
            ratios = demand_ratios(beam, row, shaking, cache)
            deck = {"spans": transverse.spans[cell], "stiffness_index": transverse.stiffness_index[cell]}
            for state, name in enumerate(DAMAGE_STATES):
                counted = min(counted_median(sa_1s, ratios[:, state] >= 1), sa_1s.max())
                of_methods = {
                    method: min(medians[row, state], sa_1s.max()) / counted for method, medians in by_method.items()
                }
                rows.append(deck | {"state": name, "histories": counted} | of_methods)
    return pd.DataFrame(rows)


def range_of(table: pd.DataFrame) -> pd.Series:
    """Against the piers taken alone. The modal method's edge with the static one counts as within its range."""
    index = table["stiffness_index"].clip(upper=models.STATIC_FROM_INDEX[0])
    weight = models.modal_weight(index.to_numpy(), table["spans"].to_numpy())
    ranges = np.select([weight == 1, weight == 0], [USED, UNUSED], PHASED)
    return pd.Series(pd.Categorical(ranges, [USED, PHASED, UNUSED]), index=table.index)


def report(table: pd.DataFrame) -> str:
    """A Markdown table. The error is the mean of |ln ratio|."""
    table = table[table["histories"] * table[list(METHODS)].min(axis=1).clip(upper=1) < STRONGEST_G]
    _, greatest = AGREEMENT
    lines = [
        "| Range | State | Decks | " + " | ".join(f"{method}: error | Too strong | Worst" for method in METHODS) + " |",
        "|---" * (3 + 3 * len(METHODS)) + "|",
    ]
    for name, of_range in table.groupby(range_of(table), observed=True):
        for state, decks in of_range.groupby("state", sort=False):
            cells = [str(name), str(state).capitalize(), str(len(decks))]
            for method in METHODS:
                ratio = decks[method]
                cells += [f"{np.log(ratio).abs().mean():.3f}", f"{(ratio > greatest).mean():.0%}", f"{ratio.max():.2f}"]
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, nargs="+")
    parser.add_argument("--decks", type=int, default=150, help="from each run")
    parser.add_argument("--seed", type=int, default=0, help="of the decks and the simulated motions")
    parser.add_argument("--region", default="central", help="of the simulated motions")
    parser.add_argument("--records", type=Path, help="a folder of AT2 files, to use instead of simulated motions")
    parser.add_argument("--cache", type=Path, help="keep the time histories' peak displacements in this folder")
    parser.add_argument("--table", type=Path, help="write each deck's ratios to this CSV file")
    options = parser.parse_args()
    try:
        if options.records:
            records = read_records(options.records)
        else:
            records = simulate_suite(options.region, SITE_CLASS, MOTIONS, options.seed)
        drawn = []
        for results in options.results:
            with Store.open(results) as store:
                drawn.append(draw_decks(store, options.decks, options.seed))
    except InputError as error:
        parser.error(str(error))
    drawn = [decks for decks in drawn if decks.shape[0]]
    if not drawn:
        parser.error("no continuous deck is beyond the range of the static pseudo-pushover")
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    shaking = Shaking.on_ladder(records)
    table = pd.concat([compare(decks, shaking, options.cache) for decks in drawn], ignore_index=True)
    print(report(table))
    if options.table:
        table.to_csv(options.table, index=False)


if __name__ == "__main__":
    main()
