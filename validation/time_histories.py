"""The capacity spectrum method against nonlinear time histories, on fully specified bridges drawn from a run.

Each method gives a model's median Sa(1.0 s) for extensive and for complete damage. A ratio above 1 means that the
capacity spectrum method makes the bridge look stronger than the time histories do.

Usage: python validation/time_histories.py RESULTS [--bridges 300] [--seed 0] [--records DIR] [--cache DIR]
"""

import argparse
import hashlib
import inspect
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import pandas as pd
from pydantic import ValidationError
from scipy.optimize import minimize
from scipy.special import log_ndtr

from quakespan.analysis.hazard.motions.response import Record
from quakespan.analysis.hazard.motions.stochastic import simulate_suite
from quakespan.analysis.hazard.motions.suite import Suite, spectra_of
from quakespan.analysis.mechanics import damping, hysteresis
from quakespan.analysis.mechanics.members import COLLAPSE, COMPLETE, EXTENSIVE, Component
from quakespan.analysis.methods.nettis import time_history
from quakespan.analysis.methods.nettis.fitting import regress
from quakespan.analysis.methods.nettis.fragility import Fragility
from quakespan.analysis.methods.nettis.models import Model, build_models, outside_range
from quakespan.analysis.methods.nettis.pushover import GREATEST_DISPLACEMENT
from quakespan.analysis.methods.nettis.solution import LEAST_MASS_SHARE, Cloud, solve
from quakespan.analysis.population.bridges import Bridges
from quakespan.connectors.motions import Accelerogram, motion_files, read_motions
from quakespan.pipeline.stages.inputs.motions import FEWEST_SCALED
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.errors import InputError
from quakespan.schemas.settings import AssessmentSettings
from quakespan.schemas.units import Bools, Floats

SITE_CLASS = "D"
MOTIONS = 120
STRONGEST_G = 4.0  # a median beyond this, by both methods, is outside the suite and matters to no ranking
AGREEMENT = (0.8, 1.2)  # the ratios that count as within 20 %
NEARLY_ZERO = 1e-9
STATES = {"extensive": EXTENSIVE, "complete": COMPLETE}

# The search for a lognormal curve by maximum likelihood.
FIRST_DISPERSION = 0.3
LN_MEDIAN_BOUNDS = (-6, 4)
DISPERSION_BOUNDS = (0.05, 1.5)


def draw_bridges(store: Store, count: int, seed: int) -> Bridges:
    """One sample of each of `count` flagged bridges that the assessment can model."""
    random = np.random.default_rng(seed)
    flagged = Subjects.load(store).take(np.flatnonzero(store.read("screening")["flagged"]))
    population, _ = flagged.population()
    modelled = np.flatnonzero(outside_range(population) == "")
    rows = random.choice(modelled, count, replace=False)[:, None]
    samples = random.integers(population.shape[1], size=(count, 1))
    arrays = population.arrays.items()
    return Bridges({name: np.broadcast_to(array, population.shape)[rows, samples] for name, array in arrays})


@dataclass(frozen=True)
class Shaking:
    """A suite of spectra, and the scaled accelerograms that have them."""

    suite: Suite
    records: list[Record]

    @classmethod
    def on_ladder(cls, unscaled: list[Record]) -> "Shaking":
        """Scaled from harmless to collapse, as a run scales them."""
        suite = Suite.on_ladder(spectra_of(unscaled), MOTIONS)
        records = [unscaled[source].scaled(scale) for source, scale in zip(suite.source, suite.scale, strict=True)]
        return cls(suite, records)

    @cached_property
    def fingerprint(self) -> bytes:
        """Of the records, and of the code that shakes a model with them."""
        digest = hashlib.sha256()
        for module in (time_history, hysteresis, damping):
            digest.update(inspect.getsource(module).encode())
        for record in self.records:
            digest.update(np.append(record.acceleration, record.time_step).tobytes())
        return digest.digest()


def read_records(folder: Path) -> list[Record]:
    """The different accelerograms in a folder."""
    motions = [motion for file in motion_files(folder) for motion in read_motions(file)]
    records = {}
    for motion in motions:
        if not isinstance(motion, Accelerogram):
            raise InputError(f"{folder}: {motion.name} is a spectrum, and a time history needs an accelerogram.")
        records[motion.acceleration.tobytes()] = Record(motion.acceleration, motion.time_step)
    if len(records) < FEWEST_SCALED:
        raise InputError(f"{folder}: {len(records)} different records are too few. Give {FEWEST_SCALED} or more.")
    return list(records.values())


