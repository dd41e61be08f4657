"""Why each bridge of a hardened corridor may still close it."""

import numpy as np
import pandas as pd

from quakespan.pipeline.retrofit.groups import DO_NOTHING

NO_RESULT = "no result"
# Each obstacle's name in the files, and the words for it in the summary.
OBSTACLES = {
    NO_RESULT: "with no result",
    "the ground": "on liquefiable ground, which no retrofit of the structure cures",
    "no measure": "for which no measure is modelled",
    "excluded": "held back by --exclude, --owner, --district or --include",
    "not bought": "on which more could be spent",
    "major crossing": "that are major crossings, whose main members are not modelled",
    "best measure": "that already get their best measure, or nearly",
    "no measure helps": "that no measure improves by much",
}
# A measure counts as better only if it lowers the bridge's chance by more than 1 % of it (assumption).
_NOTICEABLY_LOWER = 0.99


def obstacle_of(bridges: pd.DataFrame, is_best_in_reach: bool) -> np.ndarray:
    """Return the first obstacle that applies to each bridge.

    `bridges` is the table of `Lifeline.bridges` with `major_crossing`, and a blank row for each bridge with no result.
    If the program `is_best_in_reach`, the measures that it leaves would gain next to nothing, so money is no obstacle.
    """
    best_allowed = np.minimum(bridges["p_least"], bridges["p_after"])
    applies = {
        NO_RESULT: bridges["p_after"].isna(),
        "the ground": bridges["p_ground"] > bridges["p_after"] / 2,
        "no measure": ~bridges["has_options"].astype(bool),
        "excluded": bridges["p_least_unlimited"] < _NOTICEABLY_LOWER * best_allowed,
        "not bought": (bridges["p_least"] < _NOTICEABLY_LOWER * bridges["p_after"]) & (not is_best_in_reach),
        "major crossing": bridges["major_crossing"],
        "best measure": bridges["option"] != DO_NOTHING,
    }
    return np.select(list(applies.values()), list(applies), default="no measure helps")
