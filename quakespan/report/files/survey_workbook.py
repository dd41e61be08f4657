"""survey.xlsx, the inspectors' form.

Once it is filled in, it serves as a details file. The reader skips columns and sheets whose names start with #,
so those hold whatever is there only to help the inspector.
"""

from pathlib import Path

import pandas as pd
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from quakespan.connectors.tables.sheets import read_sheets
from quakespan.report.files.excel import (
    EVERY_CELL,
    HEADER_GREY,
    LONGEST_HINT,
    RULE_GREY,
    TEXT_FORMAT,
    new_workbook,
    set_up_printing,
    wrapped_height,
    write_cell,
)
from quakespan.report.survey import allowed_values
from quakespan.schemas.errors import InputError
from quakespan.schemas.fields import Field, registry

_KEY_COLUMNS = ["structure_number", "state"]
# The columns that come filled in, with their widths in characters. The fields to record follow them.
_PREFILLED_WIDTHS = {
    "structure_number": 16,
    "state": 3,
    "# rank": 4,
    "# road": 13,
    "# over": 18,
    "# district": 12,
    "# position": 9,
}
_FIRST_FIELD_COLUMN = len(_PREFILLED_WIDTHS)
# These leave room to write by hand, and let a bridge's row fit across one page.
_CHOICE_WIDTH = 10
_NUMBER_WIDTH = 6
_NOTES_WIDTH = 12
_HEADER_HEIGHT = 118  # points, for names that are turned on end
_ROW_HEIGHT = 25  # points
_PREFILLED_FONT_SIZE = 9  # points, so that a row holds two lines
_RULED = {"border": 1, "border_color": RULE_GREY, "valign": "vcenter"}
_ON_SITE_YELLOW = "#FFF2CC"
_FROM_DRAWINGS_BLUE = "#DDEBF7"
_LONGEST_HINT_TITLE = 32  # characters; Excel's limit

_INSTRUCTIONS = (
    "Fill in the yellow cells on site, and the blue ones from the drawings. Any other cell may be filled too.",
    "Leave a cell blank if you cannot tell, or if the bridge has no such part. Never guess.",
    "The printed form has the fields for the site. To print one district's bridges, filter # district first.",
    "Save this workbook beside the study file, add it to `details` there, and run the study again.",
)
_GUIDE_WIDTHS = {"Field": 28, "Unit": 6, "Values": 34, "What it is": 50, "How to tell": 70}
_GUIDE_HEADER_ROW = 6


def free_name(folder: Path) -> str:
    """Return survey.xlsx, or the next of survey-2.xlsx and so on if someone has written in that one."""
    name = "survey.xlsx"
    number = 1
    while _is_written_in(folder / name):
        number += 1
        name = f"survey-{number}.xlsx"
    return name


def _is_written_in(path: Path) -> bool:
    """Tell whether a file may hold someone's work. Anything but a readable, blank form is taken to."""
    if not path.exists():
        return False
    try:
        sheet, *other_sheets = read_sheets(path, path.name)
        header, *rows = sheet.cells
    except (InputError, ValueError):
        return True
    if other_sheets or header[: len(_KEY_COLUMNS)] != _KEY_COLUMNS:
        return True
    answer_columns = [position for position, name in enumerate(header) if name not in _PREFILLED_WIDTHS]
    return any(row[position].strip() for row in rows for position in answer_columns)


def write_survey_workbook(survey: pd.DataFrame, order: pd.Series, caution: str, path: Path) -> None:
    """Write the form for the bridges of survey.csv. `order` lists the fields' columns, the most useful first."""
    on_site = survey["fields"].fillna("").str.split(";")
    from_drawings = survey["fields_from_drawings"].fillna("").str.split(";")
    site_fields = _fields_asked(on_site, order)
    office_fields = _fields_asked(from_drawings, order)
    notes_column = _FIRST_FIELD_COLUMN + len(site_fields)

    with new_workbook(path) as book:
        sheet = book.add_worksheet("Survey")
        header = [*_PREFILLED_WIDTHS, *_columns_of(site_fields), "# notes", *_columns_of(office_fields)]
        on_end = {"bold": True, "bg_color": HEADER_GREY, "rotation": 90, "valign": "top", "align": "center"}
        sheet.write_row(0, 0, header, book.add_format(_RULED | on_end | {"text_wrap": True}))
        sheet.set_row(0, _HEADER_HEIGHT)
        _write_bridges(book, sheet, survey)

        for column, field in enumerate(site_fields, start=_FIRST_FIELD_COLUMN):
            _write_field_column(book, sheet, column, field, asked=on_site, colour=_ON_SITE_YELLOW)
        sheet.set_column(notes_column, notes_column, _NOTES_WIDTH)
        for column, field in enumerate(office_fields, start=notes_column + 1):
            _write_field_column(book, sheet, column, field, asked=from_drawings, colour=_FROM_DRAWINGS_BLUE)

        sheet.freeze_panes(1, 1)
        sheet.autofilter(0, 0, len(survey), len(header) - 1)
        sheet.ignore_errors({"number_stored_as_text": EVERY_CELL})
        set_up_printing(sheet, caution, note="Fill in the shaded cells. Leave blank what you cannot tell.")
        sheet.hide_gridlines(0)  # They are printed too.
        sheet.repeat_rows(0)
        sheet.print_area(0, 0, len(survey), notes_column)
        _write_guide(book, site_fields + office_fields, caution)


