"""Damage in the Northridge and South Napa earthquakes beside what was observed, and Nielson's classes beside ours.

Usage: python validation/hindcasts.py [--write] [--data DIR] [--keep DIR] [--only NAME ...] [--workers N]
"""

import argparse
import re
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import quakespan
from quakespan.analysis.hazard.motions.suite import built_in_suite
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.analysis.methods.nettis.assessment import assess
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.analysis.population.bridges import Bridges
from quakespan.connectors.hazard.shakemap import read_shakemap
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.scenario.damage import Shaking, damage_probabilities, hazus_curves, is_culvert
from quakespan.pipeline.scenario.mapped import Reading
from quakespan.pipeline.scenario.sampling import Samples, damage_counts
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.structure_numbers import unpadded
from quakespan.schemas.units import INCH

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "validation.md"
STATE_BRIDGE = r"\d\d \d{4}"  # as in 53 1234 or 53 1234L. A local bridge is numbered as in 53C1234.


@dataclass(frozen=True)
class Earthquake:
    title: str
    observed: dict[str, int]  # state bridges in each damage state or worse; docs/validation.md gives the sources


EARTHQUAKES = {
    "northridge": Earthquake("Northridge, 1994", {"slight": 200, "extensive": 55, "complete": 7}),
    "napa": Earthquake("South Napa, 2014", {"slight": 11, "moderate": 0, "extensive": 0, "complete": 0}),
}
NIELSON_STATES = ("slight", "moderate", "complete")
# Nielson and DesRoches (2007), second-hand: each class's name, and its median PGA in g for those states.
NIELSON_CLASSES = {
    "MSC concrete": ("Continuous concrete girders", (0.15, 0.52, 1.03)),
    "MSC steel": ("Continuous steel girders", (0.18, 0.31, 0.50)),
    "MSSS concrete": ("Simply supported concrete girders", (0.20, 0.57, 1.17)),
    "MSSS steel": ("Simply supported steel girders", (0.24, 0.44, 0.82)),
}
# Each step keeps those before it. Nielson's deck is lost at 255 mm, or 10 in; an inch of our seat is the open joint.
TRACE_STEPS = {
    "Indiana's bridges, unchanged": {},
    "With an 11 in seat, for his limit of 10 in": {Bridges.seat_length: 11 * INCH},
    "And on column bents, never walls": {Bridges.substructure_type: Bridges.substructure_type.code("column_bent")},
    "And with no help from the backfill": {Bridges.backwall_height: 1 * INCH},
}
STUDIES = (*EARTHQUAKES, "nielson")


def earthquake_table(store: Store, grid: Path, earthquake: Earthquake) -> str:
    """The state's bridges in each damage state or worse: ours, Hazus's and the observed."""
    subjects = Subjects.load(store)
    shakemap = read_shakemap(grid)
    settings = store.study.scenario
    shaking = Reading(shakemap, settings, grid).at(subjects.table)
    as_mapped = Reading(shakemap, settings.model_copy(update={"component": "rotd50"}), grid).at(subjects.table)

    is_state_bridge = subjects.table["structure_number"].str.match(STATE_BRIDGE) & ~is_culvert(subjects)
    counted = subjects.take(np.flatnonzero(is_state_bridge & shaking["sa_1s"].notna()))
    curves = BestCurves.load(store, counted)
    samples = Samples.draw(curves, shaking, settings.event_share, Work(workers=1))
    counts = damage_counts(damage_probabilities(curves, shaking), samples)
    counts["hazus_as_mapped"] = Shaking.at(as_mapped, curves).mean_exceedance(hazus_curves(counted)).sum(0)

    rows = []
    for state in DAMAGE_STATES:
        count = counts.loc[state]
        observed = earthquake.observed.get(state)
        cells = [state.capitalize(), "not reported" if observed is None else str(observed)]
        count_range = f"({count['low']:,.0f} to {count['high']:,.0f})"
        cells += [f"{count_text(count['expected'])} {count_range}", ratio_text(count["expected"], observed)]
        for name in ("hazus", "hazus_as_mapped"):
            cells += [count_text(count[name]), ratio_text(count[name], observed)]
        rows.append(cells)
    header = ["Damage state", "Observed", "quakespan", "Ratio", "Hazus", "Ratio", "Hazus, map as published", "Ratio"]
    assessed = curves.has_own_curves.sum()
    caption = f"**{earthquake.title}:** {len(counted):,} bridges, {assessed:,} with fragility curves of their own."
    return f"{caption}\n\n{markdown_table(header, rows)}"


