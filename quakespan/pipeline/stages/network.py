"""The network stage: how likely bridges, links and corridors are to close together, and places to be cut off."""

from functools import partial

import numpy as np
import pandas as pd

from quakespan.analysis.methods.hazus import CLOSED_FROM
from quakespan.analysis.methods.nettis.bands import HIGH, LOW, MEAN
from quakespan.network.access import independent_damage
from quakespan.network.closure import Exposure, at_return_period
from quakespan.network.earthquake_fields import Fields
from quakespan.network.paths import detours
from quakespan.pipeline.detours import write_crossings
from quakespan.pipeline.earthquake_set import fields_at
from quakespan.pipeline.fragility import BestCurves
from quakespan.pipeline.joint_risk import JointRisk, closures_at_once
from quakespan.pipeline.risk import COMPLETE
from quakespan.pipeline.road_network import TURN, Groups, RoadNetwork
from quakespan.pipeline.running.work import Work
from quakespan.pipeline.store import Store
from quakespan.pipeline.subjects import Subjects
from quakespan.schemas.results.roads import ROAD_STATES
from quakespan.schemas.units import MILE, Floats, Ints

_STEP = "Road network"
_PARTS = 3  # of the progress bar
_LEADING_BRIDGES_NAMED = 3


def network(store: Store, work: Work) -> None:
    work.progress(_STEP, 0, _PARTS)
    subjects = Subjects.load(store)
    fields = fields_at(store, subjects.table, work.each)
    curves = BestCurves.load(store, subjects)
    store.write("closures", closures_at_once(curves, fields, work))
    if store.has("links"):
        _write_road_risk(store, RoadNetwork.load(store, subjects, curves), fields, work)
    write_crossings(store)
    work.progress(_STEP, _PARTS, _PARTS)


def _write_road_risk(store: Store, roads: RoadNetwork, fields: Fields, work: Work) -> None:
    bands = (LOW, MEAN, HIGH)
    exposures = dict(zip(bands, work.each(partial(exposure_of, roads), bands), strict=True))
    joint = JointRisk.of(store, roads, exposures[MEAN], fields, work)

    work.progress(_STEP, 1, _PARTS)
    beside = _other_carriageways(roads)
    link_count = len(roads.links)
    intact_detour = detours(roads.arcs, beside)[:link_count]
    links = roads.links.assign(
        detour=intact_detour, traffic=roads.links["traffic"].fillna(_traffic_from_bridges(roads, store.read("bridges")))
    )
    link_risk, corridor_risk = (
        _group_risk(joint, groups, exposures).join(_descriptions(groups, links))
        for groups in (roads.groups["link"], roads.groups["corridor"])
    )
    most_growth = store.setting("priority.max_road_detour_mi") * MILE
    stakes = link_risk["days_a_year"] * links["traffic"].fillna(links["traffic"].median()).fillna(1).clip(lower=1)
    link_risk["detour_growth"] = joint.detour_growth(intact_detour, beside, most_growth, stakes.to_numpy())
    # The bridges' count on a divided highway that is drawn as two lines is that of the two together.
    is_one_of_two = (beside[:link_count] != links.index) & roads.links["traffic"].isna()
    link_risk["traffic_share"] = np.where(is_one_of_two, 0.5, 1.0)
    store.write("link_risk", blank_if_unknown(link_risk))
    store.write("corridor_risk", blank_if_unknown(corridor_risk))
    if len(roads.interchanges):
        store.write("interchange_risk", blank_if_unknown(_group_risk(joint, roads.interchange_groups, exposures)))

    work.progress(_STEP, 2, _PARTS)
    if roads.has_access:
        _write_access(store, joint)


def exposure_of(roads: RoadNetwork, band: int = MEAN) -> Exposure:
    """The blockers' chances under the hazard, on one band of the bridges' fragility curves."""
    subjects = roads.curves.subjects
    exceedance = roads.curves.closing(roads.curves.under_hazard(band))
    hazard_weights, _ = subjects.curves.weights()
    return Exposure.of(roads.blockers, exceedance, hazard_weights, subjects.study.hazard.return_period)


def at_design_motion(roads: RoadNetwork) -> Floats:
    """P(state or worse) under the motion of the study's return period, of shape (bridges, states)."""
    exceedance = roads.curves.closing(roads.curves.under_hazard(MEAN))
    return at_return_period(exceedance, roads.curves.subjects.study.hazard.return_period)


def _write_access(store: Store, joint: JointRisk) -> None:
    """Sample access under the design motion, with the bridges failing independently; and in each field."""
    roads = joint.roads
    settings = store.study.network
    exceedance = at_design_motion(roads)
    random = np.random.default_rng(settings.seed)
    damage = independent_damage(exceedance[:, CLOSED_FROM], exceedance[:, COMPLETE], settings.samples, random)
    places, importance = roads.access(damage, roads.link_chances(joint.exposure.at_design[:, CLOSED_FROM]))
    is_joined = places["usual_distance"].notna()
    annual = {name: np.where(is_joined, values, np.nan) for name, values in joint.cut_off_columns().items()}
    store.write("access", places.assign(**annual))
    store.write("importance", importance)


