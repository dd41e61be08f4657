"""Messages that name their cause and whose cure works, and what `check` reports when some inputs are missing."""

import re
import tomllib

import geopandas
import pandas as pd
import pytest
import shapely
from typer.testing import CliRunner

import quakespan
from quakespan.cli import app
from quakespan.connectors.study_file import parse_setting, read_study
from quakespan.report.templates import study_template
from quakespan.schemas.study import Study


def refusal(project, top="", tables=""):
    project.configure(top, tables)
    with pytest.raises(quakespan.InputError) as error:
        read_study(project.study)
    return str(error.value)


@pytest.mark.parametrize(
    ("written", "cured"),
    [
        (r"C:\Users\me\d.csv", "C:/Users/me/d.csv"),
        (r"new\table.csv", "new/table.csv"),
        (r"\\server\gis\d.csv", "//server/gis/d.csv"),
    ],
)
def test_a_backslash_is_named_and_the_path_given_as_it_should_be(project, written, cured):
    message = refusal(project, f'details = ["{written}"]')
    assert "backslash" in message
    assert f'"{cured}"' in message


def test_a_backslash_elsewhere_is_not_blamed_for_another_slip(project):
    assert refusal(project, "details = ['a\\b.csv']\nname = ").endswith("Correct that line.")
    with pytest.raises(quakespan.InputError, match="backslash"):
        parse_setting(r'details=["C:\data\d.csv"]')


@pytest.mark.parametrize(
    ("top", "tables", "home"),
    [
        ("", '[site]\nboundaries = "c.shp"', "at the top of the file"),
        ("", 'state = "IN"', "at the top of the file"),
        ("", '[columns]\nstate = "IN"', "at the top of the file"),
        ("", '[codes.bearing_type]\ndetails = ["d.csv"]', "at the top of the file"),
        ("", '[liquefaction]\nroute_field = "ROUTE"', "under [roads]"),
        ("", '[survey]\n"Bent Ht" = "pier_height_ft"', "under [columns]"),
        ("hub = true", "", "under [[places]]"),
        ('places = "places.csv"', "", "under [network]"),
    ],
)
def test_a_key_under_the_wrong_table_is_told_where_it_belongs(project, top, tables, home):
    assert f"belongs {home}" in refusal(project, top, tables)


def test_a_table_pasted_a_second_time_is_named(project):
    assert "already has [columns]" in refusal(project, tables="[columns]\n[site]\n[columns]")


def test_the_template_with_every_key_uncommented_is_a_study_that_names_every_input():
    text = re.sub(r'(?m)^# ?(?=\[|(?:\w+|"[\w ]+") = )', "", study_template())
    study = Study.model_validate(tomllib.loads(text))
    assert set(Study.model_fields) - study.model_fields_set == {"made_up"}
    for section in (study, study.network, study.motions):
        assert None not in section.model_dump().values()
    assert None not in (study.site.path, study.liquefaction.path, study.roads.path)


def test_check_reports_the_rest_and_every_missing_file(project):
    project.inventory({}, {"year_built": "old"})
    project.configure('details = ["gone.csv"]', '[roads]\npath = "roads.gpkg"')
    for name in ("PGA.csv", "SA1P0.csv"):
        (project.folder / name).unlink()
    shown = CliRunner().invoke(app, ["check", str(project.study), "--out", str(project.out)])
    assert shown.exit_code == 2
    assert "2  100.0%  all that the screening needs but hazard" in shown.stdout
    assert "line 3, year_built" in shown.stdout
    assert sorted(re.findall(r"([\w.]+): no such file", shown.stderr)) == [
        "PGA.csv",
        "SA1P0.csv",
        "gone.csv",
        "roads.gpkg",
    ]
    assert list(pd.read_csv(project.out / "problems.csv")["field"]) == ["year_built"]


def test_check_reads_a_study_that_names_no_hazard_yet_and_its_cure_can_be_pasted(project):
    project.write("study.toml", 'inventory = ["inventory.csv"]\n')
    with pytest.raises(quakespan.InputError, match="names no hazard") as error:
        quakespan.check(project.study)
    assert "1 bridge\n" in error.value.results.summary
    project.write("study.toml", project.study.read_text() + str(error.value).partition("\n")[2])
    assert read_study(project.study).hazard.source[0].path == "hazard/PGA.csv"


def test_check_names_the_missing_hazard_beside_an_inventory_that_cannot_be_read(project):
    project.write("inventory.csv", "a,b\n1,2\n")
    (project.folder / "PGA.csv").unlink()
    with pytest.raises(quakespan.InputError, match=r"(?s)PGA\.csv: no such file.*no column of structure numbers"):
        quakespan.check(project.study)


def test_the_cures_for_boundaries_name_no_key_that_they_lack(project):
    outline = geopandas.GeoSeries([shapely.box(4e5, 42e5, 6e5, 43e5)], crs=26916)
    outline.to_file(project.folder / "c.shp")
    (project.folder / "c.prj").unlink()
    for layer in ("counties", "districts"):
        outline.to_file(project.folder / "c.gpkg", layer=layer)
    for name, cure in (("c.shp", "Put its .prj file beside it"), ("c.gpkg", "to a file of its own")):
        project.configure(f'boundaries = "{name}"')
        assert cure in project.refusal()