def nielson_tables(store: Store, inventory: Path) -> dict[str, str]:
    if store.study.assessment.measure != "PGA":
        raise SystemExit('The study of Nielson\'s classes must set assessment.measure = "PGA".')
    listed = pd.read_csv(inventory, dtype=str)
    class_of_number = listed["nielson_class"].set_axis(unpadded(listed["STRUCTURE_NUMBER_008"]))
    classes = unpadded(store.read("bridges")["structure_number"]).map(class_of_number)
    return {"nielson": medians_table(store, classes), "trace": trace_table(store, classes)}


def medians_table(store: Store, classes: pd.Series) -> str:
    """For each class, the median of its assessed bridges' median PGA, beside Nielson's."""
    risk = store.read("assessed_risk")

    rows = []
    for code, (title, medians) in NIELSON_CLASSES.items():
        assessed = risk[classes[risk.index] == code]
        cells = [title, f"{len(assessed)} of {(classes == code).sum()}"]
        for state, theirs in zip(NIELSON_STATES, medians, strict=True):
            ours = assessed[f"{state}_median_on_measure"].median()
            cells += [f"{ours:.2f} / {theirs:.2f}", ratio_text(ours, theirs)]
        rows.append(cells)
    state_headers = [text for state in NIELSON_STATES for text in (state.capitalize(), "Ratio")]
    return markdown_table(["Class", "Assessed", *state_headers], rows)


def trace_table(store: Store, classes: pd.Series) -> str:
    """The median PGA of collapse, and its ratio to Nielson's, as one detail after another is changed."""
    subjects = Subjects.load(store)
    suite = built_in_suite("central", "D", 120, 0)
    bridges = subjects.bridges
    rows = []
    for step, changes in TRACE_STEPS.items():
        bridges = bridges.with_values(changes)
        population, _ = replace(subjects, bridges=bridges).population()
        result = assess(population, suite, subjects.curves, store.study.assessment)
        medians, _ = result.fragility.lognormal()
        collapse = pd.Series(medians[:, MEAN, -1] * result.measure.scale[:, 0], index=subjects.table.index)
        ours = collapse.groupby(classes).median()
        cells = [f"{ours[code]:.2f} ({ours[code] / theirs[-1]:.1f})" for code, (_, theirs) in NIELSON_CLASSES.items()]
        rows.append([step, *cells])
    titles = [title for title, _ in NIELSON_CLASSES.values()]
    return markdown_table(["Median PGA of collapse, g (ratio to Nielson's)", *titles], rows)


def count_text(count: float) -> str:
    return f"{count:,.0f}" if count >= 20 else f"{count:.1f}"


def ratio_text(value: float, reference: float | None) -> str:
    return f"{value / reference:.2f}" if reference else "–"


def markdown_table(header: list[str], rows: list[list[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (header, *rows)]
    lines.insert(1, "|---" * len(header) + "|")
    return "\n".join(lines)


def with_block(page: str, name: str, text: str, script: str = "hindcasts") -> str:
    """The page with `text` between the marks of the block of that name."""
    start = f"<!-- {script}: {name} -->"
    end = "<!-- end -->"
    page, found = re.subn(f"(?s){start}.*?{end}", lambda _: f"{start}\n\n{text}\n\n{end}", page)
    if found != 1:
        raise SystemExit(f"{PAGE} must have one block from {start} to {end}.")
    return page


def hindcast(name: str, data: Path, runs: Path, workers: int | None) -> dict[str, str]:
    """Run one study, and return its tables. A run that is already in `runs` is reused where nothing has changed."""
    inputs = data / name
    quakespan.run(inputs / "study.toml", runs / name, workers=workers)
    with Store.open(runs / name) as store:
        if name in EARTHQUAKES:
            return {name: earthquake_table(store, inputs / "grid.xml.gz", EARTHQUAKES[name])}
        return nielson_tables(store, inputs / "inventory.csv")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="replace the tables in docs/validation.md")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data" / "hindcasts", metavar="DIR")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each run in a folder of its name, and reuse it")
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=STUDIES)
    parser.add_argument("--workers", type=int, metavar="N")
    options = parser.parse_args()
    for name in options.only:
        if not (options.data / name / "study.toml").is_file():
            parser.error(f"{options.data} has no {name}/study.toml. Give the hindcasts' folder with --data.")

    tables = {}
    with TemporaryDirectory() as scratch:
        for name in options.only:
            of_study = hindcast(name, options.data, options.keep or Path(scratch), options.workers)
            print(*of_study.values(), sep="\n\n", end="\n\n", flush=True)
            tables |= of_study
    if options.write:
        page = PAGE.read_text("utf-8")
        for name, table in tables.items():
            page = with_block(page, name, table)
        PAGE.write_text(page, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
