"""The user's limits on a retrofit program: --include, --exclude, --owner and --district."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from quakespan.report.finding import find_bridge
from quakespan.report.names import belongs_to, names_of
from quakespan.schemas.errors import InputError
from quakespan.schemas.units import Bools


@dataclass(frozen=True)
class Limits:
    """Which bridges must, or may, be in the program. An included bridge may have any owner and district."""

    include: Sequence[str]  # each is a structure number, or NUMBER=measure
    exclude: Sequence[str]
    owners: Sequence[str]
    districts: Sequence[str]

    def included_rows(self, bridges: pd.DataFrame) -> dict[str, int]:
        """Return the row of each bridge that must be in the program, by the user's entry for it."""
        return {str(entry): find_bridge(bridges, str(entry).partition("=")[0]) for entry in self.include}

    def text(self, bridges: pd.DataFrame) -> str:
        """Return the limit in words, such as `owner: State highway agency; district: Vincennes`, or nothing."""
        names = {
            "owner": names_of(bridges, "owner", self.owners),
            "district": names_of(bridges, "district", self.districts),
        }
        return "; ".join(f"{kind}: {' or '.join(wanted)}" for kind, wanted in names.items() if wanted)

    def on(self, bridges: pd.DataFrame, options: pd.DataFrame) -> tuple[Bools, set[int]]:
        """Return a mark for each option that may be used, and the rows of the bridges that must get one."""
        excluded_rows = [find_bridge(bridges, str(number)) for number in self.exclude]
        is_eligible = ~bridges.index.isin(excluded_rows)
        is_eligible &= belongs_to(bridges, "owner", self.owners)
        is_eligible &= belongs_to(bridges, "district", self.districts)
        is_allowed = options["bridge"].isin(bridges.index[is_eligible]).to_numpy(copy=True)

        required_rows = set()
        for entry in self.include:
            number, _, measure = str(entry).partition("=")
            row = find_bridge(bridges, number)
            if row in excluded_rows:
                raise InputError(f"--include {number}: it is also excluded. Choose one.")
            is_for_bridge = (options["bridge"] == row).to_numpy()
            if not is_for_bridge.any():
                source = bridges["fragility_source"][row]
                raise InputError(
                    f"--include {number}: it has no measures to choose from, as it had no full assessment. "
                    f"Its fragility_source is {source}."
                )
            measures = options["measure"][is_for_bridge]
            is_requested = _is_requested(measures, measure)
            if not is_requested.any():
                raise InputError(f"--include {entry}: its measures are {', '.join(measures)}.")
            is_allowed[is_for_bridge] = is_requested
            required_rows.add(row)
        return is_allowed, required_rows


def _is_requested(measures: pd.Series, requested: str) -> Bools:
    """Mark the measure that the user named, ignoring spaces. No name means any measure."""
    if not requested:
        return np.ones(len(measures), dtype=bool)
    return (measures.str.replace(" ", "") == requested.replace(" ", "")).to_numpy()
