"""screening.xlsx: which sheets it has."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from quakespan.pipeline.store import Store
from quakespan.report.assumed import marked
from quakespan.report.corridors import by_consequence
from quakespan.report.files import sheets
from quakespan.report.files.excel import Book
from quakespan.report.files.lists import first_by, major_crossings, program_bridges, with_retrofit_measure
from quakespan.report.files.summary_sheet import write_summary
from quakespan.report.files.table_sheet import MOST_ROWS, Layout, plain_description, write_table_sheet
from quakespan.report.marks import ASSUMED
from quakespan.report.tables import caution_text, settings_as_text
from quakespan.report.text.assumptions import assumptions

WORKBOOK_NAME = "screening.xlsx"


def screening_workbook(store: Store, tables: Mapping[str, pd.DataFrame]) -> Book:
    """Return a workbook with a summary, a sheet for each main table, the assumptions, and the meaning of every column.

    `tables` are a run's, and may include those of a retrofit program.
    """
    caution = caution_text(store)
    bridges = _with_marks(tables["bridges"])
    results = _result_sheets(store, tables, bridges)
    is_cut_short = any(len(table) > MOST_ROWS for _, table in results)

    assumed = [("Assumed", line) for line in assumptions(store, tables["bridges"])]
    assumed += settings_as_text(store).items()
    meanings = [
        (layout.title, column.name, plain_description(column)) for layout, _ in results for column in layout.columns
    ]
    book = Book()
    write_summary(book, store, {**tables, "bridges": bridges}, is_cut_short)
    for layout, table in results:
        own_caution = table["caution"].iloc[0] if layout is sheets.PROGRAM else caution
        write_table_sheet(book, layout, table, own_caution, _footnote(store, layout, table))
    write_table_sheet(book, sheets.ASSUMPTIONS, pd.DataFrame(assumed, columns=["item", "value"]), caution)
    write_table_sheet(book, sheets.MEANINGS, pd.DataFrame(meanings, columns=["sheet", "column", "meaning"]), caution)
    return book


def _footnote(store: Store, layout: Layout, table: pd.DataFrame) -> str:
    if layout is sheets.PROGRAM and table["limited_to"].iloc[0]:
        return f"Limited to {table['limited_to'].iloc[0]}."
    if any(column.name == "p_closed" for column in layout.columns):
        return f"p closed is the chance of closure in {store.study.network.years:g} years."
    if layout is sheets.SAFETY_ORDER:
        return "The order also counts the traffic beneath a bridge."
    return ""


def _with_marks(bridges: pd.DataFrame) -> pd.DataFrame:
    """Mark the governing component in its own text, and add the marks that other cells show through their format."""
    traffic_is_assumed = bridges["assumed_fields"].str.contains("daily_traffic", regex=False, na=False)
    return bridges.assign(
        governing_component=marked(bridges["governing_component"], bridges["governing_mark"]),
        site_class_mark=np.where(bridges["site_class_basis"] == "assumed", ASSUMED, ""),
        traffic_mark=np.where(traffic_is_assumed, ASSUMED, ""),
    )


def _result_sheets(
    store: Store, tables: Mapping[str, pd.DataFrame], bridges: pd.DataFrame
) -> list[tuple[Layout, pd.DataFrame]]:
    """Return each sheet of results that the run has, with its table."""
    found = [(sheets.PRIORITY_LIST, bridges)]
    if "program" in tables:
        with_measure = replace(sheets.PRIORITY_LIST, columns=[*sheets.PRIORITY_LIST.columns, sheets.RETROFIT_MEASURE])
        found = [
            (with_measure, with_retrofit_measure(bridges, tables["program"])),
            (sheets.PROGRAM, program_bridges(tables["program"], bridges)),
        ]
    short_lists = [
        (sheets.SAFETY_ORDER, first_by(bridges, "safety_rank", store.study.survey.top)),
        (sheets.MAJOR_CROSSINGS, major_crossings(bridges)),
    ]
    found += [(layout, table) for layout, table in short_lists if len(table)]
    if "corridors" in tables:
        found.append((sheets.CORRIDORS, by_consequence(tables["corridors"])))
    others = {
        "interchanges": sheets.INTERCHANGES,
        "fields": sheets.FIELDS,
        "dictionary": sheets.DICTIONARY,
        "survey": sheets.SURVEY,
        "problems": sheets.PROBLEMS,
    }
    return found + [(layout, tables[name]) for name, layout in others.items() if name in tables]
