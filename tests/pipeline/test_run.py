"""Whole runs on made-up studies."""

import hashlib
import itertools
import json
from pathlib import Path

import duckdb
import numpy as np
import pytest

import quakespan
from quakespan.pipeline.stages import screen
from quakespan.schemas.fields import registry
from tests.helpers import contents


def test_the_closure_rate_matches_the_closed_form(project):
    """On class B the curve stays a power law, so λ = H(median)·exp(k²β²/2)."""
    project.inventory({"material": "prestressed", "site_class": "B"})
    row = project.run().bridges.iloc[0]
    assert row["hazus_class"] == "HWB17"
    expected = 1e-3 * (0.45 * 1.125 / 0.08) ** -2.5 * np.exp(2.5**2 * 0.6**2 / 2)
    assert row["hazus_closure_rate"] == pytest.approx(expected, rel=0.02)


def test_every_bridge_is_one_row_in_priority_order_with_no_data_last(project):
    project.inventory({"length_ft": None}, {"design": "culvert"}, {}, {"daily_traffic": 90000}, {"main_spans": 0})
    bridges = project.run().bridges
    assert list(bridges["structure_number"]) == ["4", "3", "2", "1", "5"]
    assert bridges["priority_rank"].fillna(0).tolist() == [1, 2, 3, 0, 0]
    assert list(bridges["screening_rule"][3:]) == ["no length", "no number of spans"]
    assert bridges["fragility_source"][3:].str.startswith("none").all()
    assert bridges.loc[3:, ["closure_rate", "priority_index", "p_green"]].isna().all(axis=None)
    assert bridges["closure_rate"][2] == 0


@pytest.mark.slow
def test_of_every_kind_a_bridge_of_todays_code_has_nothing_to_gain_and_an_old_one_on_piers_has(project):
    materials = list(registry()["material"].choices)[1:8]  # from concrete to timber
    designs = ("slab", "stringer", "multiple_box", "through_truss", "culvert")
    kinds = []
    for material, design, spans, skew in itertools.product(materials, designs, (1, 2, 5), (0, 45)):
        if design == "slab" and "steel" in material:
            continue
        span = 40 if design == "slab" else 80
        geometry = {"main_spans": spans, "skew_deg": skew, "max_span_ft": span, "length_ft": (span - 5) * spans}
        kinds.append({"material": material, "design": design} | geometry)
    project.inventory(*(kind | {"year_built": year} for year in (2015, 1960) for kind in kinds))
    bridges = project.run(settings={"population.samples": 20}).bridges
    is_new = bridges["year_built"] == 2015
    is_on_piers = (bridges["main_spans"] > 1) & (bridges["design"] != "culvert")
    assert (bridges.loc[is_new, "avoidable_loss_usd"] == 0).all()
    assert (bridges.loc[~is_new & is_on_piers, "avoidable_loss_usd"] > 0).all()


@pytest.mark.slow
def test_results_do_not_depend_on_row_order_chunks_or_workers(demo, tmp_path, monkeypatch):
    inputs = demo.folder / "inputs"
    header, *rows = (inputs / "made_up_nbi.csv").read_text().splitlines()
    (tmp_path / "reversed.csv").write_text("\n".join([header, *rows[::-1], ""]))
    monkeypatch.setattr(screen, "_SAMPLES_AT_ONCE", 1850)
    quakespan.run(inputs / "study.toml", tmp_path, workers=3, settings={"inventory": str(tmp_path / "reversed.csv")})
    assert (tmp_path / "bridges.csv").read_bytes() == (demo.folder / "bridges.csv").read_bytes()


def test_the_store_records_its_format_the_product_the_settings_and_checksums(project):
    project.run(settings={"population.samples": 20})
    with duckdb.connect(project.out / "study.duckdb", read_only=True) as store:
        meta = dict(store.sql("SELECT key, value FROM meta").fetchall())
        inputs = store.sql("SELECT path, sha256 FROM inputs").fetchall()
    assert meta["format_version"] == "2"
    assert meta["product_version"] == quakespan.__version__
    assert json.loads(meta["study"])["population"]["samples"] == 20
    assert {path for path, _ in inputs} == {"study.toml", "inventory.csv", "PGA.csv", "SA0P2.csv", "SA1P0.csv"}
    assert all(hashlib.sha256((project.folder / path).read_bytes()).hexdigest() == digest for path, digest in inputs)


def test_a_store_of_a_newer_format_is_refused(project):
    project.run(until="ingest")
    with duckdb.connect(project.out / "study.duckdb") as store:
        store.execute("UPDATE meta SET value = '99' WHERE key = 'format_version'")
    with pytest.raises(quakespan.InputError, match="Upgrade quakespan"):
        quakespan.open_results(project.out)


def test_a_run_writes_reports_for_as_far_as_it_went(project):
    bridges = project.run(until="screen").bridges
    assert bridges["screening_class"].notna().all()
    assert bridges["priority_rank"].isna().all()
    assert "Annual loss" not in quakespan.explain(project.out, "1")


def test_a_failed_run_leaves_earlier_results_whole(project):
    project.run()
    before = contents(project.out)
    project.write("SA1P0.csv", "broken")
    assert "SA1P0.csv" in project.refusal()
    assert contents(project.out) == before


def test_a_file_open_in_excel_is_named_and_nothing_is_lost(project, monkeypatch):
    project.run()
    before = contents(project.out)
    replace = Path.replace

    def locked(source, target):
        if source == project.out / "problems.csv":
            raise PermissionError(13, "The file is being used by another process")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    project.inventory({}, {})
    assert "problems.csv: cannot be replaced" in project.refusal()
    assert contents(project.out) == before


def test_results_never_replace_an_input(project):
    (project.folder / "inventory.csv").rename(project.folder / "bridges.csv")
    project.configure('inventory = "bridges.csv"')
    project.out = project.folder
    before = contents(project.folder)
    assert "is an input" in project.refusal()
    assert contents(project.folder) == before


def test_progress_is_reported_to_its_end(project):
    steps = {}
    project.run(progress=lambda step, done, total: steps.update({step: done / total}))
    assert {"Reading inputs", "Screening", "Writing results"} <= set(steps)
    assert set(steps.values()) == {1}
