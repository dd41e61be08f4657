"""How many of a study's first 100 stay when one assumption changes, and the published bridges' classes beside ours.

Usage, from the project's folder: python -m validation.sensitivity STUDY.toml [--write | --only NAME ...] [--keep DIR]
    [--start-from RESULTS] [--records DIR] [--workers N]

Each row but Hazus's is an ordinary run, which starts from the unchanged run's store and so repeats only the steps that
its change touches.
"""

import argparse
import json
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

import quakespan
from quakespan.analysis.methods import hazus
from quakespan.connectors.study_file import read_priors, read_study
from quakespan.pipeline.consequences import study_consequences
from quakespan.pipeline.store import FILE_NAME, Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.classes import class_text
from quakespan.schemas.priors import Priors
from quakespan.schemas.structure_numbers import unpadded
from validation.hindcasts import PAGE, ROOT, markdown_table, with_block
from validation.masking import disturbed

TOP = 100  # the head of the priority list
KEY = ["state", "structure_number"]
INDIANA = "18"
PUBLISHED = ROOT / "tests" / "reference" / "indiana-rc-bridges.csv"
PRIORS_SEED = 1
ONLY_THE_LIST = {"reports": [], "survey.plan": False}
# Places, corridors and emergency routes cannot be had without the roads.
NO_ROADS = {"roads": None, "places": [], "corridors": [], "network.places": None, "network.emergency_routes": []}
CHANGES = {
    "priors": "Every prior is wrong",
    "class-c": "Site class C wherever none is recorded",
    "class-e": "Site class E wherever none is recorded",
    "no-roads": "There is no road layer to find detours on",
    "closure-days": "Every closure lasts Hazus's 75 days, or 230 after a collapse",
    "motion-seed": "Another random set of simulated motions",
    "records": "Recorded motions, in place of simulated ones",
    "hazus": "Hazus's fragility curves, in place of each bridge's own",
}


