"""One made-up inventory gives the same bridges in every form."""

import json

import pandas as pd
import pytest

from quakespan import InputError
from quakespan.schemas.units import FOOT
from tests.connectors.forms import writers
from tests.connectors.forms.writers import IN_MEMORY, ON_DISK, RECORDS, delimited, fixed_width, read, save, write_form


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return read(save(tmp_path_factory.mktemp("clean"), delimited()))[0]


def test_the_plain_form_gives_what_was_written(expected):
    assert list(expected["state"] + " " + expected["structure_number"]) == ["17 A 7", "18 022960", "18 3E2734"]
    last = expected.iloc[2]
    assert list(last[["length", "underclearance", "latitude", "longitude"]]) == pytest.approx(
        [60.2, 4.95, 38.2525, -87.3]
    )
    assert list(last[["material", "design", "feature_crossed"]]) == ["prestressed", "multiple_box", "CAÑON RD, EAST"]


@pytest.mark.parametrize("form", [*IN_MEMORY, *ON_DISK])
def test_every_form_gives_the_same_bridges(tmp_path, expected, form):
    bridges, problems = read(write_form(tmp_path, form))
    same = expected.columns.drop(["file", "line", "record_type"])
    pd.testing.assert_frame_equal(bridges[same], expected[same], rtol=1e-9)
    assert set(problems["severity"]) <= {"note"}


@pytest.mark.slow
def test_the_forms_are_screened_alike(project):
    results = []
    for form in ("delimited", "fixed width", "snbi json", "shapefile"):
        project.configure(f'inventory = "{write_form(project.folder, form).name}"')
        results.append(project.run(until="screen").bridges.drop(columns=["file", "line"], errors="ignore"))
    assert results[0]["screening_class"].ne("no_data").sum() == 2
    for other in results[1:]:
        pd.testing.assert_frame_equal(other, results[0])


@pytest.mark.parametrize("form", ["older, with routes beneath", "fixed width"])
def test_a_route_beneath_is_listed_once(tmp_path, form):
    problems = read(write_form(tmp_path, form))[1]
    assert set(problems["field"]) == {"record_type"}
    assert problems["line"].is_unique


@pytest.mark.parametrize(("old", "new"), [("CREEK ", "CREEK"), ("CREEK", "CREEK X")])
def test_a_shifted_fixed_record_keeps_only_its_key(tmp_path, old, new):
    bridges, problems = read(save(tmp_path, fixed_width().replace(old, new)))
    assert bridges["length"].isna().tolist() == [False, True, False]
    assert problems["line"].item() == 1
    assert "out of place" in problems["message"].item()


def test_a_fixed_record_cut_within_a_number_does_not_give_part_of_it(tmp_path):
    bridges, problems = read(save(tmp_path, fixed_width(RECORDS[1:]) + fixed_width()[:227]))
    assert bridges.loc[1, ["max_span", "length"]].fillna(0).tolist() == [24.4, 0]
    assert "cut short" in problems["message"].item()


def test_a_row_that_excel_split_at_a_comma_is_put_together_again(tmp_path, expected):
    lines = [line if "CAÑON" in line else f"{line}," for line in delimited().splitlines()]
    assert read(save(tmp_path, "\n".join(lines)))[0]["length"].equals(expected["length"])


def test_a_shapefile_whose_short_names_cannot_be_told_apart_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be told apart"):
        read(save(tmp_path, "STRUCTURE_,LAT_016,STRUCTUR_1,STRUCTUR_2\n7,38301800,4,2\n"))


def test_a_route_pasted_with_a_no_break_space_is_the_route(tmp_path):
    save(tmp_path, "nbi,road_link\n22960,US\u00a041\n", "d.csv")
    assert read(save(tmp_path, delimited()), details=["d.csv"])[0].loc[1, "road_link"] == "US 41"


def test_a_shored_bridge_is_not_taken_for_a_temporary_one(tmp_path):
    text = "nbi,OPEN_CLOSED_POSTED_041,TEMP_STRUCTURE_103\nA 7,E,T\n22960,D,T\n3E2734,P,yes\n"
    bridges, problems = read(save(tmp_path, delimited()), details=[save(tmp_path, text, "d.csv").name])
    assert bridges["temporary"].fillna("").tolist() == ["yes", "", "yes"]
    assert problems["line"][problems["field"] == "temporary"].tolist() == [3]


def snbi(tmp_path, **sets):
    bridges, problems = read(save(tmp_path, json.dumps([writers.snbi()[0] | sets])))
    return bridges.iloc[0].fillna(""), " ".join(problems["message"])


