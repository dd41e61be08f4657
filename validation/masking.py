"""The masking experiment: draw a true inventory, hide its details, forecast, reveal, and compare.

Usage: python validation/masking.py STUDY.toml [--seed 1] [--other-priors] [--no-liquefaction] [--only NAME ...]
    [--keep DIR]

Every outcome comes from an ordinary run, with the revealed values as its details file. The three parts are `fields`
(the forecast of fields.csv), `bands` (the ranges of the ranks) and `visits` (the plan of survey.csv). The truth
includes a susceptibility to liquefaction, which the run without details leaves out.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import quakespan
from quakespan.analysis.population.bridges import Bridges
from quakespan.analysis.survey.trials import as_recorded, one_truth
from quakespan.pipeline.consequences import study_consequences
from quakespan.pipeline.risk import best_risk, rate_columns
from quakespan.pipeline.stages.prioritize import rates_if_built_today
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import registry
from quakespan.schemas.priors import Priors, Rule
from quakespan.schemas.traits import column_spec

LEADING_FIELDS = 5  # from the head of fields.csv
COMPARED_FIELDS = 10  # those forecast to settle most bridges
VISITS = 200  # in each plan
TOP = 100  # the head of the priority list
BANDED = 300  # the first bridges of the list, whose bands are checked
PARTS = ("fields", "bands", "visits")
QUICK = {"survey.plan": False, "reports": []}


def disturbed(priors: Priors, random: np.random.Generator) -> Priors:
    """Priors with every rule wrong."""
    wrong = {}
    for column, prior in priors.root.items():
        rules = [disturbed_rule(rule, random) for rule in prior.rule]
        wrong[column] = prior.model_copy(update={"rule": rules})
    return Priors.model_construct(wrong)


def disturbed_rule(rule: Rule, random: np.random.Generator) -> Rule:
    """The rule with its odds wrong by a factor of about 2.7, or its sizes by about 30 %. A fixed value stays."""
    size_factor = random.lognormal(0, 0.25)
    if rule.shares:
        odds = np.array(list(rule.shares.values())) * random.lognormal(0, 1, len(rule.shares))
        shares = dict(zip(rule.shares, odds / odds.sum(), strict=True))
        return rule.model_copy(update={"shares": shares})
    if rule.uniform:
        low, high = rule.uniform
        return rule.model_copy(update={"uniform": (low * size_factor, high * size_factor)})
    if rule.median:
        return rule.model_copy(update={"median": rule.median * size_factor})
    return rule


def as_details(truth: Bridges, priors: Priors, columns: pd.Series, numbers: pd.Series) -> pd.DataFrame:
    """A details sheet with these columns, as a survey of the true bridges would fill it in."""
    table = pd.DataFrame(index=pd.Index(numbers, name="structure_number"))
    for column in columns:
        field = column_spec(column)
        values = pd.Series(as_recorded(truth, priors, field.name)[:, 0], table.index)
        if field.choices:
            table[column] = values.map(dict(enumerate(field.choices)))
        else:
            table[column] = (values / field.size).round(4)
    return table


class Experiment:
    """A run with no details, which makes the forecasts, and the true details of every bridge."""

    def __init__(self, study: Path, folder: Path, seed: int, other_priors: bool, liquefaction: bool) -> None:
        self.study = study
        self.folder = folder
        self.random = np.random.default_rng(seed)
        self.forecast = quakespan.run(study, folder / "hidden", settings={"details": [], "reports": []})
        self.bridges_before = self.forecast.bridges.set_index("structure_number")

        with Store.open(folder / "hidden") as store:
            subjects = Subjects.load(store)
        priors = disturbed(subjects.priors, self.random) if other_priors else subjects.priors
        true_bridges = one_truth(subjects.bridges, subjects.keys + f"/experiment {seed}", priors, subjects.study)
        details = [field.column for field in registry().values() if field.group == "details"]
        columns = pd.Series([column for column in details if column in priors.root])
        if not liquefaction:
            columns = columns[columns != "liquefaction"]
        self.truth = as_details(true_bridges, priors, columns, subjects.table["structure_number"])

    def reveal(self, details: pd.DataFrame, until: str | None = None) -> pd.DataFrame:
        """The bridges' results with these details, by structure number and in order of priority."""
        path = self.folder / "details.csv"
        details.to_csv(path)
        settings = {"details": str(path)} | QUICK
        results = quakespan.run(self.study, self.folder / "out", settings=settings, until=until)
        return results.bridges.set_index("structure_number")

    def fields(self) -> str:
        """How many undetermined bridges each field was forecast to settle, beside how many it does."""
        undetermined = self.bridges_before.query("screening_class == 'undetermined'").index

        def settled_by(columns: list[str]) -> int:
            classes = self.reveal(self.truth[columns], until="screen")["screening_class"]
            return (classes[undetermined] != "undetermined").sum()

        fields = self.forecast.tables["fields"]
        is_detail = fields["field"].isin(self.truth.columns)  # the truth has no site class
        compared = fields[is_detail].nlargest(COMPARED_FIELDS, "bridges_settled")
        compared["outcome"] = [settled_by([column]) for column in compared["field"]]
        rows = [(f"`{row.field}`", row.bridges_settled, row.outcome) for row in compared.itertuples()]
        # The running total counts every field above it, so it can be checked only above the first that the truth lacks.
        leading = fields[is_detail.cummin()].head(LEADING_FIELDS)
        if len(leading) > 1:
            together = settled_by(list(leading["field"]))
            rows.append((f"The first {len(leading)} of fields.csv", leading["settled_so_far"].iloc[-1], together))
        correlation = compared["bridges_settled"].rank().corr(compared["outcome"].rank())

        lines = ["| Field | Forecast | Outcome |", "|---|---|---|"]
        for name, forecast, outcome in rows:
            lines.append(f"| {name} | {forecast:,} | {outcome:,} |")
        lines.append(
            f"Of {len(undetermined):,} undetermined. Rank correlation over {len(compared)} fields: {correlation:.2f}."
        )
        return "\n".join(lines)

    def bands(self) -> str:
        """How often the true rank of the first bridges is within their band, and on which side if not.

        The details are revealed in both rows. In the second each detour is wrong too, by its own dispersion.
        """
        true_rank = self.reveal(self.truth)["priority_rank"]
        first = self.bridges_before.head(BANDED).dropna(subset="rank_p10")
        lines = [
            "| True detours | Within the band | Ahead of it | Behind it | In the first 100: forecast, true |",
            "|---|---|---|---|---|",
        ]
        for detours, ranks in {"As used": true_rank, "Made up": self.ranks_with_other_detours()}.items():
            rank = ranks[first.index]
            is_ahead = rank < first["rank_p10"]
            is_behind = rank > first["rank_p90"]
            within = f"{(~is_ahead & ~is_behind).mean():.0%} of {len(first)}"
            in_top = f"{first['p_top'].sum():.0f}, {(rank <= TOP).sum()}"
            lines.append(f"| {detours} | {within} | {is_ahead.mean():.0%} | {is_behind.mean():.0%} | {in_top} |")
        return "\n".join(lines)

    def ranks_with_other_detours(self) -> pd.Series:
        """The ranks by avoidable loss of the run last revealed, with a lognormal error in each detour."""
        with Store.open(self.folder / "out") as store:
            subjects = Subjects.load(store)
            risk = best_risk(store)
            costs = study_consequences(store, subjects)
            avoidable_rates = risk[rate_columns()].to_numpy() - rates_if_built_today(store, subjects, risk)
        repair, traffic, beneath = costs.annual_loss(avoidable_rates)
        avoidable = repair + beneath + traffic * self.random.lognormal(0, costs.detour_dispersion[:, 0])
        return pd.Series(avoidable, index=subjects.table["structure_number"]).rank(ascending=False)

    def visits(self) -> str:
        """How near each plan of visits brings the top of the priority list to the true one.

        Each visit records the same fields: all that survey.csv asks for anywhere.
        """
        survey = self.forecast.tables["survey"]
        recorded_fields = survey["fields"].str.split(";").explode().unique()
        recorded_fields = self.truth.columns.intersection(recorded_fields)
        true_loss = self.reveal(self.truth)["avoidable_loss_usd"]
        truly_worst = true_loss.head(TOP)
        flagged = self.bridges_before.index[self.bridges_before["flagged"]]
        plans = {
            "At random, of the flagged": self.random.choice(flagged, VISITS, replace=False),
            "The top of the priority list": self.bridges_before.index[:VISITS],
            "The top of survey.csv": survey["structure_number"].head(VISITS),
        }
        priority_lists = {"None": self.bridges_before}
        for name, visited in plans.items():
            priority_lists[name] = self.reveal(self.truth.loc[visited, recorded_fields])

        lines = ["| Visits | Truly worst in the top | Their avoidable loss that the top misses |", "|---|---|---|"]
        for name, bridges in priority_lists.items():
            top = bridges.index[:TOP]
            found = top.isin(truly_worst.index).sum()
            share_missed = 1 - true_loss[top].sum() / truly_worst.sum()
            lines.append(f"| {name} | {found} | {share_missed:.1%} |")
        return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--other-priors", action="store_true", help="draw the truth from priors that differ from ours")
    parser.add_argument("--no-liquefaction", action="store_true", help="leave liquefaction out of the truth too")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the runs in this folder, and reuse them")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (options.keep or Path(scratch)).resolve()
        experiment = Experiment(options.study, folder, options.seed, options.other_priors, not options.no_liquefaction)
        measure = {"fields": experiment.fields, "bands": experiment.bands, "visits": experiment.visits}
        for part in options.only:
            print(measure[part](), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
