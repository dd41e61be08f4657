"""The columns of changes.csv."""

from quakespan.schemas.results.bridges import bridge_columns
from quakespan.schemas.results.columns import Column, rate

CHANGE_COLUMNS = (
    *bridge_columns("state", "structure_number", "facility_carried", "feature_crossed"),
    Column(
        "change",
        "`added`, `removed`, `rank alone`, or which of its `class`, closure `rate` and annual `loss` changed. A "
        "rate or loss must change by 1 % or more",
    ),
    Column(
        "cause",
        "What differs between the runs and can explain the change: `inventory` (or details), `hazard` (or soil) "
        "and `setting`; if none of those, `roads`, `priors`, `motions` or `version`. A rank alone moves by `other "
        "bridges`, or a `setting` of the ranking",
    ),
    Column("differences", "The fields and settings that differ between the two runs, separated by `;`"),
    Column("screening_class_old", "The screening class in the old run"),
    *bridge_columns("screening_class"),
    Column("priority_rank_old", "The priority rank in the old run", digits=0),
    *bridge_columns("priority_rank"),
    rate("closure_rate_old", "Closures a year in the old run"),
    *bridge_columns("closure_rate"),
    Column(
        "annual_loss_old_usd", "The annual loss in the old run, in dollars a year", digits=2, source="annual_loss_old"
    ),
    *bridge_columns("annual_loss_usd", "caution"),
)