def peak_displacements(model: Model, cell: int, shaking: Shaking, cache: Path | None) -> Floats:
    """Of each node under each record, in m, (records, nodes). The `cache` outlives a change of damage limits."""
    supports = model.supports.take(cell)
    springs = supports.displacement, supports.force, supports.gap, supports.pier_is_weaker
    layout = model.mass[cell], model.deck[cell], model.count[cell], model.node, supports.component == Component.BACKFILL
    digest = hashlib.sha256(shaking.fingerprint + b"".join(array.tobytes() for array in (*springs, *layout)))
    file = cache / f"{digest.hexdigest()}.npy" if cache else None
    if file and file.exists():
        return np.load(file)
    peaks = np.array([np.abs(time_history.displacements(model, cell, each)).max(axis=0) for each in shaking.records])
    if file:
        np.save(file, peaks)
    return peaks


def demand_ratios(model: Model, cell: int, shaking: Shaking, cache: Path | None) -> Floats:
    """The worst support's peak displacement over each of its limits, (records, limits); inf for a collapse."""
    support_peaks = peak_displacements(model, cell, shaking, cache)[:, model.node]
    ratios = support_peaks[..., None] / model.supports.limits[cell].clip(min=NEARLY_ZERO)  # (records, supports, limits)
    worst_ratios = ratios[:, model.count[cell] > 0].max(axis=1)
    passes_collapse_limit = worst_ratios[:, COLLAPSE] > 1
    collapses = passes_collapse_limit | (support_peaks.max(axis=1) > GREATEST_DISPLACEMENT)
    return np.where(collapses[:, None], np.inf, worst_ratios)


def fitted_curves(demand: np.ndarray, limits: Floats, suite: Suite, settings: AssessmentSettings) -> Floats:
    """The median Sa(1.0 s) and the dispersion for each limit, (2, cells, limits), by the assessment's own fit."""
    sa_1s = suite.at(np.array([1.0]))
    same_intensities = np.zeros(len(demand), dtype=int)
    probability = regress(demand.astype(np.float32), limits, same_intensities, sa_1s, settings)
    return np.array(Fragility(probability).lognormal())


def counted_median(intensity: Floats, is_damaged: Bools) -> float:
    """The median of a lognormal fitted by maximum likelihood to which motions did the damage, with no regression."""
    ln_intensity = np.log(intensity)
    sign = np.where(is_damaged, 1, -1)

    def negative_log_likelihood(parameters: Floats) -> float:
        ln_median, dispersion = parameters
        return -log_ndtr(sign * (ln_intensity - ln_median) / dispersion).sum()

    harmless_motions = (~is_damaged).sum()
    first_ln_median = np.sort(ln_intensity)[min(harmless_motions, len(intensity) - 1)]
    start = [first_ln_median, FIRST_DISPERSION]
    ln_median, _ = minimize(negative_log_likelihood, start, bounds=[LN_MEDIAN_BOUNDS, DISPERSION_BOUNDS]).x
    return float(np.exp(ln_median))


def capacity_spectrum_curves(cloud: Cloud, suite: Suite, settings: AssessmentSettings) -> Floats:
    """As in a run: where a beam's shape moves too little of the mass, its supports taken alone may govern."""
    clouds = [cloud, *(solve(model, suite, settings) for model in cloud.model.apart)]
    curves = np.array([fitted_curves(each.demand, each.limits, suite, settings) for each in clouds])
    weakest = curves[:, 0].argmin(axis=0)
    governing = np.where(cloud.mass_share[:, None] < LEAST_MASS_SHARE, weakest, 0)
    return np.take_along_axis(curves, governing[None, None], axis=0)[0]


