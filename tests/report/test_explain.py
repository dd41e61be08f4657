"""What `explain` shows, and how little it needs to show it."""

import dataclasses
import re
import shutil
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import pytest
from pydantic import TypeAdapter

import quakespan
from quakespan.analysis.mechanics.members import Component
from quakespan.analysis.methods.hazus import DAMAGE_STATES
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.report.explain.case import read_case
from quakespan.report.explain.rank import rank_lines
from quakespan.report.marks import FIELDS_BEHIND
from quakespan.report.tables import link_ids
from quakespan.report.text.words import CLASS_CURVE, DAMAGE_MEANINGS, link_id
from quakespan.schemas.fields import Field, registry
from quakespan.schemas.structure_numbers import unpadded, unpadded_number

SETTINGS = "quakespan.schemas.study"  # Typer may import pydantic itself, but building these models is the slow part.
SLOW_TO_IMPORT = {"numpy", "pandas", "pyarrow", "scipy", "numba", "shapely", "geopandas", "rasterio"}
SLOW_TO_IMPORT |= {"pyogrio", "fastapi", "networkx", "pygmm", "highspy", SETTINGS}
LISTING_IMPORTS = """
import sys
from quakespan.cli import app
app(sys.argv[1:], standalone_mode=False)
print(*sys.modules, file=sys.stderr)
"""


def output_and_slow_imports(*arguments):
    command = [sys.executable, "-c", LISTING_IMPORTS, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    return done.stdout, SLOW_TO_IMPORT & set(done.stderr.split())


def test_explain_and_help_import_no_slow_library(demo):
    text, imported = output_and_slow_imports("explain", demo.folder, "09900001")
    assert "Annual loss" in text
    assert imported == set()
    assert output_and_slow_imports("--help")[1] == set()


def test_init_imports_only_the_settings(tmp_path):
    assert output_and_slow_imports("init", tmp_path)[1] == {SETTINGS}


def numbers_in(line):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?", line)]


def table_in(text, heading):
    """The numbers in each damage state's row of a section's table."""
    section = text.split(f". {heading}\n")[1]
    return np.array([numbers_in(re.search(rf"^ +{state}  .*", section, re.MULTILINE)[0]) for state in DAMAGE_STATES])


@pytest.mark.parametrize("rank", [1, 2, 40, 150])
def test_the_printed_figures_lead_to_the_loss_in_bridges_csv(demo, rank):
    bridge = demo.bridges.iloc[rank - 1]
    text = quakespan.explain(demo.folder, bridge["structure_number"])
    rates_or_worse = table_in(text, "How often it would be damaged and closed")[:, 0]
    _, repair, detours, beneath, whole_cost = table_in(text, "What the damage would cost").T
    cost, rates, _, rates_today, _ = table_in(text, "Annual loss").T
    weight = 1.5 if "each loss counts 1.5 times" in text else 1

    assert cost == pytest.approx(whole_cost)
    assert cost == pytest.approx(repair + detours + beneath, abs=2)
    assert rates[::-1].cumsum()[::-1] == pytest.approx(rates_or_worse, rel=0.002)
    assert weight * cost @ rates == pytest.approx(bridge["annual_loss_usd"], rel=0.002)
    assert weight * cost @ (rates - rates_today) == pytest.approx(bridge["avoidable_loss_usd"], rel=0.005)
    assert f"rank {rank} of 319" in text


@pytest.mark.parametrize(("best", "worst", "is_remarked"), [(2, 60, True), (1, 60, False)])
def test_a_range_that_leaves_out_the_rank_says_why(demo, best, worst, is_remarked):
    case = read_case(demo.folder, demo.bridges["structure_number"][0])
    case.bridge.update(rank_p10=best, rank_p90=worst, p_top=0.9)
    text = " ".join(rank_lines(case))
    assert f"8 chances in 10 of ranking from {best} to {worst}" in text
    assert ("leaves out its present rank" in text) == is_remarked


def test_a_store_without_the_kept_tables_is_explained_in_the_same_words(demo, tmp_path):
    shutil.copyfile(demo.folder / "study.duckdb", tmp_path / "study.duckdb")
    with duckdb.connect(tmp_path / "study.duckdb") as connection:
        connection.execute("DROP TABLE explained_run; DROP TABLE explained_bridges; DROP TABLE sample_spreads")
    for number in ("9900001", "9900018", "9900079"):
        assert quakespan.explain(tmp_path, number) == quakespan.explain(demo.folder, number)


def test_the_kept_spreads_are_those_of_the_samples(demo):
    with Store.open(demo.folder) as store:
        population, _ = Subjects.load(store).population()
        spreads = store.read("sample_spreads")
    for level in (10, 50, 90):
        expected = np.percentile(population.seat_length, level, axis=1, method="nearest")
        assert spreads[f"seat_length:{level}"].to_numpy() == pytest.approx(expected, rel=1e-6, nan_ok=True)
    assert spreads["bearing_type:rocker"].fillna(0).to_numpy() == pytest.approx(
        population.bearing_type.is_("rocker").mean(axis=1)
    )


def test_the_light_modules_use_the_names_that_the_analyses_do():
    assert {*FIELDS_BEHIND, CLASS_CURVE} == {component.label for component in Component}
    assert tuple(DAMAGE_MEANINGS) == DAMAGE_STATES
    assert link_ids(pd.Series([7])).item() == link_id(7)


def test_one_structure_number_is_unpadded_as_a_column_of_them_is():
    numbers = ["0042", " 0 7a", "12.0", "000", "1C 302"]
    expected = ["42", "7A", "12", "0", "1C 302"]
    assert unpadded(pd.Series(numbers)).tolist() == list(map(unpadded_number, numbers)) == expected


def test_every_field_of_the_registry_has_values_of_the_declared_types():
    validator = TypeAdapter(Field)
    for field in registry().values():
        assert validator.validate_python(dataclasses.asdict(field)) == field
