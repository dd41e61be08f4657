"""The columns of the files of a retrofit program."""

from quakespan.schemas.results.bridges import bridge_columns
from quakespan.schemas.results.columns import Column, rate
from quakespan.schemas.units import MILE

PROGRAM_COLUMNS = (
    *bridge_columns("state", "structure_number"),
    Column("measure", "The retrofit measure, or two joined by `+`"),
    Column("cost_usd", "Cost of the measure in dollars, if the bridge proves to need it", digits=0, source="cost"),
    rate("closure_rate_before", "Closures a year as the bridge stands"),
    rate("closure_rate_after", "Closures a year after the retrofit; the mean over its unrecorded details"),
    Column(
        "benefit_usd",
        "Present value, in dollars, of the earthquake loss avoided over `life_yr`. In program.csv the traffic of "
        "a link with several bridges counts once; in program_options.csv each option is valued alone",
        digits=0,
        source="benefit",
    ),
    Column(
        "benefit_cost_ratio",
        "Benefit divided by cost. Below 1 the measure costs more than it saves, but lives are not counted",
        digits=3,
        significant=True,
    ),
    Column(
        "note",
        "What to confirm on the bridge first, and a warning if the measure costs more than it saves or does harm",
    ),
    Column("deficiencies", "The bridge's vulnerable details, each with the percentage of its samples that have it"),
    Column(
        "p_needed", "Chance that the bridge needs the measure and can take it, given its unrecorded details", digits=2
    ),
    Column("life_yr", "Years over which the benefit is counted", digits=0, source="life"),
    *bridge_columns("priority_rank", "facility_carried", "feature_crossed", "district", "owner", "link_id", "caution"),
)
PROGRAM_CORRIDOR_COLUMNS = (
    Column("corridor", "The corridor's name, as in corridors.csv"),
    Column("retrofits", "Number of its bridges that are in the program", digits=0),
    *(
        rate(
            f"p_closed_{measure}_{when}", f"The corridor's `p_closed_{measure}` (see corridors.csv) {when} the program"
        )
        for measure in ("shared", "independent", "design")
        for when in ("before", "after")
    ),
    *bridge_columns("caution"),
)
CURVE_COLUMNS = (
    Column(
        "budget_usd",
        "A budget in dollars. Each row is a sum that the best program for it spends exactly",
        digits=0,
        source="cost",
    ),
    Column(
        "benefit",
        "What that budget buys: dollars of loss avoided (present value) or, with the objective `corridors`, how "
        "many fewer emergency corridors are closed",
        digits=6,
        significant=True,
    ),
    Column("objective", "What the program seeks to reduce: `loss`, or closed emergency `corridors`"),
    Column("marginal", "The benefit gained from the last dollar of that budget", digits=3, significant=True),
    *bridge_columns("caution"),
)

_LIFELINE = Column("corridor", "The corridor's name, as in corridors.csv, or a whole route")
LIFELINE_COLUMNS = (
    _LIFELINE,
    Column(
        "outcome",
        "Whether the target is reached: `already met`, `met`, `over budget`, `out of reach` or `no target`. "
        "`unproven` if it is met only by leaving out bridges that have no result",
    ),
    Column("cost_usd", "Cost of the corridor's program, in dollars", digits=0, source="cost"),
    rate(
        "p_closed_design_before",
        "Chance that the corridor is closed under the design motion, as it stands; blank if none of its bridges "
        "has a result",
    ),
    rate("p_closed_design_after", "Chance that it is closed under the design motion once its program is built"),
    rate(
        "p_closed_design_least",
        "The lowest chance of closure under the design motion at any cost, with the best allowed measure on every "
        "bridge",
    ),
    rate(
        "closures_before",
        "Expected number of bridges, or pairs of twins, that close it under the design motion, as it stands",
    ),
    rate(
        "closures_after",
        "Expected number of bridges, or pairs of twins, that close it under the design motion once its program is "
        "built",
    ),
    rate("target", "The chance of closure that `--target` asked for"),
    Column("budget_usd", "The most that `--budget` allowed for this corridor, in dollars", digits=0, source="budget"),
    Column(
        "cost_to_target_usd",
        "Least cost of reaching the target, in dollars, whatever the budget; blank if it is out of reach",
        digits=0,
        source="cost_to_target",
    ),
    Column("length_mi", "The corridor's length in miles", digits=2, source="length", size=MILE),
    Column("daily_traffic", "Vehicles a day, averaged along the corridor", digits=0, source="traffic"),
    Column("bridges", "Number of bridges that carry it or cross over it, culverts included", digits=0),
    Column("retrofits", "Number of bridges in its program, replacements included", digits=0),
    Column("replacements", "Number of bridges that its program replaces", digits=0),
    Column(
        "bridges_unknown",
        "Number of its bridges that have no result. The chances leave them out, and so are too low",
        digits=0,
    ),
    Column(
        "major_crossings",
        "Number of its bridges that are major crossings, whose superstructures are not modelled",
        digits=0,
    ),
    Column(
        "route_bridges_unplaced",
        "Number of bridges that could not be matched to any link but may belong to this corridor",
        digits=0,
        source="unplaced",
    ),
    *(
        rate(f"p_closed_shared_{when}", f"Its `p_closed_shared` (see corridors.csv) {when} its program")
        for when in ("before", "after")
    ),
    Column("note", "What the corridor's chances leave out"),
    *bridge_columns("caution"),
)
LIFELINE_BRIDGE_COLUMNS = (
    _LIFELINE,
    *bridge_columns("state", "structure_number"),
    Column(
        "relation",
        "`carries` if the bridge carries the corridor; `crosses` if it passes over, when its chances are those of "
        "collapse",
    ),
    Column("measure", "The retrofit measure, or two joined by `+`; blank if the bridge is not in the program"),
    Column("cost_usd", "Cost of the measure in dollars, if the bridge proves to need it", digits=0, source="cost"),
    rate(
        "p_before", "Chance that the bridge is closed under the design motion, as it stands; blank if it has no result"
    ),
    rate("p_after", "Chance that it is closed under the design motion once the program is built"),
    rate(
        "p_least_unlimited",
        "Chance that it is closed under the design motion with its best measure, even one that your limits forbid",
    ),
    Column(
        "share_left",
        "The bridge's share, 0 to 1, of the corridor's risk of closure that remains after the program. Risk is "
        "measured as −ln(chance of staying open), which adds up over bridges",
        digits=4,
        source="share",
    ),
    Column("obstacle", "Why the bridge's chance of closure is [no lower](retrofit.md#what-stands-in-the-way)"),
    Column("note", "The assumed details to confirm on the bridge first"),
    Column(
        "deficiencies",
        "The vulnerable details of a bridge in the program, each with the percentage of its samples that have it",
    ),
    Column(
        "p_needed", "Chance that the bridge needs the measure and can take it, given its unrecorded details", digits=2
    ),
    *bridge_columns("major_crossing", "fragility_source", "priority_rank", "facility_carried", "feature_crossed"),
    *bridge_columns("district", "owner", "caution"),
)
LIFELINE_CURVE_COLUMNS = (
    _LIFELINE,
    Column(
        "cost_usd",
        "A cost in dollars. Each row is a sum that the best program for it spends exactly",
        digits=0,
        source="cost",
    ),
    Column(
        "p_closed_design",
        "The corridor's chance of closure under the design motion once that sum is spent",
        digits=5,
        significant=True,
        source="p_closed",
    ),
    *bridge_columns("caution"),
)