def compare_model(model: Model, shaking: Shaking, settings: AssessmentSettings, cache: Path | None) -> pd.DataFrame:
    """The medians of one model by each method, with a row for each of its cells in each state."""
    suite = shaking.suite
    cloud = solve(model, suite, settings)
    csm_medians, csm_dispersions = capacity_spectrum_curves(cloud, suite, settings)
    cells = len(model.cells)
    with ThreadPoolExecutor() as pool:
        ratios = np.array(list(pool.map(partial(demand_ratios, model, shaking=shaking, cache=cache), range(cells))))
    sa_1s = suite.at(np.array(1.0))

    tables = []
    for name, state in STATES.items():
        of_state = ratios[..., state].clip(min=NEARLY_ZERO)
        medians, dispersions = fitted_curves(of_state, np.ones((cells, 1)), suite, settings)[..., 0]
        columns = {
            "bridge": model.cells,
            "model": model.name,
            "component": [Component(code).label for code in cloud.component],
            "state": name,
            "csm": csm_medians[:, state],
            "histories": medians,
            "counted": [counted_median(sa_1s, of_cell >= 1) for of_cell in of_state],
            "csm_dispersion": csm_dispersions[:, state],
            "histories_dispersion": dispersions,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def compare(bridges: Bridges, settings: AssessmentSettings, shaking: Shaking, cache: Path | None) -> pd.DataFrame:
    """The medians of every model of every bridge, in g."""
    tables = [compare_model(model, shaking, settings, cache) for model in build_models(bridges, settings)]
    table = pd.concat(tables, ignore_index=True)
    return table[table[["csm", "histories"]].min(axis=1) < STRONGEST_G]


def report_row(name: str, ratio: pd.Series) -> str:
    least, greatest = AGREEMENT
    cells = [
        name,
        str(len(ratio)),
        f"{ratio.median():.2f}",
        f"{ratio.between(least, greatest).mean():.0%}",
        f"{(ratio > greatest).mean():.0%}",
        f"{(ratio < least).mean():.0%}",
        f"{ratio.max():.2f}",
    ]
    return f"| {' | '.join(cells)} |"


def report(table: pd.DataFrame, state: str) -> str:
    """A Markdown table of the ratios of one state's medians."""
    lines = [
        f"| {state.capitalize()} | Count | Median ratio | Within 20 % | Too strong | Too cautious | Worst |",
        "|---|---|---|---|---|---|---|",
        report_row("All models, against counted damage", table["csm"] / table["counted"]),
    ]
    for name, of_model in table.groupby("model"):
        lines.append(report_row(str(name).capitalize(), of_model["csm"] / of_model["counted"]))
    worst = table.groupby("bridge")[["csm", "counted"]].min()
    dispersions = table[["csm_dispersion", "histories_dispersion"]].median()
    lines += [
        report_row("Bridges, by their worst model", worst["csm"] / worst["counted"]),
        report_row("The demand alone: the same fit through both", table["csm"] / table["histories"]),
        report_row("The fit alone: through the time histories", table["histories"] / table["counted"]),
        "",
        "Median dispersion: {:.2f} by the capacity spectrum method, {:.2f} by time histories.".format(*dispersions),
    ]
    return "\n".join(lines)


def settings_of(store: Store, changes: dict[str, object]) -> AssessmentSettings:
    """What the run's study file set, on today's defaults: a store also keeps those of the version that wrote it."""
    as_given = json.loads(store.meta("study_as_given")).get("assessment", {})
    return AssessmentSettings.model_validate(as_given | changes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--bridges", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0, help="of the bridges and the simulated motions")
    parser.add_argument("--region", default="central", help="of the simulated motions")
    parser.add_argument("--records", type=Path, help="a folder of AT2 files, to use instead of simulated motions")
    parser.add_argument("--settings", type=json.loads, default={}, help="changes to [assessment], as a JSON object")
    parser.add_argument("--cache", type=Path, help="keep the time histories' peak displacements in this folder")
    parser.add_argument("--table", type=Path, help="write each model's medians to this CSV file")
    options = parser.parse_args()
    try:
        if options.records:
            records = read_records(options.records)
        else:
            records = simulate_suite(options.region, SITE_CLASS, MOTIONS, options.seed)
        with Store.open(options.results) as store:
            bridges = draw_bridges(store, options.bridges, options.seed)
            settings = settings_of(store, options.settings)
    except (InputError, ValidationError) as error:
        parser.error(str(error))
    if options.cache:
        options.cache.mkdir(parents=True, exist_ok=True)
    medians = compare(bridges, settings, Shaking.on_ladder(records), options.cache)
    print("\n\n".join(report(of_state, str(state)) for state, of_state in medians.groupby("state", sort=False)))
    if options.table:
        medians.to_csv(options.table, index=False)


if __name__ == "__main__":
    main()
