"""The sections of an explanation that say what went in: the record, the site, the assumed details and the problems."""

import numpy as np
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.structure_numbers import unpadded, unpadded_number
from quakespan.schemas.traits import specs
from quakespan.schemas.units import Floats


def value_as_text(value: float | str, field: Field) -> str:
    """Write a field's SI value in the users' unit, to four figures or to the nearest whole number."""
    if isinstance(value, str):
        return value
    number = value / field.size
    if np.isinf(number):  # only a detour can be infinite
        return "dead end"
    if abs(number) >= 1000:
        return f"{number:.0f}"
    return f"{number:.4g}"


def inventory_lines(bridge: pd.Series) -> list[str]:
    """Give the bridge's place in the inventory, and the numbers and codes recorded there."""
    recorded = []
    for name, field in registry().items():
        is_listed = field.group == "inventory" and field.kind in ("number", "integer", "choice")
        if is_listed and pd.notna(bridge[name]):
            recorded.append(f"{field.column}={value_as_text(bridge[name], field)}")
    return [f"From {bridge['file']}, line {bridge['line']}.", ", ".join(recorded)]


def hazard_lines(store: Store, bridge: pd.Series) -> list[str]:
    """Give the site and its design spectrum. The site factors are recovered as Fa = SDS / Ss and Fv = SD1 / S1."""
    if pd.isna(bridge["latitude"]):
        return ["No usable position."]
    site = (
        f"Position {bridge['latitude']:.5f}, {bridge['longitude']:.5f}. "
        f"Site class {bridge['site_class']} ({bridge['site_class_basis']})."
    )
    if pd.isna(bridge["hazard_basis"]):
        return [site, "The hazard sources give no curve here."]
    fa = bridge["sds"] / bridge["ss"]
    fv = bridge["sd1"] / bridge["s1"]
    lines = [
        site,
        f"Hazard: {bridge['hazard_basis']}. At {store.study.hazard.return_period:g} years:",
        f"SDS = Fa {fa:.2f} x Ss {bridge['ss']:.3f} = {bridge['sds']:.3f} g",
        f"SD1 = Fv {fv:.2f} x S1 {bridge['s1']:.3f} = {bridge['sd1']:.3f} g",
    ]
    if "; class " in bridge["hazard_basis"]:
        lines.append(
            "Those are for FHWA's and Indiana's rules and for simulated design. The rates take the class's own curves: "
            f"Sa(0.2 s) = {bridge['own_sa_short']:.3f} g and Sa(1.0 s) = {bridge['own_sa_1s']:.3f} g."
        )
    return lines


def population_lines(store: Store, bridge: pd.Series) -> list[str]:
    """Give each recorded detail, and the spread of each assumed one."""
    # The store holds no samples. Each bridge is seeded by its key, so drawing again gives the run's own.
    subjects = Subjects.load(store)
    position = subjects.table.index.get_loc(bridge.name)
    population, _ = subjects.take([position]).population()
    assumed_columns = str(bridge["assumed_fields"]).split(";")
    assumed_columns = [column for column in assumed_columns if column != "detour_mi"]  # the priority section gives it

    lines = [f"{store.study.population.samples} samples; a number is their median (10th to 90th percentile)."]
    for name, field in specs().items():
        if field.column in assumed_columns and np.isfinite(population.by_name(name)).all():
            samples = population.by_name(name)[0]
            lines.append(f"{field.column:<30}assumed   {_describe_samples(samples, field)}")
        elif field.group == "details" and name != "site_class" and pd.notna(bridge[name]):
            lines.append(f"{field.column:<30}recorded  {value_as_text(bridge[name], field)}")
    return lines


def _describe_samples(samples: Floats, field: Field) -> str:
    """Give the share of each choice, or the median with the 10th and 90th percentiles."""
    if field.choices:
        choices = np.array(list(field.choices))[samples.astype(int)]
        shares = pd.Series(choices).value_counts(normalize=True)
        return ", ".join(f"{choice} {share:.0%}" for choice, share in shares.items())
    percentiles = np.percentile(samples, [10, 50, 90], method="nearest")
    low, median, high = (value_as_text(value, field) for value in percentiles)
    if low == high:
        return median
    return f"{median} ({low} to {high})"


def problem_lines(store: Store, bridges: pd.DataFrame, bridge: pd.Series) -> list[str]:
    """Give the rows of problems.csv that have this bridge's structure number, unless they are another bridge's."""
    problems = store.read("problems").fillna({"field": "", "value": ""})
    problems = problems[unpadded(problems["structure_number"]) == unpadded_number(bridge["structure_number"])]
    if "state" in problems:  # a store of format 1 has no such column
        problems = problems[problems["state"].isna() | (problems["state"] == bridge["state"])]
    namesakes = bridges[unpadded(bridges["structure_number"]) == unpadded_number(bridge["structure_number"])].drop(
        bridge.name
    )
    others_records = set(zip(namesakes["file"], namesakes["line"], strict=True))
    others_records.discard((bridge["file"], bridge["line"]))

    lines = []
    for problem in problems.itertuples():
        if (problem.file, problem.line) in others_records:
            continue
        location = f"{problem.file} line {problem.line:.0f}"
        cell = f"{problem.field} {problem.value}".strip()
        if cell:
            location += f" ({cell})"
        lines.append(f"{problem.severity}, {location}: {problem.message}")
    return lines
