"""The columns of each sheet of screening.xlsx. A sheet leads with those that are printed; the CSV files have more."""

from collections.abc import Iterable
from dataclasses import replace

from quakespan.report.files.table_sheet import Layout
from quakespan.schemas.results.columns import Column
from quakespan.schemas.results.labels import LIMIT_COLUMN, labelled_columns
from quakespan.schemas.results.retrofit import PROGRAM_COLUMNS
from quakespan.schemas.results.roads import CORRIDOR_COLUMNS, INTERCHANGE_COLUMNS
from quakespan.schemas.results.survey import DICTIONARY_COLUMNS, FIELD_COLUMNS, SURVEY_COLUMNS

RETROFIT_MEASURE = Column("retrofit_measure", "What the retrofit program does to it; blank if it is not in the program")
# Of a corridor's damage states the workbook shows only closure. corridors.csv has these others.
_OTHER_DAMAGE_STATES = ("p_slight", "p_moderate", "p_complete")
# The workbook shows this column with its mark, so its hint explains the marks.
_WITH_MARKS = {
    "governing_component": "What is behind most of the closure rate. `assumed`: nobody recorded that part on this "
    "bridge. `partly assumed`: its details are unrecorded. `class curve`: Hazus's curve for its kind is the weaker"
}


def _of_bridges(names: str) -> list[Column]:
    columns = labelled_columns(*names.split())
    return [replace(column, about=_WITH_MARKS.get(column.name, column.about)) for column in columns]


def _led_by(names: str, columns: Iterable[Column]) -> list[Column]:
    """The named columns, and then the rest. The caution is in each sheet's printed header, so it needs no column."""
    by_name = {column.name: column for column in columns if column.name != "caution"}
    leading = [by_name.pop(name) for name in names.split()]
    return [*leading, *by_name.values()]


PRIORITY_LIST = Layout(
    "Priority list",
    _of_bridges("""
        priority_rank structure_number facility_carried feature_crossed screening_class least_class
        avoidable_loss_usd rank_p10 rank_p90 p_closed_50yr closure_rate governing_component county_name
        district_name owner_name p_top safety_rank closure_rate_p10 closure_rate_p90
        annual_loss_usd daily_traffic detour_mi detour_mark days_if_closed
        deficiencies condition_flags lower_level_screen ground_failure_rate ground_share liquefaction
        priority_index priority_index_p10 priority_index_p90 year_built length_ft main_spans material design
        screening_rule p_green p_red retrofit_category fhwa_rank site_class sd1_g extensive_median_g fragility_source
        latitude longitude asset_name state district county owner
    """),
    frozen_columns=2,
    last_printed="county_name",
)
SAFETY_ORDER = Layout(
    "Safety order",
    _of_bridges("""
        safety_rank structure_number facility_carried feature_crossed screening_class priority_rank
        complete_rate daily_traffic governing_component county_name district_name owner_name year_built state
    """),
    frozen_columns=2,
    last_printed="district_name",
)
MAJOR_CROSSINGS = Layout(
    "Major crossings",
    _of_bridges("""
        priority_rank structure_number facility_carried feature_crossed design length_ft year_built daily_traffic
        detour_mi p_closed_50yr closure_rate county_name district_name owner_name material safety_rank
        governing_component fragility_source state
    """),
    frozen_columns=2,
    last_printed="county_name",
)
PROGRAM = Layout(
    "Retrofit program",
    _led_by(
        """structure_number facility_carried feature_crossed county_name measure cost_usd benefit_cost_ratio
        priority_rank note district_name owner_name limited_to""",
        [*PROGRAM_COLUMNS, LIMIT_COLUMN, *_of_bridges("district_name county_name owner_name")],
    ),
    frozen_columns=1,
    last_printed="note",
    wrapped={"measure": 26, "note": 48},
)
CORRIDORS = Layout(
    "Corridors",
    _led_by(
        """priority_rank corridor annual_loss_usd p_closed days_if_closed length_mi daily_traffic bridges
        leading_bridges""",
        [column for column in CORRIDOR_COLUMNS if not column.name.startswith(_OTHER_DAMAGE_STATES)],
    ),
    frozen_columns=2,
    last_printed="leading_bridges",
    wrapped={"corridor": 56, "leading_bridges": 48},
)
INTERCHANGES = Layout(
    "Interchanges",
    _led_by("rank interchange p_closed days_if_closed bridges bridges_unknown leading_bridges", INTERCHANGE_COLUMNS),
    frozen_columns=2,
    last_printed="leading_bridges",
    wrapped={"interchange": 48, "leading_bridges": 52},
)
FIELDS = Layout(
    "Fields",
    _led_by(
        "rank field meaning found_by bridges_missing bridges_settled risk_narrowed top_gained gain gain_for_effort",
        FIELD_COLUMNS,
    ),
    frozen_columns=2,
    last_printed="gain_for_effort",
    wrapped={"meaning": 56},
)
DICTIONARY = Layout(
    "Dictionary",
    _led_by("rank name meaning type unit codes snbi_item found_by guide", DICTIONARY_COLUMNS),
    frozen_columns=2,
    last_printed="guide",
    wrapped={"meaning": 38, "codes": 30, "guide": 52},
)
SURVEY = Layout(
    "Survey",
    _led_by(
        """rank structure_number facility_carried feature_crossed county_name district_name screening_class
        priority_rank value_usd p_changes""",
        SURVEY_COLUMNS,
    ),
    frozen_columns=2,
    last_printed="p_changes",
)
PROBLEMS = Layout(
    "Problems",
    (
        Column("file", "The input file"),
        Column("line", "The line or row of that file", digits=0),
        Column("structure_number", "The bridge's structure number"),
        Column("field", "The field that is at fault"),
        Column("value", "The value as it was found"),
        Column(
            "severity",
            "`error`: a row was lost or a bridge left unscreened. `warning`: a value was not used or is in doubt. "
            "`note`: for information",
        ),
        Column("message", "What is wrong, and what was done about it"),
    ),
    wrapped={"value": 22, "message": 80},
)
ASSUMPTIONS = Layout("Assumptions", (Column("item", ""), Column("value", "")), wrapped={"value": 120})
MEANINGS = Layout(
    "Columns", (Column("sheet", ""), Column("column", ""), Column("meaning", "")), wrapped={"meaning": 115}
)
