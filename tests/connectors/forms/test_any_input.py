"""Whatever is done to a file, a reader gives a result or an InputError, and loses no row.

QUAKESPAN_FUZZ=2000 tries that many inputs for each test, in place of a few.
"""

import json
import os
from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from quakespan import InputError
from quakespan.connectors.hazard.shakemap import read_shakemap
from quakespan.connectors.hazard.sources import read_hazard
from quakespan.connectors.motions import read_motions
from quakespan.connectors.tables.places import read_places
from quakespan.connectors.tables.snbi.tags import COLUMN_BY_TAG, SET_TAGS
from quakespan.schemas.problems import Problems
from quakespan.schemas.study import Hazard
from tests.connectors.forms import test_hazard_forms as hazard
from tests.connectors.forms import test_short_files as short
from tests.connectors.forms.writers import IN_MEMORY, RECORDS, delimited, fixed_width, read, save, snbi, zipped

SEEDED = settings(
    max_examples=int(os.environ.get("QUAKESPAN_FUZZ", 8)),
    derandomize=True,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
PIECES = [
    *(bytes([byte]) for byte in b"\0\n\r\t ,;\"'.-019eE#{}[]<\xff\xb0"),
    b"",
    b"1e999",
    b"nan",
    b"null",
    "²٣".encode(),
]
# Each edit is a place, a number of bytes to remove there, and a piece to put in their stead.
EDITS = st.lists(
    st.tuples(st.integers(0, 9999), st.sampled_from([0, 0, 1, 1, 3, 40, 10**6]), st.sampled_from(PIECES)),
    min_size=1,
    max_size=4,
)
CORNERS = [(x, y) for x in (-87.5, -87) for y in (38.5, 39)]


def edited(content, edits):
    data = content if isinstance(content, bytes) else content.encode()
    for place, length, piece in edits:
        start = place * 7919 % (len(data) + 1)  # The prime spreads small numbers over the whole file.
        data = data[:start] + piece + data[start + length :]
    return data


def gives_hazard(path, **keys):
    source = {"path": path.name, "measure": "PGA"} | keys
    study = Hazard.model_validate({"source": [source], "approximate": hazard.APPROXIMATE})
    points = read_hazard(path.parent, study, hazard.SITES, Problems())["PGA"]
    return np.nanmax(points.rates) >= 0 and (points.motions > 0).all()


# Each form's clean content, and a reader whose result is true if it is sensible.
OTHERS = {
    "curves": (hazard.curves(0.1, nodes=CORNERS), gives_hazard),
    "old curves": (hazard.old_curves(0, 0.1, CORNERS), gives_hazard),
    "release": (
        zipped({f"{name}/PGA/curves.csv": hazard.curves(0.1, nodes=CORNERS) for name in ("BC", "D")}),
        gives_hazard,
    ),
    "map": (hazard.map_text(0.1, CORNERS), lambda path: gives_hazard(path, return_period=475)),
    "shakemap": (short.SHAKEMAP, lambda path: read_shakemap(path).grids.ndim == 3),
    "record": (short.RECORD, read_motions),
    "spectra": (short.SPECTRA, read_motions),
    "places": (short.PLACES, read_places),
    "costs": (short.COSTS, lambda path: min(short.costs(path).values()) >= 0),
}


@cache
def clean(form):
    return IN_MEMORY[form]()


@pytest.mark.slow
@pytest.mark.parametrize("form", IN_MEMORY)
@SEEDED
@given(EDITS)
def test_a_damaged_inventory_gives_distinct_bridges_or_a_clear_error(tmp_path, form, edits):
    with suppress(InputError):
        bridges, _ = read(save(tmp_path, edited(clean(form), edits)))
        assert len(bridges)
        assert not bridges.duplicated(["state", "structure_number"]).any()


@pytest.mark.parametrize("form", OTHERS)
@SEEDED
@given(EDITS)
def test_another_damaged_file_gives_a_result_or_a_clear_error(tmp_path, form, edits):
    content, reader = OTHERS[form]
    with suppress(InputError):
        assert reader(save(tmp_path, edited(content, edits)))


@pytest.mark.parametrize("form", OTHERS)
def test_the_undamaged_files_are_read(tmp_path, form):
    content, reader = OTHERS[form]
    assert reader(save(tmp_path, content))


@pytest.mark.parametrize("write", [delimited, fixed_width])
@SEEDED
@given(EDITS)
def test_every_line_is_a_bridge_or_a_problem(tmp_path, write, edits):
    records = [RECORDS[0] | {"STRUCTURE_NUMBER_008": f"B{number}"} for number in range(7)]
    clean_lines = write(records).splitlines(keepends=True)
    data = "".join(clean_lines[:5]).encode() + edited("".join(clean_lines[5:]), edits)
    lines = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
    with suppress(InputError):
        bridges, problems = read(save(tmp_path, data))
        filled = {number for number, line in enumerate(lines, start=1) if line.strip(b' \t,"')}
        assert filled - {1} <= {*bridges["line"], *problems["line"].dropna()}


@SEEDED
@given(EDITS)
def test_every_line_of_details_is_used_or_a_problem(tmp_path, edits):
    lines = edited("22960,wall,9'-6\"\n3E2734,Hammer Head,18.5\n", edits)
    save(tmp_path, b"nbi,pier type,pier_height_ft\nA 7,wall,12\n" + lines, "details")
    with suppress(InputError):
        bridges, problems = read(save(tmp_path, clean("delimited")), details=["details"])
        given = [line for line in lines.splitlines() if b"wall" in line or b"Hammer Head" in line]
        assert bridges["substructure_type"].count() + problems["line"].nunique() >= 1 + len(given)


VALUES = (
    st.none() | st.booleans() | st.floats() | st.integers() | st.text("019.,-/ ACHMPST²", max_size=5) | st.just([{}])
)


@SEEDED
@given(st.dictionaries(st.sampled_from(sorted({*COLUMN_BY_TAG, *SET_TAGS} - {"BID01"})), VALUES))
def test_any_snbi_items_leave_the_bridge_in_the_results(tmp_path, items):
    first, *others = snbi()
    odd = first | items | {"SpanSets": [items], "SubstructureSets": [items], "Works": [items]}
    assert len(read(save(tmp_path, json.dumps([odd, *others])))[0]) == 3
