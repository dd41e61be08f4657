"""The columns of the files about missing data."""

from quakespan.schemas.results.bridges import bridge_columns
from quakespan.schemas.results.columns import Column
from quakespan.schemas.results.labels import NAME_COLUMNS

FIELD_COLUMNS = (
    Column("rank", "The field's place in the best order of recording fields; 1 is the most useful", digits=0),
    Column("field", "The field's column name in a details sheet"),
    Column(
        "bridges_missing", "Number of bridges that lack the field and to which it may apply", digits=0, source="missing"
    ),
    Column(
        "bridges_settled",
        "Number of undetermined bridges expected to get a definite class if this field alone is recorded",
        digits=0,
        source="settled",
    ),
    Column(
        "wrong_avoided",
        "How many fewer bridges would have the wrong likeliest class if this field alone were recorded. A few "
        "either way is sampling noise",
        digits=0,
        source="wrong",
    ),
    Column(
        "unsafe_avoided",
        "How many fewer bridges would look green without being so, if this field alone were recorded",
        digits=0,
        source="unsafe",
    ),
    Column(
        "risk_narrowed",
        "Share, 0 to 1, of the uncertainty in the bridges' closure rates (the variance of their logarithms) that "
        "recording this field alone would remove",
        digits=3,
        source="risk",
    ),
    Column(
        "fhwa_narrowed",
        "Share, 0 to 1, of the uncertainty (variance) in FHWA's vulnerability rating V that recording this field "
        "alone would remove",
        digits=3,
        source="fhwa",
    ),
    Column(
        "top_gained",
        "How many more of the truly worst bridges would be among the first `survey.top` of the priority list, if "
        "this field alone were recorded",
        digits=1,
        source="top_gain",
    ),
    Column(
        "settled_so_far",
        "Number of undetermined bridges expected to get a definite class from this field and all those above it",
        digits=0,
    ),
    Column(
        "wrong_avoided_so_far",
        "As `wrong_avoided`, for this field together with all those above it",
        digits=0,
        source="wrong_so_far",
    ),
    Column(
        "unsafe_avoided_so_far",
        "As `unsafe_avoided`, for this field together with all those above it",
        digits=0,
        source="unsafe_so_far",
    ),
    Column(
        "risk_narrowed_so_far",
        "As `risk_narrowed`, for this field together with all those above it",
        digits=3,
        source="risk_so_far",
    ),
    Column(
        "top_so_far",
        "How many of the truly worst bridges would be among the first `survey.top`, with this field and all those "
        "above it recorded",
        digits=1,
    ),
    Column(
        "gain",
        "What the field adds to those above it, in points out of 100: the mean of the percentage of undetermined "
        "bridges that it settles and the percentage of uncertainty that it removes",
        digits=2,
    ),
    Column("found_by", "How the field is found: at an `inspection`, from `drawings`, or by `tests`"),
    Column(
        "effort",
        "Relative effort to record the field for one bridge; 1 is a look during a routine inspection",
        digits=1,
    ),
    Column(
        "gain_for_effort",
        "`gain` divided by `effort`, for each 1,000 bridges that lack the field. Higher is better value",
        digits=3,
    ),
    Column("meaning", "What to record"),
    *bridge_columns("caution"),
)
SURVEY_COLUMNS = (
    Column("rank", "The bridge's place in the survey; 1 is the visit most worth making", digits=0),
    *bridge_columns("state", "structure_number"),
    Column("fields", "The fields to record on site, the most useful first, separated by `;`", source="visit"),
    Column(
        "fields_from_drawings", "Other fields that matter to this bridge, but need drawings or tests", source="drawings"
    ),
    Column(
        "value_usd",
        "What the visit is worth, in dollars of annual loss: how much more loss the first `survey.top` bridges of "
        "the priority list are expected to cover once its details are known",
        digits=0,
        source="survey_value",
    ),
    Column(
        "p_changes",
        "Chance that the visit moves the bridge into or out of the first `survey.top` of the priority list",
        digits=2,
    ),
    *bridge_columns("priority_rank", "screening_class", "facility_carried", "feature_crossed", "district", "county"),
    *bridge_columns("latitude", "longitude", "caution"),
    *NAME_COLUMNS,
)
DICTIONARY_COLUMNS = (
    Column("name", "The field's column name in an inventory or a details sheet"),
    Column("group", "`inventory` for a field that the NBI has, or `details` for one that it lacks"),
    Column("type", "The data type to give the field in a database"),
    Column("unit", "The unit, if the field is a number"),
    Column("codes", "The values that the field may have"),
    Column("nbi_item", "The field's item number in FHWA's 1995 Coding Guide for the NBI"),
    Column("snbi_item", "The nearest item in FHWA's newer specification, the SNBI"),
    Column("found_by", "How the field is found: at an `inspection`, from `drawings`, or by `tests`"),
    Column("meaning", "What to record"),
    Column("guide", "How to recognise or measure it on site"),
    Column(
        "rank", "The field's place in the best order of recording fields; blank if this run did not value it", digits=0
    ),
    Column("bridges_missing", "Number of bridges that lack the field and to which it may apply", digits=0),
    Column(
        "bridges_settled",
        "Number of undetermined bridges expected to get a definite class if this field alone is recorded",
        digits=0,
    ),
)
