"""Each bridge's fragility curves as a facility file for USGS's ShakeCast, which ranks inspections after an earthquake.

The CSV follows Appendix A, "ShakeCast User Data Formats", of version 3's manual. The XML is the FacilityTable that
version 4 imports. Both take a lognormal curve for each alert level: its median ALPHA, in the ShakeMap's own unit and
component, and its dispersion BETA.
"""

from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import pandas as pd

from quakespan.analysis.hazard.components import boore_kishida_ratio
from quakespan.report.assumed import marked
from quakespan.report.csv_files import write_csv
from quakespan.report.files.lists import crossing_names

SHAKECAST_FILES = ("shakecast.csv", "shakecast.xml")

_METRIC = "PSA10"  # Sa(1.0 s), which a ShakeMap's grid gives in percent of g
_PERCENT_G = 100
# The curves are on RotD50, and the grid gives the larger component. Their ratio is taken for this earthquake
# (assumption); it is within 3 % of that for magnitudes 5 to 8 at 5 to 200 km.
_MAGNITUDE = 6.5
_DISTANCE = 50_000.0  # m
_STATE_OF_LEVEL = {"GREEN": "slight", "YELLOW": "moderate", "ORANGE": "extensive", "RED": "complete"}
_LONGEST = {"FACILITY_NAME": 128, "SHORT_NAME": 10, "DESCRIPTION": 255}  # characters
_DESCRIBING_COLUMNS = """
    structure_number facility_carried feature_crossed caution governing_component governing_mark fragility_source
"""
_ROWS_AT_A_TIME = 10_000
_XML_FIELDS = ("EXTERNAL_FACILITY_ID", "FACILITY_TYPE", "COMPONENT_CLASS", "COMPONENT", *_LONGEST)


def write_shakecast(bridges: pd.DataFrame, folder: Path) -> None:
    """Write both files from bridges.csv."""
    facilities = facilities_table(bridges)
    csv_name, xml_name = SHAKECAST_FILES
    write_csv(facilities, folder / csv_name)
    texts = facilities.astype("str")
    template = _row_template(list(texts.columns))
    columns = [texts[name].str.replace("&", "&amp;") for name in texts]  # `_plain` has left no angle bracket.
    with (folder / xml_name).open("w", encoding="utf-8", newline="\n") as file:
        file.write("<?xml version='1.0' encoding='utf-8'?>\n<FacilityTable>\n")
        for start in range(0, len(texts), _ROWS_AT_A_TIME):
            rows = zip(*(column.iloc[start : start + _ROWS_AT_A_TIME].tolist() for column in columns), strict=True)
            file.writelines(template.format(*row) for row in rows)
        file.write("</FacilityTable>")


def facilities_table(bridges: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each bridge that has a position and curves. A culvert has no curves of its own."""
    curve_columns = [f"{state}_{part}" for state in _STATE_OF_LEVEL.values() for part in ("median_g", "dispersion")]
    numbers = bridges["structure_number"]
    ids = numbers if bridges["state"].nunique() <= 1 else bridges["state"] + "-" + numbers
    is_culvert = bridges["fragility_source"].str.contains("(culvert", regex=False, na=False)
    needed = ["latitude", "longitude", *curve_columns]
    bridges = bridges[[*needed, *_DESCRIBING_COLUMNS.split()]][~is_culvert].dropna(subset=needed)

    texts = {
        "FACILITY_NAME": bridges["structure_number"] + " - " + crossing_names(bridges),
        "SHORT_NAME": bridges["structure_number"].str.lstrip("0"),
        "DESCRIPTION": _descriptions(bridges),
    }
    table = pd.DataFrame(
        {
            "EXTERNAL_FACILITY_ID": _plain(ids[bridges.index]),
            "FACILITY_TYPE": "BRIDGE",
            "COMPONENT_CLASS": "SYSTEM",
            "COMPONENT": "SYSTEM",  # whose curves set the alert level
            **{name: _plain(text).str[: _LONGEST[name]] for name, text in texts.items()},
            "LAT": bridges["latitude"],
            "LON": bridges["longitude"],
        }
    )
    to_larger_component = float(boore_kishida_ratio(1.0, _MAGNITUDE, _DISTANCE))
    for level, state in _STATE_OF_LEVEL.items():
        median = bridges[f"{state}_median_g"] * to_larger_component * _PERCENT_G
        table[f"METRIC:{_METRIC}:ALPHA:{level}"] = median.round(2)
        table[f"METRIC:{_METRIC}:BETA:{level}"] = bridges[f"{state}_dispersion"]
    return table.reset_index(drop=True)


def _descriptions(bridges: pd.DataFrame) -> pd.Series:
    caution = ("Caution: " + bridges["caution"] + ". ").where(bridges["caution"].fillna("") != "", "")
    component = marked(bridges["governing_component"], bridges["governing_mark"])
    governed_by = ("Governed by " + component + ". ").fillna("")
    return caution + governed_by + "Screening curves, without liquefaction: " + bridges["fragility_source"]


def _plain(text: pd.Series) -> pd.Series:
    """Printable ASCII without angle brackets, since ShakeCast puts this text into web pages and email."""
    without_accents = text.str.normalize("NFKD").str.replace("[\u0300-\u036f]", "", regex=True)
    return without_accents.str.replace("[^ -~]|[<>]", "_", regex=True)


def _row_template(names: list[str]) -> str:
    """One facility's XML, with `{0}` in place of the first column's text, and so on."""
    row = _facility_row({name: f"{{{position}}}" for position, name in enumerate(names)})
    indent(row, level=1)
    return f"  {tostring(row, encoding='unicode')}\n"


def _facility_row(facility: dict[str, str]) -> Element:
    row = Element("FacilityRow")
    for name in _XML_FIELDS:
        SubElement(row, name).text = facility[name]
    feature = SubElement(row, "FEATURE")
    SubElement(feature, "GEOM_TYPE").text = "POINT"
    SubElement(feature, "GEOM").text = f"{facility['LON']},{facility['LAT']},0"
    fragility = SubElement(row, "FRAGILITY")
    for level in _STATE_OF_LEVEL:
        curve = SubElement(fragility, level)
        SubElement(curve, "METRIC").text = _METRIC
        for parameter in ("ALPHA", "BETA"):
            SubElement(curve, parameter).text = facility[f"METRIC:{_METRIC}:{parameter}:{level}"]
    return row
