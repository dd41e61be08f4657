"""Rows that are made a column at a time read back as those that XlsxWriter makes a cell at a time."""

import math
import zipfile
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from quakespan.report.files import sheet_rows
from quakespan.report.files.excel import new_workbook
from quakespan.report.files.sheet_rows import Cells, Rows

TEXTS = [
    "007",
    "=1+1",
    "a & b <c> \"d\" 'e'",
    " padded ",
    "two\nlines",
    "old\r\nend",
    "\ttab",
    "bell\x07",
    "\x00",
    None,
]
TEXTS += ["_x000D_", "_x00_", "\ufffe\uffff", "Peña 橋 🌉", "</t></si>", '<row r="2"', "\\1", "heading", "007"]
TEXTS += ["x" * 32_767, "x" * 40_000, "&" * 40_000]
NUMBERS = [0, -1.5, 0.1, 1e-300, 1.2345e-7, 1e21, 123456789012345, None, 39.123456]
FLAGS = [True, None, False]
STYLES = [{"num_format": "0.00"}, {"bold": True, "bg_color": "#F4B79A"}]


def write_by_columns(path, columns, heights=None):
    with new_workbook(path) as book:
        book.add_worksheet("Before").write_string(0, 0, "other")
        sheet = book.add_worksheet("Rows")
        sheet.write_row(0, 0, ["heading"] * len(columns))
        styles = [book.add_format(style) for style in STYLES]
        cells = [Cells(values, styles, np.arange(len(values)) % 2) for values in columns]
        book.write_rows(sheet, Rows(cells, heights))
    return path


def write_by_cells(path, columns, heights):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Rows")
        sheet.write_row(0, 0, ["heading"] * len(columns))
        styles = [book.add_format(style) for style in STYLES]
        writers = {"str": sheet.write_string, "float64": sheet.write_number, "boolean": sheet.write_boolean}
        for position, values in enumerate(columns):
            for row, value in values.dropna().items():
                writers[values.dtype.name](row + 1, position, value, styles[row % 2])
        for row, height in enumerate(heights, start=1):
            sheet.set_row(row, height)
    return path


def by_openpyxl(path):
    sheet = openpyxl.load_workbook(path)["Rows"]
    cells = [
        (cell.coordinate, cell.value, cell.data_type, cell.number_format, cell.font.b, cell.fill.fgColor.rgb)
        for row in sheet.iter_rows()
        for cell in row
    ]
    return cells, {row: dimension.height for row, dimension in sheet.row_dimensions.items()}


def by_calamine(path):
    return CalamineWorkbook.from_path(path).get_sheet_by_name("Rows").to_python()


@pytest.mark.parametrize("read", [by_openpyxl, by_calamine])
def test_every_cell_and_format_is_as_xlsxwriter_writes_it(tmp_path, monkeypatch, read):
    monkeypatch.setattr(sheet_rows, "_ROWS_AT_A_TIME", 8)
    kinds = [pd.Series(TEXTS, dtype="str"), pd.Series(NUMBERS, dtype=float), pd.Series(FLAGS, dtype="boolean")]
    kinds.append(pd.Series(dtype="str"))
    columns = [values.reindex(range(len(TEXTS))) for values in kinds] * 7  # to beyond column Z
    heights = [18 + 15 * row for row in range(len(TEXTS))]
    expected = read(write_by_cells(tmp_path / "cells.xlsx", columns, heights))
    assert read(write_by_columns(tmp_path / "columns.xlsx", columns, heights)) == expected


def test_text_that_looks_like_excels_codes_comes_back_whole(tmp_path):
    texts = ["_x000D_", "_x0041_x0042_", "_x0041\x07", "_x005F_", "a\rb"]
    path = write_by_columns(tmp_path / "book.xlsx", [pd.Series(texts)])
    assert [text for (text,) in by_calamine(path)[1:]] == texts


def test_a_long_text_is_cut_between_characters_to_excels_limit(tmp_path):
    path = write_by_columns(tmp_path / "book.xlsx", [pd.Series(["🌉" * 20_000])])
    assert by_calamine(path)[1] == ["🌉" * 16_383]


def test_a_number_that_excel_cannot_hold_is_left_blank(tmp_path):
    path = write_by_columns(tmp_path / "book.xlsx", [pd.Series([math.inf, -math.inf, math.nan, 2])])
    assert by_calamine(path)[1:] == [[""], [""], [""], [2]]


@pytest.mark.parametrize(("texts", "extent"), [([], "A1"), (TEXTS, f"A1:A{len(TEXTS) + 1}")])
def test_every_part_is_well_formed_and_the_sheet_states_its_extent(tmp_path, texts, extent):
    path = write_by_columns(tmp_path / "book.xlsx", [pd.Series(texts, dtype="str")])
    with zipfile.ZipFile(path) as book:
        parts = {name: ElementTree.fromstring(book.read(name)) for name in book.namelist()}
    assert parts["xl/worksheets/sheet2.xml"].find("{*}dimension").get("ref") == extent
