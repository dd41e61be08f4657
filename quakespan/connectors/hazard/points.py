"""USGS text files: curves as nshmp-haz writes them or as of 2002 to 2008, and `lon lat value` maps."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from quakespan.connectors.archives import File
from quakespan.connectors.hazard.area import EVERYWHERE, Area
from quakespan.connectors.hazard.point_text import UNREADABLE_CELL, PointText, read_point_text
from quakespan.schemas.errors import InputError
from quakespan.schemas.problems import Problems
from quakespan.schemas.units import Bools, Floats, Ints

_LARGEST_LONGITUDE = 200  # degrees; USGS's grid of Alaska runs past -180
_ALLOWED_RISE = 1.001  # an assumption: the factor by which rounding may make a rate exceed one before it
_PROBABILITY_PREFIX = re.compile(r"^\s*poe[-_ ]", re.IGNORECASE)  # OpenQuake heads a column poe-0.05
_IF_IT_IS_A_MAP = "If it is a map, give its return_period in the study file."


class Curves(NamedTuple):
    nodes: Floats  # (n, 2): longitude and latitude
    motions: Floats  # (m,): the ground motions, in the file's unit
    rates: Floats  # (n, m): annual rates of exceedance, or NaN where a cell is empty
    is_headed_as_probabilities: bool  # the header says that `rates` are probabilities
    first_fault: str  # the first line near the bridges that was not used, and why; blank if there is none


def read_curves(path: Path | File, label: str, problems: Problems, area: Area = EVERYWHERE) -> Curves:
    """The usable hazard curves within the area."""
    file = path if isinstance(path, File) else File(path)
    text = read_point_text(file, label, area)
    rate_columns, motions = _ground_motions(file, text)

    rows = text.rows
    table, is_unreadable = _parse_numbers(rows.cells[1:], len(rows.cells[0]), rows.decimal_comma)
    nodes = _positions(table, text)
    rates = table[:, rate_columns]
    lowest_rate_so_far = np.fmin.accumulate(rates, axis=1)
    faults = {
        "its position is impossible": ~_is_possible(nodes),
        "a rate is not a number, or the line has too many cells": is_unreadable[:, rate_columns].any(axis=1),
        "a rate is negative": (rates < 0).any(axis=1),
        "its rates rise with ground motion": (rates > _ALLOWED_RISE * lowest_rate_so_far).any(axis=1),
        "it has fewer than two rates above zero": (rates > 0).sum(axis=1) < 2,
    }
    is_sound, first_fault = _report_faults(file, text, nodes, faults, area, problems)
    is_used = is_sound & area.holds(nodes)
    is_headed_as_probabilities = any(_PROBABILITY_PREFIX.match(cell) for cell in rows.cells[0])
    return Curves(nodes[is_used], motions, rates[is_used], is_headed_as_probabilities, first_fault)


def read_map_text(file: File, label: str, problems: Problems, area: Area = EVERYWHERE) -> tuple[Floats, Floats]:
    """The nodes (n, 2) and the ground motion at each: all of those within the area, and a sample of the rest."""
    text = read_point_text(file, label, area)
    rows = text.rows
    if text.has_header:
        body = rows.cells[1:]
        width = _usual_width(rows.cells[:1])
    else:
        body = rows.cells
        width = _usual_width(body)
    if width != text.first_value_column + 1:
        raise InputError(
            f"{file}: a hazard map is a raster, polygons, or text of `lon lat value` lines; this is none. "
            "If it holds curves, remove its return_period from the study file."
        )

    table, _ = _parse_numbers(body, width, rows.decimal_comma)
    nodes = _positions(table, text)
    motions = table[:, text.first_value_column]
    faults = {"its position is impossible": ~_is_possible(nodes), "its value is not above zero": ~(motions > 0)}
    is_used, _ = _report_faults(file, text, nodes, faults, area, problems)
    return nodes[is_used], motions[is_used]


def _ground_motions(file: File, text: PointText) -> tuple[Ints, Floats]:
    """The columns of rates, and the ground motion that heads each."""
    if not text.has_header:
        raise InputError(
            f"{file}: no header of `lon,lat,` and ground motions, as USGS hazard curves have. {_IF_IT_IS_A_MAP}"
        )
    header = [_PROBABILITY_PREFIX.sub("", cell) for cell in text.rows.cells[0]]
    place = f"{file}, line {text.rows.lines[0]}"
    header_table, _ = _parse_numbers([header], len(header), text.rows.decimal_comma)
    header_values = header_table[0]

    # A mistyped number would silently leave its column out of every curve.
    for column in range(text.first_value_column, len(header)):
        starts_with_digit = header[column].strip()[:1].isdigit()
        if starts_with_digit and np.isnan(header_values[column]):
            raise InputError(f"{place}: {header[column]!r} is no ground motion in g. Correct the header.")

    columns = np.flatnonzero(np.isfinite(header_values))
    motions = header_values[columns]
    if len(motions) < 2 or motions[0] <= 0 or (np.diff(motions) <= 0).any():
        raise InputError(
            f"{place}: the header must list rising ground motions in g after lon and lat. {_IF_IT_IS_A_MAP}"
        )
    return columns, motions


def _usual_width(rows: list[list[str]]) -> int:
    """The commonest number of cells in a row, not counting blank ones at its end."""
    widths: Counter[int] = Counter()
    for row in rows:
        last_filled = max(column for column, cell in enumerate(row) if cell.strip())
        widths[last_filled + 1] += 1
    return max(widths, key=lambda width: widths[width], default=0)


def _parse_numbers(rows: list[list[str]], width: int, decimal_comma: bool | None) -> tuple[Floats, Bools]:
    """The cells as a table of numbers with NaN for the rest, and which cells were neither a number nor blank."""
    cells = []
    for row in rows:
        has_extra_values = "".join(row[width:]).strip()
        if has_extra_values:
            cells += [UNREADABLE_CELL] * width
        else:
            cells += row[:width] + [""] * (width - len(row))

    text = pd.Series(cells, dtype="str").str.strip()
    if decimal_comma is not False:  # These files have no thousands separators, so a comma can be nothing else.
        text = text.str.replace(",", ".")
    values = _as_numbers(text)
    is_unreadable = ~np.isfinite(values) & (text != "").to_numpy()
    values = np.where(is_unreadable, np.nan, values)
    return values.reshape(-1, width), is_unreadable.reshape(-1, width)


def _as_numbers(text: pd.Series) -> Floats:
    """NaN where a cell is no number. Arrow is ten times as quick as pandas, but refuses a file for one such cell."""
    try:
        return np.asarray(pa.array(text.replace("", None)).cast(pa.float64()))
    except pa.ArrowInvalid:
        return pd.to_numeric(text, errors="coerce").to_numpy(float)


def _positions(table: Floats, text: PointText) -> Floats:
    """Rows of longitude and latitude, with longitudes of 180 to 360 counted as west."""
    longitude = table[:, text.longitude_column]
    latitude = table[:, text.latitude_column]
    return np.column_stack([np.where(longitude > 180, longitude - 360, longitude), latitude])


def _is_possible(nodes: Floats) -> Bools:
    longitude, latitude = nodes.T
    return (np.abs(longitude) <= _LARGEST_LONGITUDE) & (np.abs(latitude) <= 90)


def _report_faults(
    file: File, text: PointText, nodes: Floats, faults: dict[str, Bools], area: Area, problems: Problems
) -> tuple[Bools, str]:
    """Report the first fault of each line that is, or could be, within the area.

    Returns which lines have none, and the first that was reported.
    """
    reasons = np.select(list(faults.values()), list(faults), default="")
    is_faulty = reasons != ""
    lines = np.array(text.rows.lines[1:] if text.has_header else text.rows.lines, dtype=np.int64)
    if is_faulty.all():
        cause = f"on line {lines[0]}, {reasons[0]}" if len(lines) else "it has no rows"
        raise InputError(f"{file}: no line can be used ({cause}). Longitude comes first; download the file again.")

    could_be_in_area = area.holds(nodes) | ~_is_possible(nodes)
    is_reported = is_faulty & could_be_in_area
    places = pd.DataFrame({"file": text.rows.label, "line": lines[is_reported], "structure_number": ""})
    messages = [f"This hazard point was not used: {reason}." for reason in reasons[is_reported]]
    problems.about_rows(places, "warning", messages)
    first_fault = f"Line {lines[is_reported][0]} was not used: {reasons[is_reported][0]}." if messages else ""
    return ~is_faulty, first_fault
