"""Every table of the store: its name, the step that writes it, what a row is and what it holds.

The store writes no table that is not declared here. Values are in SI units, with accelerations in g. A table with a
row for each bridge is keyed by `bridge`, a row number that holds within one store. A "screened" bridge is one that has
a position, hazard, a length and a number of spans.
"""

from dataclasses import dataclass
from typing import Literal

FITTED = "fitted"  # the `basis`, in earthquake_fit, of a set that is not the user's

# "run" stands for what a run writes about itself, outside its steps.
StepName = Literal[
    "run",
    "ingest",
    "earthquakes",
    "screen",
    "assess",
    "detail",
    "redesign",
    "ground",
    "network",
    "road_losses",
    "fields",
    "prioritize",
    "survey",
]

# A type, so that mypy catches a misspelt name. A test keeps it equal to the keys of TABLES.
TableName = Literal[
    "meta",
    "inputs",
    "steps",
    "explained_run",
    "explained_bridges",
    "bridges",
    "sites",
    "problems",
    "hazard_rates",
    "hazard_curves",
    "design_motions",
    "boundaries",
    "links",
    "nodes",
    "link_bridges",
    "on_emergency_routes",
    "corridor_links",
    "places",
    "interchange_bridges",
    "motion_periods",
    "motions",
    "earthquakes",
    "earthquake_fit",
    "site_magnitudes",
    "priors_used",
    "screening",
    "screening_rules",
    "fhwa",
    "hazus",
    "class_risk",
    "assumed",
    "sample_spreads",
    "assessed_risk",
    "fragility",
    "not_assessed",
    "detail_risk",
    "detail_fragility",
    "detail_files",
    "redesigned_risk",
    "ground_risk",
    "link_risk",
    "corridor_risk",
    "interchange_risk",
    "closures",
    "access",
    "importance",
    "crossings",
    "link_loss",
    "field_values",
    "priority",
    "field_lists",
    "survey",
]


@dataclass(frozen=True)
class Table:
    """A table is absent from a store where its step did not run, or had nothing to put in it."""

    step: StepName  # the step that creates it
    row: str
    holds: str
    added_to_by: tuple[StepName, ...] = ()


TABLES: dict[TableName, Table] = {
    "meta": Table("run", "a key", "The store's format, the product's version, the study and the priors."),
    "inputs": Table("run", "an input file", "Its role, path, size and SHA-256."),
    "steps": Table("run", "a finished step", "Whether it was reused, digests of what it read, and the rows it wrote."),
    "explained_run": Table("run", "the study", "Its settings and cautions in JSON, for `explain`."),
    "explained_bridges": Table("run", "a bridge", "The rates and marks that the reports use, for `explain`."),
    "bridges": Table("ingest", "a bridge", "Every field as recorded, with the file and line of its record."),
    "sites": Table("ingest", "a bridge", "Its soil, its hazard's basis, what it lacks, and its condition flags."),
    "problems": Table(
        "ingest", "a problem", "The lines of problems.csv, and their states.", added_to_by=("earthquakes", "assess")
    ),
    "hazard_rates": Table("ingest", "an annual rate", "The rates at which every hazard curve is held."),
    "hazard_curves": Table("ingest", "a bridge", "PGA, Sa(0.2 s) and Sa(1.0 s) at those rates: site, rock, by class."),
    "design_motions": Table("ingest", "a bridge and return period", "PGA, Ss and S1, as given and at the site."),
    "boundaries": Table("ingest", "an outline on the map", "Its name and polygon."),
    "links": Table("ingest", "a road between junctions", "Its routes, end nodes, length, traffic and line."),
    "nodes": Table("ingest", "an end of a link", "Its longitude and latitude."),
    "link_bridges": Table("ingest", "a bridge and link", "Whether it carries or crosses the link, and its twin."),
    "on_emergency_routes": Table("ingest", "a bridge on or over an emergency route", "Only the key."),
    "corridor_links": Table("ingest", "a corridor and link", "The pair, and whether the study names the corridor."),
    "places": Table(
        "ingest", "a named place", "Its position, its nearest node, its population, and whether it is a hub."
    ),
    "interchange_bridges": Table("ingest", "a bridge and node", "The name of the interchange that it belongs to."),
    "motion_periods": Table("ingest", "a period", "The periods at which the user's own motions are held."),
    "motions": Table("ingest", "one of the user's own motions", "Its name and response spectrum."),
    "earthquakes": Table("earthquakes", "a rupture", "Its ends, magnitude, annual rate and event."),
    "earthquake_fit": Table("earthquakes", "the study", "The set's basis and region, and how it fits the curves."),
    "site_magnitudes": Table("earthquakes", "a screened bridge", "The mean magnitude behind its 1000-year PGA."),
    "priors_used": Table("screen", "the study", "The priors as the records have updated them, in JSON."),
    "screening": Table("screen", "a screened bridge", "Its Indiana class, the odds of each, and its Level 1 response."),
    "screening_rules": Table("screen", "a bridge and rule", "The share of its population that the rule classes."),
    "fhwa": Table("screen", "a screened bridge", "FHWA's category and ratings, the lower level, and its deficiencies."),
    "hazus": Table("screen", "a screened bridge", "Its Hazus class, medians and annual rate of closure."),
    "class_risk": Table("screen", "a screened bridge", "Annual rates of each damage state, on its Hazus curves."),
    "assumed": Table(
        "screen", "a bridge and field", "Which values were assumed.", added_to_by=("ground", "prioritize")
    ),
    "sample_spreads": Table("screen", "a screened bridge", "How each assumed value varies over its samples."),
    "assessed_risk": Table("assess", "an assessed bridge", "Annual rates on its own curves, and what governs them."),
    "fragility": Table("assess", "an assessed bridge", "Its fragility curves, its hazard, and each sample's rates."),
    "not_assessed": Table("assess", "a screened bridge that keeps its Hazus curves", "The reason."),
    "detail_risk": Table("detail", "a bridge with a bridge file", "As assessed_risk, from its drawings."),
    "detail_fragility": Table("detail", "a bridge with a bridge file", "Its fragility curves and its hazard."),
    "detail_files": Table("detail", "a bridge with a bridge file", "The file as read, in JSON, for its retrofits."),
    "redesigned_risk": Table("redesign", "an assessed bridge", "Annual rates of the same crossing designed today."),
    "ground_risk": Table("ground", "a bridge of known susceptibility", "What ground failure adds to its rates."),
    "link_risk": Table("network", "a link", "Its chances of damage and closure, its detour and its worst bridges."),
    "corridor_risk": Table("network", "a corridor", "As link_risk."),
    "interchange_risk": Table("network", "an interchange", "Its chances of closure, and its worst bridges."),
    "closures": Table("network", "a number of bridges", "The annual rate at which as many or more close at once."),
    "access": Table("network", "a place that is not a hub", "Its chance of being cut off, and its safest route."),
    "importance": Table("network", "a screened bridge on the roads", "The access that keeping it open would restore."),
    "crossings": Table("network", "a bridge with a position", "Its twin, next crossing and typical detour."),
    "link_loss": Table("road_losses", "a link", "The annual loss to its traffic, and the traffic and detour used."),
    "field_values": Table("fields", "a field of the details sheet", "What recording it would settle, best first."),
    "priority": Table("prioritize", "a screened bridge", "Its annual losses, priority index and ranks."),
    "field_lists": Table("survey", "a row of field_values", "How far the field would improve the top of the list."),
    "survey": Table("survey", "a bridge worth visiting", "The value of a visit, and what to record."),
}
