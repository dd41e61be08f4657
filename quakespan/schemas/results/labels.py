"""The last columns of bridges.csv, which put its codes, rates and assumptions into a reader's words."""

from quakespan.schemas.results.bridges import BRIDGE_COLUMNS
from quakespan.schemas.results.columns import Column, rate

CHANCE_YEARS = 50

NAME_COLUMNS = (
    Column(
        "district_name", "The district's name. A bridge on a state border takes that of the district where it stands"
    ),
    Column("county_name", "The county's name"),
    Column("owner_name", "The owner's name"),
)
LABEL_COLUMNS = (
    *NAME_COLUMNS,
    rate("p_closed_50yr", "Chance that an earthquake closes the bridge at least once in 50 years, from `closure_rate`"),
    Column(
        "governing_mark",
        "How sure the weak point is: `assumed` if nobody recorded that the bridge has that component (or, for a "
        "seat, its length); `partly assumed` if the component is recorded but not its details; otherwise blank",
    ),
    Column(
        "detour_mark",
        "`capped` or `floor`: held to the study's longest or shortest detour. `estimated`: from the distance to "
        "the next crossing. `stand-in`: a typical or default figure. Blank if it is as recorded, or measured on "
        "the roads",
    ),
)
ALL_BRIDGE_COLUMNS = (*BRIDGE_COLUMNS, *LABEL_COLUMNS)
LIMIT_COLUMN = Column(
    "limited_to",
    "The owners and districts to which `--owner` and `--district` limited the program; in program.csv only",
)


def labelled_columns(*names: str) -> tuple[Column, ...]:
    """Any columns of bridges.csv, for a file that repeats them."""
    by_name = {column.name: column for column in ALL_BRIDGE_COLUMNS}
    return tuple(by_name[name] for name in names)