@pytest.mark.parametrize(
    ("sets", "abutment", "pier"),
    [
        (["A01 C01 A04", "P01 C01 P01"], "integral", "wall"),
        (["A01 C01 A04", "A02 C01 A05", "P01 C01 P02"], "semi_integral", "single_column"),
        (["A01 C01 A04", "A02 C01 A02", "P01 C01 B01", "P02 C01 P03"], "seat", "column_bent"),
        (["A01 C01 A04", "A02 C01 U", "P01 C01 P01", "P02 C01 P03"], "", ""),
        (["A01 C01 A01", "P01 C03 B03 P04", "W01 C01 P01"], "seat", "precast_pile_bent"),
        (["A01 C01 A04-T", "P01 C01 P01-T"], "", ""),
        (["A01 C01 A02", "P01 S01 B03 P01 E01"], "seat", "encased_pile_bent"),
        (["A01 C01 A02", "P01 S01 B03 P01 C01 E01"], "seat", "encased_pile_bent"),
        (["A01 C01 A02", "P01 S01 B03 P01 C01 0"], "seat", "other"),
        (["A01 C01 A05", "P01 S01 B01"], "semi_integral", "other"),
        (["A01 C01 A04", "P01 C01 B03 U"], "integral", ""),
    ],
)
def test_snbi_substructure_sets_fill_the_details_or_say_why_not(tmp_path, sets, abutment, pier):
    tags = ("BSB01", "BSB03", "BSB04", "BSB06", "BSB05", "BSB07")
    given = [dict(zip(tags, codes.split(), strict=False)) for codes in sets]
    bridge, messages = snbi(tmp_path, SubstructureSets=given)
    assert (bridge["abutment_type"], bridge["substructure_type"]) == (abutment, pier)
    assert ("left unknown" in messages) == (not pier)


@pytest.mark.parametrize(
    ("sets", "values", "message"),
    [
        (["M01 2 6 C03 3 G02", "W01 2 1 S01 1 G02"], ["prestressed_continuous", "stringer", 2, 6], ""),
        (["M01 3 1 CR-T C-T S01"], ["concrete_continuous", "slab", 3, ""], ""),
        (["M01 1 2 S04 1 T02", "M02 4 5 S01 1 G02"], ["steel", "stringer", 5, 5], "different kinds"),
        (["M01 3 5 S01 9 G02"], ["steel", "stringer", 3, 5], "taken as simple"),
        (["M01 3 5 4 2 Z99"], ["", "", 3, ""], "[codes.design]"),
        (["M01 2 5 S01 1 G02", "C02 3 1 C01 7 F02"], ["steel", "stringer", 2, 5], ""),
        (["M01 2 5 S01 1 G02", "M02 3 1 C01 7 A01"], ["steel", "stringer", 5, 5], "different kinds"),
        (["C01 3 1 C01 7 F02", "A01 2 5 S01 1 G02"], ["concrete", "culvert", 3, ""], "approach is not buried"),
        (["C01 3 1 C01 1 S01"], ["concrete", "slab", 3, ""], "not coded as buried"),
        (["M01 x 5 S01 1 G02"], ["steel", "stringer", "", 5], "not a number"),
    ],
)
def test_snbi_span_sets_give_the_kind_of_bridge(tmp_path, sets, values, message):
    tags = ("BSP01", "BSP02", "BSP03", "BSP04", "BSP05", "BSP06")
    bridge, messages = snbi(tmp_path, SpanSets=[dict(zip(tags, codes.split(), strict=True)) for codes in sets])
    assert list(bridge[["material", "design", "main_spans", "beams"]]) == values
    if message:
        assert message in messages
    else:
        assert not messages


