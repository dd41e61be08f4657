"""Hazard curves on rock from USGS's service, one request a point, saved in the layout of a USGS release."""

import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import numpy as np

from quakespan.connectors.downloads.addresses import filled
from quakespan.connectors.downloads.client import Client, DownloadError
from quakespan.connectors.downloads.files import cache_name
from quakespan.connectors.downloads.hazard_grid import FINEST_SPACING, Curve, Curves, Node, curves_around
from quakespan.schemas.counting import counted
from quakespan.schemas.site_classes import ROCK
from quakespan.schemas.study import MEASURES
from quakespan.schemas.units import Floats

_REQUESTS_AT_ONCE = 4
_ALLOWED_RISE = 1.001  # the factor by which rounding may make a rate exceed the one before it (assumption)
# A few nodes may lie beyond a model's edge. More than both of these mean that the service is at fault (assumption).
_MOST_REFUSALS = 8
_LARGEST_SHARE_REFUSED = 0.1
_QUOTED_CHARACTERS = 200  # of the service's own message


class _NoCurvesError(DownloadError):
    """The service answered, but has no curves for this point."""


def download_curves(client: Client, address: str, sites: Floats, target: Path, *, refresh: bool = False) -> None:
    """Write a zip of curves around the sites. The answers are kept in its folder, and are not asked for twice."""
    answers_path = target.with_name(f"{cache_name(address)}.jsonl")
    if refresh:
        answers_path.unlink(missing_ok=True)
    service = _Service(client, address, answers_path)
    # USGS's model of Alaska counts the far Aleutians as west of -180°.
    is_across_date_line = (sites[:, 0] > 0) & (sites[:, 0].min() < 0)
    sites = np.column_stack([sites[:, 0] - 360 * is_across_date_line, sites[:, 1]])
    grid = curves_around(sites, service.ask)
    if not grid:
        raise service.refusals[0]
    if service.refusals:
        points = counted(len(service.refusals), "point")
        client.announce(
            f"The hazard service has no curves at {points}, such as {service.refusals[0]} "
            "A bridge that is left without hazard will be in problems.csv."
        )
    _write_release(grid, target)


class _Service:
    def __init__(self, client: Client, address: str, answers_path: Path) -> None:
        self._client = client
        self._address = address
        self._answers_path = answers_path
        self._answers = _read_answers(answers_path)
        self.refusals: list[DownloadError] = []

    def ask(self, nodes: list[Node], spacing: float) -> dict[Node, Curves]:
        missing = [node for node in nodes if node not in self._answers]
        step = f"Hazard at {len(nodes):,} points, {spacing:g}° apart"
        pool = ThreadPoolExecutor(_REQUESTS_AT_ONCE)
        try:
            requests = {node: pool.submit(self._request, node) for node in missing}
            for done, (node, request) in enumerate(requests.items(), start=len(nodes) - len(missing) + 1):
                try:
                    self._keep(node, request.result())
                except _NoCurvesError as refusal:
                    self.refusals.append(refusal)
                    if len(self.refusals) > max(_MOST_REFUSALS, _LARGEST_SHARE_REFUSED * len(self._answers)):
                        raise
                self._client.progress(step, done, len(nodes))
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
        return {node: self._answers[node] for node in nodes if node in self._answers}

    def _address_of(self, node: Node) -> str:
        longitude, latitude = _degrees(node)
        return filled(self._address, longitude=longitude, latitude=latitude)

    def _request(self, node: Node) -> Curves:
        address = self._address_of(node)
        try:
            reply = self._client.json(address)
        except DownloadError as error:
            if error.status == httpx.codes.BAD_REQUEST:
                raise _NoCurvesError(address, "the service refused this point") from None
            raise
        return _parse_reply(address, reply)

    def _keep(self, node: Node, curves: Curves) -> None:
        first = next(iter(self._answers.values()), curves)
        if not all(np.array_equal(first[measure].motions, curves[measure].motions) for measure in MEASURES):
            reason = "its ground motions are not those of the earlier answers. Start afresh with --refresh"
            raise DownloadError(self._address_of(node), reason)
        self._answers[node] = curves
        lists = {measure: [curve.motions.tolist(), curve.rates.tolist()] for measure, curve in curves.items()}
        with self._answers_path.open("a", encoding="ascii") as file:
            file.write("\n" + json.dumps([node, lists]))  # The line break comes first, to end a line that was cut.


def _read_answers(path: Path) -> dict[Node, Curves]:
    answers = {}
    for line in path.read_bytes().splitlines() if path.exists() else []:
        try:
            (east, north), lists = json.loads(line)
            answers[east, north] = {measure: Curve(*np.array(lists[measure], float)) for measure in MEASURES}
        except (ValueError, KeyError, TypeError):  # It is blank, or was cut short, and is asked for again.
            continue
    return answers


def _parse_reply(address: str, reply: dict[str, Any]) -> Curves:
    """The total hazard of each measure. The service may report an error under HTTP's status of success."""
    if reply.get("status") != "success":
        message = str(reply.get("response") or reply.get("message") or reply.get("status"))
        raise _NoCurvesError(address, f"the service reports {message[:_QUOTED_CHARACTERS]!r}")
    try:
        totals = {
            entry["imt"]["value"]: part["values"]
            for entry in reply["response"]["hazardCurves"]
            for part in entry["data"]
            if part["component"] == "Total"
        }
        arrays = {measure: np.array([totals[measure]["xs"], totals[measure]["ys"]], float) for measure in MEASURES}
    except (KeyError, TypeError, ValueError):
        raise DownloadError(address, f"the reply does not hold the total curves of {', '.join(MEASURES)}") from None

    for measure, values in arrays.items():
        if not _is_a_curve(values):
            raise DownloadError(address, f"its {measure} is no curve of annual rates against ground motions in g")
        if np.count_nonzero(values[1]) < 2:
            raise _NoCurvesError(address, "its rates are zero, as they are outside the model")
    return {measure: Curve(*values) for measure, values in arrays.items()}


def _is_a_curve(values: Floats) -> bool:
    if values.ndim != 2 or not np.isfinite(values).all():
        return False
    motions, rates = values
    motions_rise = (motions > 0).all() and (np.diff(motions) > 0).all()
    rates_fall = (rates >= 0).all() and (rates[1:] <= _ALLOWED_RISE * rates[:-1]).all()
    return bool(motions_rise and rates_fall)


def _degrees(node: Node) -> list[str]:
    return [f"{steps * FINEST_SPACING:.2f}" for steps in node]


def _write_release(grid: dict[Node, Curves], target: Path) -> None:
    nodes = sorted(grid)
    with zipfile.ZipFile(target, "w") as archive:
        for measure in MEASURES:
            rows = [["lon", "lat", *map(str, grid[nodes[0]][measure].motions)]]
            rows += [_degrees(node) + [f"{rate:.5e}" for rate in grid[node][measure].rates] for node in nodes]
            member = zipfile.ZipInfo(f"{ROCK}/{measure}/curves.csv")  # It has no date, so like curves give like bytes.
            archive.writestr(member, "".join(",".join(row) + "\n" for row in rows), zipfile.ZIP_DEFLATED)