def _columns_of(fields: list[Field]) -> list[str]:
    return [field.column for field in fields]


def _fields_asked(asked: pd.Series, order: pd.Series) -> list[Field]:
    """Return the fields that are asked of any bridge. `asked` holds a list of columns for each bridge."""
    by_column = {field.column: field for field in registry().values()}
    wanted = set(asked.explode())
    return [by_column[column] for column in order if column in wanted]


def _write_bridges(book: Workbook, sheet: Worksheet, survey: pd.DataFrame) -> None:
    """Fill in the columns that tell the inspector which bridge each row is, and where."""
    as_text = book.add_format({"num_format": TEXT_FORMAT, "valign": "vcenter", "shrink": True})
    small = book.add_format(
        {"align": "left", "valign": "vcenter", "text_wrap": True, "font_size": _PREFILLED_FONT_SIZE}
    )
    for column, (name, width) in enumerate(_PREFILLED_WIDTHS.items()):
        sheet.set_column(column, column, width, as_text if name in _KEY_COLUMNS else small)

    cells = survey[[*_KEY_COLUMNS, "rank", "facility_carried", "feature_crossed", "district_name"]].astype(object)
    positions = survey[["latitude", "longitude"]].to_numpy()
    cells["position"] = [f"{latitude:.5f},\n{longitude:.5f}" for latitude, longitude in positions]
    for row, values in enumerate(cells.to_numpy().tolist(), start=1):
        sheet.set_row(row, _ROW_HEIGHT)
        for column, value in enumerate(values):
            write_cell(sheet, row, column, value)


def _write_field_column(
    book: Workbook, sheet: Worksheet, column: int, field: Field, asked: pd.Series, colour: str
) -> None:
    """Shade the field's cell for each bridge that it is asked of, and let Excel check what is typed."""
    fitted = {"shrink": True, "valign": "vcenter"}  # A long choice is made smaller, and not cut off.
    shading = book.add_format(_RULED | fitted | {"bg_color": colour})
    for row, columns_asked in enumerate(asked, start=1):
        if field.column in columns_asked:
            sheet.write_blank(row, column, None, shading)
    sheet.set_column(column, column, _NUMBER_WIDTH if field.is_numeric else _CHOICE_WIDTH, book.add_format(fitted))
    last_row = max(len(asked), 1)
    sheet.data_validation(1, column, last_row, column, _validation(field))


def _validation(field: Field) -> dict[str, object]:
    """Return Excel's rule for a field: a range for a number, and otherwise a list to choose from."""
    messages: dict[str, object] = {
        "input_title": field.column[:_LONGEST_HINT_TITLE],
        "input_message": f"{field.about}. {field.guide}"[:LONGEST_HINT],
        "error_message": f"Give {allowed_values(field)}.",
    }
    if not field.is_numeric:
        return messages | {"validate": "list", "source": list(field.choices)}
    kind = "integer" if field.kind == "integer" else "decimal"
    minimum, maximum = field.range
    return messages | {"validate": kind, "criteria": "between", "minimum": minimum, "maximum": maximum}


def _write_guide(book: Workbook, fields: list[Field], caution: str) -> None:
    """Add a sheet, fit to print, with the instructions and how to tell each field."""
    sheet = book.add_worksheet("# Guide")
    sheet.write_column(0, 0, _INSTRUCTIONS)
    if caution:
        sheet.write_string(len(_INSTRUCTIONS), 0, f"The choice of bridges rests on: {caution}.")

    header_format = book.add_format({"bold": True, "bottom": 1, "bg_color": HEADER_GREY})
    sheet.write_row(_GUIDE_HEADER_ROW, 0, list(_GUIDE_WIDTHS), header_format)
    wrapped = book.add_format({"text_wrap": True, "valign": "top", "bottom": 1, "border_color": RULE_GREY})
    for row, field in enumerate(fields, start=_GUIDE_HEADER_ROW + 1):
        cells = [field.column, field.unit, allowed_values(field), field.about, field.guide]
        sheet.write_row(row, 0, cells, wrapped)
        sheet.set_row(row, wrapped_height(cells, _GUIDE_WIDTHS.values()))
    for column, width in enumerate(_GUIDE_WIDTHS.values()):
        sheet.set_column(column, column, width)
    set_up_printing(sheet, caution="")
    sheet.repeat_rows(_GUIDE_HEADER_ROW)
