"""A sheet's positions, from its best pair of columns or, where that fails, from another pair or a layer's points."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from quakespan.connectors.tables.cells import cell_parser, parse_cells, unquote
from quakespan.connectors.tables.headers import POINT_HEADERS, Column
from quakespan.connectors.tables.location.areas import Areas
from quakespan.connectors.tables.location.coordinates import PACKED_DEGREE, packed_number
from quakespan.connectors.tables.location.packed import PACKED, best_readings
from quakespan.schemas.problems import Problems
from quakespan.schemas.units import Bools, Floats

COORDINATES = ("latitude", "longitude")


@dataclass
class _Source:
    """A pair of columns. Arrays of two columns hold the latitude and the longitude."""

    name: str
    texts: np.ndarray
    degrees: Floats
    faults: np.ndarray  # why a cell could not be read as it stands
    digits: Floats  # of packed coordinates; otherwise NaN
    has_point: Bools
    form: np.ndarray  # how the digits were read, if not as they stand
    is_guess: Bools
    fits_either_way: Bools

    @classmethod
    def of(cls, pair: tuple[Column, Column], cells: np.ndarray, decimal_comma: bool | None) -> Self:
        degrees, faults, numbers = [], [], []
        for column in pair:
            values, messages = parse_cells(cells[:, column.index], cell_parser(column, {}, decimal_comma))
            degrees.append(values.astype(float))
            faults.append(messages)
            numbers.append([packed_number(unquote(cell), column, decimal_comma) for cell in cells[:, column.index]])
        number = np.abs(np.column_stack(numbers))
        is_degrees = number <= 180
        # A whole number of degrees is too coarse to be a position.
        has_point = is_degrees.all(axis=1) & (number % 1 > 0).all(axis=1)
        is_points = pair[0].header in POINT_HEADERS
        return cls(
            name="the layer's point" if is_points else f"{pair[0].header} and {pair[1].header}",
            texts=cells[:, [column.index for column in pair]],
            degrees=np.column_stack(degrees),
            faults=np.column_stack(faults),
            digits=np.where(has_point[:, None], np.round(number * PACKED_DEGREE), number),
            has_point=has_point,
            form=np.full(len(cells), "", dtype=object),
            is_guess=np.zeros(len(cells), dtype=bool),
            fits_either_way=np.zeros(len(cells), dtype=bool),
        )

    def reread(self, areas: Areas) -> None:
        """Take each row's digits in the way that agrees with its county."""
        if np.isnan(self.digits).all():
            return
        readings = best_readings(self.digits, self.has_point, areas)
        is_changed = (readings.form != "") & ((readings.form != PACKED) | self.has_point)
        self.degrees[is_changed] = readings.degrees[is_changed]
        self.form[is_changed] = readings.form[is_changed]
        self.is_guess = readings.is_guess & is_changed
        self.fits_either_way = readings.fits_either_way


def read_positions(
    table: pd.DataFrame,
    cells: np.ndarray,
    columns: dict[str, Column],
    decimal_comma: bool | None,
    default_state: str | None,
    problems: Problems,
) -> Floats:
    """Each row's latitude and longitude, (rows, 2). `table` has the rows' other values."""
    known = table.reindex(columns=["state", "county"]).astype("str")
    areas = Areas.of(known["state"].fillna(default_state or ""), known["county"])
    pairs = _pairs(columns["latitude"], columns["longitude"])
    sources = [_Source.of(pair, cells, decimal_comma) for pair in pairs]
    for source in sources:
        source.reread(areas)
    is_placed = np.any([areas.in_state(*source.degrees.T) for source in sources], axis=0)
    is_in_county = np.any([areas.in_county(*source.degrees.T) for source in sources], axis=0)
    has_own_numbers = areas.has_own_numbers(is_placed, is_in_county)
    if has_own_numbers.any():
        areas = areas.without_counties(has_own_numbers)
        sources = [_Source.of(pair, cells, decimal_comma) for pair in pairs]
        for source in sources:
            source.reread(areas)

    choice = _choose(sources, areas)
    for place, source in enumerate(sources):
        _note_readings(table, source, choice == place, None if place == 0 else sources[0], problems)
    first = sources[0]
    for side, name in enumerate(COORDINATES):
        has_failed = (choice == 0) & (first.form == "") & (first.faults[:, side] != "")
        messages = first.faults[has_failed, side]
        problems.about_rows(table[has_failed], "warning", messages, name, first.texts[has_failed, side])
    return np.stack([source.degrees for source in sources])[choice, np.arange(len(table))]


def _pairs(latitude: Column, longitude: Column) -> list[tuple[Column, Column]]:
    """The best pair of columns, and then each other pair that was recognised in one way."""
    spare_longitudes = {column.matched_by: column for column in longitude.outranked}
    spares = [column for column in latitude.outranked if column.matched_by in spare_longitudes]
    return [(latitude, longitude), *((column, spare_longitudes[column.matched_by]) for column in spares)]


def _choose(sources: list[_Source], areas: Areas) -> np.ndarray:
    """For each row, the first source that is in its county as it stands, or else once reread, or else in its state."""
    if len(sources) == 1:
        return np.zeros(len(areas.county), dtype=int)
    scores = []
    for source in sources:
        in_county = areas.in_county(*source.degrees.T)
        conditions = [in_county & (source.form == ""), in_county, areas.in_state(*source.degrees.T)]
        scores.append(np.select(conditions, [3, 2, 1], 0))
    return np.asarray(np.argmax(scores, axis=0))


def _note_readings(
    table: pd.DataFrame, source: _Source, is_used: Bools, in_place_of: _Source | None, problems: Problems
) -> None:
    is_noted = is_used if in_place_of else is_used & (source.form != "")
    messages = []
    for form, (latitude, longitude) in zip(source.form[is_noted], source.degrees[is_noted], strict=True):
        position = f"{abs(latitude):.5f}, {abs(longitude):.5f}"
        if in_place_of:
            messages.append(f"{in_place_of.name} give no usable position, so {source.name} gave it: {position}.")
        else:
            messages.append(f"The position was read as {form}, not as packed DDMMSSss: {position}.")
    written = [", ".join(texts) for texts in (in_place_of or source).texts[is_noted]]
    noted = table[is_noted].assign(message=pd.array(messages, dtype="str"), written=written)
    is_guess = source.is_guess[is_noted]
    sure, guessed = noted[~is_guess], noted[is_guess]
    problems.about_rows(sure, "note", sure["message"], "position", sure["written"])
    problems.about_rows(guessed, "warning", guessed["message"] + " Check it.", "position", guessed["written"])

    doubtful = table[is_used & source.fits_either_way]
    if len(doubtful):
        message = (
            f"This file mixes packed and decimal degrees. {len(doubtful):,} positions lie in their county either way "
            "and were read as packed, so a few of them may be miles off. Give those that matter in the details."
        )
        problems.about_file(doubtful["file"].iloc[0], "warning", message, field="position")
