"""Bridge files that a study lists."""

import pytest

import quakespan
from quakespan.analysis.methods.nettis.bands import MEAN
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.errors import InputError
from tests.analysis.drawings.drawings import EXAMPLES, STEEL
from tests.helpers import Project

TEXT = (EXAMPLES / f"{STEEL}.toml").read_text(encoding="utf-8").replace("made_up = true", 'structure_number = "001"')


@pytest.mark.slow
def test_a_listed_file_replaces_the_sampled_results(tmp_path):
    project = Project(tmp_path)
    project.inventory({}, {})
    before = project.run().bridges.set_index("structure_number")
    project.write("b.toml", TEXT)
    project.configure('bridge_files = ["b.toml"]')
    after = project.run(settings={"survey.plan": True}).bridges.set_index("structure_number")
    assert after["fragility_source"]["1"] == "detail (b.toml)"
    assert (after["closure_rate"] != before["closure_rate"][after.index]).to_dict() == {"1": True, "2": False}
    with Store.open(project.out) as store:
        subjects = Subjects.load(store)
        rates = (BestCurves.load(store, subjects).under_hazard(MEAN)[:, 2] * subjects.curves.weights()[0]).sum(axis=1)
    assert rates == pytest.approx(after["closure_rate"][["1", "2"]].to_numpy(), rel=0.01)


@pytest.mark.parametrize(
    ("old", "new", "words"), [('"001"', '"9"', "matches 0"), ("bars = 12", "bars = -1", "bars = -1")]
)
def test_a_study_refuses_a_bad_or_unmatched_file_on_reading(tmp_path, old, new, words):
    project = Project(tmp_path)
    project.write("b.toml", TEXT.replace(old, new))
    project.configure('bridge_files = ["b.toml"]')
    with pytest.raises(InputError, match=f"b.toml: .*{words}"):
        project.ingest()


def test_a_bridge_with_a_file_gets_options_from_its_drawings(project):
    project.write("b.toml", TEXT)
    project.configure('bridge_files = ["b.toml"]')
    rate = project.run(settings={"population.samples": 10}).bridges["closure_rate"].item()
    (project.folder / "b.toml").unlink()  # The store has it.
    project.write("costs.csv", "item,usd\nmobilisation,0\nsteel_jackets,100\n")
    tables = quakespan.retrofit(project.out, "5M", include=["1=isolation"], costs=project.folder / "costs.csv").tables
    options = tables["program_options"].set_index("measure")
    assert list(tables["program"]["measure"]) == ["isolation"]
    assert {"replacement", "transverse_restrainers", "new_bearings + steel_jackets"} < set(options.index)
    assert options["closure_rate_before"].to_numpy() == pytest.approx(rate, rel=0.01)
    assert options["closure_rate_after"].min() < rate / 2
    # 961 square feet of column, rounded up to $1,000.
    assert list(options.loc[["steel_jackets", "heavy_steel_jackets"], "cost_usd"]) == [97_000, 145_000]
    has_placeholder = options["note"].str.contains("placeholder")
    assert list(has_placeholder[["steel_jackets", "transverse_restrainers", "replacement"]]) == [False, True, False]