def test_fhwas_translation_of_an_old_record_gives_the_same_kind_of_bridge(tmp_path):
    """By FHWA's Detailed Code Mapping. Orthotropic decks (8) become slabs there, and tunnels (18) are dropped."""
    materials = dict(enumerate(["X-T", "CR-T", "CR-T", "S-T", "S-T", "CP-T", "CP-T", "T-T", "M-T", "AI-T"]))
    designs = {
        0: "X-T", 1: "S-T", 2: "GB-T", 3: "G09", 4: "GT-T", 5: "BM-T", 6: "BS-T", 7: "F-T", 9: "T01", 10: "T-T",
        11: "AD-T", 12: "AT-T", 13: "L01", 14: "L-T", 15: "M01", 16: "M02", 17: "M03", 19: "C-T", 20: "Z-T",
        21: "B04", 22: "GC-T",
    }  # fmt: skip
    stringers_of_each_material = [(material, 2) for material in materials]
    other_steel_designs = [(3, design) for design in designs if design != 2]
    old = []
    new = []
    for material, design in stringers_of_each_material + other_steel_designs:
        number = f"B{material}_{design}"
        codes = {"STRUCTURE_KIND_043A": str(material), "STRUCTURE_TYPE_043B": str(design)}
        old.append(RECORDS[0] | codes | {"STRUCTURE_NUMBER_008": number})
        spans = {"BSP01": "M01", "BSP02": 3, "BSP04": materials[material], "BSP06": designs[design]}
        spans |= {"BSP05": "C-T" if material in (2, 4, 6) else "1"}
        if design == 19:  # a culvert
            spans |= {"BSP01": "C01", "BSP05": "7-T"}
        works = [{"BW02": 2006, "BW03": "RECONSTRUCTED"}]
        new.append(writers.snbi()[0] | {"BID01": number, "SpanSets": [spans], "Works": works})
    same = ["structure_number", "material", "design", "year_reconstructed"]
    bridges, problems = read(save(tmp_path, json.dumps(new)))
    pd.testing.assert_frame_equal(bridges[same], read(save(tmp_path, delimited(old)))[0][same])
    assert problems.empty


def test_a_states_own_snbi_item_is_not_taken_for_fhwas(tmp_path):
    bridge, _ = snbi(tmp_path, **{"B.W.01.01 Year Painted": 2011})
    assert bridge["year_built"] == 1965


def test_an_snbi_features_several_names_are_kept_apart(tmp_path):
    bridge, _ = snbi(tmp_path, Features=[{"BF01": "H01", "BF02": "C", "BF03": "I-64|RAMP A", "BH17": 999}])
    assert (bridge["facility_carried"], bridge["detour"]) == ("I-64; RAMP A", float("inf"))


def test_an_snbi_sheet_serves_as_details_for_an_old_inventory(tmp_path):
    save(tmp_path, "B.ID.01,B.SB.01,B.SB.04\n22960,A01,A05\n22960,P01,P01\n", "sets.csv")
    bridges, problems = read(save(tmp_path, delimited()), details=["sets.csv"])
    assert list(bridges.loc[1, ["abutment_type", "substructure_type", "main_spans"]]) == ["semi_integral", "wall", 3]
    assert problems.empty


def test_an_snbi_set_without_its_bridge_is_listed(tmp_path):
    files = {f"{name}.csv": table.to_csv(index=False) for name, table in writers.snbi_tables().items()}
    files["Works.csv"] += "18,404,1999,SB1\n"
    problems = read(save(tmp_path, writers.zipped(files)))[1]
    assert list(problems.iloc[0])[:3] == ["input [Works.csv]", 4, "404"]


@pytest.mark.parametrize(
    ("header", "cell", "feet"),
    [
        ("pier_height_m", "9 FT 6 IN", 9.5),
        ("pier_height_m", "9'-4 1/2\"", 9.375),
        ("pier_height_ft", "114''", 9.5),
        ("pier_height_ft", "9'-16\"", None),
        ("pier_height_ft", "9-6", None),
        ("pier_height_in", "1,140", None),
    ],
)
def test_a_length_is_read_as_typed_or_reported(tmp_path, header, cell, feet):
    save(tmp_path, f"nbi;{header};abutment\n22960;{cell};Semi Integral\n", "d.csv")
    bridges, problems = read(save(tmp_path, delimited()), details=["d.csv"])
    assert bridges.loc[1, "abutment_type"] == "semi_integral"
    assert bridges["pier_height"].dropna().tolist() == pytest.approx([feet * FOOT] if feet else [])
    assert len(problems) == (0 if feet else 1)


def test_a_geojson_feature_of_a_misspelt_type_is_not_lost(tmp_path):
    document = json.loads(write_form(tmp_path, "geojson").read_text(encoding="utf-8"))
    document["features"][0]["type"] = "feature"
    document["features"].append(None)
    bridges, problems = read(save(tmp_path, json.dumps(document)))
    assert (len(bridges), problems["line"].item()) == (3, 4)


def test_the_snbi_approach_set_with_most_spans_gives_item_44(tmp_path):
    tags = ("BSP01", "BSP02", "BSP03", "BSP04", "BSP05", "BSP06")
    sets = ["M01 1 2 S04 1 T02", "A01 1 5 S01 1 G02", "A02 4 1 C01 2 S01"]
    bridge, _ = snbi(tmp_path, SpanSets=[dict(zip(tags, codes.split(), strict=True)) for codes in sets])
    assert bridge[["approach_material", "approach_design", "approach_spans"]].tolist() == [
        "concrete_continuous",
        "slab",
        5,
    ]