def toml_value(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {toml_value(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return json.dumps(value)


def write_priors(priors: Priors, path: Path) -> None:
    """Write a priors file. It holds every rule, so none of the built-in ones is ever reached."""
    lines = []
    for column, prior in priors.root.items():
        for rule in prior.rule:
            lines.append(f"[[{column}.rule]]")
            entries = rule.model_dump(mode="json", exclude_defaults=True)
            lines += [f"{key} = {toml_value(value)}" for key, value in entries.items()]
    path.write_text("\n".join(lines), "utf-8")


def hazus_loss(store: Store, subjects: Subjects, as_if_new: bool) -> np.ndarray:
    """Each bridge's annual loss on its Hazus curves, at the run's own costs of damage."""
    classes = hazus.hazus_class(subjects.bridges, subjects.in_california, as_if_new=as_if_new)
    exceedance = hazus.exceedance(subjects.bridges, classes, subjects.curves.sa_short, subjects.curves.sa_1s)
    hazard_weights, _ = subjects.curves.weights()
    rates = (exceedance * hazard_weights[:, None, :]).sum(axis=-1)
    return np.sum(study_consequences(store, subjects).annual_loss(rates), axis=0)


def order_by_hazus(folder: Path) -> pd.MultiIndex:
    """The bridges in order of priority. The avoidable loss is that beyond a seismically designed class's."""
    with Store.open(folder) as store:
        subjects = Subjects.load(store)
        loss = hazus_loss(store, subjects, as_if_new=False)
        if store.study.priority.basis == "avoidable":
            loss = loss - hazus_loss(store, subjects, as_if_new=True)
    return pd.MultiIndex.from_frame(subjects.table[KEY])[np.argsort(-loss, kind="stable")]


def order_of(bridges: pd.DataFrame) -> pd.MultiIndex:
    """The ranked bridges of bridges.csv, which is in order of priority."""
    return pd.MultiIndex.from_frame(bridges.dropna(subset="priority_rank")[KEY])


@dataclass(frozen=True)
class Runs:
    """The runs of one study, each in a folder of its name."""

    study: Path
    folder: Path
    records: Path
    workers: int | None

    def run(self, name: str, settings: dict[str, Any], start_from: Path | None) -> quakespan.Results:
        """A folder that has no run yet starts with the store of `start_from`."""
        out = self.folder / name
        out.mkdir(parents=True, exist_ok=True)
        if start_from and not (out / FILE_NAME).exists():
            shutil.copyfile(start_from / FILE_NAME, out / FILE_NAME)
        return quakespan.run(self.study, out, settings=ONLY_THE_LIST | settings, workers=self.workers)

    def order_after(self, change: str, unchanged: Path) -> pd.MultiIndex:
        if change == "hazus":
            return order_by_hazus(unchanged)
        return order_of(self.run(change, self.settings_of(change), unchanged).bridges)

    def settings_of(self, change: str) -> dict[str, Any]:
        study = read_study(self.study)
        if change == "priors":
            path = self.folder / "wrong-priors.toml"
            write_priors(disturbed(read_priors(self.study.parent, study), np.random.default_rng(PRIORS_SEED)), path)
            return {"priors": str(path)}
        settings: dict[str, dict[str, Any]] = {
            "class-c": {"site": {"default_class": "C"}},
            "class-e": {"site": {"default_class": "E"}},
            "no-roads": NO_ROADS,
            "closure-days": {"priority.closure_days": "hazus"},
            "motion-seed": {"motions.seed": study.motions.seed + 1},
            "records": {"motions.records": [str(self.records)]},
        }
        return settings[change]


def sensitivity_rows(runs: Runs, unchanged: quakespan.Results, changes: list[str]) -> Iterator[list[str]]:
    first = order_of(unchanged.bridges)[:TOP]
    for change in changes:
        new_ranks = runs.order_after(change, unchanged.folder).get_indexer(first) + 1
        row = [CHANGES[change], str((new_ranks <= TOP).sum()), str((new_ranks <= 2 * TOP).sum())]
        print(*row, sep="; ", flush=True)
        yield row


def mahmuds_finding(note: pd.Series) -> np.ndarray:
    """By his Level 2 analyses (Mahmud 2019, chapter 3 and appendix A). The notes name all but the low ones."""
    is_high = note.str.contains("found it vulnerable", na=False)
    is_marginal = note.str.contains("found it marginal", na=False)
    return np.select([is_high, is_marginal], ["high", "marginal"], "low")


def published_table(bridges: pd.DataFrame) -> str:
    """Mahmud's bridges that the study has, with those that come out alike on one row. Empty if it has none."""
    published = pd.read_csv(PUBLISHED, dtype={"nbi_number": "str"})
    published["number"] = unpadded(published["nbi_number"])
    ours = bridges[bridges["state"] == INDIANA]
    ours = ours.assign(number=unpadded(ours["structure_number"]))
    both = published.merge(ours[["number", "screening_class", "least_class", "screening_rule"]], on="number")
    if both.empty:
        return ""
    both["finding"] = mahmuds_finding(both["note"])
    both["ours"] = both["screening_class"].combine(both["least_class"].fillna(""), class_text)
    alike = both.groupby(["screening_2019", "finding", "ours", "screening_rule"], sort=False)["number"]
    rows = [[", ".join(numbers), *outcome] for outcome, numbers in alike]
    header = ["Bridges", "Mahmud's screening", "Vulnerability by his Level 2", "quakespan's class", "By the rule"]
    return markdown_table(header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--write", action="store_true", help="replace the tables in docs/validation.md")
    extent.add_argument("--only", nargs="+", choices=CHANGES, default=list(CHANGES))
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each run in a folder of its name, and reuse it")
    parser.add_argument("--start-from", type=Path, metavar="RESULTS", help="reuse the steps of this run of the study")
    parser.add_argument("--records", type=Path, default=ROOT.parent / "shared" / "data" / "records", metavar="DIR")
    parser.add_argument("--workers", type=int, metavar="N")
    options = parser.parse_args()
    if "records" in options.only and not options.records.is_dir():
        parser.error(f"{options.records} is no folder. Give one of AT2 files with --records.")
    if options.start_from and not (options.start_from / FILE_NAME).is_file():
        parser.error(f"{options.start_from} holds no run.")

    with TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        runs = Runs(options.study, folder, options.records.resolve(), options.workers)
        unchanged = runs.run("unchanged", {}, options.start_from)
        rows = list(sensitivity_rows(runs, unchanged, options.only))
    header = [f"Change to {read_study(options.study).name}", f"Stay in the first {TOP}", f"In the first {2 * TOP}"]
    tables = {"first 100": markdown_table(header, rows), "published bridges": published_table(unchanged.bridges)}
    tables = {name: table for name, table in tables.items() if table}
    print("", *tables.values(), sep="\n\n")
    if options.write:
        page = PAGE.read_text("utf-8")
        for name, table in tables.items():
            page = with_block(page, name, table, script="sensitivity")
        PAGE.write_text(page, "utf-8", newline="\n")


if __name__ == "__main__":
    main()