def _other_carriageways(roads: RoadNetwork) -> Ints:
    """For each link, the other line of its road that a bridge of it also closes, or else itself. That is no detour."""
    matches = roads.matches[roads.matches["relation"] != TURN]
    road = matches["link"].map(roads.links["routes"]).where(matches["relation"] == "crosses", "")
    matches = matches[["bridge", "relation", "link"]].assign(road=road).sort_values("relation", ascending=False)
    pairs = matches.merge(matches, on=["bridge", "relation", "road"], suffixes=("", "_other"))
    pairs = pairs.query("link != link_other and (relation == 'carries' or road != '')")
    other_carriageway = np.arange(len(roads.turns.links))
    other_carriageway[pairs["link"]] = pairs["link_other"]  # A bridge that carries both comes last, and so counts.
    return other_carriageway


def _traffic_from_bridges(roads: RoadNetwork, records: pd.DataFrame) -> pd.Series:
    """The median daily traffic of each link's open bridges, screened or not, with twins added together."""
    carrying = roads.matches.query("relation == 'carries'")
    traffic = records["daily_traffic"].mask(records["status"] == "closed")
    own_traffic = carrying["bridge"].map(traffic)
    twin_traffic = carrying["twin"].map(traffic).fillna(0)
    return (own_traffic + twin_traffic).groupby(carrying["link"]).median()


def _group_risk(joint: JointRisk, groups: Groups, exposures: dict[int, Exposure]) -> pd.DataFrame:
    """The chances of links, corridors or interchanges."""
    roads = joint.roads
    table = groups.table.join([joint.chances(groups), _probabilities(groups, exposures, joint.years)])
    return table.assign(
        bridges=roads.count(groups),
        bridges_unknown=roads.count(groups, roads.unknown_bridges),
        days_closed=exposures[MEAN].days_closed(groups.members, joint.days) * joint.years,
        leading_bridges=leading_bridges(roads, groups, exposures[MEAN].rates[:, CLOSED_FROM]),
    )


def _descriptions(groups: Groups, links: pd.DataFrame) -> pd.DataFrame:
    """What each group's links add up to. Traffic is the mean by length over the links that have a count."""
    members = links.iloc[groups.links["link"]].set_axis(groups.links["group"])
    by_group = members.groupby(level="group")

    counted_length = members["length"].where(members["traffic"].notna())
    vehicle_distance = (members["traffic"] * counted_length).groupby(level="group").sum()
    traffic = vehicle_distance / counted_length.groupby(level="group").sum(min_count=1)

    routes = members["routes"].str.split("; ").explode()
    distinct_routes = routes[routes != ""].reset_index().drop_duplicates().set_index("group")["routes"]
    columns = {
        "routes": _joined_by_label(distinct_routes),
        "length": by_group["length"].sum(),
        "traffic": traffic,
        "detour": by_group["detour"].max(),
        "unplaced": by_group["unplaced"].max(),
        "emergency": by_group["emergency"].all(),
    }
    return pd.DataFrame(columns)


def _probabilities(groups: Groups, exposures: dict[int, Exposure], years: float) -> pd.DataFrame:
    """A column for each state, each way of combining bridges, and each band. A band always includes the mean."""
    low = exposures[LOW].probabilities(groups.members, years)
    mean = exposures[MEAN].probabilities(groups.members, years)
    high = exposures[HIGH].probabilities(groups.members, years)
    columns: dict[str, Floats] = {}
    for measure in mean:
        bands = {
            "": mean[measure],
            "_p10": np.minimum(low[measure], mean[measure]),
            "_p90": np.maximum(high[measure], mean[measure]),
        }
        for state, state_name in enumerate(ROAD_STATES):
            for band, values in bands.items():
                columns[f"p_{state_name}_{measure}{band}"] = values[:, state]
    return pd.DataFrame(columns)


def leading_bridges(roads: RoadNetwork, groups: Groups, weight: Floats) -> pd.Series:
    """Text that names each group's worst bridges, with their shares of the sum of its blockers' `weight`."""
    numbers = roads.bridges["structure_number"].to_numpy(object)
    blockers = roads.blockers
    twin_names = np.where(blockers.twin >= 0, " with " + numbers[blockers.twin], "")
    blocker_names = numbers[blockers.bridge] + twin_names

    group, blocker = groups.members.nonzero()
    members = pd.DataFrame({"group": group, "name": blocker_names[blocker], "weight": weight[blocker]})
    members = members.query("weight > 0")
    members["share"] = members["weight"] / members.groupby("group")["weight"].transform("sum")
    worst_first = members.sort_values(["share", "name"], ascending=[False, True])
    leaders = worst_first.groupby("group").head(_LEADING_BRIDGES_NAMED)
    texts = [f"{name} ({share:.0%})" for name, share in zip(leaders["name"], leaders["share"], strict=True)]
    return _joined_by_label(pd.Series(texts, index=leaders["group"], dtype=object))


def _joined_by_label(texts: pd.Series) -> pd.Series:
    """Join the texts that share an index label, by semicolons. A sum is much quicker than a join for each group."""
    with_separators = texts.astype(object) + "; "
    return with_separators.groupby(level=0).sum().str.removesuffix("; ").astype("str")


def blank_if_unknown(table: pd.DataFrame) -> pd.DataFrame:
    """Blank the results of 0 where a bridge has no result or could not be placed, because they would read as safe."""
    bridges_left_out = table.reindex(columns=["bridges_unknown", "unplaced"]).sum(axis=1)
    results = table.filter(regex="^p_|^days").columns
    is_unknown = (bridges_left_out > 0) & (table["p_closed"] == 0)
    table = table.copy()
    table.loc[is_unknown, results] = np.nan
    return table
