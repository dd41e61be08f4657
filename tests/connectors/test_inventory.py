"""Inventories in each form, clean and damaged. All are made up."""

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from quakespan import InputError
from quakespan.connectors.study_file import read_study
from quakespan.connectors.tables.inventory import read_inventory
from quakespan.schemas.problems import Problems
from quakespan.schemas.units import FOOT, MILE

HEADER = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,LAT_016,LONG_017,DETOUR_KILOS_019,"
    "YEAR_BUILT_027,STRUCTURE_KIND_043A,STRUCTURE_TYPE_043B,MAIN_UNIT_SPANS_045,STRUCTURE_LEN_MT_049,DECK_AREA"
)
ROW = "18,         3E2734,1,'O'NEIL CREEK',38301800,087064500,8,1965,4,02,3,60.96,743.2"
FHWA = f"{HEADER}\n{ROW}\n"
INFOBRIDGE = (
    "1 - State Code,1 - State Name,8 - Structure Number,6A - Features Intersected,16 - Latitude (decimal),"
    "17 - Longitude (decimal),27 - Year Built,43A - Main Span Material,43B - Main Span Design,"
    "45 - Number of Spans in Main Unit,49 - Structure Length (ft.),CAT29 - Deck Area (sq. ft.),19 - Bypass (miles)\n"
    "18,Indiana,3E2734,O'NEIL CREEK   ,38.505,-87.1125,1965,Steel Continuous,"
    "Stringer/Multi-beam or Girder,3,200,8000,4.971\n"
)
BIAS = (
    "Bridge inventory\n\nAsset Name,NBI Number,NBI 006A: Crosses,Lat,Long,Year Built,NBI 043A,Item 43B,Spans,"
    "Structure Length,Deck Area,Detour Length (km),State\n"
    'x,3E2734,O\'NEIL CREEK,38°30\'18",87 06 45.0,1965,4 - Steel continuous,2,3,200,"8,000",8,IN\n'
)


def read(project, text):
    project.write("inventory.csv", text)
    problems = Problems()
    return read_inventory(project.folder, read_study(project.study), problems), problems.table()


@pytest.mark.parametrize(
    "text",
    [
        FHWA,
        INFOBRIDGE,
        BIAS,
        FHWA.replace("\n", "\r\n").encode("utf-8-sig"),
        FHWA.replace(",", "\t").encode("utf-16"),
        FHWA.replace(",", ";").replace(".", ","),
        BIAS.encode("cp1252"),
        f"YEAR,{HEADER.lower()}\n2020,{ROW.replace(',0', ',')}\n,,,,\n",
    ],
    ids=["fhwa", "infobridge", "bias", "bom", "utf16", "semicolons", "cp1252", "through a spreadsheet"],
)
def test_every_form_gives_the_same_record(project, text):
    table, problems = read(project, text)
    record = table.iloc[0]
    assert list(record[["state", "structure_number", "feature_crossed"]]) == ["18", "3E2734", "O'NEIL CREEK"]
    assert list(record[["material", "design", "year_built", "main_spans"]]) == ["steel_continuous", "stringer", 1965, 3]
    assert (record["latitude"], abs(record["longitude"])) == pytest.approx((38.505, 87.1125), abs=1e-9)
    sizes = record["length"] / FOOT, record["deck_area"] / FOOT**2, record["detour"] / MILE
    assert sizes == pytest.approx((200, 8000, 4.971), rel=1e-4)
    assert set(problems["severity"]) <= {"note"}


def test_a_workbook_is_read_from_every_sheet_that_has_bridges(project):
    with xlsxwriter.Workbook(project.folder / "bias.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "Notes")
        for name, number in (("North", 22960), ("South", "007")):
            sheet = book.add_worksheet(name)
            sheet.write_row(2, 1, ["NBI Number", "Latitude", "Longitude", "Material", "Design", "Spans", "Length (m)"])
            sheet.write_row(3, 1, [number, 38.5, -87, 2, 1, 3, 30.48])
    project.configure('inventory = "bias.xlsx"\nprofile = "indiana"')
    bridges, problems = project.ingest()
    assert bridges["length_ft"].to_dict() == {"007": 100, "22960": 100}
    assert list(problems["file"]) == ["bias.xlsx [Read me]"]


def test_a_header_without_a_unit_is_noted(project):
    assert {"Structure Length", "Deck Area"} == set(read(project, BIAS)[1]["value"].dropna())


def test_a_comma_inside_fhwas_quotes_is_text(project):
    assert read(project, FHWA.replace("NEIL", "NEIL, JR,"))[0]["feature_crossed"][0] == "O'NEIL, JR, CREEK"


@pytest.mark.parametrize("text", ['"48 PIPE', "'48\" PIPE'", '"A ""B"" C"', '"TWO\nLINES"'])
def test_no_quote_swallows_a_row(project, text):
    rows = [ROW.replace("3E2734", str(n)).replace("'O'NEIL CREEK'", name) for n, name in enumerate([text, "x", 'y"'])]
    assert list(read(project, "\n".join([HEADER, *rows, ""]))[0]["year_built"]) == [1965] * 3


@pytest.mark.parametrize(
    ("old", "new", "field"),
    [
        ("1965", "19x5", "year_built"),
        ("1965", "65", "year_built"),
        ("60.96", "-3", "length"),
        ("60.96", "inf", "length"),
        (",3,", ",2.5,", "main_spans"),
        (",02,", ",77,", "design"),
        (",02,", ",1.9,", "design"),
        ("38301800", "38701800", "latitude"),
        ("38301800", "38308380", "latitude"),
        ("38301800", "38.3018", "latitude"),
    ],
)
def test_a_bad_cell_is_unknown_and_reported_with_its_place(project, old, new, field):
    table, problems = read(project, f"{HEADER}\n\n{ROW.replace(old, new)}\n")
    assert pd.isna(table[field][0])
    assert list(problems.iloc[0])[:3] == ["inventory.csv", 3, "3E2734"]
    assert problems["value"][0] == new.strip(",")


def test_sixty_seconds_is_a_rounding(project):
    assert read(project, FHWA.replace("38301800", "38296000"))[0]["latitude"][0] == pytest.approx(38.5)


def test_a_line_with_a_stray_delimiter_keeps_only_its_key(project):
    table, problems = read(project, FHWA.replace("1965", "1,965"))
    assert table.iloc[0].dropna().to_dict() == {
        "file": "inventory.csv",
        "line": 2,
        "state": "18",
        "structure_number": "3E2734",
        "record_type": "1",
    }
    assert "14 cells for 13" in problems["message"][0]


def test_the_last_number_of_a_file_cut_short_is_not_trusted(project):
    table, problems = read(project, FHWA[: FHWA.index("60.96") + 1])
    assert table["main_spans"][0] == 3
    assert pd.isna(table["length"][0])
    assert "cut short" in problems["message"][0]


def test_lines_that_are_no_bridge_are_listed(project):
    lines = [ROW, ROW, ROW.replace(",1,", ",2,"), ROW.replace(",1,", ",A,"), ROW.replace("3E2734", "")]
    table, problems = read(project, "\n".join([HEADER, *lines, ""]))
    assert list(table["line"]) == [2]
    assert sorted(problems["line"]) == [3, 4, 5, 6]


def test_of_conflicting_duplicates_the_same_one_is_kept_in_any_order(project):
    rows = [ROW, ROW.replace("1965", "1999"), ROW.replace("1965", "")]
    years = {read(project, "\n".join([HEADER, *order, ""]))[0]["year_built"].item() for order in (rows, rows[::-1])}
    assert years in ({1965}, {1999})


def test_the_first_file_wins_a_bridge_that_two_have(project):
    project.write("second.csv", FHWA.replace("3E2734", "003E2734").replace("1965", "1999"))
    project.configure('inventory = ["inventory.csv", "second.csv"]')
    table, problems = read(project, FHWA)
    assert (list(table["year_built"]), list(problems["file"])) == ([1965], ["second.csv"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("a,b\n1,2\n", "no column of structure numbers"),
        (HEADER + "\n", "no bridges"),
        (FHWA.replace("LAT_016", "X"), "NBI item 16"),
        (FHWA.replace("STATE_CODE_001", "X"), "state ="),
        (BIAS.replace("Deck Area", "Total Length"), "both give length"),
        (BIAS.replace("(km)", "(psi)"), "cannot be turned into mi"),
        (b"\x89PNG\r\n\x1a\n\x00\x00", "not a text file"),
        (b"\x1f\x8b\x08\x00\x00", "cannot be unpacked"),
        (b"PK\x03\x04 broken", "workbook"),
    ],
)
def test_an_unusable_file_is_refused_with_its_name_and_the_cause(project, text, cause):
    project.write("inventory.csv", text)
    message = project.refusal()
    assert "inventory.csv" in message
    assert cause in message


@pytest.mark.parametrize(("latitude", "longitude"), [(14.07, -87), (38.5, -11.5), (38.63, -90.2), (0, 0), (38.5, None)])
def test_a_position_outside_the_state_is_never_used(project, latitude, longitude):
    project.inventory({"longitude": 87}, {"latitude": latitude, "longitude": longitude})
    bridges, _ = project.ingest()
    assert bridges.loc["1", "longitude"] == -87
    assert bridges.loc["2", ["latitude", "longitude", "sd1_g"]].isna().all()
    assert list(bridges.loc["2", ["screening_class", "screening_rule"]]) == ["no_data", "no position"]


@pytest.mark.slow
@settings(max_examples=20, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.text(st.sampled_from("019.,-e'\" x$°\t;"), max_size=6), min_size=10, max_size=10))
def test_any_cells_give_a_bridge_or_a_clear_error(project, cells):
    rows = [ROW, ROW.replace("3E2734", "8"), "18,7,1," + ",".join(cells)]
    try:
        table, _ = read(project, "\n".join([HEADER, *rows, ""]))
    except InputError:
        pytest.fail("one bad row stopped the run")
    assert list(table["structure_number"]) == ["3E2734", "7", "8"]
